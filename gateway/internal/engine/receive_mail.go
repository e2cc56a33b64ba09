package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"denrei/channels"
	"denrei/codecs/faxmail"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/text"
	"denrei/gateway/internal/dkim"
	"denrei/gateway/internal/intake"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// arrivedMail is a mail or a typed text being taken in: a report, a reply, or a machine's answer to our own.
type arrivedMail struct {
	host
	in     channels.Inbound
	mail   *mail.Mail
	typed  string // what the person wrote, less any reference
	reply  text.Reply
	record store.Record
}

func (h host) readMail(in channels.Inbound) reading {
	m := mail.Read(in.Data)
	m.Unattended = m.Unattended || in.Unattended
	if in.Truncated {
		m.Attachments, m.Problems = nil, []message.Problem{{Phrase: message.Phrase{
			JA: "大きすぎるため先頭だけを取り込みました。全体はメールボックスにあります", EN: "it is over the size limit, so only its start was collected; the mailbox has the rest",
		}}}
	}
	unpacked := len(m.Text)
	for _, file := range m.Attachments {
		unpacked += file.Size
	}
	if fax := h.reader().Fax(m, in.Data, h.clock.wall()); fax != nil && !in.Truncated {
		return reading{work: h.queueFax(fax, in), unpacked: unpacked}
	}
	if b := bulletinIn(m); b != nil {
		return reading{work: h.readBulletin(b, in, m.From, len(h.directory().WithEmail(m.From)) > 0), unpacked: unpacked}
	}
	var login string
	// A login in our own name is our own mail server's, which carries everyone's mail.
	if in.LoggedIn = in.LoggedIn && in.Sender != h.self; in.LoggedIn {
		login = in.Sender
	}
	records := h.reader().Mail(m, in.Data, login, h.clock.wall())
	for _, r := range records {
		r.Via, r.Problems = h.channel, slices.Clip(r.Problems)
		unpacked += len(r.Text)
	}
	a := arrivedMail{host: h, in: in, mail: m, typed: m.Text, record: *records[0]}
	if a.record.Form == "" || len(m.Mentions) > 0 { // a form with no reference answers nothing
		a.reply = text.ReadReply(m.Text)
	} else {
		likely := a.record
		h.reader().Address(&likely)
		h.date(&likely)
		a.record.Foresee(likely)
	}
	signed := h.lookupTXT != nil && m.Automatic == "" && !in.Truncated && dkim.Signed(in.Data)
	return reading{unpacked: unpacked, repeatable: len(m.Mentions) == 0, work: func(ctx context.Context, tx *store.Tx) error {
		err := a.store(ctx, tx)
		for i := 1; err == nil && i < len(records); i++ {
			err = a.storeFurther(ctx, tx, *records[i])
		}
		if err == nil && intake.MayHoldSheets(m, &a.record) {
			err = h.queueScan(ctx, tx, &a.record, store.Decoding)
		}
		if err == nil && signed {
			err = h.queueSignature(ctx, tx, &a.record)
		}
		return err
	}}
}

// storeFurther takes a mail's second report, and so on. The mail is kept once, with its first.
func (a arrivedMail) storeFurther(ctx context.Context, tx *store.Tx, r store.Record) error {
	r.Original = a.record.ID
	a.reader().Address(&r)
	return a.submit(ctx, tx, &r)
}

// readTyped takes what was typed at a terminal for a mail with no subject.
func (h host) readTyped(in channels.Inbound) store.Work {
	r := h.reader().Typed(in, h.clock.wall())
	r.Via, r.Problems = h.channel, slices.Clip(r.Problems)
	if text.Garbled(r.Text) {
		return h.unreadable(in, message.Phrasef("文字として読めないものが届きました（%s）", "something that is not text came (%s)", cmp.Or(in.Address, h.channel)))
	}
	mentions, words := mail.CutMentions(r.Text)
	return arrivedMail{host: h, in: in, mail: &mail.Mail{From: r.Source, Text: r.Text, Mentions: mentions}, typed: words, reply: text.ReadReply(words), record: *r}.store
}

// store works on its own copy of a, since the store may run it again.
func (a arrivedMail) store(ctx context.Context, tx *store.Tx) error {
	r := &a.record
	referent, mention, err := a.findReferent(ctx, tx)
	if errors.Is(err, store.ErrNotFound) {
		return a.storeReport(ctx, tx)
	} else if err != nil {
		return err
	}
	// Bounces come from strangers, but must not queue behind other strangers' mail.
	admitted := *r
	admitted.From = cmp.Or(r.From, referent.Body)
	if err := a.admit(ctx, tx, &admitted, referent.Case, a.in); err != nil {
		return err
	}
	if taken, err := a.takeFaxNotice(ctx, tx, referent, mention); taken || err != nil {
		return err
	}
	if a.mail.Automatic != "" || a.mail.FromGateway {
		return a.storeAutomatic(ctx, tx, referent, mention)
	}
	return a.storeReply(ctx, tx, referent)
}

