package faximage

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"math"
	"runtime"
	"slices"
	"testing"
)

func TestType(t *testing.T) {
	for file, want := range map[string]string{
		"II*\x00": typeTIFF, "MM\x00*": typeTIFF, "\r\n%PDF-1.4": typePDF, "\x89PNG\r\n\x1a\n": typePNG,
		"\xff\xd8\xff\xe0": typeJPEG, "": "", "it starts with %PDF-": "",
	} {
		if got := Type([]byte(file)); got != want {
			t.Errorf("%q is %q", file, got)
		}
	}
}

func TestUnreadableFiles(t *testing.T) {
	for file, words := range map[string]string{
		"hello": "not a TIFF", "II*\x00": "damaged", "II*\x00\x00\x00\x00\x00": "damaged", "MM\x00*\xff\xff\xff\xff": "damaged",
		"II*\x00\x08\x00\x00\x00\xff\xff": "damaged", "\x89PNG\r\n\x1a\n": "PNG", "\xff\xd8\xff": "JPEG",
	} {
		pages, total, err := collect(t, []byte(file))
		refused(t, err, words)
		if len(pages) != 0 || total != 0 {
			t.Errorf("%q has pages", file)
		}
	}
}

func TestChainsOfPages(t *testing.T) {
	for name, c := range map[string]struct {
		file         []byte
		given, total int
		words        string
	}{
		"past the cap": {chain(MaxPages+7, 0, noThumbnails), MaxPages, MaxPages + 7, ""},
		"thumbnails":   {chain(4, 0, func(page int) int { return page & 1 }), 2, 2, ""},
		"loop":         {chain(3, 10, noThumbnails), 3, 3, "after page 3"},
		"lying link":   {chain(2, 1<<30, noThumbnails), 2, 2, "after page 2"},
		"cut short":    {chain(3, 0, noThumbnails)[:170], 2, 2, "after page 2"},
	} {
		t.Run(name, func(t *testing.T) {
			pages, total, err := collect(t, c.file)
			if len(pages) != c.given || total != c.total || pages[c.given-1].Err != nil {
				t.Fatalf("%d pages of %d", len(pages), total)
			}
			if c.words != "" {
				refused(t, err, c.words)
			} else if err != nil {
				t.Fatal(err)
			}
		})
	}
}

func TestStoppingEarly(t *testing.T) {
	file, given := chain(5, 0, noThumbnails), 0
	total, err := Decode(t.Context(), file, func(Page) bool { given++; return false })
	if given != 1 || total != 5 || err != nil {
		t.Errorf("stopped: %d pages of %d, %v", given, total, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	total, err = Decode(ctx, file, func(Page) bool { given++; cancel(); return true })
	if given != 2 || total != 5 || !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %d pages of %d, %v", given-1, total, err)
	}
}

func TestDecodePageRefusesPagesThatAreNotThere(t *testing.T) {
	for index, words := range map[int]string{-1: "no page", MaxPages: "are not read", MaxPages + 1: "no page 52"} {
		_, err := DecodePage(t.Context(), chain(MaxPages+1, 0, noThumbnails), index)
		refused(t, err, words)
	}
}

func TestAPageThatCannotBeDecodedDoesNotStopTheNext(t *testing.T) {
	file := EncodeTIFF([]*image.Gray{nil, nil})
	binary.LittleEndian.PutUint16(openTIFF(file).pages[0].field(tagCompression).data, uint16(jbig))
	pages, _, err := collect(t, file)
	if err != nil || len(pages) != 2 || pages[0].Image != nil || pages[1].Err != nil {
		t.Fatalf("%d pages, %v", len(pages), err)
	}
	refused(t, pages[0].Err, "JBIG")
}

func pngOf(t *testing.T, img image.Image) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := png.Encode(&file, img); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// withChunk puts a chunk in place of file[from:to].
func withChunk(file []byte, from, to int, kind string, first, second uint32, rest ...byte) []byte {
	body := append(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32([]byte(kind), first), second), rest...)
	chunk := append(binary.BigEndian.AppendUint32(nil, uint32(len(body)-4)), body...)
	return slices.Concat(file[:from], binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(body)), file[to:])
}

