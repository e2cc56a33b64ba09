package engine

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"denrei/channels"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/text"
	"denrei/gateway/internal/letter"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// speaksFor reports whether the mail may answer for the body that was given
// its reference. An unlisted colleague may, since a listed address is often an
// alias; a body that the mail was forwarded to may not.
func (a *arrivedMail) speaksFor(id string) bool {
	body, users := a.directory().Body(id), a.directory().WithEmail(a.mail.From)
	if body == nil || len(users) > 0 || a.in.LoggedIn || a.in.Format == channels.Text {
		return a.record.Speaker() == id || slices.Contains(users, body)
	}
	return slices.ContainsFunc(body.Email, func(address string) bool { return mail.Domain(address) == mail.Domain(a.mail.From) })
}

func (a *arrivedMail) storeReply(ctx context.Context, tx *store.Tx, referent store.Referent) error {
	r := &a.record
	original, err := tx.Message(ctx, referent.Case)
	if errors.Is(err, store.ErrNotFound) { // the reference was that of a frame in transit
		a.reader().Address(r)
		return a.submitMail(ctx, tx)
	} else if err != nil {
		return err
	}
	r.ReplyTo, r.Drill = original.ID, r.Drill || original.Drill && r.Form == ""
	r.Subject, r.Text = withoutReference(r.Subject, r.Form != "" || r.Unchanged), hideReferences(r.Text)
	if r.Form == "" {
		r.Depth = original.Depth + 1
	}
	a.heard(tx, r.Speaker())
	a.reply = text.ReadAnswer(letter.Above(a.typed), a.view().Needs(original.Record))
	handing, handsOn := a.handing(referent.Body)
	counts := a.speaksFor(referent.Body) && !a.mail.Unattended
	fromSender := referent.Body == original.From
	switch {
	case fromSender && counts && a.reader().Correct(r, original.Record, a.reply.Corrects):
	case handsOn && counts:
		_, err := a.step(ctx, tx, referent.Case, handing, cause{channel: a.channel, original: r.ID})
		why, refused := errors.AsType[ConflictError](conflict(err))
		if !refused {
			return err
		}
		phrase, _ := errors.AsType[message.Phrase](why.error)
		a.problem("転送・上申・照会を実行できませんでした。"+phrase.JA, "it could not be handed on: "+phrase.EN)
	case a.reply.Response == "" && r.Unchanged, a.reply.Response == "" && (r.Form != "" || fromSender):
		a.reader().Address(r) // a new report, written as a reply for the sake of the address
	case !counts:
		a.problem("整理番号の送り先とは別の差出人か、自動送信のため、応答には数えていません", "it is automatic, or not from the body that was given the reference, so it was not counted")
	case a.reply.Response == "":
		a.problem("返信に「了解」「応諾」「不可」がないため、応答には数えず、連絡として届けます", "the reply has no 了解, 応諾 or 不可, so it is passed on but not counted")
		if r.From != "" && a.directory().Body(original.From) != nil {
			r.To = []string{original.From}
		}
	default:
		if finished, err := a.respond(ctx, tx, referent, original.Record); finished || err != nil {
			return err
		}
	}
	if err := a.noteMail(ctx, tx, referent, "reply", message.Phrasef("返信を伝達 %s として受信", "a reply was received as message %s", r.ID.String())); err != nil {
		return err
	}
	return a.submitMail(ctx, tx)
}

// respond applies the reply's response, and reports whether that is all the mail says.
func (a *arrivedMail) respond(ctx context.Context, tx *store.Tx, referent store.Referent, original *store.Record) (finished bool, err error) {
	r := &a.record
	event := routing.Responded{Body: referent.Body, Response: a.reply.Response, Person: a.mail.From, Note: clip(a.reply.Note, maxNote), Shares: a.reply.Shares}
	_, err = a.step(ctx, tx, referent.Case, event, cause{channel: a.channel, original: r.ID})
	switch refused := errors.Is(err, routing.ErrNotInvolved) || errors.Is(err, routing.ErrLimit); {
	case refused && a.reply.Response == message.Cancelled:
		a.problem("取り消せるのは発信元だけです。応諾の取り消しなら「不可」を記録してください", "only the sender can cancel; if an acceptance is being taken back, record 不可")
	case refused && a.reply.Note == "" && len(r.Attachments) == 0: // the sender's own 了解 to a notice
		return true, a.noteMail(ctx, tx, referent, "reply", message.Phrasef("返信「%[1]s」を受信。応答には数えない", "a reply (%[2]s), not counted as a response", a.reply.Response.Phrase().JA, string(a.reply.Response)))
	case err != nil && !refused:
		return false, err
	case refused && a.reply.Doubtful:
		a.problem("取消や完了のようですが、はっきりしません。内容を確認して記録してください", "it may cancel or close the message, but is not clear; check it and record that")
	case refused || r.Form != "" || r.Unchanged:
		a.reader().Address(r)
	case a.reply.Doubtful:
		a.problem("条件付きか、食い違う回答のようです。「了解」とだけ記録しました。内容を確認して回答を記録してください",
			"the answer is qualified or contradictory, so it was recorded only as read; check it and record the answer")
	case len(r.Attachments) > 0 || len(a.reply.Note) > maxNote:
		if r.From != "" {
			r.To = []string{original.From}
		}
	default:
		return true, nil
	}
	return false, nil
}

var referenceMark = regexp.MustCompile(`\b[0-9A-Z]{4}-[0-9A-Z]{4}-[0-9A-Z]{4}\b`)

// hideReferences keeps a body's reference from those who get its reply: whoever knows it can answer in its name.
func hideReferences(reply string) string {
	return referenceMark.ReplaceAllStringFunc(reply, func(mark string) string {
		if strings.Trim(mark, "0123456789-") == "" { // a number of the sender's own
			return mark
		}
		return "****-****-****"
	})
}

// withoutReference drops a subject that is only our own, from a report that needs none.
func withoutReference(subject string, isReport bool) string {
	if isReport && strings.HasSuffix(subject, "]") && strings.Contains(subject, "[整理番号 ") {
		return ""
	}
	return hideReferences(subject)
}

var forwardLine = regexp.MustCompile(`^\s*転送先?(?:[ 　]*[:：→]|[ 　])[ 　]*(\S[^\n]*)`)

// handing is the 上申, 照会 or 転送 that a reply asks for, if any.
func (a *arrivedMail) handing(body string) (event routing.Forwarded, asked bool) {
	event = routing.Forwarded{By: body, Ask: a.reply.Ask, Person: a.mail.From, Note: clip(a.reply.Note, maxNote)}
	if line := forwardLine.FindStringSubmatch(text.Fresh(a.typed)); line != nil {
		event.Note = clip(strings.TrimSpace(text.Fresh(a.typed)), maxNote)
		if to := a.directory().Find(strings.TrimSpace(line[1])); to != nil {
			event.To = []string{to.ID}
		} else {
			a.reply.Doubtful = true
		}
		a.reply.Response = cmp.Or(a.reply.Response, message.Acknowledged)
		return event, !a.reply.Doubtful
	}
	// An answer sends the rest on by itself.
	return event, (a.reply.PassUp || a.reply.Ask) && a.reply.Response == message.Acknowledged && !a.reply.Doubtful
}