// findReferent returns what the mail's most direct valid reference was given out for.
func (a *arrivedMail) findReferent(ctx context.Context, tx *store.Tx) (store.Referent, mail.Mention, error) {
	for _, mention := range a.mail.Mentions {
		if referent, err := tx.Referent(ctx, mention.Reference); !errors.Is(err, store.ErrNotFound) {
			return referent, mention, err
		}
	}
	return store.Referent{}, mail.Mention{}, store.ErrNotFound
}

func (a *arrivedMail) problem(ja, en string) {
	a.record.Problems = append(a.record.Problems, message.Problem{Phrase: message.Phrase{JA: ja, EN: en}})
}

func (a *arrivedMail) storeReport(ctx context.Context, tx *store.Tx) error {
	r := &a.record
	if err := a.admit(ctx, tx, r, r.ID, a.in); err != nil {
		return err
	}
	stray := a.reply.Response != "" && r.Form == "" && r.Automatic == ""
	if stray {
		a.problem("返信のようですが整理番号がなく、どの伝達への応答にも数えていません", "it looks like a reply, but has no reference and so answers nothing")
	}
	// A bare 了解 tells its addressee nothing; an operator here must find what it was for.
	// Another gateway's letter is not routed either, or two gateways could mail each other for ever.
	if bare := stray && a.reply.Note == "" && len(r.Attachments) == 0; !bare && !a.mail.FromGateway {
		a.reader().Address(r)
	}
	a.heard(tx, r.Speaker())
	return a.submitMail(ctx, tx)
}

// submitMail routes the mail as a message. Some autoresponders bear no sign
// of being one, and answer each of our letters; this is where such a loop ends.
// Forms are exempt, since no autoresponder fills one in.
func (a *arrivedMail) submitMail(ctx context.Context, tx *store.Tx) error {
	const longestThread = 3
	r := &a.record
	if r.Depth > longestThread && len(r.To) > 0 {
		r.To = nil
		a.problem("返信が続いています。自動応答どうしの往復でないか確認してください", "replies keep following replies; check that no machine writes them")
	}
	if r.Form == "" && len(r.To) > 0 && !r.Quiet {
		r.Quiet = r.Depth > 1 || !a.limiter.allowReceipt(r.From)
	}
	return a.submit(ctx, tx, r)
}

// storeAutomatic records a machine's answer to our mail. It never counts as a
// person's, and is never answered.
func (a *arrivedMail) storeAutomatic(ctx context.Context, tx *store.Tx, referent store.Referent, mention mail.Mention) error {
	if failure := a.mail.Failure; failure != nil {
		why := message.Phrase{JA: strings.TrimSpace("エラーメール " + failure.Status), EN: strings.TrimSpace("a bounce " + failure.Status)}
		event := routing.Bounced{Body: referent.Body, Attempt: mention.Attempt, Addresses: a.bouncedAddresses(referent.Body), ForGood: failure.ForGood}
		decision, err := a.step(ctx, tx, referent.Case, event, cause{why: why, original: a.record.ID})
		if err != nil || slices.ContainsFunc(decision.Entries, func(e routing.Entry) bool { return e.Kind == routing.EntryBounced }) {
			return err
		}
	} else if a.mail.Automatic == message.Bounce {
		tx.OnCommit(func() {
			a.health.ofPeer(a.channel, referent.Body, channels.Degraded, message.Phrase{JA: "メールが遅れています", EN: "mail to it is delayed"})
		})
	}
	return a.noteMail(ctx, tx, referent, "automatic", message.Phrasef("自動送信のメールを受信。応答には数えない: %s", "automatic mail, not counted as a response: %s", clip(a.mail.Subject, 200)))
}

// bouncedAddresses returns those of a body's addresses that the bounce names, or all if it names none.
func (a *arrivedMail) bouncedAddresses(id string) []string {
	body := a.directory().Body(id)
	if body == nil {
		return nil
	}
	said := strings.ToLower(a.mail.Text)
	named := slices.DeleteFunc(slices.Clone(body.Email), func(address string) bool { return !strings.Contains(said, address) })
	for _, written := range body.Fax {
		if number := faxmail.Number(written); number != "" && namesNumber(said, number) {
			named = append(named, number)
		}
	}
	if len(named) > 0 {
		return named
	}
	return body.Email
}

func (a *arrivedMail) noteMail(ctx context.Context, tx *store.Tx, referent store.Referent, kind string, what message.Phrase) error {
	return a.chronicle(ctx, tx, store.Entry{Case: referent.Case, Kind: kind, From: a.record.From, To: a.self, Channel: a.channel, Original: a.record.ID, Phrase: what})
}
