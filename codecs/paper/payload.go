package paper

import (
	"crypto/sha256"
	"slices"
	"strconv"
	"strings"

	"denrei/codecs/message"
	"denrei/codecs/paper/internal/qr"
)

// Two codes of the largest version just fit side by side.
const (
	module         = 1.45
	codeGap        = 6.0
	maxPartVersion = 10
	partHeader     = 3
	partSize       = 209
	maxCodesOnPage = 8
	sumSize        = 8
)

// MaxPayload is the most bytes that a filled sheet carries.
const MaxPayload = 40*partSize - sumSize

// split returns the content of each code, and the version that holds any of them.
func split(payload []byte) (parts [][]byte, version int) {
	if len(payload) == 0 {
		return nil, 0
	}
	sum := sha256.Sum256(payload)
	data := slices.Concat(payload, sum[:sumSize])
	// Codes go in pairs, since two small ones take less of the page's height than one large.
	n := (len(data) + 2*partSize - 1) / (2 * partSize) * 2
	for i := range n {
		parts = append(parts, append(octets(magic, partKind, i), data[i*len(data)/n:(i+1)*len(data)/n]...))
	}
	return parts, qr.Version(partHeader + (len(data)+n-1)/n)
}

// codeGrid places codes two abreast.
type codeGrid struct{ count, version, top int }

func (g codeGrid) side() float64 { return module * float64(qr.Modules(g.version)) }

func (g codeGrid) square(n int) rect {
	side, row := g.side(), n/2
	return rect{X: left + (width-2*side-codeGap)/2 + float64(n%2)*(side+codeGap), Y: float64(g.top) + float64(row)*(side+codeGap), W: side, H: side}
}

// read adds the parts on a page to those found so far.
func (g codeGrid) read(page qr.Surface, parts [][]byte) {
	for n := range g.count {
		data := qr.Read(page, g.square(n), g.version, func(data []byte) bool {
			return len(data) > partHeader && data[0] == magic && data[1] == partKind && int(data[2]) < len(parts)
		})
		if data != nil {
			parts[data[2]] = data[partHeader:]
		}
	}
}

// assemble returns the payload, or says why it cannot.
func assemble(parts [][]byte) ([]byte, []message.Problem) {
	if len(parts) == 0 {
		return nil, nil
	}
	var missing []string
	for i, part := range parts {
		if part == nil {
			missing = append(missing, strconv.Itoa(i+1))
		}
	}
	if missing != nil {
		return nil, []message.Problem{message.Problemf("", "QRコード %s（全%s個）を読み取れません", "QR code %s of %s could not be read",
			strings.Join(missing, ", "), strconv.Itoa(len(parts)))}
	}
	data := slices.Concat(parts...)
	if end := len(data) - sumSize; end > 0 {
		if sum := sha256.Sum256(data[:end]); slices.Equal(sum[:sumSize], data[end:]) {
			return data[:end], nil
		}
	}
	return nil, []message.Problem{message.Problemf("", "QRコードの内容が検査値と合いません", "the QR codes fail their checksum")}
}
