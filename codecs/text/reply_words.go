package text

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"denrei/codecs/form"
	"denrei/codecs/internal/pattern"
)

// tokenKind is the part that a word plays in a reply.
type tokenKind int

const (
	fillerToken tokenKind = iota
	ackToken
	yesToken
	noToken
	doneToken
	cancelToken
	passUpToken
	askToken
	partToken // 一部
	restToken // 残り
	butToken  // ただし
	needToken // a need's name or number
	amountToken
	totalToken // the 10本中 of 10本中3本
)

type token struct {
	kind   tokenKind
	needs  []int // the needs that the name fits
	amount uint32
	unit   string
	weak   bool // 可 or 送ります, which answer only beside a name or a quantity
}

// clause is the words between two commas or stops, as far as they are known.
type clause struct {
	tokens []token
	tailed bool // unknown words follow, perhaps a signature
}

func (c clause) has(kind tokenKind) bool {
	return slices.ContainsFunc(c.tokens, func(t token) bool { return t.kind == kind })
}

// statement is a reply cut into the clauses that answer, and all other words.
type statement struct {
	clauses       []clause
	others        []string
	itemsInOthers bool // the other words hold a quantity or a need's name
}

var replyWords = func() (l lexicon[token]) {
	polite := []string{"", "です", "します", "しました", "いたします", "いたしました", "致します", "致しました", "とします"}
	asked := append([]string{"してください", "して下さい", "願います", "お願いします", "をお願いします", "でお願いします", "させてください"}, polite...)
	acts := []string{"対応", "受入", "受入れ", "受け入れ", "提供", "供給", "派遣", "用意", "準備", "手配", "搬送", "応諾"}
	l.add(token{kind: ackToken}, slices.Concat(joinAll([]string{"了解", "承知", "りょうかい"}, polite),
		joinAll([]string{"", "内容", "内容を"}, []string{"確認", "受領"}, []string{"しました", "いたしました", "致しました"}), []string{"ok", "okです", "ack", "acknowledged"})...)
	l.add(token{kind: yesToken}, slices.Concat(joinAll([]string{"応諾"}, polite), joinAll(acts, []string{"可", "可能", "できます", "出来ます"}), []string{"受け入れます", "引き受けます"})...)
	l.add(token{kind: yesToken, weak: true}, slices.Concat(joinAll(acts[:len(acts)-1], []string{"します", "いたします"}),
		[]string{"可", "可能", "出せます", "送れます", "送ります", "お送りします", "届けます", "お届けします", "大丈夫", "○", "◯"})...)
	l.add(token{kind: noToken}, slices.Concat(joinAll(append(acts, ""), []string{"不可", "不可能"}), joinAll(acts, []string{"できません", "出来ません", "できかねます", "いたしかねます"}))...)
	l.add(token{kind: noToken, weak: true}, "無理", "出せません", "在庫なし", "在庫がありません", "ありません", "×", "✕", "ng")
	l.add(token{kind: doneToken}, "済", "済み", "対応済", "対応済み")
	l.add(token{kind: cancelToken}, append(joinAll([]string{"", "要請を", "要請は", "要請"}, []string{"取消", "取消し", "取り消し", "キャンセル", "取り下げ", "取下げ"}, asked),
		joinAll([]string{"", "要請を", "要請は"}, []string{"取り消します", "取り下げます", "取り消してください"})...)...)
	l.add(token{kind: passUpToken}, append(joinAll([]string{"上申", "上位へ", "上位へ上申", "上位に上申", "エスカレーション"}, asked), "上位へ上げます")...)
	l.add(token{kind: askToken}, joinAll([]string{"照会"}, asked)...)
	l.add(token{kind: partToken}, "一部")
	l.add(token{kind: restToken}, "残り", "残りの", "他は", "ほかは", "その他", "それ以外")
	l.add(token{kind: butToken}, "ただし", "但し")
	l.add(token{}, "は", "を", "が", "も", "と", "の", "で", "です", "のみ", "だけ", "なら", "ならば", "であれば", "まで", "については", "全て", "すべて", "全部", "全量", "全員", "とも", "ともに", "残念ながら", "申し訳ありませんが", "申し訳ございませんが", "すみませんが", "さん", "様", "回答", "タグ")
	return l
}()

