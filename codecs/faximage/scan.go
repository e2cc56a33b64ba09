package faximage

import (
	"bytes"
	"context"
	"image"
	"image/draw"
	"slices"

	"golang.org/x/image/tiff"
)

// decodeScan reads the TIFFs that scanners write and fax machines do not:
// grey, colour, tiled, LZW, Deflate or JPEG.
func (d directory) decodeScan(ctx context.Context, size image.Point) (*image.Gray, error) {
	samples, depth := d.number(tagSamplesPerPixel, 1), d.number(tagBitsPerSample, 1)
	if samples > 1 && d.number(tagPlanar, 1) != 1 {
		return nil, unsupported("PlanarConfiguration 2") // x/image/tiff would give wrong pixels
	}
	if depth > 8 && roomLeft(size, 2) < 0 {
		return nil, tooLarge(size.X, size.Y)
	}
	switch c := d.compression(); c {
	case newJPEG:
		return d.decodeJPEGStrips(ctx, size)
	case uncompressed, group3, group4, lzw, deflate, oldDeflate, packBits:
	default:
		return nil, unsupported(c.String())
	}
	file := d.asFirstPage()
	// The library reads the size for itself, and must not find another.
	config, err := tiff.DecodeConfig(bytes.NewReader(file))
	if err != nil {
		return nil, undecodable("TIFF", err)
	}
	if image.Pt(config.Width, config.Height) != size {
		return nil, unreadable("TIFF")
	}
	if room := roomLeft(size, bytesPerPixel(config.ColorModel)); room < 0 || !d.blocksFit(ctx, size, room) {
		return nil, tooLarge(size.X, size.Y)
	}
	img, err := tiff.Decode(interruptible{ctx, bytes.NewReader(file)})
	if err != nil {
		return nil, undecodable("TIFF", err)
	}
	return toGray(img), nil
}

// asFirstPage copies the file for x/image/tiff, which reads only the first
// page, and heeds FillOrder only in CCITT data.
func (d directory) asFirstPage() []byte {
	file := slices.Clone(d.file)
	if c := d.compression(); d.number(tagFillOrder, 1) == lowBitFirst && c != group3 && c != group4 {
		b := d.blocks()
		for i := range b.count() {
			reverseBits(b.in(file, i), b.in(d.file, i))
		}
	}
	d.order.PutUint32(file[4:], d.offset)
	return file
}

// decodeJPEGStrips reads strips that are each a JPEG, less the tables that they share.
func (d directory) decodeJPEGStrips(ctx context.Context, size image.Point) (*image.Gray, error) {
	const rgb, yCbCr, markerSize, maxTables = 2, 6, 2, 4096
	photometric := d.number(tagPhotometric, yCbCr)
	if d.tiled() || !slices.Contains([]int{blackIsZero, rgb, yCbCr}, photometric) {
		return nil, unsupported("JPEG: tiles, CMYK, Lab")
	}
	tables := d.field(tagJPEGTables).data
	b, step := d.blocks(), d.rowsPerStrip(size.Y)
	var page *image.Gray
	for i := 0; i*step < size.Y; i++ {
		data := b.in(b.file, i)
		if len(tables) > markerSize && len(tables) <= maxTables && len(data) > markerSize {
			data = slices.Concat(tables[:len(tables)-markerSize], data[markerSize:])
		}
		part, err := openJPEG(data)
		if err != nil || part.size.X != size.X || part.size.Y > step || part.size.Y < min(step, size.Y-i*step) {
			return nil, unreadable("TIFF")
		}
		decoded := part.page(ctx, 0)
		if decoded.Err != nil {
			return nil, decoded.Err
		}
		if page == nil {
			page = blankPage(size)
		}
		copy(page.Pix[i*step*size.X:], decoded.Image.Pix)
	}
	return page, nil
}

// toGray lays an image on white paper. The result has no padding between rows.
func toGray(img image.Image) *image.Gray {
	bounds := img.Bounds()
	switch img := img.(type) {
	case *image.Gray:
		return copyRows(img.Pix, img.Stride, bounds.Size())
	case *image.YCbCr:
		return copyRows(img.Y, img.YStride, bounds.Size())
	}
	gray := image.NewGray(image.Rectangle{Max: bounds.Size()})
	row := image.NewRGBA(image.Rect(0, 0, bounds.Dx(), 1)) // draw is quick only into RGBA
	for y := range bounds.Dy() {
		draw.Draw(row, row.Rect, img, bounds.Min.Add(image.Pt(0, y)), draw.Src)
		for x := range bounds.Dx() {
			p := row.Pix[4*x:][:4]
			luma := (299*int(p[0]) + 587*int(p[1]) + 114*int(p[2]) + 500) / 1000
			gray.Pix[y*gray.Stride+x] = byte(min(luma+white-int(p[3]), white) & 0xff)
		}
	}
	return gray
}

func copyRows(pix []byte, stride int, size image.Point) *image.Gray {
	gray := image.NewGray(image.Rectangle{Max: size})
	for y := range size.Y {
		copy(gray.Pix[y*size.X:], pix[y*stride:][:size.X])
	}
	return gray
}

// interruptible stops a decoder that takes no context, at its next read.
type interruptible struct {
	ctx  context.Context
	file *bytes.Reader
}

// Read gives little at a time, since a few bytes can be a whole scan of a JPEG.
func (r interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.file.Read(p[:min(len(p), 256)])
}

func (r interruptible) ReadAt(p []byte, offset int64) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.file.ReadAt(p, offset)
}
