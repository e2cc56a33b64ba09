package text

import (
	"slices"
	"strings"

	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

// sense is how a label bears on a bare 有 or 無 after it.
type sense int

const (
	same     sense = iota
	opposite       // 停電, which names what went wrong
	subject        // 医療ガス, after which 無 could mean either
)

// outcome is what a written value turned out to be.
type outcome int

const (
	unreadable outcome = iota
	blank              // nothing, or the form's choices left untouched
	unknown            // 不明
	read
)

// finding is what was made of a written value.
type finding struct {
	outcome outcome
	value   message.Value
	remark  string // words beside the answer that do not change it
	// latest is true for an answer that replaces an earlier one, as 復旧しました does.
	latest bool
	open   bool // the end of the sentence may still govern it
	cause  bool // it yields to an answer that says how the trouble is met
}

var (
	unknownWords = pattern.Of(`^(?:[はがも]|現在|現時点では?|まだ|今のところ|状況|の有無|[ 、])*(?:不明|不詳|未確認|未把握|未調査|未集計|未定|(?:確認|調査|点検|集計)(?:中|して(?:います|おります))|[わ分判]か(?:りません|らない|らず)|` +
		`(?:確認|把握)(?:が|は)?(?:でき|出来|取れ|とれ)(?:ません|ず|ない|て(?:いません|いない|おりません|おらず))|\?+)(?:です|で)?が?(?: *\([^()]*\))?$`)
	unknownCue = cueOf("不明 不詳 未 確認 調査 点検 集計 把握 かりません からな からず ?")
	noValue    = pattern.Of(`(?i)^(?:[-ー_*.・… ()]*|未記入|未回答|未選択|空欄|n/?a|null|#n/a|\(?選択してください\)?)$`)
	// A correction names the wrong value first, or calls the right one what was mistaken.
	wrongFirst = pattern.Of(`^.+(?:→|⇒|->|=>|ではなく|でなく|と(?:報告|記載|記入|連絡|書き|送り|し)[^、。]*?が|正しくは|[( ]正[:)])[ 、]*`)
	reason     = pattern.Of(`^[はが]?[\p{Han}\p{Katakana}ーの]{2,12}(?:ため|により|影響で|できず|困難で)、?`)
	mistaken   = pattern.Of(`(?:の(?:誤り|間違い|まちがい|誤記)|[にへと](?:訂正|修正|変更)|が正しい|が正)(?:です|でした|します|いたします|して(?:ください|下さい)|を?お願いします|願います)?$`)
)

// charting is how a nurse writes that a finding is there or not.
var charting = map[string]string{"(+)": "有", "(-)": "無", "(ー)": "無"}

// read interprets a value written after a label. A strange word may be the one
// that turns the meaning round, so it is allowed only in a remark set apart.
func (s *slot) read(written string, under label) finding {
	if s.isState() && under.sense == same && under.event == "" && !under.past {
		if found, isPrinted := s.printed()[written]; isPrinted {
			return found
		}
	}
	return s.readAnew(written, under)
}

// readPrinted reads, once for all reports, the answers that the form itself offers.
func (s *slot) readPrinted() map[string]finding {
	answers := slices.Concat(list("有 無 あり なし"), s.Yes[:min(len(s.Yes), 1)], s.No[:min(len(s.No), 1)])
	for _, option := range s.Options {
		answers = append(answers, normalize(option.Label.JA))
	}
	found := make(map[string]finding, len(answers))
	for _, written := range answers {
		found[written] = s.readAnew(written, label{})
	}
	return found
}

func (s *slot) readAnew(written string, under label) finding {
	if !s.isText() {
		written = strings.Trim(written, " \t、,。;|/\"!")
	}
	if sign, charted := charting[written]; charted && s.isState() && (under.event != "" || under.sense == same && s.good == message.Flag(false)) {
		written = sign
	}
	switch {
	case written == "" || len(written) < 40 && noValue.MatchString(written):
		return finding{outcome: blank}
	case unknownCue.in(written) && unknownWords.MatchString(written):
		return finding{outcome: unknown}
	case s.isText():
		return finding{outcome: read, value: message.Text(written)}
	case s.isCount():
		return s.readCount(written)
	}
	if s.ranges {
		written = spellRanges(written)
	}
	chosen, result := s.readTicks(written, under)
	if result != read {
		return finding{outcome: result}
	}
	if option := s.readDuration(chosen); option != nil {
		return finding{outcome: read, value: option}
	}
	found := s.readPhrases(chosen, under)
	if why := reason.FindString(opening(chosen)); found.outcome == unreadable && why != "" && !isElsewhere(why) && !partial.in(why) {
		// 水不足のため不可: a reason may stand before bad news.
		if found = s.readPhrases(chosen[len(why):], label{sense: subject}); !s.isTrouble(found.value) {
			return finding{}
		}
		found.remark = strings.Trim(why+"、"+found.remark, "、")
	}
	return found
}

// corrected returns the right value out of 無ではなく有の誤りです.
func corrected(written string) string {
	written = mistaken.ReplaceAllString(strings.TrimRight(written, " 、,。"), "")
	if rest, found := cutAnyPrefix(written, "を", "は、", "は「"); found {
		written = rest
	}
	return strings.Trim(wrongFirst.ReplaceAllString(written, ""), "「」『』 ")
}