var (
	// Numbers that are not quantities: times, telephone numbers and a date stamp.
	notAnAmount = pattern.Of(`(?i)(?:tel|fax|電話|内線|phs)[ :.]*[\d()-]+|\d{2,4}-\d{2,4}-\d{3,4}|\b0\d{9,10}\b|` +
		`(?:\d{4}[/年-])?\d+[/月-]\d+日? +\d{1,2}:\d\d(?: +[^着発に ]{1,5})?$|(?:本日)?(?:午前|午後)?(?:\b\d{1,2}:\d\d\b|\d{1,2}時(?:\d{1,2}分|半)?)(?:頃|ごろ|現在)?(?:に|(?:到着|出発|着|発)(?:予定)?(?:です)?)?`)
	listNumber   = pattern.Of(`^(?i:\((\d{1,4})\)|no\.? *(\d{1,4})|(\d{1,4})(?: *[:)番]|\.(?: |\B|$)))`)
	dottedNumber = pattern.Of(`^(\d{1,4})\.\D`)
	replyAmount  = pattern.Of(`^(\d{1,3}(?:,\d{3})+|\d+|[〇零一二三四五六七八九十百千万]+) *`)
	anyAmount    = pattern.Of(`[\d一二三四五六七八九十百千数] *(?:[本枚個箱袋台錠瓶缶組式巻包食着名人床]|セット|ケース|チーム|パック|リットル|単位|[lL]\b)|^[\d ]{1,4}$|^\d+[./]\d+$|[A-Za-z]-\d`)
	replyUnit    = pattern.Of(`^(?:[人名食日回]分|[本枚個箱袋台錠瓶缶組式巻包食着足束丁基名人床隊班つ]|単位|セット|ケース|チーム|パック|リットル|(?i:ml|kg|l|t)\b)`)
	negation     = pattern.Of(`^(?:はでき|はしかね|では|でき|出来|しかね|しません|しない|不能|不要|\?)`)
	scriptRun    = pattern.Of(`^\p{Han}{2,}|[\p{Katakana}ー]{3,}`)
)

// replyScanner knows the words of replies to one request.
type replyScanner struct {
	needs []form.Need
	names lexicon[int]
}

func newReplyScanner(needs []form.Need) *replyScanner {
	s := &replyScanner{needs: needs}
	for i, need := range needs {
		for _, name := range append([]string{need.Name}, need.Names...) {
			if Fold(name) != "" {
				s.names.add(i, name)
				s.names.add(i, scriptRun.FindAllString(normalize(name), -1)...) // 酸素 or ボンベ for 酸素ボンベ
			}
		}
	}
	return s
}

func (s *replyScanner) scan(fresh string) *statement {
	said := &statement{}
	answerLines := 8 + len(s.needs) // room for a salutation; a signature's words come later
	const longestAnswer = 8 << 10
	underLabel := false
	for line := range strings.Lines(fresh) {
		if line = strings.TrimSpace(line); line == "--" {
			break
		} else if line == "" {
			continue
		}
		if answerLines--; answerLines < 0 || underLabel || len(line) > longestAnswer {
			said.others, underLabel = append(said.others, line), false
			said.itemsInOthers = said.itemsInOthers || s.mentionsItem(line)
			continue
		}
		others := len(said.others)
		for rest := notAnAmount.ReplaceAllString(line, " "); rest != ""; {
			rest = s.scanClause(said, rest)
		}
		underLabel = strings.HasSuffix(line, ":") && len(said.others) > others // 手術可否: and then 不可
		if len(said.others) == others && notAnAmount.MatchString(line) {
			said.others = append(said.others, " ") // a time is worth passing on
		}
	}
	return said
}

const clauseEnds = "。、,.!;"

