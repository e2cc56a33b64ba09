package text

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/japanese"
	xunicode "golang.org/x/text/encoding/unicode"
)

// Decode turns bytes into text with \n line ends. Labels lie, so the bytes
// decide among the Japanese encodings; label settles a tie and names any other
// encoding. clean is false when some of the bytes could not be read.
func Decode(raw []byte, label string) (decoded string, clean bool) {
	decoded = strings.TrimPrefix(decodeBytes(raw, strings.ToLower(label)), "\ufeff")
	decoded = strings.TrimRight(decoded, "\x00\x1a") // padding, and DOS's end-of-file mark
	clean = true
	decoded = strings.Map(func(r rune) rune {
		if r == utf8.RuneError || r < ' ' && !unicode.IsSpace(r) {
			clean = false
			return utf8.RuneError
		}
		return r
	}, lineEnds.Replace(decoded))
	return decoded, clean
}

// Garbled reports whether so much of a decoded text was unreadable that it is probably not text.
func Garbled(decoded string) bool {
	return 10*strings.Count(decoded, "\ufffd") > utf8.RuneCountInString(decoded)
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u0085", "\n")

func decodeBytes(raw []byte, label string) string {
	if wide := sniffUTF16(raw); wide != nil {
		return convert(wide, raw)
	}
	if bytes.Contains(raw, []byte("\x1b$")) || bytes.Contains(raw, []byte("\x1b(")) {
		return convert(japanese.EUCJP, jisToEUC(raw))
	}
	labelled, _ := htmlindex.Get(label) // nil for a label that is unknown or empty
	if utf8.Valid(raw) {
		return string(raw)
	}
	candidates := []encoding.Encoding{japanese.ShiftJIS, japanese.EUCJP, xunicode.UTF8}
	switch labelled {
	case japanese.EUCJP:
		candidates[0], candidates[1] = candidates[1], candidates[0]
	case nil, japanese.ShiftJIS, japanese.ISO2022JP, xunicode.UTF8:
	default:
		// Old mailers put a Western label on anything, so Japanese still wins if it reads perfectly.
		if guess := convert(japanese.ShiftJIS, raw); oddness(guess) == 0 && strings.ContainsFunc(guess, isKana) {
			return guess
		}
		return convert(labelled, raw)
	}
	best, bestOddness := "", -1
	for _, candidate := range candidates {
		guess := convert(candidate, raw)
		if odd := oddness(guess); bestOddness < 0 || odd < bestOddness {
			best, bestOddness = guess, odd
		}
	}
	return best
}

func isKana(r rune) bool { return r >= 'ぁ' && r <= 'ヶ' }

// oddness scores how unlike Japanese a decoding is. EUC-JP read as Shift_JIS
// is mostly valid, but comes out as half-width kana.
func oddness(s string) (score int) {
	for _, r := range s {
		switch {
		case r == utf8.RuneError:
			score += 10
		case r >= '｡' && r <= 'ﾟ':
			score++
		}
	}
	return score
}

func convert(e encoding.Encoding, raw []byte) string {
	out, err := e.NewDecoder().Bytes(raw)
	if err != nil {
		return strings.ToValidUTF8(string(raw), "\ufffd")
	}
	return string(out)
}

// sniffUTF16 goes by the byte-order mark or, with none, by which half of each
// pair holds the zero of a line end or other ASCII.
func sniffUTF16(raw []byte) encoding.Encoding {
	little := xunicode.UTF16(xunicode.LittleEndian, xunicode.UseBOM)
	if bytes.HasPrefix(raw, []byte{0xff, 0xfe}) || bytes.HasPrefix(raw, []byte{0xfe, 0xff}) {
		return little
	}
	if len(raw)%2 != 0 || bytes.IndexByte(raw, 0) < 0 {
		return nil
	}
	var low, high int
	for i := 0; i < len(raw); i += 2 {
		switch a, b := raw[i], raw[i+1]; {
		case b == 0 && a >= '\t' && a < 0x7f:
			low++
		case a == 0 && b >= '\t' && b < 0x7f:
			high++
		}
	}
	switch {
	case max(low, high) < 2 || max(low, high)*50 < len(raw)/2:
		return nil
	case low >= high:
		return little
	}
	return xunicode.UTF16(xunicode.BigEndian, xunicode.UseBOM)
}

// jisToEUC rewrites ISO-2022-JP as EUC-JP, whose decoder knows the Windows
// extras. x/text's own decoder silently garbles what real mailers send: kana
// by SO/SI or as 8-bit bytes, and lines that end without leaving kanji mode.
func jisToEUC(raw []byte) []byte {
	const ascii, kanji, kana, supplement = 0, 1, 2, 3
	escapes := map[string]int{"(B": ascii, "(J": ascii, "(I": kana, "$@": kanji, "$B": kanji, "$(O": kanji, "$(Q": kanji, "$(D": supplement}
	out := make([]byte, 0, len(raw))
	mode, shifted := ascii, false
	for i := 0; i < len(raw); i++ {
		b := raw[i]
		switch {
		case b == 0x1b:
			known := false
			for n := 2; n <= 3 && i+n < len(raw) && !known; n++ {
				if next, ok := escapes[string(raw[i+1:i+1+n])]; ok {
					mode, known, i = next, true, i+n
				}
			}
			if !known {
				out = append(out, 0xff)
			}
		case b == 0x0e || b == 0x0f:
			shifted = b == 0x0e
		case b == '\r' || b == '\n':
			mode, shifted = ascii, false
			out = append(out, b)
		case b <= ' ':
			out = append(out, b)
		case shifted || mode == kana || b >= 0xa1 && b <= 0xdf:
			out = append(out, 0x8e, b|0x80)
		case mode == ascii && b < 0x80:
			out = append(out, b)
		case b >= 0x80 || i+1 == len(raw) || raw[i+1] <= ' ':
			out = append(out, 0xff)
			if mode != ascii && i+1 < len(raw) && raw[i+1] > ' ' {
				i++ // skip the pair's second byte too, to stay in step
			}
		default:
			if mode == supplement {
				out = append(out, 0x8f)
			}
			out = append(out, b|0x80, raw[i+1]|0x80)
			i++
		}
	}
	return out
}
