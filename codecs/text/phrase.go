package text

import (
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

// phrase is one answer in words: a stem and its ending.
type phrase struct {
	word
	latest   bool
	open     bool
	contrast bool // it ends in が
	inUse    bool // a substitute is running
}

const (
	phraseGaps = " \t、,。;/・()[]【】「」『』!:→⇒>\"|…-※*"
	remarkEnds = "\t、,。;()"
	maxPhrases = 16
)

// readPhrases reads a flag or a choice. All its phrases must agree, once those
// that a later one has overtaken are set aside.
func (s *slot) readPhrases(written string, under label) finding {
	var phrases []phrase
	var remarks []string
	var apart []bool // for each remark, that it is neither in brackets nor in the next cell
	for rest := written; ; {
		if rest = strings.TrimLeft(rest, phraseGaps); rest == "" {
			break
		}
		p, length := s.phrase(rest, under, len(phrases) == 0)
		if length > 0 {
			phrases = append(phrases, p)
		} else {
			if length = strings.IndexAny(rest, remarkEnds); length < 0 {
				length = len(rest)
			}
			before := strings.TrimRight(written[:len(written)-len(rest)], " ")
			remarks = append(remarks, rest[:length])
			apart = append(apart, strings.Count(before, "(") == strings.Count(before, ")") && !strings.HasSuffix(before, "\t"))
		}
		if rest = rest[length:]; len(phrases) == 0 || len(phrases)+len(remarks) > maxPhrases {
			return finding{}
		}
	}
	if len(phrases) == 0 || strings.HasSuffix(written, ":") {
		return finding{}
	}
	phrases[0].past = phrases[0].past || under.past && !phrases[0].recovery
	found := s.agree(phrases)
	for i, remark := range remarks {
		if found.outcome == read && (!apart[i] || !s.isOtherMatter(remark)) && !s.bears(found.value, remark, phrases[len(phrases)-1].contrast) {
			return finding{}
		}
	}
	found.remark = strings.Join(remarks, "、")
	return found
}

func (s *slot) agree(phrases []phrase) (found finding) {
	var standing []phrase
	for i, p := range phrases {
		if p.latest && !p.past {
			found.latest = true
			// 自家発電に切替、復旧 may only mean that the generator started.
			if i > 0 && (!p.recovery || !phrases[i-1].inUse || phrases[i-1].past) {
				standing = nil
			}
		}
		standing = append(standing, p)
	}
	for i, p := range standing {
		switch {
		case p.past && i < len(standing)-1:
		case p.past:
			return finding{}
		case found.outcome != read, found.cause && !p.cause && p.value != s.good:
			found.outcome, found.value, found.cause = read, p.value, p.cause
		case p.value != found.value && (!p.cause || found.value == s.good):
			return finding{}
		}
		found.open = p.open
	}
	if found.value == nil {
		return finding{cause: true}
	}
	return found
}

// phrase reads the answer that opens s, and returns its length or 0.
func (s *slot) phrase(written string, under label, first bool) (p phrase, length int) {
	const maxLeads = 6
	var before lead
	at := 0
	for range maxLeads {
		if p, length = s.stemmed(written[at:], under, first); length > 0 {
			p.latest = p.recovery && p.value == s.good || before&presentLead != 0
			p.past = p.past || before&pastLead != 0 && !p.recovery
			return p, at + length
		}
		kind, n := cutLead(written[at:])
		if rest, isParticle := cutAnyPrefix(written[at:], "は", "が", "も", "を", "だけが", "だけは", "には", "に", "から", "の"); n == 0 && isParticle && first {
			n = len(written[at:]) - len(rest)
		}
		if n == 0 {
			break
		}
		before, at = before|kind, len(written)-len(strings.TrimLeft(written[at+n:], " 、"))
	}
	return phrase{}, 0
}

// stemmed returns the longest reading of a word and its ending that stops at a gap.
func (s *slot) stemmed(written string, under label, first bool) (best phrase, length int) {
	try := func(w word, at int, e ending, bare bool) {
		p, fits := inflected(w, e, bare)
		contrast, n := closing(written[at:])
		if n < 0 && inNoun(firstRune(written[at:])) && continuative.MatchString(written[:at]) {
			n = 0 // 止まっており手術も… needs no comma
		}
		p.past = p.past || e.bygone && s.isTrouble(p.value)
		if fits && n >= 0 && at+n > length {
			best, length = p, at+n
			best.contrast, best.open = contrast, p.open && n == 0
		}
	}
	for words, at := range s.words().prefixes(written) {
		gap := len(written[at:]) - len(strings.TrimLeft(written[at:], " :"))
		for _, w := range words {
			if w.loose && under.sense == subject {
				continue
			}
			try(w, at, ending{open: true}, true)
			for found, n := range endings.prefixes(written[at+gap:]) {
				try(w, at+gap+n, found[0], false)
			}
		}
	}
	if _, because := cutAnyPrefix(written, "のため", "につき"); because && first && under.event != "" {
		w, _ := s.labelAsWord(under, ending{}, written)
		try(w, 0, ending{}, true)
	}
	for found, n := range endings.prefixes(written) {
		if w, fits := s.labelAsWord(under, found[0], written); fits && (first || found[0].kind == existence) {
			try(w, n, found[0], false)
		}
	}
	if answers, n := plainAnswers.match(written); n > 0 {
		e := ending{kind: existence, mood: answers[0]}
		if w, fits := s.labelAsWord(under, e, written); fits && first {
			try(w, n, e, false)
		}
	}
	return best, length
}

var continuative = pattern.Of(`(?:ており|ていて|ておらず|[はも]なく)$`)

var plainAnswers = func() (l lexicon[mood]) {
	l.add(affirmed, "はい", "yes", "true")
	l.add(denied, "いいえ", "no", "false")
	return l
}()

// labelAsWord makes the label the stem of an ending that has none: 停電 and then していません.
func (s *slot) labelAsWord(under label, e ending, written string) (w word, fits bool) {
	if under.event != "" {
		words, _ := s.words().match(under.event)
		if len(words) > 0 {
			return words[0], e.kind != use
		}
	}
	yes, no := message.Flag(true), message.Flag(false)
	switch {
	case s.Type != form.Flag:
		return word{}, false
	case under.sense == subject: // 医薬品がありません is a lack, though 医薬品: 無 may deny one
		return word{value: s.good, negation: message.Flag(s.good == no)}, s.good != nil && e.kind == existence && e.mood == denied && strings.HasPrefix(written, "が")
	case s.good == no && (e.kind == event || e.kind == ongoing):
		return word{value: yes, negation: no}, true // the label names the trouble: 倒壊しました
	}
	return word{value: yes, negation: no}, e.kind == existence
}

// inflected applies an ending to a word, if the two go together.
func inflected(w word, e ending, bare bool) (p phrase, fits bool) {
	p = phrase{word: w, open: e.open, inUse: e.kind == use}
	p.past = w.past || e.mood == past
	switch {
	case bare:
		return p, true
	case w.recovery && (e.kind == ongoing || e.kind == use):
		return p, false
	case e.mood == denied:
		p.value, p.cause = w.negation, false
		return p, w.negation != nil && e.kind != use
	}
	return p, e.kind != existence || w.negation != nil // 自家発電あり need not be running
}

// closing returns the length of what closes a phrase, or -1 if the words run on.
func closing(after string) (contrast bool, length int) {
	if strings.HasPrefix(after, " です") {
		return false, len(" です")
	}
	if found, n := closers.match(after); n > 0 {
		// After が or ので the next clause may follow at once; で also opens ではない.
		if rest := after[n:]; rest == "" || strings.ContainsRune(phraseGaps, firstRune(rest)) || !strings.HasSuffix(after[:n], "です") && (!isHiragana(firstRune(rest)) || found[0]) {
			return found[0], n
		}
	}
	if after == "" || strings.ContainsRune(phraseGaps, firstRune(after)) {
		return false, 0
	}
	return false, -1
}
