// Package faxmail knows the mails in which fax servers hand over what they
// received, and report on what they were given to send.
package faxmail

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"denrei/codecs/mail"
	"denrei/codecs/message"
)

// Pattern describes one product's mail. It applies if From and Subject, where
// given, both match. The others are searched for in the subject, the text and
// the attachments' names, in which full-width letters have been made plain.
type Pattern struct {
	Name          string
	From, Subject *regexp.Regexp
	// The first group of each of Numbers is the caller's number, the surest first; that of Pages the count.
	Numbers                []*regexp.Regexp
	Pages, Failed, Partial *regexp.Regexp
}

func patterns(written ...string) (compiled []*regexp.Regexp) {
	for _, pattern := range written {
		compiled = append(compiled, regexp.MustCompile("(?im)"+pattern))
	}
	return compiled
}

func pattern(written string) *regexp.Regexp { return patterns(written)[0] }

// No real sample of Ricoh's, eFax's or MOVFAX's mail was found, so theirs are loose.
var known = []Pattern{
	{
		Name: "HylaFAX", Subject: pattern(`Fax received from`), Numbers: patterns(`^ *CallID1:(.*)$`, `^ *Sender:(.*)$`, `Fax received from(.*)$`),
		Pages: pattern(`^ *Pages: *(\d+)`), Failed: pattern(`Fax not received`), Partial: pattern(`Errors were received`),
	},
	{Name: "FreePBX", Subject: pattern(`New fax (?:from|received)`), Numbers: patterns(`new fax from:.*<([^<>\n]*)>`, `new fax from:(.*)$`)},
	{Name: "Ricoh", Subject: pattern(`Fax +Message +No|^ *From *"[^"]*" *\( *"`), Numbers: patterns(`From *"([^"\n]*)"`, `\( *"([^"\n]*)" *\)`)},
	{
		Name: "eFax", Subject: pattern(`eFax\S* (?:\w+ )?from`), Numbers: patterns(`caller[ -]?ID *:([^,\n]*)`, `eFax\S* (?:\w+ )?from *"([^"\n]*)"`),
		Pages: pattern(`(\d+) *page`),
	},
	{Name: "MOVFAX", Subject: pattern(`【MOVFAX】 *FAX受信`), Numbers: patterns(`^ *FAX番号 *:(.*)$`, `^ *送信元 *:(.*)$`)},
}

// Reception is what a fax server says of one fax.
type Reception struct {
	Product string
	// Numbers lists what may be the caller's number, the surest first. Each is only a claim.
	Numbers         []string
	Pages           int // 0 if it does not say
	Failed, Partial bool
}

var isReply = regexp.MustCompile(`(?i)^\s*(?:re|返信)\s*[:：]`)

// searched is the part of a mail that patterns see.
func searched(m *mail.Mail) string {
	const most = 16 << 10
	parts := []string{m.Subject, m.Text[:min(len(m.Text), most)]}
	for _, file := range m.Attachments {
		parts = append(parts, file.Name)
	}
	return norm.NFKC.String(strings.Join(parts, "\n"))
}

// Read returns nil if the mail is not a fax server's. A site's own patterns are tried first.
func Read(m *mail.Mail, own []Pattern) *Reception {
	if m.Failure != nil || m.FromGateway || isReply.MatchString(m.Subject) {
		return nil
	}
	subject := norm.NFKC.String(m.Subject)
	if lower := strings.ToLower(subject); strings.Contains(lower, "fax") || strings.Contains(lower, "from") { // as every known subject does
		own = slices.Concat(own, known)
	}
	for _, p := range own {
		if (p.From == nil || p.From.MatchString(m.From)) && (p.Subject == nil || p.Subject.MatchString(subject)) {
			return p.read(searched(m))
		}
	}
	return nil
}

func (p Pattern) read(text string) *Reception {
	r := &Reception{Product: p.Name, Failed: p.Failed != nil && p.Failed.MatchString(text), Partial: p.Partial != nil && p.Partial.MatchString(text)}
	group := func(pattern *regexp.Regexp) string {
		if pattern == nil {
			return ""
		}
		return append(pattern.FindStringSubmatch(text), "", "")[1]
	}
	for _, pattern := range p.Numbers {
		if number := Number(group(pattern)); number != "" && !slices.Contains(r.Numbers, number) {
			r.Numbers = append(r.Numbers, number)
		}
	}
	r.Pages, _ = strconv.Atoi(group(p.Pages)) // none is 0
	return r
}

// Outcome is what a fax server says of a fax that it was given to send.
type Outcome int

// The outcomes.
const (
	Unclear Outcome = iota
	Sent
	Retrying
	Failed
)

var (
	resultLine = pattern(`^\W*(?:status|result|送信結果|結果|状態|ステータス) *[:】\]].*$|^Your (?:facsimile|fax) .*$`)
	// In the order in which they are tried: "unsuccessful" holds "successful", and a retry's notice gives the failure.
	verdicts = []struct {
		Outcome
		words *regexp.Regexp
	}{
		{Retrying, pattern(`requeued|will (?:be )?retr|retrying|delayed|再送(?:中|します)|リトライ中|送信待ち|受け?付け?(?:完了|ました)`)},
		{Failed, pattern(`fail|unsuccessful|not (?:be )?(?:sent|delivered|completed)|rejected|timed out|busy|no answer|no carrier|error|\bNG\b|失敗|エラー|異常|不達|未達|未完了|話し?中|応答なし|できませんでした`)},
		{Sent, pattern(`success|completed|delivered|\bOK\b|成功|完了|正常`)},
	}
)

// ReadOutcome judges a notice by its subject and by any line that gives a
// result. Its other lines are left alone: they may say "Errors: 0".
func ReadOutcome(m *mail.Mail) Outcome {
	if m.Automatic == message.AutoReply {
		return Unclear
	}
	said := norm.NFKC.String(m.Subject) + "\n" + strings.Join(resultLine.FindAllString(searched(m), 4), "\n")
	for _, v := range verdicts {
		if v.words.MatchString(said) {
			return v.Outcome
		}
	}
	return Unclear
}
