package mail

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"slices"

	"denrei/codecs/internal/pattern"
)

const escape = 0x1b

// gapMark stands where bytes were lost, so that the text on its two sides is not read as one.
const gapMark = 0x01

// undoTransfer decodes a body. ok is false if some of it was lost.
func undoTransfer(encoding string, body []byte, isText bool) (data []byte, ok bool) {
	switch keyword(encoding) {
	case "base64":
		if first, _, _ := bytes.Cut(bytes.TrimLeft(body, "\r\n\t "), []byte("\n")); !isUnencoded(first[:min(len(first), 16)]) {
			return decodeBase64(body)
		}
	case "quoted-printable":
		// Under a false label, decoding would turn 患者=35 into 患者5.
		if !isUnencoded(body) || quotedSign.Regexp().Match(body) {
			data, ok = decodeQuoted(body)
			return data, ok || isText // a stray = in a text is just a =
		}
	case "x-uuencode", "x-uue", "uuencode", "uue":
		if at := uuBegin.Regexp().FindIndex(body); at != nil {
			body = body[at[1]:]
		}
		data, _, ok = decodeUU(body)
		return data, ok
	}
	if isText {
		return rejoinLongLines(body), true
	}
	return body, true
}

var quotedSign = pattern.Of(`=(?:3D|\r?\n|[89A-F][0-9A-F]=[89A-F][0-9A-F])`)

// isUnencoded is true of bytes that no transfer encoding would have let through.
func isUnencoded(data []byte) bool {
	return slices.ContainsFunc(data, func(b byte) bool { return b >= 0x80 || b == escape })
}

func isBase64(b byte) bool {
	return b >= 'A' && b <= 'Z' || b >= 'a' && b <= 'z' || b >= '0' && b <= '9' || b == '+' || b == '/'
}

// decodeBase64 allows missing padding and padding in the middle. After a
// damaged line it starts afresh on the next, so that one fault costs one line.
func decodeBase64(encoded []byte) (data []byte, ok bool) {
	data, err := base64.StdEncoding.AppendDecode(nil, encoded)
	if err == nil {
		return data, true
	}
	data, ok = data[:0], true
	var run []byte
	flush := func() {
		if len(run)%4 == 1 {
			run, ok = run[:len(run)-1], false
		}
		data, _ = base64.RawStdEncoding.AppendDecode(data, run) // it holds only the alphabet
		run = run[:0]
	}
	for line := range bytes.Lines(encoded) {
		symbols := 0
		for _, b := range line {
			if isBase64(b) || b == '=' {
				symbols++
			}
		}
	line:
		for _, b := range line {
			switch {
			case isBase64(b):
				run = append(run, b)
			case b == '=':
				flush()
			case b == ' ' || b == '\t' || b == '\r' || b == '\n':
			case symbols%4 == 0: // it was added, and took nothing's place
				ok = false
			default:
				flush()
				data, ok = append(data, gapMark), false
				break line
			}
		}
	}
	flush()
	return data, ok
}

// decodeQuoted reads quoted-printable with lines of any length and escapes in
// either case. mime/quotedprintable gives up at the first fault.
func decodeQuoted(encoded []byte) (data []byte, ok bool) {
	data, ok = make([]byte, 0, len(encoded)), true
	var joined []byte // soft breaks go first, since some fall inside an escape
	flush := func() {
		var whole bool
		data, whole = appendUnescaped(data, joined, '=')
		joined, ok = joined[:0], ok && whole
	}
	for line := range bytes.Lines(encoded) {
		if words, soft := bytes.CutSuffix(bytes.TrimRight(line, " \t\r\n"), []byte("=")); soft {
			joined = append(joined, words...)
		} else {
			joined = append(joined, line...)
			flush()
		}
	}
	flush()
	return data, ok
}

// appendUnescaped reads mark and two hexadecimal digits as a byte. Any other mark stays, and makes ok false.
func appendUnescaped(out, escaped []byte, mark byte) (_ []byte, ok bool) {
	ok = true
	for i := 0; i < len(escaped); i++ {
		b := [1]byte{escaped[i]}
		if b[0] == mark {
			if n, _ := hex.Decode(b[:], escaped[i+1:min(i+3, len(escaped))]); n == 1 {
				i += 2
			} else {
				ok = false
			}
		}
		out = append(out, b[0])
	}
	return out, ok
}

// rejoinLongLines mends a line that a server broke at the limit of RFC 5321
// §4.5.3.1.6, often inside a character. Postfix adds a space after the break,
// and Sendmail also a ! before it.
func rejoinLongLines(body []byte) []byte {
	const shortest, limit = 988, 998
	if len(body) < shortest {
		return body
	}
	out, broken := make([]byte, 0, len(body)), false
	for rest := body; len(rest) > 0; {
		line, next, ended := bytes.Cut(rest, []byte("\n"))
		words := bytes.TrimSuffix(line, []byte("\r"))
		length := len(words)
		if broken {
			line, words = bytes.TrimPrefix(line, []byte(" ")), bytes.TrimPrefix(words, []byte(" "))
		}
		if broken = length >= shortest && length <= limit && bytes.HasPrefix(next, []byte(" ")); broken {
			if length < limit {
				words = bytes.TrimSuffix(words, []byte("!"))
			}
			out = append(out, words...)
		} else if out = append(out, line...); ended {
			out = append(out, '\n')
		}
		rest = next
	}
	return out
}

var uuBegin = pattern.Of(`begin [0-7]{3,4} ([^\r\n]+)\r?\n`)

// decodeUU reads the lines after a uuencoded file's begin, and returns what follows its end.
func decodeUU(encoded []byte) (data, rest []byte, ok bool) {
	for rest = encoded; len(rest) > 0; {
		line, next, _ := bytes.Cut(rest, []byte("\n"))
		line = bytes.TrimRight(line, " \r")
		if string(line) == "end" {
			return data, next, true
		} else if slices.ContainsFunc(line, func(b byte) bool { return b < ' ' || b > '`' }) {
			break
		}
		sixBits := func(i int) byte {
			if i >= len(line) { // servers strip the spaces that stand for zeros
				return 0
			}
			return (line[i] - ' ') & 63
		}
		end := len(data) + int(sixBits(0))
		for i := 1; len(data) < end; i += 4 {
			a, b, c, d := sixBits(i), sixBits(i+1), sixBits(i+2), sixBits(i+3)
			data = append(data, a<<2|b>>4, b<<4|c>>2, c<<6|d)
		}
		if data, rest = data[:end], next; len(data) > maxUnpacked {
			break
		}
	}
	return data, rest, false
}
