package faximage

import (
	"encoding/binary"
	"image"
)

const (
	faxWidth  = 1728
	a4Rows    = 2292
	threshold = 128
)

// EncodeTIFF writes A4 pages of any resolution (square pixels, grey) as one
// multi-page TIFF-F in RFC 2306's minimum profile: 1728 wide, 204x196, MH,
// FillOrder 2, PageNumber. Shades are cut at mid-grey, and a landscape page is
// turned. No pages give nil, since a TIFF cannot be empty.
func EncodeTIFF(pages []*image.Gray) []byte {
	if len(pages) == 0 {
		return nil
	}
	file := []byte("II*\x00\x08\x00\x00\x00")
	for i, page := range pages {
		sheet := faxSheet(page)
		file = appendPage(file, encodeMH(sheet), sheet.Rect.Dy(), i, len(pages))
	}
	return file
}

// faxSheet centres a page at its true size: a fax line is 215 mm, and A4 is 210.
func faxSheet(page *image.Gray) *image.Gray {
	if page == nil || page.Rect.Empty() {
		return blankPage(image.Pt(faxWidth, a4Rows))
	}
	if page.Rect.Dx() > page.Rect.Dy() {
		page = turned(page)
	}
	rows := rounded(a4Inches * fineYDPI * float64(page.Rect.Dy()) / float64(page.Rect.Dx()))
	size := image.Pt(rounded(a4Inches*faxXDPI), min(rows, maxPixels/faxWidth))
	scaled, sheet := resize(page, size), blankPage(image.Pt(faxWidth, size.Y))
	for y := range size.Y {
		row := sheet.Pix[y*faxWidth+(faxWidth-size.X)/2:]
		for x, shade := range scaled.Pix[y*scaled.Stride:][:size.X] {
			if shade < threshold {
				row[x] = black
			}
		}
	}
	return sheet
}

// turned rotates a quarter turn clockwise.
func turned(page *image.Gray) *image.Gray {
	width, height := page.Rect.Dx(), page.Rect.Dy()
	out := image.NewGray(image.Rect(0, 0, height, width))
	for y := range height {
		for x, shade := range page.Pix[y*page.Stride:][:width] {
			out.Pix[x*height+height-1-y] = shade
		}
	}
	return out
}

// encodeMH starts each row with an EOL that ends on a byte, and writes no RTC.
// The sheet is pure black and white, and at most 2623 wide.
func encodeMH(sheet *image.Gray) []byte {
	var w bitWriter
	for y := range sheet.Rect.Dy() {
		w.write(code{bits: 1, length: eolZeros + 1 + (-(w.at + eolZeros + 1))&7})
		row := sheet.Pix[y*sheet.Stride:][:sheet.Rect.Dx()]
		for colour, shade := 0, byte(white); len(row) > 0; colour, shade = colour^1, ^shade {
			run := 0
			for run < len(row) && row[run] == shade {
				run++
			}
			if run >= makeUpStep {
				w.write(books[colour].inOrder[makeUpStep-1+run/makeUpStep])
			}
			w.write(books[colour].inOrder[run%makeUpStep])
			row = row[run:]
		}
	}
	return w.data
}

type entry struct {
	tag          tag
	kind         fieldType
	count, value int
}

func appendLong(file []byte, value int) []byte {
	return binary.LittleEndian.AppendUint32(file, uint32(int64(value)&0xffffffff))
}

func appendDirectory(file []byte, entries []entry, next int) []byte {
	file = binary.LittleEndian.AppendUint16(file, uint16(len(entries)&0xffff))
	for _, e := range entries {
		file = binary.LittleEndian.AppendUint16(file, uint16(e.tag))
		file = binary.LittleEndian.AppendUint16(file, uint16(e.kind))
		file = appendLong(appendLong(file, e.count), e.value)
	}
	return appendLong(file, next)
}

// appendPage writes in the profile's order: directory, resolutions, image.
func appendPage(file, data []byte, rows, index, total int) []byte {
	const entries, onePageOfMany, fillBits = 17, 2, 4
	resolutions := len(file) + 2 + entries*entrySize + 4
	start := resolutions + 2*rationalField.size()
	padding := len(data) & 1 // a directory starts on a word
	next := 0
	if index+1 < total {
		next = start + len(data) + padding
	}
	directory := [entries]entry{
		{tagSubfileType, longField, 1, onePageOfMany},
		{tagWidth, longField, 1, faxWidth},
		{tagHeight, longField, 1, rows},
		{tagBitsPerSample, shortField, 1, 1},
		{tagCompression, shortField, 1, int(group3)},
		{tagPhotometric, shortField, 1, whiteIsZero},
		{tagFillOrder, shortField, 1, lowBitFirst},
		{tagStripOffsets, longField, 1, start},
		{tagOrientation, shortField, 1, 1},
		{tagSamplesPerPixel, shortField, 1, 1},
		{tagRowsPerStrip, longField, 1, rows},
		{tagStripByteCounts, longField, 1, len(data)},
		{tagXResolution, rationalField, 1, resolutions},
		{tagYResolution, rationalField, 1, resolutions + rationalField.size()},
		{tagT4Options, longField, 1, fillBits},
		{tagResolutionUnit, shortField, 1, inches},
		{tagPageNumber, shortField, 2, index | total<<16},
	}
	file = appendDirectory(file, directory[:], next)
	for _, value := range []int{faxXDPI, 1, fineYDPI, 1} {
		file = appendLong(file, value)
	}
	return append(append(file, data...), make([]byte, padding)...)
}
