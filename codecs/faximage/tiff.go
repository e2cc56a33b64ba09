package faximage

import (
	"context"
	"image"
	"strconv"
	"strings"
	"unicode"
)

type compression int

const (
	uncompressed compression = 1
	alignedMH    compression = 2
	group3       compression = 3
	group4       compression = 4
	lzw          compression = 5
	oldJPEG      compression = 6
	newJPEG      compression = 7
	deflate      compression = 8
	jbigT85      compression = 9
	jbigT43      compression = 10
	packBits     compression = 32773
	oldDeflate   compression = 32946
	jbig         compression = 34661
	jbig2        compression = 34715
)

func (c compression) String() string {
	switch c {
	case jbig, jbigT85, jbigT43:
		return "JBIG"
	case jbig2:
		return "JBIG2"
	case oldJPEG:
		return "JPEG, Compression 6"
	}
	return "Compression " + strconv.Itoa(int(c))
}

const (
	whiteIsZero = 0
	blackIsZero = 1
	lowBitFirst = 2 // a FillOrder
	inches      = 2
	centimetres = 3
	cmPerInch   = 2.54
)

func (d directory) compression() compression {
	return compression(d.number(tagCompression, int(uncompressed)))
}

func (d directory) bilevel() bool {
	return d.number(tagBitsPerSample, 1) == 1 && d.number(tagSamplesPerPixel, 1) == 1
}

func (d directory) tiled() bool { return d.field(tagTileOffsets).count() > 0 }

func (t *tiffFile) page(ctx context.Context, index int) Page {
	d := t.pages[index]
	description := d.field(tagDescription).data
	page := Page{Station: firstLine(string(description[:min(len(description), maxLine)]))}
	if page.Image, page.DamagedRows, page.Err = d.decode(ctx); page.Err != nil {
		return page
	}
	x, y := d.ratio(tagXResolution), d.ratio(tagYResolution)
	if d.number(tagResolutionUnit, inches) == centimetres {
		x, y = x*cmPerInch, y*cmPerInch
	}
	page.XDPI, page.YDPI = resolution(page.Image.Rect.Size(), x, y, d.bilevel())
	return page
}

const maxLine = 200

// firstLine makes a stranger's text fit to show and to log.
func firstLine(text string) string {
	text = strings.ToValidUTF8(text[:min(len(text), maxLine)], "?")
	if end := strings.IndexAny(text, "\x00\r\n"); end >= 0 {
		text = text[:end]
	}
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) || r == ' ' }), " ")
}

func (d directory) decode(ctx context.Context) (img *image.Gray, damaged int, err error) {
	size := image.Pt(d.number(tagWidth, 0), d.number(tagHeight, 0))
	if err := checkSize(size.X, size.Y); err != nil {
		return nil, 0, err
	}
	if err := d.checkBlocks(); err != nil {
		return nil, 0, err
	}
	if decoder := d.stripDecoder(); decoder != nil {
		return d.decodeStrips(ctx, size, decoder)
	}
	img, err = d.decodeScan(ctx, size)
	return img, 0, err
}

// blocks locates the strips or tiles of a page.
type blocks struct {
	file            []byte
	offsets, counts field
}

func (d directory) blocks() blocks {
	if d.tiled() {
		return blocks{d.file, d.field(tagTileOffsets), d.field(tagTileByteCounts)}
	}
	return blocks{d.file, d.field(tagStripOffsets), d.field(tagStripByteCounts)}
}

func (b blocks) count() int { return b.offsets.count() }

// in returns a block's place in the file or in a copy of it.
func (b blocks) in(file []byte, i int) []byte {
	offset, length := b.offsets.at(i, 0), b.counts.at(i, 0)
	if offset < headerSize {
		return nil
	}
	if length == 0 && b.count() == 1 {
		length = len(file) // a receiver that was cut off never wrote the count
	}
	return within(file, int64(offset), int64(length))
}

// checkBlocks runs before a page is allocated, and bounds the work by the size of the file.
func (d directory) checkBlocks() error {
	b, total := d.blocks(), 0
	for i := range b.count() {
		if total += len(b.in(b.file, i)); total > len(b.file) {
			return errOverlap
		}
	}
	if total == 0 {
		return errNoData
	}
	return nil
}

// A stripDecoder fills a strip and returns how many of its rows were good.
type stripDecoder func(data []byte, s strip) int

// stripDecoder is nil unless the page is laid out and coded as faxes are.
func (d directory) stripDecoder() stripDecoder {
	if !d.bilevel() || d.tiled() || d.number(tagPhotometric, whiteIsZero) > blackIsZero {
		return nil
	}
	switch d.compression() {
	case uncompressed:
		return decodeRaw
	case packBits:
		return decodePackBits
	case alignedMH:
		return func(data []byte, s strip) int { return decodeBareMH(data, s, true) }
	case group3:
		mixed := d.number(tagT4Options, 0)&1 == 1
		return func(data []byte, s strip) int { return decodeG3(data, s, mixed) }
	case group4:
		return decodeMMR
	}
	return nil
}

func (d directory) rowsPerStrip(height int) int {
	if rows := d.number(tagRowsPerStrip, 0); rows > 0 {
		return min(rows, height)
	}
	return height
}

func (d directory) decodeStrips(ctx context.Context, size image.Point, decode stripDecoder) (*image.Gray, int, error) {
	img := blankPage(size)
	var zero byte = white
	if d.number(tagPhotometric, whiteIsZero) == blackIsZero {
		zero = black
	}
	b, step, reversed := d.blocks(), d.rowsPerStrip(size.Y), d.number(tagFillOrder, 1) == lowBitFirst
	good := 0
	for i := 0; i*step < size.Y; i++ {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		data := b.in(b.file, i)
		if reversed {
			turned := make([]byte, len(data))
			reverseBits(turned, data)
			data = turned
		}
		good += decode(data, strip{pix: img.Pix[i*step*size.X:], width: size.X, rows: min(step, size.Y-i*step), zero: zero})
	}
	if good == 0 {
		return nil, 0, errNoRows // a blank sheet would pass for the page
	}
	return img, size.Y - good, nil
}

func blankPage(size image.Point) *image.Gray {
	img := image.NewGray(image.Rectangle{Max: size})
	fill(img.Pix, white)
	return img
}
