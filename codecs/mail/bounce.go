package mail

import (
	"strings"

	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

// Failure is what a bounce says.
type Failure struct {
	Status  string // such as 5.1.1; empty if it gives none
	ForGood bool
}

var (
	daemonSender = pattern.Of(`mailer[-_. ]?daemon|mail[-_. ]delivery?[-_. ](?:sub)?(?:system|service)|microsoftexchange[0-9a-f]{32}@`)
	// A person or a copier may also write as the postmaster.
	adminSender = pattern.Of(`po+st[-_]?master|system administrator|システム管理者|^<>$`)

	bounceSubject = pattern.Of(`^[\s\[(【*]*(?:undeliver(?:able|ed)(?: mail| message| *:|$)|returned mail|mail (?:delivery (?:fail|error|status)|system error|could not be delivered|failure)|` +
		`(?:message )?delivery (?:status notification|notification|failure|(?:has )?failed|delayed|report)|failure (?:notice|delivery)|non-?delivery|message (?:not delivered|delayed)|` +
		`warning: (?:message|could not send)|delayed mail|postmaster notify|(?:配信不能|配信遅延|配信が遅れています) *(?::|】))`)
	// A person who cannot get mail through writes these too.
	troubleSubject = pattern.Of(`配信不能|(?:送信|配信|メール)(?:エラー|失敗)|エラーメール|^エラー通知|不達|未達|(?:送信|配信)(?:でき|出来)ません|(?:送信|配信)に失敗`)
	bounceText     = pattern.Of(`(?:could ?n[o']t|cannot|can't|not|unable to|n't able to) (?:be )?deliver|delivery (?:to [^\n]{0,80})?(?:has )?failed|undeliverable|did not reach the following|` +
		`permanent (?:fatal )?(?:error|failure)|(?:user|host|recipient) unknown|unknown (?:user|recipient)|no such (?:user|mailbox)|invalid (?:user|recipient)|mailbox (?:is )?(?:full|unavailable)|qmail-send|"notificationtype" *: *"bounce"|` +
		`(?:あて|宛)先[^。]{0,40}(?:(?:送信|配信)(?:でき|出来|され)ませんでした|見つか(?:りません|らない)|存在しません)|(?:メール|メッセージ)[^。]{0,30}(?:送信|配信|お届け)(?:でき|出来|され)ませんでした|メールボックス[^。]{0,10}(?:いっぱい|一杯|容量)`)
	// A machine's phrase with a reply code or an address is evidence that a person's complaint lacks.
	diagnostic = pattern.Of(`\b[45]\d\d[ -]|<[^<>\s@]+@[^<>\s]+>|(?m:^\s*[^\s@]+@[a-z0-9.-]+\s*$)`)

	delaySubject = pattern.Of(`^[^:]*(?:delay|warning|遅延|遅れて)`)
	delayText    = pattern.Of(`warning (?:message )?only|only a warning|will (?:be retried|retry|(?:keep|continue) (?:to )?(?:try|retry))|attempts will continue|has (?:not yet been delivered|been delayed)|(?:再送|再試行|配信)を(?:続け|継続|試みます)|再送する必要はありません`)
	successText  = pattern.Of(`successfully (?:delivered|relayed)|delivery to these recipients or groups is complete|has been delivered to`)
	actionField  = pattern.Of(`(?im)^Action *: *([a-z]+)`)
	statusField  = pattern.Of(`(?im)^Status *: *([245]\.\d{1,3}\.\d{1,3})`)
	statusInText = pattern.Of(`(?:\b[45]\d\d[ -]|#)([45]\.\d{1,3}\.\d{1,3})(?:$|[^.\d])`)
)

// readsAsBounce knows a bounce that has no delivery-status part.
func (w *walker) readsAsBounce(s signs) bool {
	from := strings.ToLower(opening(decodeRaw(w.header.get("From")), maxSubjectSigns))
	if daemonSender.MatchString(from) {
		return true
	}
	byHand := s.reply || s.forward
	if adminSender.MatchString(from) {
		return !byHand && bounceSubject.MatchString(s.subject) || bounceText.MatchString(s.words) && s.reporting <= 1 ||
			s.reporting == 0 && !s.forward && strings.Contains(from, "master") && !s.answers()
	}
	switch {
	case s.forward || s.reporting > 1 || w.mail.FromGateway:
		return false
	case !byHand && bounceSubject.MatchString(s.subject):
		return s.reporting == 0 || bounceText.MatchString(s.words)
	case s.reporting > 0:
		return false
	case w.mail.Unattended || w.mail.From == "":
		return !byHand && w.mail.Unattended && troubleSubject.MatchString(s.subject) || bounceText.MatchString(s.words)
	}
	return !byHand && troubleSubject.MatchString(s.subject) && bounceText.MatchString(s.words) && (w.returned != "" || diagnostic.MatchString(s.words))
}

// readBounce decides by Action, since "failed" also comes with a 4.x.x status (RFC 3464 §2.3.3).
func (w *walker) readBounce(s signs) {
	m := w.mail
	m.Automatic = message.Bounce
	actions := map[string]bool{}
	for _, action := range actionField.Regexp().FindAllStringSubmatch(w.status, -1) {
		actions[strings.ToLower(action[1])] = true
	}
	switch {
	case actions["failed"]:
	case actions["delayed"]:
		return
	case actions["delivered"] || actions["relayed"] || actions["expanded"],
		(readSubject.MatchString(s.subject) || successText.MatchString(s.words)) && !bounceText.MatchString(s.words) && !bounceSubject.MatchString(s.subject):
		m.Automatic = message.Receipt
		return
	case delaySubject.MatchString(s.subject) || delayText.MatchString(s.words):
		return
	}
	m.Failure = &Failure{ForGood: true}
	// With several recipients, one may have had the mail.
	for _, code := range append(statusField.Regexp().FindAllStringSubmatch(w.status, -1), statusInText.FindStringSubmatch(s.words)) {
		if code != nil && code[1][0] != '2' {
			m.Failure = &Failure{Status: code[1], ForGood: code[1][0] == '5'}
			return
		}
	}
}
