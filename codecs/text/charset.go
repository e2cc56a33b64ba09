package text

import (
	"bytes"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/japanese"
	xunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"denrei/codecs/internal/pattern"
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
	}, evenLineEnds(decoded))
	return decoded, clean
}

// Garbled reports whether so much of a decoded text was unreadable that it is probably not text.
func Garbled(decoded string) bool {
	return 10*strings.Count(decoded, "\ufffd") > utf8.RuneCountInString(decoded)
}

var lineEnds = pattern.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u0085", "\n")

func evenLineEnds(s string) string {
	if !strings.Contains(s, "\r\r") { // a mail's CR LF is the common case, and this is much quicker
		s = strings.ReplaceAll(s, "\r\n", "\n")
	}
	return lineEnds.Replace(s)
}

func decodeBytes(raw []byte, label string) string {
	if bytes.HasPrefix(raw, []byte("\xff\xfe\x00\x00")) || bytes.HasPrefix(raw, []byte("\x00\x00\xfe\xff")) {
		return convert(utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM), raw)
	}
	if wide := sniffUTF16(raw); wide != nil {
		return convert(wide, raw)
	}
	if bytes.Contains(raw, []byte("\x1b$")) || bytes.Contains(raw, []byte("\x1b(")) {
		return convert(japanese.EUCJP, jisToEUC(raw))
	}
	labelled, _ := htmlindex.Get(label) // nil for a label that is unknown or empty
	if utf8.Valid(raw) {
		return mend(string(raw))
	}
	candidates := []encoding.Encoding{japanese.ShiftJIS, japanese.EUCJP, xunicode.UTF8}
	if strings.HasPrefix(label, "utf-16") { // one line of Japanese has no zero to show it by
		candidates, labelled = append(candidates, labelled), nil
	}
	switch labelled {
	case japanese.EUCJP:
		candidates[0], candidates[1] = candidates[1], candidates[0]
	case nil, japanese.ShiftJIS, japanese.ISO2022JP, xunicode.UTF8:
	default:
		// Old mailers put a Western label on anything, so Japanese still wins if it reads perfectly.
		if guess := likeliest(raw, candidates); !strings.ContainsRune(guess, utf8.RuneError) && isJapanese(guess) {
			return guess
		}
		return convert(labelled, raw)
	}
	return likeliest(raw, candidates)
}

func likeliest(raw []byte, candidates []encoding.Encoding) string {
	best, bestOddness := "", -1
	for _, candidate := range candidates {
		if candidate == nil {
			continue
		}
		guess := convert(candidate, raw)
		if odd := oddness(guess); bestOddness < 0 || odd < bestOddness {
			best, bestOddness = guess, odd
		}
	}
	return best
}

// isJapanese looks for kana or a run of common kanji, which an accented letter read wrongly does not make.
func isJapanese(s string) bool {
	run := 0
	for _, r := range s {
		if run++; !commonKanji()[r] {
			run = 0
		}
		if isKana(r) || run >= 3 {
			return true
		}
	}
	return false
}

// commonKanji is the first level of JIS X 0208.
var commonKanji = sync.OnceValue(func() map[rune]bool {
	var codes []byte
	for row := byte(0xb0); row <= 0xcf; row++ {
		for cell := byte(0xa1); cell <= 0xfe; cell++ {
			codes = append(codes, row, cell)
		}
	}
	common := map[rune]bool{}
	for _, r := range convert(japanese.EUCJP, codes) {
		common[r] = r != utf8.RuneError
	}
	return common
})

var lostEscape = pattern.Of(`\$B((?:[!-~]{2})+?)\([BJ]`)

// mend undoes two accidents of transit that leave valid UTF-8: ISO-2022-JP
// that lost its escape bytes, and UTF-8 that was taken for Western text.
func mend(s string) string {
	if strings.Contains(s, "$B") && !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf }) {
		guess := convert(japanese.EUCJP, jisToEUC([]byte(lostEscape.ReplaceAllString(s, "\x1b$$B$1\x1b(B"))))
		if isJapanese(guess) && !strings.ContainsRune(guess, utf8.RuneError) {
			return guess
		}
	}
	if !misreadKanji.In(s) {
		return s
	}
	raw := make([]byte, 0, len(s))
	for _, r := range s {
		b, known := charmap.Windows1252.EncodeRune(r)
		if !known {
			if b, known = charmap.ISO8859_1.EncodeRune(r); !known {
				return s
			}
		}
		raw = append(raw, b)
	}
	if utf8.Valid(raw) && isJapanese(string(raw)) {
		return string(raw)
	}
	return s
}

func isKana(r rune) bool { return r >= 'ぁ' && r <= 'ヶ' }

// oddness scores how unlike Japanese a decoding is. EUC-JP read as Shift_JIS
// is mostly valid, but comes out as half-width kana; those read as EUC-JP are rare kanji.
func oddness(s string) (score int) {
	previous := ' '
	for _, r := range s {
		switch {
		case r == utf8.RuneError, r < '\t', unicode.Is(unicode.Co, r):
			score += 20
		case r >= '｡' && r <= 'ﾟ':
			if score++; (r == 'ﾞ' || r == 'ﾟ') && (previous < 'ｳ' || previous > 'ﾎ') || r <= 'ｦ' {
				score += 2 // a mark that no kana stands before, or the lead byte of an EUC-JP kana
			}
		case r >= '一' && r <= '鿿' && !commonKanji()[r]:
			score += 4
		}
		previous = r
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

// What the first byte of a kana or kanji in UTF-8 looks like as Latin-1.
var misreadKanji = pattern.AnyOf(list("ã ä å æ ç è é")...)