func TestBombsAreRefusedBeforeAllocating(t *testing.T) {
	pngSized := func(side uint32, depth byte) []byte {
		return withChunk(pngOf(t, gray(1, 0)), 8, 33, "IHDR", side, side, depth, 0, 0, 0, 0)
	}
	// Every strip is the same 4096 bytes, which are also the list of offsets and of lengths.
	overlapping := appendDirectory(append([]byte("II*\x00\x08\x40\x00\x00"), bytes.Repeat([]byte{0, 0x10}, 0x2000)...), []entry{
		{tagWidth, longField, 1, 6000}, {tagHeight, longField, 1, 6000}, {tagRowsPerStrip, longField, 1, 1},
		{tagStripOffsets, shortField, 1 << 30, headerSize}, {tagStripByteCounts, shortField, 1 << 30, headerSize},
	}, 0)
	for name, c := range map[string]struct {
		file  []byte
		words string
	}{
		"many pixels":   {onePage(7000, 7000, group4, []byte{0xff}, nil), "too large"},
		"overflow":      {onePage(-1, -1, group4, []byte{0xff}, nil), "too large"},
		"no height":     {onePage(1728, 0, group4, []byte{0xff}, nil), "no height"},
		"lying offset":  {onePage(6000, 6000, group4, []byte{0xff}, fields{tagStripOffsets: -1}), "not in the file"},
		"overlap":       {overlapping, "overlap"},
		"deep":          {onePage(6300, 6300, deflate, []byte{0xff}, fields{tagBitsPerSample: 16}), "too large"},
		"nothing coded": {onePage(8, 8, group3, []byte{0, 0}, nil), "no row"},
		"large PNG":     {pngSized(30000, 8), "too large"},
		"deep PNG":      {pngSized(6300, 16), "too large"},
		"hollow PNG":    {pngSized(6000, 8), "not in the file"},
	} {
		t.Run(name, func(t *testing.T) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := DecodePage(t.Context(), c.file, 0)
			runtime.ReadMemStats(&after)
			refused(t, err, c.words)
			if spent := after.TotalAlloc - before.TotalAlloc; spent > 1<<20 {
				t.Errorf("allocated %d bytes", spent)
			}
		})
	}
}

func TestStationIsOneCleanLine(t *testing.T) {
	const text = "  +81 3\t0000\x1b0000 \xff\nsecond line\x00"
	file := appendDirectory(append(appendLong([]byte("II*\x00"), headerSize+len(text)), text...), []entry{{tagDescription, asciiField, len(text), headerSize}}, 0)
	if pages, _, _ := collect(t, file); pages[0].Station != "+81 3 0000 0000 ?" {
		t.Errorf("station %q", pages[0].Station)
	}
}

func TestPNG(t *testing.T) {
	img := image.NewNRGBA(image.Rect(0, 0, 3, 1))
	img.Set(1, 0, color.Black)
	img.Set(2, 0, color.NRGBA{R: 255, A: 255})
	page := sound(t, withChunk(pngOf(t, img), 33, 33, "pHYs", 8031, 3858, 1), 1)[0]
	same(t, page.Image, gray(3, white, black, 76))
	if math.Round(page.XDPI) != 204 || math.Round(page.YDPI) != 98 {
		t.Errorf("%vx%v dpi", page.XDPI, page.YDPI)
	}
}

func TestJPEG(t *testing.T) {
	var plain bytes.Buffer
	want := form(203, 290)
	if err := jpeg.Encode(&plain, want, nil); err != nil {
		t.Fatal(err)
	}
	file := slices.Insert(plain.Bytes(), 2, []byte("\xff\xe0\x00\x10JFIF\x00\x01\x01\x01\x00\x96\x00\x96\x00\x00")...)
	page := sound(t, file, 1)[0]
	alike(t, page.Image, want, 2)
	if page.XDPI != 150 || page.YDPI != 150 {
		t.Errorf("%vx%v dpi", page.XDPI, page.YDPI)
	}
	_, err := DecodePage(t.Context(), file[:len(file)/2], 0)
	refused(t, err, "JPEG")
	alike(t, sound(t, read(t, "testdata/jpeg.tif"), 1)[0].Image, form(64, 48), 3)
}
