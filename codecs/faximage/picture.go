package faximage

import (
	"bytes"
	"context"
	"encoding/binary"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
)

// A picture is a PNG or a JPEG: a file of one page.
type picture struct {
	format     string
	file       []byte
	decode     func(io.Reader) (image.Image, error)
	size       image.Point
	xdpi, ydpi float64
	grey       bool
	// perPixel is how many bytes its decoder takes for each.
	perPixel float64
	// densest is the most pixels that one byte of the format can stand for.
	densest int
}

func openPNG(file []byte) (*picture, error) {
	const depthAt, interlaceAt, firstChunk, chunkFrame, perMetre, densestDeflate = 24, 28, 8, 12, 1, 1032
	config, err := png.DecodeConfig(bytes.NewReader(file))
	if err != nil {
		return nil, undecodable("PNG", err)
	}
	_, paletted := config.ColorModel.(color.Palette)
	depth := max(int(file[depthAt]), 1)
	p := &picture{
		format: "PNG", file: file, decode: png.Decode, size: image.Pt(config.Width, config.Height),
		grey: paletted || config.ColorModel == color.GrayModel, perPixel: bytesPerPixel(config.ColorModel), densest: densestDeflate * 8 / depth,
	}
	for rest := file[firstChunk:]; len(rest) >= chunkFrame; {
		length := int64(binary.BigEndian.Uint32(rest))
		if data := within(rest, 8, length); string(rest[4:8]) == "pHYs" && len(data) == 9 && data[8] == perMetre {
			p.xdpi = float64(binary.BigEndian.Uint32(data)) * cmPerInch / 100
			p.ydpi = float64(binary.BigEndian.Uint32(data[4:])) * cmPerInch / 100
		}
		if string(rest[4:8]) == "tRNS" && !paletted { // grey with a transparent shade is decoded as colour
			p.perPixel = float64(4 * max(depth/8, 1))
		}
		rest = within(rest, chunkFrame+length, int64(len(rest)))
	}
	if file[interlaceAt] != 0 { // each pass is an image of its own
		p.perPixel *= 2
	}
	return p, nil
}

func openJPEG(file []byte) (*picture, error) {
	const jfif, baseline, progressive, scan = 0xe0, 0xc0, 0xc2, 0xda
	const coefficient, converted = 4, 4 // bytes that a progressive one keeps for a sample; those of an RGB or CMYK copy
	config, err := jpeg.DecodeConfig(bytes.NewReader(file))
	if err != nil {
		return nil, undecodable("JPEG", err)
	}
	p := &picture{
		format: "JPEG", file: file, decode: jpeg.Decode, size: image.Pt(config.Width, config.Height),
		grey: config.ColorModel == color.GrayModel, densest: 8 * 8 * 8, // a bit for each block
		perPixel: 4*(1+coefficient) + converted, // until the segments show otherwise
	}
	for rest := file[2:]; len(rest) >= 4 && rest[0] == 0xff && rest[1] != scan && isSegment(rest[1]); {
		length := int64(binary.BigEndian.Uint16(rest[2:]))
		if data := within(rest, 4, length); rest[1] == jfif && len(data) >= 12 && string(data[:5]) == "JFIF\x00" {
			unit := map[byte]float64{1: 1, 2: cmPerInch}[data[7]]
			p.xdpi = float64(binary.BigEndian.Uint16(data[8:])) * unit
			p.ydpi = float64(binary.BigEndian.Uint16(data[10:])) * unit
		}
		if rest[1] >= baseline && rest[1] <= progressive {
			if p.perPixel = jpegSamples(within(rest, 4, max(length-2, 0))); rest[1] == progressive {
				p.perPixel *= 1 + coefficient
			}
			if !p.grey && config.ColorModel != color.YCbCrModel {
				p.perPixel += converted
			}
		}
		rest = within(rest, 2+length, int64(len(rest)))
	}
	return p, nil
}

// isSegment is false for padding and for markers that have no length, after which segments cannot be told by skipping.
func isSegment(marker byte) bool {
	return marker >= 0xc0 && marker != 0xff && (marker < 0xd0 || marker > 0xd9)
}

func (*picture) count() (int, error) { return 1, nil }

func (*picture) close() {}

func (p *picture) page(ctx context.Context, _ int) Page {
	if err := checkSize(p.size.X, p.size.Y); err != nil {
		return Page{Err: err}
	}
	switch pixels := p.size.X * p.size.Y; {
	case roomLeft(p.size, p.perPixel) < 0:
		return Page{Err: tooLarge(p.size.X, p.size.Y)}
	case pixels/p.densest > len(p.file):
		return Page{Err: errNoData}
	}
	img, err := p.decode(interruptible{ctx, bytes.NewReader(p.file)})
	if err != nil {
		return Page{Err: undecodable(p.format, err)}
	}
	page := Page{Image: toGray(img)}
	page.XDPI, page.YDPI = resolution(p.size, p.xdpi, p.ydpi, p.grey)
	return page
}
