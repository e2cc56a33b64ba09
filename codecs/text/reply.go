package text

import (
	"regexp"
	"slices"
	"strings"

	"denrei/codecs/message"
)

var (
	// Where a copy of the earlier mail starts when the mailer does not mark it
	// with >. Our own letters open with such a line, for mailers that add none.
	copyStart = regexp.MustCompile(`(?i)^(?:[-_=]{2,} *(?:original message|元のメッセージ|オリジナルメッセージ|返信元メッセージ|伝令 Denrei).*|_{20,})$`)
	copyFrom  = regexp.MustCompile(`(?i)^(?:from|差出人|送信者) *[:：]`)
	copyNext  = regexp.MustCompile(`(?i)^(?:sent|date|to|送信日時|日時|日付|宛先) *[:：]`)
	// The line that introduces a quotation.
	attribution = regexp.MustCompile(`(?i)(?:wrote|のメール|書きました|>) *[:：]$`)
)

// Fresh returns what the writer typed, without the mail that is quoted in it.
// A text that is nothing but an unmarked copy is a forward, and is kept.
func Fresh(body string) string {
	lines := strings.Split(body, "\n")
	var fresh []string
	typed := false
	for i, line := range lines {
		trimmed := strings.TrimSpace(line)
		startsCopy := copyStart.MatchString(trimmed) ||
			copyFrom.MatchString(trimmed) && i+1 < len(lines) && copyNext.MatchString(strings.TrimSpace(lines[i+1]))
		if startsCopy && typed {
			break
		}
		if strings.HasPrefix(trimmed, ">") || strings.HasPrefix(trimmed, "＞") || strings.HasSuffix(trimmed, ":") && attribution.MatchString(trimmed) {
			continue
		}
		fresh, typed = append(fresh, line), typed || trimmed != ""
	}
	return strings.Join(fresh, "\n")
}

const polite = `(?:です|します|しました|いたします|いたしました|致します|致しました)?`

var (
	responsePatterns = map[message.Response]*regexp.Regexp{
		message.Acknowledged: regexp.MustCompile(`(?i)^(?:(?:了解|承知|りょうかい)` + polite + `|(?:内容を?)?(?:確認|受領)(?:しました|いたしました|致しました)|ok|ack|acknowledged)$`),
		message.Accepted:     regexp.MustCompile(`^応諾` + polite + `$`),
		message.Declined:     regexp.MustCompile(`^(?:対応|受入|受け入れ|応諾)?不可(?:です)?$`),
		message.Done:         regexp.MustCompile(`^(?:対応)?済み?(?:です)?$`),
	}
	// Words that may take back part of an answer.
	hedge    = regexp.MustCompile(`ただし|但し|しかし|ですが|ますが|一部|のみ|だけ|なら|以外|残り|未|不可|不足|できません|出来ません|ません|できない|困難|難し|無理|保留|検討|\?|[0-9一二三四五六七八九十] *(?:本|枚|個|箱|名|人|台|床)`)
	negation = regexp.MustCompile(`^ *(?:はでき|はしかね|では|でき|出来|しかね|しません|不能|\?)`)
	// Words that may take back even a 了解.
	denial = regexp.MustCompile(`(?:了解|承知|確認)(?:は|では|して)?(?:でき|出来|い|あり|おり)?(?:ません|ない|かね)|宛先(?:違い|間違)|誤送信|担当では`)
)

// Reply is what a person wrote back.
type Reply struct {
	Response message.Response // empty if the text gives none
	Note     string           // the rest of what was typed, if it says more
	// Doubtful is true when other words may qualify the response. A doubtful
	// answer counts only as having been read.
	Doubtful bool
}

// ReadReply looks for 了解, 応諾, 不可 or 済, each as a clause of its own, so
// that 了解できません is none of them.
func ReadReply(body string) Reply {
	fresh := strings.TrimSpace(Fresh(strings.ToValidUTF8(body[:min(len(body), maxBytes)], "")))
	found, others := findResponses(normalize(fresh))
	rest := strings.Join(others, "")
	if len(found) == 0 || denial.MatchString(rest) {
		return Reply{}
	}
	reply := Reply{Response: message.Acknowledged}
	if rest != "" {
		reply.Note = fresh
	}
	answers := slices.DeleteFunc(found, func(r message.Response) bool { return r == message.Acknowledged })
	switch {
	case len(answers) > 1, len(answers) == 1 && answers[0] != message.Declined && hedge.MatchString(rest):
		reply.Doubtful = true
	case len(answers) == 1:
		reply.Response = answers[0]
	}
	return reply
}

// findResponses returns the responses that open a clause, and all other words.
func findResponses(fresh string) (found []message.Response, others []string) {
	const openingLines = 8 // room for a salutation; a signature's words come later
	seen, previous := 0, ""
	for line := range strings.SplitSeq(fresh, "\n") {
		if line = strings.TrimPrefix(strings.TrimSpace(line), "回答:"); line == "--" {
			break
		} else if line == "" {
			continue
		}
		seen++
		isField := strings.Contains(line, ":") && responseOf(line[:strings.IndexAny(line, ":。、 ")]) == "" || strings.HasSuffix(previous, ":")
		for clause := range strings.FieldsFuncSeq(line, func(r rune) bool { return strings.ContainsRune("。、,.!", r) }) {
			first, rest, _ := strings.Cut(strings.TrimSpace(clause), " ")
			response := responseOf(first)
			if response == "" || seen > openingLines || isField || negation.MatchString(rest) {
				rest = clause // 手術可否: 不可 is a field, and 了解 できません a refusal
			} else if !slices.Contains(found, response) {
				found = append(found, response)
			}
			others = append(others, rest)
		}
		previous = line
	}
	return found, others
}

func responseOf(word string) message.Response {
	word = strings.Trim(word, "「」【】『』\"")
	for response, pattern := range responsePatterns {
		if pattern.MatchString(word) {
			return response
		}
	}
	return ""
}
