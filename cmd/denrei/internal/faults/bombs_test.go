//go:build interop && linux

package faults

import (
	"archive/zip"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
)

func noise(size int) []byte {
	data := make([]byte, size)
	must(rand.NewChaCha8([32]byte{}).Read(data))
	return data
}

func zipped(name string, content []byte, more ...string) []byte {
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	must(must(w.Create(name)).Write(content))
	for pair := range slices.Chunk(more, 2) {
		must(io.WriteString(must(w.Create(pair[0])), pair[1]))
	}
	must(0, w.Close())
	return file.Bytes()
}

func deflatedZeros(size int) []byte {
	var packed bytes.Buffer
	w := must(zlib.NewWriterLevel(&packed, zlib.BestSpeed))
	for zeros := make([]byte, 1<<20); size > 0; size -= len(zeros) {
		must(w.Write(zeros[:min(size, len(zeros))]))
	}
	must(0, w.Close())
	return packed.Bytes()
}

func document(body string) []byte {
	return zipped("word/document.xml", []byte("<document><body>"+body+"</body></document>"), "_rels/.rels",
		`<Relationships><Relationship Id="a" Type="x/officeDocument" Target="word/document.xml"/></Relationships>`)
}

func nestedParts(depth int) []byte {
	var raw strings.Builder
	raw.WriteString("From: " + minato + "\r\nSubject: " + newMark() + "\r\n")
	for i := range depth {
		fmt.Fprintf(&raw, "Content-Type: multipart/mixed; boundary=b%d\r\n\r\n--b%[1]d\r\n", i)
	}
	return []byte(raw.String())
}

// pdfDrawing has one page, whose content is a stream with that dictionary.
func pdfDrawing(dictionary string, content []byte) []byte {
	return fmt.Appendf(nil, "%%PDF-1.4\n1 0 obj <</Type /Catalog /Pages 2 0 R>> endobj\n2 0 obj <</Type /Pages /Kids [3 0 R] /Count 1>> endobj\n"+
		"3 0 obj <</Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 4 0 R>> endobj\n"+
		"4 0 obj <<%s /Length %d>>\nstream\n%s\nendstream endobj\ntrailer <</Root 1 0 R>>\n%%%%EOF\n", dictionary, len(content), content)
}

// blackPNG is square, with so many samples of 8 bits to a pixel: 1 or 4.
func blackPNG(side uint32, samples int) []byte {
	file := []byte("\x89PNG\r\n\x1a\n")
	header := append(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32([]byte("IHDR"), side), side), 8, map[int]byte{1: 0, 4: 6}[samples], 0, 0, 0)
	for _, chunk := range [][]byte{header, append([]byte("IDAT"), deflatedZeros(int(side)*(int(side)*samples+1))...), []byte("IEND")} {
		file = append(binary.BigEndian.AppendUint32(file, uint32(len(chunk)-4)), chunk...)
		file = binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(chunk))
	}
	return file
}

// tiffOf has square pages that all use one strip.
func tiffOf(pages int, side, depth, compression uint32, strip []byte) []byte {
	order := binary.LittleEndian
	file := append(order.AppendUint32([]byte("II*\x00"), uint32(8+len(strip))), strip...)
	fields := [][2]uint32{{256, side}, {257, side}, {258, depth}, {259, compression}, {262, 0}, {273, 8}, {278, side}, {279, uint32(len(strip))}}
	for page := range pages {
		file = order.AppendUint16(file, uint16(len(fields)))
		for _, field := range fields {
			const long = 4
			file = order.AppendUint32(order.AppendUint32(order.AppendUint16(order.AppendUint16(file, uint16(field[0])), long), 1), field[1])
		}
		file = order.AppendUint32(file, uint32((len(file)+4)*min(pages-page-1, 1)))
	}
	return file
}
