package text

import (
	"strings"

	"denrei/codecs/message"
)

var eachOfThem = cueOf("とも 共に いずれも どちらも 両方 すべて 全て 各 それぞれ ずつ")

// shareValues gives the value of 電気・水道ともに正常 to each label.
func shareValues(claims []claim) {
	for last := len(claims) - 1; last > 0; last-- {
		first := last
		for first > 0 && last-first < maxPhrases && claims[first-1].link != unlinked && claims[first-1].slot != nil {
			first--
		}
		source := claims[last]
		if values := strings.Split(strings.TrimRight(source.value, "。"), "/"); source.slot.isCount() && claims[first].slot.isCount() && len(values) == last-first+1 && first < last {
			for i, value := range values { // 赤/黄/緑 = 2/11/35
				claims[first+i].finding, claims[first+i].words = claims[first+i].slot.read(value, label{}), claims[first+i].name+" "+value
			}
			last = first
			continue
		}
		// 倒壊 cannot stand alone, so 倒壊、停電、断水なし is a list.
		isList := claims[first].event == "" || source.sep == particle || eachOfThem.in(source.value)
		for i := first; i < last && source.slot != nil; i++ {
			claims[i].share(source, isList)
		}
		last = first
	}
}

func (c *claim) share(source claim, isList bool) {
	if c.event != "" && c.link != together && (source.event == "" && source.slot.good != message.Flag(false) || source.sense == subject) {
		return // 停電、水は出ます
	}
	if source.slot.isText() || c.slot.isCount() != source.slot.isCount() {
		return
	}
	value := source.value
	if also := alsoNamed.FindStringSubmatch(opening(value)); also != nil {
		value = value[len(also[1]):]
	}
	if c.sense == subject && source.sense == same {
		event := source.event // 医療ガス・医薬品不足
		if yes := source.slot.Yes; len(yes) > 0 && strings.HasSuffix(source.name, yes[0]) {
			event = yes[0]
		}
		value = event + value
	}
	if strings.Trim(value, "。、") == "" {
		return
	}
	shared := c.slot.read(value, c.label)
	c.words += source.words
	switch {
	case shared.outcome != read || source.finding.outcome != read:
		c.withheld = shared.outcome == read
	case c.slot.isCount():
		c.withheld = !eachOfThem.in(value) && shared.value != message.Count(0)
	default: // 停電、断水なし may be "a power cut, and no water cut"
		c.withheld = c.slot.isTrouble(shared.value) != source.slot.isTrouble(source.finding.value) ||
			c.event != "" && c.link != together && !isList && shared.value != c.finding.value
	}
	c.finding = shared
}
