package faximage

import (
	"bytes"
	"compress/zlib"
	"context"
	"image"
	"image/color"
	"io"

	tifflzw "golang.org/x/image/tiff/lzw"
)

// maxDecoding is what decoding one picture may allocate, its grey copy
// included. It holds colour A3 at 300 dpi, and a phone's 12 million pixels even as a progressive JPEG.
const maxDecoding = 104 << 20

// bytesPerPixel is how Go's decoders hold an image of that model.
func bytesPerPixel(model color.Model) float64 {
	if _, paletted := model.(color.Palette); paletted {
		return 1
	}
	switch model {
	case color.GrayModel:
		return 1
	case color.Gray16Model:
		return 2
	case color.RGBA64Model, color.NRGBA64Model:
		return 8
	}
	return 4
}

// roomLeft is what remains of maxDecoding beside an image and its grey copy.
func roomLeft(size image.Point, perPixel float64) int {
	return maxDecoding - int(float64(size.X)*float64(size.Y)*(perPixel+1))
}

// jpegSamples is how many samples a pixel has on average, by the body of a frame header (T.81 §B.2.2).
func jpegSamples(frame []byte) float64 {
	const firstSampling, perComponent = 7, 3
	var all, densest float64
	for i := firstSampling; i < len(frame); i += perComponent {
		blocks := float64(frame[i]>>4) * float64(frame[i]&0x0f)
		all, densest = all+blocks, max(densest, blocks)
	}
	return all / max(densest, 1)
}

// blocksFit reports whether x/image/tiff can unpack each strip or tile within
// room. It takes up to 8 bytes a pixel, whatever the page's depth, into a buffer that doubles.
func (d directory) blocksFit(ctx context.Context, size image.Point, room int) bool {
	const mostPerPixel, densestPackBits = 8, 64
	if room /= 2; !d.tiled() && size.X*d.rowsPerStrip(size.Y) <= room/mostPerPixel {
		return true
	}
	b := d.blocks()
	for i := range b.count() {
		data := b.in(b.file, i)
		if d.number(tagFillOrder, 1) == lowBitFirst {
			data = bytes.Clone(data)
			reverseBits(data, data)
		}
		var unpacked io.Reader = interruptible{ctx, bytes.NewReader(data)}
		switch d.compression() {
		case lzw:
			unpacked = tifflzw.NewReader(unpacked, tifflzw.MSB, 8)
		case deflate, oldDeflate:
			var err error
			if unpacked, err = zlib.NewReader(unpacked); err != nil {
				continue // the decoder will say so
			}
		case packBits:
			if len(data) > room/densestPackBits && unpackedBits(data) > room {
				return false
			}
		default:
		}
		if n, _ := io.CopyN(io.Discard, unpacked, int64(room)+1); n > int64(room) {
			return false
		}
	}
	return true
}

// unpackedBits is the size that PackBits data stands for.
func unpackedBits(data []byte) (size int) {
	for at := 0; at < len(data); at++ {
		switch code := int(data[at]); {
		case code < 128:
			size, at = size+code+1, at+code+1
		case code > 128:
			size, at = size+257-code, at+1
		}
	}
	return size
}
