package access

import (
	"cmp"
	"context"
	"slices"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// changed shows a message after an action, which opens it too.
func (d Desk) changed(ctx context.Context, act func() (view.Message, error)) (view.Message, error) {
	m, err := d.shown(act())
	if err == nil {
		d.logOpenings(ctx, "message", m)
	}
	return m, err
}

// Submit sends a message as their body, or as one whose call they took down.
func (d Desk) Submit(ctx context.Context, data []byte) (view.Message, error) {
	if err := d.need(auth.Operator); err != nil {
		return view.Message{}, err
	}
	return d.engine.SubmitAs(ctx, d.Own(), data, d.Name)
}

// mayHandle lets another body's staff act only on what has been routed to or from a body that they speak for.
func (d Desk) mayHandle(ctx context.Context, id message.ID, named string) error {
	if err := cmp.Or(d.see(ctx, id), d.need(auth.Operator)); err != nil || d.Whole() {
		return err
	}
	m, err := d.engine.Message(ctx, id)
	if err != nil {
		return err
	}
	body := d.Site().Directory.Find(cmp.Or(named, d.Body))
	if body == nil || !d.SpeaksFor(body.ID) || m.State == routing.Review {
		return engine.ErrForbidden
	}
	if sent := m.From != nil && *m.From == body.ID; !sent && !slices.ContainsFunc(m.Holders, func(h view.Holder) bool { return h.Body == body.ID }) {
		return engine.ErrForbidden
	}
	return nil
}

// Respond records a response.
func (d Desk) Respond(ctx context.Context, id message.ID, r engine.Response) (view.Message, error) {
	if err := d.mayHandle(ctx, id, r.Body); err != nil {
		return view.Message{}, err
	}
	r.Own = d.Body
	return d.changed(ctx, func() (view.Message, error) { return d.engine.Respond(ctx, id, r, d.Name) })
}

// HandOn forwards a message, escalates it or asks candidates.
func (d Desk) HandOn(ctx context.Context, id message.ID, how engine.Handing, h engine.Handover) (view.Message, error) {
	if err := d.mayHandle(ctx, id, h.Body); err != nil {
		return view.Message{}, err
	}
	h.Own = d.Body
	return d.changed(ctx, func() (view.Message, error) { return d.engine.HandOn(ctx, id, how, h, d.Name) })
}

// Fetch asks for a message's attachments over any link.
func (d Desk) Fetch(ctx context.Context, id message.ID) (view.Message, error) {
	if err := d.mayHandle(ctx, id, ""); err != nil {
		return view.Message{}, err
	}
	return d.changed(ctx, func() (view.Message, error) { return d.engine.Fetch(ctx, id, d.Name) })
}

// Transcribe sends what they read off a message's pages, as its sender's.
func (d Desk) Transcribe(ctx context.Context, id message.ID, data []byte) (view.Message, error) {
	m, err := d.Message(ctx, id)
	if err = cmp.Or(err, d.need(auth.Operator)); err != nil {
		return view.Message{}, err
	}
	if !d.Whole() && (m.From == nil || !d.SpeaksFor(*m.From) || m.State == routing.Review) {
		return view.Message{}, engine.ErrForbidden
	}
	return d.engine.Transcribe(ctx, id, data, d.Body, d.Name)
}

// clerical is for what only the gateway's own operators do to a message.
func (d Desk) clerical(ctx context.Context, id message.ID, act func() (view.Message, error)) (view.Message, error) {
	if err := cmp.Or(d.see(ctx, id), d.needWhole(auth.Operator)); err != nil {
		return view.Message{}, err
	}
	return d.changed(ctx, act)
}

// Assign names the sender of a message in review.
func (d Desk) Assign(ctx context.Context, id message.ID, sender string) (view.Message, error) {
	return d.clerical(ctx, id, func() (view.Message, error) { return d.engine.Assign(ctx, id, sender, d.Name) })
}

// GiveToDesk says who is to deal with a message.
func (d Desk) GiveToDesk(ctx context.Context, id message.ID, desk string) (view.Message, error) {
	return d.clerical(ctx, id, func() (view.Message, error) { return d.engine.GiveToDesk(ctx, id, desk, d.Name) })
}

// Confirm records that a message's problems have been looked at.
func (d Desk) Confirm(ctx context.Context, id message.ID) (view.Message, error) {
	return d.clerical(ctx, id, func() (view.Message, error) { return d.engine.Confirm(ctx, id, d.Name) })
}

// Link marks a message as another's look-alike.
func (d Desk) Link(ctx context.Context, id, other message.ID) (view.Message, error) {
	return d.clerical(ctx, id, func() (view.Message, error) { return d.engine.Link(ctx, id, other, d.Name) })
}

// Write adds a line to the chronology.
func (d Desk) Write(ctx context.Context, line engine.Line) (view.Entry, error) {
	if err := d.need(auth.Operator); err != nil {
		return view.Entry{}, err
	}
	return d.engine.Write(ctx, line, d.Body, d.Name)
}

// ChangeIncident opens, changes or closes one.
func (d Desk) ChangeIncident(ctx context.Context, action engine.IncidentAction, order engine.IncidentOrder) (*view.Incident, error) {
	if err := d.needWhole(auth.Operator); err != nil {
		return nil, err
	}
	return d.engine.ChangeIncident(ctx, action, order, d.Name)
}

// Bulletin takes in an earthquake bulletin.
func (d Desk) Bulletin(ctx context.Context, data []byte) (view.Bulletin, error) {
	if err := d.needWhole(auth.Operator); err != nil {
		return view.Bulletin{}, err
	}
	return d.engine.Bulletin(ctx, data)
}

// Ping tests a link.
func (d Desk) Ping(ctx context.Context, channel, peer string, wait time.Duration) (view.Ping, error) {
	if err := d.needWhole(auth.Operator); err != nil {
		return view.Ping{}, err
	}
	return d.engine.Ping(ctx, channel, peer, wait)
}

// Export gives what a runner is to take.
func (d Desk) Export(ctx context.Context, peer string, sheets bool) (engine.Export, error) {
	if err := d.needWhole(auth.Operator); err != nil {
		return engine.Export{}, err
	}
	export, err := d.engine.Export(ctx, peer, sheets, d.Name)
	for i := 0; sheets && i < len(export.Messages); i++ {
		_, _ = d.open(ctx, export.Messages[i], "sheet") // a frame in transit is no message
	}
	return export, err
}

// Import takes in what a runner brought.
func (d Desk) Import(ctx context.Context, file []byte) (view.Import, error) {
	if err := d.needWhole(auth.Operator); err != nil {
		return view.Import{}, err
	}
	return d.engine.Import(ctx, file)
}
