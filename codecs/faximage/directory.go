package faximage

import "encoding/binary"

type tag uint16

const (
	tagSubfileType     tag = 254
	tagWidth           tag = 256
	tagHeight          tag = 257
	tagBitsPerSample   tag = 258
	tagCompression     tag = 259
	tagPhotometric     tag = 262
	tagFillOrder       tag = 266
	tagDescription     tag = 270
	tagStripOffsets    tag = 273
	tagOrientation     tag = 274
	tagSamplesPerPixel tag = 277
	tagRowsPerStrip    tag = 278
	tagStripByteCounts tag = 279
	tagXResolution     tag = 282
	tagYResolution     tag = 283
	tagPlanar          tag = 284
	tagT4Options       tag = 292
	tagResolutionUnit  tag = 296
	tagPageNumber      tag = 297
	tagTileOffsets     tag = 324
	tagTileByteCounts  tag = 325
	tagJPEGTables      tag = 347
)

type fieldType uint16

const (
	byteField      fieldType = 1
	asciiField     fieldType = 2
	shortField     fieldType = 3
	longField      fieldType = 4
	rationalField  fieldType = 5
	undefinedField fieldType = 7
)

// size is 0 for the types that no field read here has.
func (t fieldType) size() int {
	switch t {
	case byteField, asciiField, undefinedField:
		return 1
	case shortField:
		return 2
	case longField:
		return 4
	case rationalField:
		return 8
	}
	return 0
}

const (
	headerSize = 8
	entrySize  = 12
	// PageNumber counts no further.
	maxDirectories = 1<<16 - 1
)

// A directory is an IFD: the fields of one page. It points into the file and
// copies nothing, so a lying count costs nothing.
type directory struct {
	file    []byte
	order   binary.ByteOrder
	offset  uint32
	entries []byte
}

type field struct {
	kind  fieldType
	order binary.ByteOrder
	data  []byte
}

// within returns as much of a range as the file has.
func within(file []byte, offset, length int64) []byte {
	size := int64(len(file))
	return file[min(offset, size):min(offset+length, size)]
}

// field is empty if the tag is absent, and short if the file is.
func (d directory) field(t tag) field {
	for entry := d.entries; len(entry) > 0; entry = entry[entrySize:] {
		if tag(d.order.Uint16(entry)) != t {
			continue
		}
		f := field{kind: fieldType(d.order.Uint16(entry[2:])), order: d.order}
		if length := int64(f.kind.size()) * int64(d.order.Uint32(entry[4:])); length <= 4 {
			f.data = entry[8 : 8+length]
		} else {
			f.data = within(d.file, int64(d.order.Uint32(entry[8:])), length)
		}
		return f
	}
	return field{}
}

func (f field) count() int { return len(f.data) / max(f.kind.size(), 1) }

// at returns a value, or otherwise if there is none. It stops at 2³¹-1 to fit any int.
func (f field) at(i, otherwise int) int {
	switch {
	case i >= f.count():
		return otherwise
	case f.kind == byteField:
		return int(f.data[i])
	case f.kind == shortField:
		return int(f.order.Uint16(f.data[2*i:]))
	case f.kind == longField:
		return int(min(f.order.Uint32(f.data[4*i:]), 1<<31-1))
	}
	return otherwise
}

func (d directory) number(t tag, otherwise int) int { return d.field(t).at(0, otherwise) }

func (d directory) ratio(t tag) float64 {
	f := d.field(t)
	if f.kind != rationalField || f.count() == 0 {
		return float64(f.at(0, 0))
	}
	return float64(f.order.Uint32(f.data)) / float64(max(f.order.Uint32(f.data[4:]), 1))
}

// A tiffFile is the chain of directories, as far as it holds.
type tiffFile struct {
	pages    []directory // at most MaxPages
	total    int
	complete bool
}

func openTIFF(file []byte) *tiffFile {
	var order binary.ByteOrder = binary.LittleEndian
	if file[0] == 'M' {
		order = binary.BigEndian
	}
	t := &tiffFile{}
	seen := map[uint32]bool{}
	room := len(file) // directories that overlap would take quadratic time
	for link := within(file, 4, 4); len(link) == 4 && len(seen) <= maxDirectories; {
		offset := order.Uint32(link)
		if offset == 0 {
			t.complete = t.total > 0
			break
		}
		count := within(file, int64(offset), 2)
		if offset < headerSize || len(count) < 2 || seen[offset] {
			break
		}
		seen[offset] = true
		size := int(order.Uint16(count)) * entrySize
		d := directory{file: file, order: order, offset: offset, entries: within(file, int64(offset)+2, int64(size))}
		if room -= size; size == 0 || len(d.entries) < size || room < 0 {
			break
		}
		// Scanners follow a page with its thumbnail, which is not a page.
		if thumbnail := d.number(tagSubfileType, 0)&1 == 1; !thumbnail || t.total == 0 {
			if t.total++; t.total <= MaxPages {
				t.pages = append(t.pages, d)
			}
		}
		link = within(file, int64(offset)+2+int64(size), 4)
	}
	return t
}

func (t *tiffFile) count() (int, error) {
	if !t.complete {
		return t.total, brokenChain(t.total)
	}
	return t.total, nil
}

func (*tiffFile) close() {}
