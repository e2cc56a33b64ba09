package sbd

import (
	"path"
	"regexp"
	"strconv"
	"strings"

	"denrei/codecs/mail"
)

// Subjects are matched loosely: spam filters and forwarders put words before them.
var (
	fromUnit      = regexp.MustCompile(`(?i)SBD +Msg +From +Unit *: *(\d{15})\b`)
	queuedForUnit = regexp.MustCompile(`(?i)SBD +Mobile +Terminated +Message +Queued +for +Unit`)
	number        = regexp.MustCompile(`(?i)MOMSN *: *(\d{1,5})`)
	sessionStatus = regexp.MustCompile(`(?i)Session +Status *: *(\d{1,2})`)
)

// InMail returns what a mail from Iridium says that a unit sent, if it is such a mail.
func InMail(m *mail.Mail) (o Originated, found bool) {
	unit := fromUnit.FindStringSubmatch(m.Subject)
	if unit == nil || m.Automatic != "" && m.Failure != nil {
		return o, false
	}
	o.IMEI = unit[1]
	if written := number.FindStringSubmatch(m.Text); written != nil {
		o.Number, _ = strconv.Atoi(written[1]) // five digits fit
	}
	if written := sessionStatus.FindStringSubmatch(m.Text); written != nil {
		status, _ := strconv.Atoi(written[1])
		o.Failed = status > lastSuccess
	}
	for _, file := range m.Attachments {
		if strings.EqualFold(path.Ext(file.Name), ".sbd") {
			o.Payload = file.Data
		}
	}
	return o, true
}

// IsQueuedNotice reports whether a mail only says that our own has been queued, which is not a delivery.
func IsQueuedNotice(m *mail.Mail) bool { return queuedForUnit.MatchString(m.Subject) }