// scanClause reads the clause that opens line, and returns what follows it.
func (s *replyScanner) scanClause(said *statement, line string) (rest string) {
	var c clause
	at, wordStart, known := 0, 0, 0
	for at < len(line) {
		r, size := utf8.DecodeRuneInString(line[at:])
		if strings.ContainsRune(clauseEnds, r) {
			break
		}
		t, length := s.token(line[at:])
		switch {
		case length > 0:
			c.tokens, at = append(c.tokens, t), at+length
		case strings.ContainsRune(" \t:・/()「」【】『』[]\"→⇒*|=", r):
			at += size
			wordStart, known = at, len(c.tokens)
		default:
			c.tokens, c.tailed = c.tokens[:known], true
			if negation.MatchString(line[wordStart:]) {
				c.tokens, wordStart = nil, 0
			}
			if end := strings.IndexAny(line[at:], clauseEnds); end >= 0 {
				at += end
			} else {
				at = len(line)
			}
		}
	}
	_, size := utf8.DecodeRuneInString(line[at:])
	c.tokens = slices.DeleteFunc(c.tokens, func(t token) bool { return t.kind == fillerToken })
	itemised := c.has(needToken) || c.has(amountToken) || c.has(restToken)
	if !itemised && slices.ContainsFunc(c.tokens, func(t token) bool { return t.weak }) && !said.endsOpen() {
		c.tokens = slices.DeleteFunc(c.tokens, func(t token) bool { return t.weak })
		c.tailed, wordStart = true, 0
	}
	if c.tailed && itemised && !c.has(yesToken) && !c.has(noToken) && !said.has(yesToken) {
		c.tokens, wordStart = nil, 0 // 毛布 200枚 手配中
	}
	if c.tailed {
		other := line[wordStart:at]
		said.others = append(said.others, other)
		said.itemsInOthers = said.itemsInOthers || s.mentionsItem(other)
	}
	if len(c.tokens) > 0 {
		said.clauses = append(said.clauses, c)
	}
	return line[at+size:]
}

// endsOpen reports whether the last clause named something and left it unanswered.
func (s *statement) endsOpen() bool {
	if len(s.clauses) == 0 {
		return false
	}
	last := s.clauses[len(s.clauses)-1]
	return (last.has(needToken) || last.has(amountToken)) && !last.has(yesToken) && !last.has(noToken)
}

func (s *replyScanner) mentionsItem(words string) bool {
	previous := ' '
	for at, r := range words {
		if _, length := s.name(words[at:]); length > 0 && !isAlphanumeric(previous) {
			return true
		}
		previous = r
	}
	return anyAmount.MatchString(words)
}

// name matches a need's name, but not tag 10 in 101 or in 10本.
func (s *replyScanner) name(words string) (needs []int, length int) {
	needs, length = s.names.match(words)
	last, _ := utf8.DecodeLastRuneInString(words[:length])
	if isAlphanumeric(last) && isAlphanumeric(firstRune(words[length:])) || unicode.IsDigit(last) && replyUnit.MatchString(words[length:]) {
		return nil, 0
	}
	return slices.Compact(slices.Clone(needs)), length
}

func (s *replyScanner) token(words string) (t token, length int) {
	named, nameLength := s.name(words)
	number := listNumber.FindStringSubmatch(words)
	if dotted := dottedNumber.FindStringSubmatch(words); dotted != nil {
		number = []string{dotted[1] + ".", dotted[1]}
	}
	if number != nil && len(number[0]) > nameLength {
		digits := strings.Join(number[1:], "")
		fits := slices.Clone(s.names.whole(digits)) // a tag may be a small number too
		if n := atoi(digits); n >= 1 && n <= len(s.needs) {
			fits = append(fits, n-1)
		}
		slices.Sort(fits)
		return token{kind: needToken, needs: slices.Compact(fits)}, len(number[0])
	}
	meanings, length := replyWords.match(words)
	switch {
	case nameLength > 0 && nameLength >= length:
		return token{kind: needToken, needs: named}, nameLength
	case length > 0:
		return meanings[0], length
	}
	return s.amount(words)
}

func (s *replyScanner) amount(words string) (t token, length int) {
	digits := replyAmount.FindStringSubmatch(words)
	if digits == nil {
		return token{}, 0
	}
	n, _, ok := readCount(digits[1])
	after := words[len(digits[0]):]
	unit := replyUnit.FindString(after)
	for _, need := range s.needs {
		if len(need.Unit) > len(unit) && strings.HasPrefix(after, need.Unit) {
			unit = need.Unit
		}
	}
	t, length = token{kind: amountToken, amount: uint32(n), unit: unit}, len(digits[0])+len(unit)
	if unit == "" {
		length = len(digits[1])
	}
	if !ok || unit == "" && len(words) > length+1 && strings.ContainsRune("./", rune(words[length])) && startsWithDigit(words[length+1:]) {
		return token{}, 0 // 1.5 or 12/23
	}
	for _, outOf := range []string{"中", "のうち", "の内"} {
		if strings.HasPrefix(words[length:], outOf) {
			t.kind = totalToken
			return t, length + len(outOf)
		}
	}
	return t, length
}
