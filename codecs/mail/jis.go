package mail

import (
	"encoding/base64"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/unicode/norm"
)

// Other code points for characters that JIS X 0208 has, and plain stand-ins for marks that it lacks.
var jisSpellings = map[rune]string{
	'〜': "～", '−': "－", '—': "―", '–': "-", '‖': "∥", '¢': "￠", '£': "￡", '¬': "￢", '¥': "￥", '‾': "￣", '•': "・", '·': "・",
	'\u00a0': " ", 'ﾞ': "゛", 'ﾟ': "゜", '☑': "■", '☐': "□", '〝': "“", '〟': "”", 'µ': "μ", 'ℓ': "L", unicode.ReplacementChar: "〓",
}

// Forms of a kanji that differ only in shape. They are mostly in names, so the mail says when one was replaced.
var jisKanji = map[rune]string{'髙': "高", '﨑': "崎", '𠮷': "吉", '德': "徳", '濵': "浜", '栁': "柳", '桒': "桑", '瀨': "瀬", '𠮟': "叱", '剝': "剥", '頰': "頬", '塡': "填"}

const kanjiNote = "\n※ 異体字は通常の字体に置き換えています / Variant kanji are given in their common form.\n"

// inJIS reports whether ISO-2022-JP has a character (RFC 1468). x/text would
// also write Windows' extras, which a strict receiver garbles.
func inJIS(r rune) bool {
	if r <= '~' {
		return r >= ' ' || r == '\t' || r == '\n'
	}
	euc, err := japanese.EUCJP.NewEncoder().String(string(r))
	if err != nil || len(euc) != 2 {
		return false
	}
	row := int(euc[0]) - 0xa0
	return row >= 1 && row <= 8 || row >= 16 && row <= 84
}

// respeller rewrites texts in the characters of ISO-2022-JP.
type respeller struct {
	changedKanji bool
	failed       bool // a character has no faithful stand-in
}

func (p *respeller) respell(s string) string {
	var out strings.Builder
	known := map[rune]string{}
	for _, r := range composeKana(s) {
		spelling, seen := known[r]
		if !seen {
			spelling = p.spell(r)
			known[r] = spelling
		}
		out.WriteString(spelling)
	}
	return out.String()
}

func (p *respeller) spell(r rune) string {
	plain := norm.NFKC.String(string(r))
	switch {
	case inJIS(r):
		return string(r)
	case jisSpellings[r] != "":
		return jisSpellings[r]
	case jisKanji[r] != "":
		p.changedKanji = true
		return jisKanji[r]
	case r >= '①' && r <= '⑳': // a bare digit would run into the number after it
		return "(" + strconv.Itoa(int(r-'①')+1) + ")"
	case r >= 'Ⅰ' && r <= 'ⅻ', r >= '㈠' && r <= '㉃', r >= '\u3300' && r <= '\u3357', r >= '㍻' && r <= '㏟', r == '㋿', r == '№', r == '℡', r >= '\uff00' && r <= '\uffee':
		// Units, numerals and the like. NFKC is not safe in general: it makes 10² into 102.
		if !strings.ContainsFunc(plain, func(r rune) bool { return !inJIS(r) }) {
			return strings.NewReplacer("m2", "m^2", "m3", "m^3").Replace(plain)
		}
	case r >= '\uf900' && r <= '\ufaff' && inJIS([]rune(plain)[0]), unicode.Is(unicode.Variation_Selector, r) && r > '\uffff':
		p.changedKanji = true
		return strings.TrimFunc(plain, func(r rune) bool { return unicode.Is(unicode.Variation_Selector, r) })
	case r == '\ufe0e', r == '\ufe0f', r == '\u200b', r == '\ufeff': // they show nothing
		return ""
	}
	p.failed = true
	return ""
}

// composeKana makes one full-width letter of ｶﾞ, and of the two characters that a Mac writes for が.
func composeKana(s string) string {
	var out []rune
	for _, r := range s {
		if last := len(out) - 1; last >= 0 && strings.ContainsRune("ﾞﾟ\u3099\u309a", r) {
			if voiced := []rune(norm.NFKC.String(string([]rune{out[last], r}))); len(voiced) == 1 {
				out[last] = voiced[0]
				continue
			}
		}
		out = append(out, r)
	}
	return string(out)
}

// respelled returns the mail in the characters of ISO-2022-JP, if that loses no meaning.
func (o Outgoing) respelled() (_ Outgoing, faithful bool) {
	var p respeller
	o.Subject, o.Text = p.respell(o.Subject), p.respell(strings.ReplaceAll(o.Text, "\r\n", "\n"))
	files := o.Attachments
	o.Attachments = nil
	for _, file := range files {
		file.Name = p.respell(file.Name)
		o.Attachments = append(o.Attachments, file)
	}
	if p.changedKanji {
		o.Text += kanjiNote
	}
	return o, !p.failed
}

// toJIS encodes a text that has been respelled.
func toJIS(s string) []byte {
	encoded, _ := japanese.ISO2022JP.NewEncoder().Bytes([]byte(s)) // it has no other characters
	return encoded
}

// jisWords encodes a header's text. Each word holds whole characters, ends in
// ASCII, and fits a line beside the field's name (RFC 2047 §2, §5).
func jisWords(s string) string {
	const maxBytes = 36
	var words []string
	for rest := []rune(s); len(rest) > 0; {
		n := 1
		for n < len(rest) && len(toJIS(string(rest[:n+1]))) <= maxBytes {
			n++
		}
		words = append(words, "=?ISO-2022-JP?B?"+base64.StdEncoding.EncodeToString(toJIS(string(rest[:n])))+"?=")
		rest = rest[n:]
	}
	return strings.Join(words, " ")
}

// jisSubject leaves the ASCII at the end as it is. The reference is there,
// and some phones put a space between two encoded words when they reply.
func jisSubject(subject string) string {
	words := strings.Fields(subject)
	plain := len(words)
	for plain > 0 && isPlainWord(words[plain-1]) {
		plain--
	}
	return strings.TrimSpace(jisWords(strings.Join(words[:plain], " ")) + " " + strings.Join(words[plain:], " "))
}

func isPlainWord(word string) bool {
	const longest = 60
	return len(word) <= longest && !strings.Contains(word, "=?") && !strings.ContainsFunc(word, func(r rune) bool { return r <= ' ' || r > '~' })
}
