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

// maxDeepPixels is the cap where a pixel takes 8 bytes or more to decode: in
// 16-bit samples and progressive JPEG. It holds A3 at 300 dpi.
const maxDeepPixels = maxPixels / 2

// A picture is a PNG or a JPEG: a file of one page.
type picture struct {
	format     string
	file       []byte
	decode     func(io.Reader) (image.Image, error)
	size       image.Point
	xdpi, ydpi float64
	grey, deep bool
	// densest is the most pixels that one byte of the format can stand for.
	densest int
}

func openPNG(file []byte) (*picture, error) {
	const depthAt, firstChunk, chunkFrame, perMetre, densestDeflate = 24, 8, 12, 1, 1032
	config, err := png.DecodeConfig(bytes.NewReader(file))
	if err != nil {
		return nil, undecodable("PNG", err)
	}
	_, paletted := config.ColorModel.(color.Palette)
	depth := max(int(file[depthAt]), 1)
	p := &picture{
		format: "PNG", file: file, decode: png.Decode, size: image.Pt(config.Width, config.Height),
		grey: paletted || config.ColorModel == color.GrayModel, deep: depth > 8, densest: densestDeflate * 8 / depth,
	}
	for rest := file[firstChunk:]; len(rest) >= chunkFrame; {
		length := int64(binary.BigEndian.Uint32(rest))
		if data := within(rest, 8, length); string(rest[4:8]) == "pHYs" && len(data) == 9 && data[8] == perMetre {
			p.xdpi = float64(binary.BigEndian.Uint32(data)) * cmPerInch / 100
			p.ydpi = float64(binary.BigEndian.Uint32(data[4:])) * cmPerInch / 100
		}
		rest = within(rest, chunkFrame+length, int64(len(rest)))
	}
	return p, nil
}

func openJPEG(file []byte) (*picture, error) {
	const jfif, progressive, scan = 0xe0, 0xc2, 0xda
	config, err := jpeg.DecodeConfig(bytes.NewReader(file))
	if err != nil {
		return nil, undecodable("JPEG", err)
	}
	p := &picture{
		format: "JPEG", file: file, decode: jpeg.Decode, size: image.Pt(config.Width, config.Height),
		grey: config.ColorModel == color.GrayModel, densest: 8 * 8 * 8, // a bit for each block
		deep: true, // until the segments show otherwise
	}
	for rest := file[2:]; len(rest) >= 4 && rest[0] == 0xff && rest[1] != progressive; {
		if rest[1] == scan {
			p.deep = false
			break
		}
		length := int64(binary.BigEndian.Uint16(rest[2:]))
		if data := within(rest, 4, length); rest[1] == jfif && len(data) >= 12 && string(data[:5]) == "JFIF\x00" {
			unit := map[byte]float64{1: 1, 2: cmPerInch}[data[7]]
			p.xdpi = float64(binary.BigEndian.Uint16(data[8:])) * unit
			p.ydpi = float64(binary.BigEndian.Uint16(data[10:])) * unit
		}
		rest = within(rest, 2+length, int64(len(rest)))
	}
	return p, nil
}

func (*picture) count() (int, error) { return 1, nil }

func (*picture) close() {}

func (p *picture) page(ctx context.Context, _ int) Page {
	if err := checkSize(p.size.X, p.size.Y); err != nil {
		return Page{Err: err}
	}
	switch pixels := p.size.X * p.size.Y; {
	case p.deep && pixels > maxDeepPixels:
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
