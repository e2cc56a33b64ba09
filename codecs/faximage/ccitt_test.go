package faximage

import (
	"bytes"
	"image"
	"testing"
)

// The fixtures are this page, coded by libtiff's tiffcp.
func fixturePage() *image.Gray { return seeded(1, 1728, 48) }

var fixtures = []string{"mh.tif", "mr-fill-lsb.tif", "mmr-strips-big-endian.tif", "lzw-lsb.tif"}

func TestDecodesWhatLibtiffWrote(t *testing.T) {
	for _, name := range fixtures {
		t.Run(name, func(t *testing.T) {
			same(t, sound(t, read(t, "testdata/"+name), 1)[0].Image, fixturePage())
		})
	}
}

func TestRowsCodedByHand(t *testing.T) {
	const (
		left, leftMH   = "..##....", " 0111 11 1011 "
		right, rightMH = "....###.", " 1011 10 000111 "
		blank          = "........"
		junk           = " 0111 0111 0111 1111 1111 "
	)
	mr := fields{tagT4Options: 1}
	for name, c := range map[string]struct {
		compression compression
		more        fields
		digits      string
		rows        []string
		damaged     int
	}{
		"MH":                 {group3, nil, "E" + leftMH + "E" + rightMH + "EEEEEE", []string{left, right}, 0},
		"fill bits":          {group3, nil, "0000 E" + leftMH + "0000000000000000000000 E" + rightMH, []string{left, right}, 0},
		"no first EOL":       {group3, nil, leftMH + "E" + rightMH, []string{left, right}, 0},
		"no EOLs":            {group3, nil, leftMH + rightMH, []string{left, right}, 0},
		"noise, then EOLs":   {group3, nil, leftMH + junk + "EE" + rightMH + "E" + leftMH, []string{right, left}, 0},
		"rows on bytes":      {alignedMH, nil, leftMH + "000000" + rightMH, []string{left, right}, 0},
		"black is zero":      {group3, fields{tagPhotometric: blackIsZero}, "E" + leftMH, []string{"##..####"}, 0},
		"no byte count":      {group3, fields{tagStripByteCounts: 0}, "E" + leftMH, []string{left}, 0},
		"long row":           {group3, nil, "E" + leftMH + "E" + junk + "E" + rightMH, []string{left, left, right}, 1},
		"code eats the EOL":  {group3, nil, "E" + leftMH + "E 1 E" + rightMH, []string{left, left, right}, 1},
		"cut short":          {group3, nil, "E" + leftMH + "E 0111", []string{left, left, blank}, 2},
		"long damage":        {group3, nil, "E" + leftMH + "E1 E1 E1 E1 E1 E" + rightMH, []string{left, left, left, left, left, blank, right}, 5},
		"MR":                 {group3, mr, "E1" + leftMH + "E0 000011 010 1 E0 0001 1", []string{left, right, blank}, 0},
		"MR waits for 1-D":   {group3, mr, "E1" + leftMH + "E1" + junk + "E0 111 E1" + rightMH, []string{left, left, left, right}, 2},
		"MMR":                {group4, nil, "001 0111 11 1  000010 010 1  111 EE", []string{left, "###.....", "###....."}, 0},
		"MMR ends at damage": {group4, nil, "001 0111 11 1  0000001 111 111", []string{left, blank, blank}, 2},
		"uncompressed":       {uncompressed, fields{tagFillOrder: lowBitFirst}, "00001100", []string{left, blank}, 1},
		"PackBits":           {packBits, nil, "10000000 11111111 00110000 00000000 00001110", []string{left, left, right}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			page, err := DecodePage(t.Context(), onePage(8, len(c.rows), c.compression, packed(c.digits), c.more), 0)
			if err != nil || page.DamagedRows != c.damaged {
				t.Fatalf("%d damaged rows, %v; want %d", page.DamagedRows, err, c.damaged)
			}
			same(t, page.Image, drawn(c.rows...))
		})
	}
}

func TestEveryRunLengthComesBack(t *testing.T) {
	const width = 2623
	want := blankPage(image.Pt(width, width+1))
	for y := range width + 1 {
		clear(rowOf(want, y)[y:])
	}
	file := onePage(width, width+1, group3, encodeMH(want), fields{tagFillOrder: lowBitFirst})
	same(t, sound(t, file, 1)[0].Image, want)
}

func TestDamageDoesNotReachTheTopOrTheFoot(t *testing.T) {
	want := fixturePage()
	for _, name := range fixtures[:2] {
		file := read(t, "testdata/"+name)
		data := openTIFF(file).pages[0].blocks().in(file, 0)
		copy(data[len(data)/2:], "\xff\xff\xff")
		page, err := DecodePage(t.Context(), file, 0)
		if err != nil || page.DamagedRows < 1 || page.DamagedRows > 4 {
			t.Fatalf("%s: %d damaged rows, %v", name, page.DamagedRows, err)
		}
		wrong := 0
		for y := range want.Rect.Dy() {
			if !bytes.Equal(rowOf(page.Image, y), rowOf(want, y)) {
				wrong++
			}
		}
		if wrong > page.DamagedRows {
			t.Errorf("%s: %d rows are wrong, and only %d are said to be", name, wrong, page.DamagedRows)
		}
	}
}

func FuzzTIFF(f *testing.F) {
	for _, name := range fixtures {
		f.Add(read(f, "testdata/"+name))
	}
	f.Add(read(f, "testdata/jpeg.tif"))
	f.Add(chain(3, 10, noThumbnails))
	for _, c := range []compression{uncompressed, alignedMH, group3, group4, packBits} {
		f.Add(onePage(8, 2, c, packed("001 0111 11 1 E1 0111 11 1011 E0 111"), fields{tagT4Options: 1, tagXResolution: 204, tagYResolution: 98}))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		if Type(file) != typeTIFF {
			t.Skip()
		}
		given := 0
		total, err := Decode(t.Context(), file, func(p Page) bool {
			given++
			if p.Err != nil {
				refused(t, p.Err, "")
			}
			if (p.Image == nil) != (p.Err != nil) {
				t.Fatalf("image and error disagree: %v", p.Err)
			}
			if p.Image != nil && (len(p.Image.Pix) > maxPixels || p.DamagedRows < 0 || p.DamagedRows >= p.Image.Rect.Dy() || p.Square().Rect.Empty()) {
				t.Fatalf("%v with %d damaged rows at %vx%v", p.Image.Rect, p.DamagedRows, p.XDPI, p.YDPI)
			}
			return true
		})
		if err != nil || total == 0 {
			refused(t, err, "TIFF")
		}
		if given != min(total, MaxPages) {
			t.Fatalf("%d pages given of %d", given, total)
		}
	})
}
