package web

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"denrei/codecs/faximage"
	"denrei/codecs/message"
	"denrei/gateway/internal/api"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// pagesOf numbers the pages that are shown.
func pagesOf(count int) (numbers []int) {
	for n := range min(count, faximage.MaxPages) {
		numbers = append(numbers, n+1)
	}
	return numbers
}

type messagePage struct {
	frame
	M       view.Message
	Entries []view.Entry
	Desks   []string
	// Alike lists the sender's other recent messages on the same form.
	Alike []view.Message
}

// Sent reports whether the message is their own body's.
func (p messagePage) Sent() bool { return p.M.From != nil && *p.M.From == p.Desk.Own() }

// Own is their body as a holder, or nil.
func (p messagePage) Own() *view.Holder {
	if i := slices.IndexFunc(p.M.Holders, func(h view.Holder) bool { return h.Body == p.Desk.Own() }); i >= 0 {
		return &p.M.Holders[i]
	}
	return nil
}

// Speakers lists the other bodies whose spoken word they may record: the holders, then the sender.
func (p messagePage) Speakers() (bodies []view.Named) {
	add := func(id string) {
		if named := (view.Named{Body: id, Name: p.NameOf(id)}); id != p.Desk.Own() && p.Desk.SpeaksFor(id) && !slices.Contains(bodies, named) {
			bodies = append(bodies, named)
		}
	}
	for _, h := range p.M.Holders {
		add(h.Body)
	}
	if p.M.From != nil {
		add(*p.M.From)
	}
	return bodies
}

// Responded counts the holders that have.
func (p messagePage) Responded() (n int) {
	for _, h := range p.M.Holders {
		if h.Acknowledged != nil {
			n++
		}
	}
	return n
}

// Transcribable reports whether it has pages that nobody has typed out.
func (p messagePage) Transcribable() bool {
	hasPages := slices.ContainsFunc(p.M.Attachments, func(file message.Attachment) bool { return file.Pages > 0 })
	return hasPages && p.M.From != nil && p.M.ReplacedBy == nil && p.M.ReplyTo == nil && p.Operates() && p.Desk.SpeaksFor(*p.M.From)
}

// Typed is what a refused form held in its nth input of a name.
func (p messagePage) Typed(name string, n int) string {
	if n < len(p.Form[name]) {
		return p.Form[name][n]
	}
	return ""
}

func (v visit) message(refusal error) error {
	id, err := api.PathID(v.Request)
	var page messagePage
	if err == nil {
		page.M, err = v.desk.Message(v.Context(), id)
	}
	if err != nil {
		return err
	}
	const longestStory, mostAlike = 500, 6
	var errFrame, errDesks, errAlike error
	page.frame, errFrame = v.frame("message", "/messages/"+id.String(), refusal)
	page.Desks, errDesks = v.desk.Desks(v.Context())
	page.Entries, _, err = v.desk.Chronology(v.Context(), store.Lines{Case: id, Backward: true, Limit: longestStory})
	slices.Reverse(page.Entries)
	if m := page.M; m.From != nil && page.Clerk() && !m.Call {
		page.Alike, _, errAlike = v.desk.Headings(v.Context(), store.Filter{From: *m.From, Drill: &m.Drill, NoCalls: true, Limit: mostAlike})
		page.Alike = slices.DeleteFunc(page.Alike, func(other view.Message) bool { return other.ID == id })
	}
	if err = cmp.Or(err, errFrame, errDesks, errAlike); err != nil {
		return err
	}
	return render(v, "message", page)
}

// act does something to a message and shows it again: with the refusal and what was typed, if it is refused.
func (v visit) act() error {
	id, err := api.PathID(v.Request)
	if err != nil {
		return err
	}
	ctx, speaker := v.Context(), engine.Speaker{Body: v.PostFormValue("body"), Note: v.PostFormValue("note")}
	if revision, err := strconv.Atoi(v.PostFormValue("revision")); err == nil {
		speaker.Revision = &revision
	}
	switch action := v.PathValue("action"); action {
	case "respond":
		var response engine.Response
		if response, err = v.response(speaker); err == nil {
			_, err = v.desk.Respond(ctx, id, response)
		}
	case string(engine.Forward), string(engine.Escalate), string(engine.Ask):
		handover := engine.Handover{Speaker: speaker}
		if to := v.PostFormValue("to"); to != "" && action != string(engine.Escalate) {
			handover.To = []string{to}
		}
		_, err = v.desk.HandOn(ctx, id, engine.Handing(action), handover)
	case "cancel":
		var m view.Message
		if m, err = v.desk.Heading(ctx, id); err == nil {
			speaker.Body = *cmp.Or(m.From, new(""))
			_, err = v.desk.Respond(ctx, id, engine.Response{Response: message.Cancelled, Speaker: speaker})
		}
	case "assign":
		_, err = v.desk.Assign(ctx, id, v.PostFormValue("from"))
	case "desk":
		_, err = v.desk.GiveToDesk(ctx, id, v.PostFormValue("desk"))
	case "confirm":
		_, err = v.desk.Confirm(ctx, id)
	case "link":
		other, _ := message.ParseID(v.PostFormValue("other")) // the zero id is refused
		_, err = v.desk.Link(ctx, id, other)
	case "fetch":
		_, err = v.desk.Fetch(ctx, id)
	default:
		return store.ErrNotFound
	}
	if err != nil {
		return v.message(err)
	}
	v.redirect("/messages/" + id.String() + "?done")
	return nil
}

// response takes the quantities for an acceptance in part. With all of them empty, it is for all that was asked.
func (v visit) response(speaker engine.Speaker) (engine.Response, error) {
	r, quantities := engine.Response{Response: message.Response(v.PostFormValue("response")), Speaker: speaker}, v.PostForm["quantity"]
	if r.Response != message.Accepted || strings.TrimSpace(strings.Join(quantities, "")) == "" {
		return r, nil
	}
	for n, written := range quantities {
		quantity, err := count(cmp.Or(strings.TrimSpace(written), "0"))
		if err != nil {
			return r, err
		}
		r.Items = append(r.Items, engine.Item{Item: n + 1, Quantity: &quantity})
	}
	return r, nil
}

func count(written string) (uint32, error) {
	n, err := strconv.ParseUint(strings.ReplaceAll(width.Fold.String(written), ",", ""), 10, 32)
	if err != nil {
		return 0, engine.Invalid(message.Phrasef("「%s」は数量として読めません。0以上の整数で入力します", "%q is not a whole number from 0", written))
	}
	return uint32(n), nil
}

// Answerable is true for a request, and for free text, which may be one.
func (p messagePage) Answerable() bool {
	f := p.Desk.Site().Forms.Find(*cmp.Or(p.M.Form, new("")))
	return p.Routed() && !p.M.Call && (f == nil || f.NeedsAnswer(p.M.Fields))
}

// Routed is false while it waits in review.
func (p messagePage) Routed() bool { return p.M.State != routing.Review }

func (v visit) voice() error {
	var page struct {
		frame
		view.Voice
		ID message.ID
	}
	var errID, errFrame, err error
	page.ID, errID = api.PathID(v.Request)
	page.frame, errFrame = v.frame("voice", "", nil)
	page.Voice, err = v.desk.Voice(v.Context(), page.ID)
	if err = cmp.Or(errID, errFrame, err); err != nil {
		return err
	}
	return render(v, "voice", page)
}
