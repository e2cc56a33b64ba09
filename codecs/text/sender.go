package text

import (
	"strings"

	"denrei/codecs/internal/pattern"
)

// naming is how a line names the body that a report is about.
type naming int

const (
	unnamed    naming = iota
	introduced        // みなと病院の山田です, or a signature
	headed            // 【みなと病院】 or みなと病院の状況
	labelled          // 機関名: みなと病院
)

const facilityName = `[^\s、。:()【】]{1,24}?(?:病院|医院|診療所|クリニック|センター|救護所)`

var (
	corporation     = pattern.Of(`^(?:\S{0,4}法人) *(?:\S+会 +)?`)
	namedInHeading  = pattern.Of(`^(?:以下は?、?|次に、?|続いて、?)?(` + facilityName + `)(?:[】\]>》)]|$|:|(?:の(?:被害)?(?:状況|報告|情報)|の?分|について|の?代理|の?代行|に代わ[りっ])[^。]{0,16}(?:。|$)|\((?:代理|代行)[^()]*\))`)
	namedInGreeting = pattern.Of(`^(?:こちらは?、?)?(` + facilityName + `)(?:(?:[の (]+[\p{Han}\p{Katakana}ー ・]{1,14}\)?)?(?:です|でございます|と申します)|(?:より|から)(?:ご?報告|ご?連絡|$)[^がの]*| +[\p{Han}\p{Katakana}ー ]{1,14})$`)
	// Words that make 〜病院 a description and no name.
	described  = pattern.Of(`^(?:近|隣|他|当|本院|各|周辺|別|同|どこ|この|その|受入|搬送|転院)|[はがをへ]|から|です|[ぁ-ん][にで]\p{Han}|\p{Han}[にで]|^(?:透析|救命救急|救急|手術|健診|検診|リハビリ|周産期|内視鏡|防災)センター$`)
	kindOfBody = pattern.Of(`(?:^|[^\p{L}])(?:救護病院|(?:災害)?拠点病院|(?:医療)?救護所)`)
)

// senderName drops what people add to the name: みなと病院(担当 山田).
func senderName(written string) string {
	if name, _, found := strings.Cut(written, "("); found && facility.in(name) {
		written = name
	}
	return strings.TrimSuffix(strings.Trim(written, " \t。、"), "です")
}

// senderIn returns the body that a line names, and the rest of a line that was headed by it.
func (l *layout) senderIn(line string) (name string, how naming, rest string) {
	words := line[bulletLength(line):]
	if meanings, length := l.labelAt(words); length > 0 && meanings[0].slot != nil && meanings[0].slot.ID == senderID {
		probe := sheet{layout: l}
		items, _ := probe.parse(words, make([]item, 0, 2))
		for _, it := range items {
			if it.slot != nil && it.slot.ID == senderID && it.slot.read(it.value, it.label).outcome == read {
				return senderName(it.value), labelled, line
			}
		}
	}
	if !facility.in(opening(words)) {
		return "", unnamed, line
	}
	if strings.Contains(opening(words), "報") {
		words = strings.TrimSpace(reportNumber.ReplaceAllString(words, ""))
	}
	words = strings.TrimSpace(words[len(corporation.FindString(opening(words))):])
	if parts := namedInHeading.FindStringSubmatch(opening(words)); parts != nil && isName(parts[1]) && !l.mentions(parts[0]) {
		return parts[1], headed, words[len(parts[0]):]
	}
	if name, after, found := strings.Cut(words, " "); found && len(name) < 90 && namedInHeading.FindString(name) == name && isName(name) {
		if meanings, length := l.labelAt(strings.TrimLeft(after, " ")); length > 0 && !meanings[0].slot.isText() {
			return name, headed, after // みなと病院 停電あり
		}
	}
	for sentence := range strings.SplitSeq(opening(words), "。") {
		sentence = strings.TrimSpace(sentence)
		if parts := namedInGreeting.FindStringSubmatch(sentence); parts != nil && isName(parts[1]) && !alarming.MatchString(sentence[strings.Index(sentence, parts[1])+len(parts[1]):]) && !isGreeting(sentence) {
			return parts[1], introduced, line
		}
		if !isPleasantry(sentence) {
			break
		}
	}
	return "", unnamed, line
}

// isName allows kana that opens a name, as in はま小学校救護所.
func isName(name string) bool {
	if kindOfBody.FindString(name) == name {
		return false
	}
	tail := strings.TrimLeftFunc(name, isHiragana)
	return !described.MatchString(tail) || tail != name && !strings.HasSuffix(name[:len(name)-len(tail)], "の") && !strings.ContainsFunc(tail, isHiragana)
}
