package text

import (
	"slices"
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/internal/pattern"
)

var (
	// Words that end as a clause does, so that what follows is a new one.
	clauseEnd      = pattern.Of(`(?:[^はもでのばらとにへ][、,;/|・]|(?:ので|ため|など|などの|等の|中で|ており|により|影響で|地震で|津波で|(?:後|頃|ごろ|過ぎ|時|分)(?:に|から|より))[、,]?|ですが|ますが|ましたが|あり|なし|[中有無)]|\d[名人][と ]|停止|多数|不通|です|ます|:.+)\s*$`)
	aboutTheReport = pattern.Of(`^(?:先ほど|先程|さきほど|さっき|前回|今朝)の(?:報告|メール|連絡)?(?:で|の|ですが|について|のうち)?[、 ]*$`)
	// A heading of the form, or one as harmless.
	plainHeading = pattern.Of(`(?:状況|情報|機能|ライフライン|サプライ|職員数|被害|設備|項目|報告|内容|速報|現況|インフラ|物資|体制|第 *\d+ *報)(?:\([^()]*\))?[\s:】\]>》]*$`)
)

// withholdAfter holds back the items that follow words which may change whose, or of when, they are.
func (s *sheet) withholdAfter(claims []claim) {
	governed, asks := false, wanted.in(claims[len(claims)-1].words)
	for i := range claims {
		c := &claims[i]
		if c.lead&ownLead != 0 {
			governed, s.aside, s.asideHere = false, noAside, false
		}
		if c.lead&presentLead != 0 && s.aside == noAside {
			governed = false
		}
		if c.slot != nil && !c.slot.isText() {
			has := c.slot.Need && c.lead&(ownLead|presentLead) != 0 && !asks
			governed = governed || has
			c.withheld = c.withheld || governed || s.occasion != "" || s.isAside(c.item) || c.past && c.slot.isCount()
			governed = governed || c.past && !c.finding.latest
		}
		unread := c.finding.remark
		if c.stray {
			unread = c.words
		}
		switch {
		case c.slot != nil && c.finding.outcome == unreadable && !c.isItem():
			governed = governed || isForeign(c.value) || supposed.in(c.value)
		case unread == "" || isPleasantry(unread) || !c.stray && strings.HasSuffix(strings.TrimRight(c.value, " 、,"), ")"):
		case s.correcting && aboutTheReport.MatchString(unread):
		case isElsewhere(unread), s.layout.Kind == form.Request && possessed.in(unread) && !wanted.in(unread):
			governed = true
			if topic := otherTopic.FindString(unread); topic != "" && !s.namesSender(unread) {
				s.aside, s.asideHere = max(s.aside, sentencesAside), true
				if i == len(claims)-1 && !strings.ContainsRune("はも", lastRune(topic)) && !s.layout.mentions(unread) {
					s.aside = allAside
				}
			}
		case c.stray && i+1 < len(claims) && !clauseEnd.MatchString(unread) && !plainHeading.MatchString(unread):
			governed = true
		}
	}
}

func (s *sheet) isAside(it item) bool {
	return s.aside == allAside || s.aside == sentencesAside && !it.isItem() && (s.asideHere || it.sep == particle || isSentence.MatchString(it.words))
}

var countedThen = pattern.Of(`^[はがをも ]*(?:` + numeral + `) *[人名床]? *[^ 人名床程くぐ前以~(\d.,-]`)

// withholdBefore holds back the prose that the end of its sentence may govern,
// as in 停電し、断水しているとのことです or 赤2名、黄3名を搬送しました.
func withholdBefore(claims []claim) {
	var all, open, counts bool
	// Only a plain list of counts can do without its heading.
	unplain := slices.ContainsFunc(claims, func(c claim) bool {
		return c.stray || c.finding.remark != "" && !hasDigit(c.finding.remark) && !strings.Contains(c.value, "(")
	})
	for i, c := range slices.Backward(claims) {
		contrast := strings.HasSuffix(strings.TrimRight(c.value, " 、"), "が")
		if contrast || c.slot == nil && !c.stray && !c.ambiguous {
			all, open, counts = false, false, false
		}
		if c.guessed && unplain || c.slot != nil && c.sep != explicit && (all || open && c.finding.open && c.finding.value != c.slot.good && !c.isItem() || counts && c.slot.isCount()) {
			claims[i].withheld = true
		}
		switch {
		case c.sep == explicit, i == 0: // before the first, nothing is left to govern
		case c.finding.outcome == unreadable:
			all = all || hearsay.in(c.words) || supposed.in(c.words) || question.in(c.words)
			open = open || isPast(c.words) || hedged.in(c.words) && !strings.HasSuffix(strings.TrimRight(claims[i-1].value, " 、"), "あり")
			counts = counts || countedThen.MatchString(opening(c.value)) && (c.slot.isCount() || c.ambiguous)
		case c.finding.latest && c.sep != particle && isPast(c.value):
			open = true // 停電し、断水していましたが復旧しました
		}
	}
}
