package mail

import (
	"regexp"
	"strings"

	"github.com/emersion/go-message/textproto"

	"denrei/codecs/message"
	"denrei/codecs/text"
)

// Failure is what a bounce says.
type Failure struct {
	Status  string // such as 5.1.1; empty if it gives none
	ForGood bool
}

var (
	daemonSender  = regexp.MustCompile(`(?i)mailer[-_ ]?daemon|post_?master|mail delivery (?:sub)?system`)
	robotSender   = regexp.MustCompile(`^(?:no-?reply|do-?not-?reply|owner-.*|.*-request)@`)
	bounceSubject = regexp.MustCompile(`(?i)^[\s\[(【*]*(?:undeliver|returned mail|mail delivery fail|delivery (?:status notification|failure|has failed)|failure notice|non-?delivery|mail system error|配信不能(?:[:：】]|$)|メール送信エラー|メールエラー通知|送信エラー通知)`)
	awaySubject   = regexp.MustCompile(`(?i)^(?:re: *)?[【\[(]? *(?:auto(?:matic|mated)?[- ]?(?:reply|response)|out of (?:the )?office|自動(?:応答|返信)|不在(?:通知|のお知らせ))`)
	readSubject   = regexp.MustCompile(`(?i)^(?:(?:read|not read|開封済み?|未開封|既読) *[:：]|開封(?:確認|通知))`)
	awayText      = regexp.MustCompile(`(?:この|本)メールは.{0,20}自動(?:的に|で)?(?:返信|応答)|自動(?:返信|応答)(?:メール)?です`)
	delaySubject  = regexp.MustCompile(`(?i)delay|warning|遅延`)
	actionField   = regexp.MustCompile(`(?im)^Action *: *([a-z]+)`)
	statusField   = regexp.MustCompile(`(?im)^Status *: *([245]\.\d{1,3}\.\d{1,3})`)
)

// classify tells machines from people. Half of the automatic replies in the
// wild lack the Auto-Submitted of RFC 3834, so other signs count too.
func (m *Mail) classify(header textproto.Header, parts *walker) {
	field := func(name string) string { return readTyped(header.Get(name)).value }
	content := readTyped(header.Get("Content-Type"))
	report := strings.ToLower(content.parameters["report-type"])
	submitted, precedence := field("Auto-Submitted"), field("Precedence")
	noReturnPath := field("Return-Path") == "<>"

	switch {
	case report == "disposition-notification" || readSubject.MatchString(m.Subject):
		m.Automatic = message.Receipt
	case report == "delivery-status" || parts.status != "" || header.Has("X-Failed-Recipients") ||
		daemonSender.MatchString(header.Get("From")) || bounceSubject.MatchString(m.Subject):
		m.readBounce(parts.status)
	case submitted == "auto-replied" || precedence == "auto_reply" || header.Has("X-Autoreply") || header.Has("X-Autorespond") ||
		awaySubject.MatchString(m.Subject) || awayText.MatchString(text.Fresh(m.Text[:min(len(m.Text), 1000)])):
		m.Automatic = message.AutoReply
	case noReturnPath && len(findMentions(parts.returned, m.Text)) > 0 && !header.Has(gatewayHeader):
		m.readBounce("")
	}
	m.FromGateway = header.Has(gatewayHeader)
	m.Unattended = m.Automatic != "" || m.FromGateway || noReturnPath || submitted != "" && submitted != "no" ||
		precedence == "bulk" || precedence == "junk" || precedence == "list" || header.Has("List-Id") ||
		field("X-Auto-Response-Suppress") == "all" || robotSender.MatchString(m.From)
}

// readBounce decides by Action, since "failed" also comes with a 4.x.x status (RFC 3464 §2.3.3).
func (m *Mail) readBounce(status string) {
	m.Automatic = message.Bounce
	actions := map[string]bool{}
	for _, action := range actionField.FindAllStringSubmatch(status, -1) {
		actions[strings.ToLower(action[1])] = true
	}
	switch {
	case actions["failed"]:
	case actions["delivered"] || actions["relayed"] || actions["expanded"]:
		m.Automatic = message.Receipt
		return
	case actions["delayed"] || delaySubject.MatchString(m.Subject):
		return
	}
	m.Failure = &Failure{ForGood: true}
	if code := statusField.FindStringSubmatch(status); code != nil {
		m.Failure = &Failure{Status: code[1], ForGood: code[1][0] == '5'}
	}
}
