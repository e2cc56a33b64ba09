package text

import (
	"strings"
	"unicode"

	"denrei/codecs/internal/pattern"
)

// start is where an item begins: its bullet, the leading words and the label.
type start struct {
	meanings []label
	lead     lead
	bullet   string
	from, to int // of the label
}

// startAt finds the label that opens s, behind any bullet and leading words.
func (s *sheet) startAt(words string, bullets bool) (found start, ok bool) {
	const maxLeads = 5
	for range maxLeads {
		rest := words[found.from:]
		if meanings, length := s.layout.labelAt(rest); length > 0 && endsLabel(meanings, rest[length:]) {
			found.meanings, found.to = meanings, found.from+length
			return found, true
		}
		if found.meanings = s.substituteAt(rest); found.meanings != nil {
			found.to = found.from
			return found, true
		}
		kind, length := cutLead(rest)
		if own := s.Sender; own != "" && strings.HasPrefix(rest, own) {
			after, _ := cutAnyPrefix(rest[len(own):], "では", "は", "の")
			kind, length = ownLead, len(rest)-len(after)
		}
		if length == 0 && bullets {
			if length = bulletLength(rest); length == 0 && found.from == 0 && startsWithDigit(rest) && !startsWithDigit(rest[1:]) {
				length = 1 // 1電気
			}
			found.bullet += rest[:length]
		} else if length > 0 {
			length = len(rest) - len(strings.TrimLeft(rest[length:], " 、,:】)("))
		}
		if length == 0 {
			break
		}
		found.lead, found.from = found.lead|kind, found.from+length
	}
	return start{}, false
}

// substituteAt knows 自家発電で対応中, which needs no label.
func (s *sheet) substituteAt(words string) []label {
	for slots, length := range s.layout.telling.prefixes(words) {
		found, _ := endings.match(strings.TrimLeft(words[length:], " :"))
		if slots[0] == slots[len(slots)-1] && len(found) > 0 && (found[0].kind == use || found[0].kind == ongoing) {
			return []label{{slot: slots[0], sense: subject}}
		}
	}
	return nil
}

// endsLabel tells the 水 of 水不足 from that of 水曜日.
func endsLabel(meanings []label, after string) bool {
	next := firstRune(after)
	if !inNoun(next) || strings.HasPrefix(after, "ー") {
		return true
	}
	if _, joins := cutAnyPrefix(after, "及び", "並びに", "各", "現在", "約", "不明", "未", "確認", "数", "ゼロ", "残", "半日", "共に"); joins {
		return true
	}
	for _, m := range meanings {
		if m.slot == nil || m.slot.isCount() && strings.ContainsRune(kanjiDigits+"十百千零無", next) {
			return true
		}
		if _, n := m.slot.words().match(after); n > 0 {
			return true
		}
	}
	_, n := endings.match(after)
	return n > 0 && !meanings[0].slot.isText()
}

var otherNoun = pattern.Of(`^[\p{Han}\p{Katakana}ー]{2,6}[・、]`)

// linkAt knows a label that is followed at once by another.
func (s *sheet) linkAt(after string, it item) (kind link, length int) {
	rest := strings.TrimLeft(after, " ")
	if joiner, found := cutAnyPrefix(rest, "・", "と", "や", "及び", "および", "並びに", "も", "/", "&"); found {
		kind, rest = together, joiner
	} else if joiner, found := strings.CutPrefix(rest, "、"); found {
		kind, rest = comma, joiner
	} else if rest != after {
		kind = beside
	}
	rest = strings.TrimLeft(rest, " 、")
	if kind == unlinked {
		return unlinked, 0
	}
	meanings, n := s.layout.labelAt(rest)
	if noun := otherNoun.FindString(opening(rest)); n == 0 && kind != beside && it.slot.isState() && it.event == "" && noun != "" && it.slot.words().whole(noun) == nil {
		rest = rest[len(noun):] // the ガス of 電気・ガス・水道
		meanings, n = s.layout.labelAt(rest)
	}
	if n == 0 || !endsLabel(meanings, rest[n:]) || meanings[0].slot != nil && meanings[0].slot == it.slot || kind == beside && it.event == "" {
		return unlinked, 0
	}
	return kind, len(after) - len(rest)
}

