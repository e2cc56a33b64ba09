package engine

import (
	"context"
	"strings"

	"denrei/channels"
	"denrei/codecs/faxmail"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// takeFaxNotice reports whether the mail is a fax gateway's word on a sheet that we gave it, and if so records it.
func (a *arrivedMail) takeFaxNotice(ctx context.Context, tx *store.Tx, referent store.Referent, mention mail.Mention) (taken bool, err error) {
	quotesUs := strings.Contains(a.mail.Subject+a.mail.Text, "Denrei "+string(mention.Reference))
	isDSN := a.mail.Failure != nil && a.mail.Failure.Status != ""
	body := a.directory().Body(referent.Body)
	if body == nil || a.record.From != "" || a.reply.Response != "" || isDSN || !quotesUs && !a.mail.Unattended {
		return false, nil
	}
	c, err := tx.Case(ctx, referent.Case)
	if err != nil {
		return false, err
	}
	for _, l := range a.links {
		for _, address := range l.AddressesOf(body) {
			// A notice that does not quote our subject must name the number, or it may be about a letter.
			if l.Printer() != nil && c.WasSentTo(l.Name, address.To) && (quotesUs || namesNumber(a.mail.Subject+a.mail.Text, address.To)) {
				return a.recordFaxOutcome(ctx, tx, referent, l, address.To)
			}
		}
	}
	return false, nil
}

// namesNumber finds a number with or without its leading 0, which +81 replaces.
func namesNumber(text, number string) bool {
	return strings.Contains(strings.NewReplacer("-", "", " ", "").Replace(text), number[1:])
}

func (a *arrivedMail) recordFaxOutcome(ctx context.Context, tx *store.Tx, referent store.Referent, l *link, number string) (taken bool, err error) {
	name := a.directory().NameOf(referent.Body)
	switch faxmail.ReadOutcome(a.mail) {
	case faxmail.Failed:
		why := message.Phrasef("FAX の不達通知: %s", "the fax gateway says: %s", clip(a.mail.Subject, 200))
		_, err = a.step(ctx, tx, referent.Case, routing.Bounced{Body: referent.Body, Addresses: []string{number}}, cause{why: why, original: a.record.ID})
	case faxmail.Retrying:
		err = a.noteMail(ctx, tx, referent, "automatic", message.Phrasef("%[1]sへの FAX はまだ送信中", "the fax to %[2]s is still being tried", name, referent.Body))
	case faxmail.Sent:
		tx.OnCommit(func() {
			arrived := message.Phrase{JA: "FAX の送信完了の通知がありました", EN: "a fax was reported as delivered"}
			a.health.ofPeer(l.Name, referent.Body, channels.Up, arrived)
			if !a.health.cannotSend(l.Name) {
				a.health.ofSide(l.Name, channels.Sending, channels.Up, arrived)
			}
		})
		err = a.noteMail(ctx, tx, referent, "faxed", message.Phrasef("%[1]sの FAX 機が受信した。人が読んだかはまだ不明", "the fax machine of %[2]s took it; nobody is known to have read it", name, referent.Body))
	default:
		return false, nil
	}
	return true, err
}
