// Package qr prints bytes as a QR code, and reads a code whose place is known.
package qr

import (
	"bytes"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode/decoder"
	"github.com/makiuchi-d/gozxing/qrcode/encoder"

	"denrei/codecs/paper/internal/canvas"
)

// Modules is the length of a side in that version.
func Modules(version int) int { return 17 + 4*version }

// Version is the smallest version that holds so many bytes at level M, or 0.
func Version(size int) int {
	for number := 1; number <= 40; number++ {
		if capacity(number, decoder.ErrorCorrectionLevel_M) >= size {
			return number
		}
	}
	return 0
}

func capacity(number int, level decoder.ErrorCorrectionLevel) int {
	version, err := decoder.Version_GetVersionForNumber(number)
	if err != nil {
		return 0
	}
	header := 3 // character set, mode and length
	if number >= 10 {
		header++
	}
	return version.GetTotalCodewords() - version.GetECBlocksForLevel(level).GetTotalECCodewords() - header
}

// Draw prints data to fill a square, with the strongest error correction that
// the version has room for.
func Draw(page *canvas.Page, square canvas.Rect, version int, data []byte) error {
	level := decoder.ErrorCorrectionLevel_M
	for _, stronger := range []decoder.ErrorCorrectionLevel{decoder.ErrorCorrectionLevel_Q, decoder.ErrorCorrectionLevel_H} {
		if capacity(version, stronger) >= len(data) {
			level = stronger
		}
	}
	// The encoder takes only text, and Latin-1 maps letters to bytes one to one.
	letters := make([]rune, len(data))
	for i, b := range data {
		letters[i] = rune(b)
	}
	code, err := encoder.Encoder_encode(string(letters), level, map[gozxing.EncodeHintType]any{
		gozxing.EncodeHintType_CHARACTER_SET: "ISO-8859-1",
		gozxing.EncodeHintType_QR_VERSION:    version,
	})
	if err != nil {
		return err
	}
	matrix, n := code.GetMatrix(), Modules(version)
	module := square.W / float64(n)
	for y := range n {
		for x := 0; x < n; x++ {
			start := x
			for x < n && matrix.Get(x, y) == 1 {
				x++
			}
			if x > start {
				page.Fill(canvas.Rect{X: square.X + float64(start)*module, Y: square.Y + float64(y)*module, W: float64(x-start) * module, H: module})
			}
		}
	}
	return nil
}

// Surface is a page as it arrived.
type Surface interface {
	// Darkness is the share of a small rectangle that is ink.
	Darkness(canvas.Rect) float64
}

// nudges are the displacements to try, in modules, nearest first: paper slips
// in a fax machine.
var nudges = []float64{0, -0.3, 0.3, -0.6, 0.6}

// Read returns the first decoding of the code in a square that passes valid.
func Read(page Surface, square canvas.Rect, version int, valid func([]byte) bool) []byte {
	n := Modules(version)
	module := square.W / float64(n)
	for _, dy := range nudges {
		for _, dx := range nudges {
			dark := func(x, y int) bool {
				cell := canvas.Rect{X: square.X + (float64(x)+dx)*module, Y: square.Y + (float64(y)+dy)*module, W: module, H: module}
				return page.Darkness(cell.Grow(-0.15*module, -0.15*module)) > 0.5
			}
			if !hasFinders(n, dark) {
				continue
			}
			if data := decode(n, dark); data != nil && valid(data) {
				return data
			}
		}
	}
	return nil
}

// hasFinders saves decoding where there is no code; one of the three may be lost.
func hasFinders(n int, dark func(x, y int) bool) bool {
	right := 0
	for _, corner := range [][2]int{{3, 3}, {n - 4, 3}, {3, n - 4}} {
		for i := range 49 {
			x, y := i%7-3, i/7-3
			if dark(corner[0]+x, corner[1]+y) == (max(x, -x, y, -y) != 2) {
				right++
			}
		}
	}
	return right >= 110
}

func decode(n int, dark func(x, y int) bool) (data []byte) {
	defer func() {
		if recover() != nil { // the decoder trusts lengths that it reads from the code
			data = nil
		}
	}()
	bits, err := gozxing.NewSquareBitMatrix(n)
	if err != nil {
		return nil
	}
	for i := range n * n {
		if dark(i%n, i/n) {
			bits.Set(i%n, i/n)
		}
	}
	result, err := decoder.NewDecoder().DecodeWithoutHint(bits)
	if err != nil {
		return nil
	}
	return bytes.Join(result.GetByteSegments(), nil)
}