// Where words that were not understood end without a comma.
var strayEnd = pattern.Of(`(?:\d[名人]と|ており|ため|ので|[でま]すが|ましたが|により|など|などの|等の|影響で|地震で|津波で|(?:後|頃|ごろ|過ぎ|時|分)(?:に|から|より))$`)

// nextItem returns where a value ends and another item of the sentence begins.
func (s *sheet) nextItem(value string, it item, heading string) int {
	previous, depth := ' ', 0
	for at, r := range value {
		apart := strings.ContainsRune(" \t、,/;|・()", previous)
		closed := unicode.IsDigit(previous) || at == len("は") && it.sep == particle && it.slot == nil && !it.ambiguous || strings.ContainsRune("人名床○◯〇×有無がとりしめ", previous) || r == '【' || r == '('
		if (apart || closed && !it.stray || it.stray && isHiragana(previous) && !isHiragana(r) && strayEnd.MatchString(value[max(0, at-30):at]) || s.correcting && strings.ContainsRune("での", previous)) && (at > 0 || !it.stray && it.name != "") {
			if found, ok := s.startAt(value[at:], mayBeBullet(r, opening(value[:at]), apart, it)); ok && s.begins(found, value[at:], it, heading, depth > 0) {
				return at
			}
		}
		switch previous = r; r {
		case '(':
			depth++
		case ')':
			depth = max(depth-1, 0)
		}
	}
	return len(value)
}

// mayBeBullet reports whether a sign inside a line may open the next item rather than be this one's value.
func mayBeBullet(sign rune, before string, apart bool, it item) bool {
	const boxes = "■☑✓✔" + emptyBoxes
	switch {
	case strings.ContainsRune(boxes+"●◆", sign):
		return strings.Trim(before, " \t"+ticks+emptyBoxes) != "" || before == "" && strings.ContainsAny(it.bullet, boxes)
	case unicode.IsDigit(sign) && (!apart || strings.HasSuffix(before, "(")):
		return false
	}
	return strings.TrimSpace(before) != "" && strings.ContainsRune("(【[・123456789", sign)
}

// begins reports whether a label found inside a value starts an item. 停電 is
// a label, but in 電気: 停電中 it is the value.
func (s *sheet) begins(found start, words string, it item, heading string, inBrackets bool) bool {
	value, kind := cutSeparator(words[found.to:])
	next, ambiguous := s.layout.pick(found.meanings, heading)
	hasColon := kind == explicit && strings.ContainsAny(words[found.to:len(words)-len(value)], ":\t】")
	switch {
	case strings.HasSuffix(found.bullet, " ") && strings.ContainsAny(found.bullet, ticks+emptyBoxes), found.bullet != "" && strings.Trim(found.bullet, "0123456789 ") == "":
		return false // the mark or number may be the last of this value
	case next.slot != nil && next.slot == it.slot && it.slot.isState():
		return hasColon && value != "" && found.from == 0 && !inBrackets
	case inBrackets:
		return it.slot == nil && !it.stray || next.slot != nil && len(next.slot.Group) > 0 && next.slot.Group[0] == heading && (it.slot == nil || it.slot.Group == nil || found.lead != 0 || strings.HasPrefix(words, "内"))
	case next.slot.isText():
		if it.slot.isState() && !strings.HasPrefix(strings.TrimLeft(words[found.to:], " "), ":") && it.slot.words().whole(words[found.from:found.to]) != nil {
			return false // 荷姿: その他
		}
		return kind >= spaced || kind == particle && spokenText.MatchString(opening(value))
	case it.slot.isState() && !hasColon && !ambiguous:
		if it.sep != joined && it.sep != spaced && strings.TrimPrefix(it.value, "は") == words && reason.MatchString(opening(words)) {
			return false // 透析: 断水のため不可
		}
		_, length := it.slot.words().match(words[found.from:])
		return length < found.to-found.from || length == 0 // 給水 is an answer before it is a label
	}
	return true
}
