package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// Reports often come before anyone has opened the incident. Those this old still count.
const lookBack = 12 * time.Hour

func openIn(incidents []store.Incident, drill bool) (store.Incident, bool) {
	if i := slices.IndexFunc(incidents, func(i store.Incident) bool { return i.Drill == drill && !i.Closed }); i >= 0 {
		return incidents[i], true
	}
	return store.Incident{}, false
}

// incident is the one that is open, as last committed. A real one and a drill may be open at once.
func (e *Engine) incident(drill bool) (store.Incident, bool) {
	return openIn(*e.incidents.Load(), drill)
}

func (e *Engine) situation(drill bool) (phase string, open bool) {
	i, open := e.incident(drill)
	return i.Phase, open
}

func (e *Engine) putIncident(ctx context.Context, tx *store.Tx, i store.Incident) error {
	if err := tx.PutIncident(ctx, i); err != nil {
		return err
	}
	all, err := tx.Incidents(ctx)
	tx.OnCommit(func() { e.incidents.Store(&all) })
	return errors.Join(err, revise(ctx, tx, incidentsRevision))
}

func (e *Engine) noteIncident(ctx context.Context, tx *store.Tx, drill bool, original message.ID, what message.Phrase) error {
	entry := store.Entry{Kind: "incident", From: e.self, Original: original, Phrase: what, Drill: drill}
	if drill {
		entry.JA, entry.EN = "【訓練】"+what.JA, "drill: "+what.EN
	}
	return e.chronicle(ctx, tx, entry)
}

// Incidents lists the incidents, newest first.
func (e *Engine) Incidents() []*view.Incident {
	shown := []*view.Incident{}
	for _, i := range *e.incidents.Load() {
		shown = append(shown, e.view().Incident(i))
	}
	return shown
}

// IncidentAction is what an operator does to an incident.
type IncidentAction string

// The actions.
const (
	OpenIncident  IncidentAction = "open"
	ChangePhase   IncidentAction = "phase"
	CallAgain     IncidentAction = "call"
	CloseIncident IncidentAction = "close"
)

// IncidentOrder says which incident an action is for, and how it is to be.
type IncidentOrder struct {
	Drill bool   `json:"drill"`
	Name  string `json:"name"`
	Phase string `json:"phase"`
}

// ChangeIncident opens an incident, or changes the one that is open.
func (e *Engine) ChangeIncident(ctx context.Context, action IncidentAction, order IncidentOrder, operator string) (shown *view.Incident, err error) {
	const maxName = 200
	phase, known := e.region().Phase(order.Phase)
	switch {
	case !known || action == ChangePhase && order.Phase == "":
		return nil, InvalidError{e.region().NoPhase(order.Phase)}
	case len(order.Name) > maxName:
		return nil, InvalidError{message.Phrase{JA: "name は200バイトまでです", EN: "name is at most 200 bytes"}}
	}
	err = e.write(ctx, func(ctx context.Context, tx *store.Tx) error {
		all, err := tx.Incidents(ctx)
		if err != nil {
			return err
		}
		i, open := openIn(all, order.Drill)
		by := message.Phrase{JA: operator, EN: operator}
		switch {
		case action == OpenIncident && open:
			return ConflictError{message.Phrasef("「%s」の対応中です。点呼し直すか、終了してから開始してください", "%q is open already; call the roll again, or close it first", i.Name)}
		case action == OpenIncident:
			i = e.newIncident(all, order.Drill, strings.Join(strings.Fields(order.Name), " "))
			i.Phase = phase.ID
			err = e.openIncident(ctx, tx, &i, by)
		case !open:
			return ConflictError{message.Phrase{JA: "対応中の災害がありません。訓練なら drill を指定します", EN: "no incident is open; for a drill, say so"}}
		case action == CloseIncident:
			err = e.closeIncident(ctx, tx, &i, by)
		case action == CallAgain:
			i.Event, i.CalledSince = "", e.clock.wall()
			err = e.callRoll(ctx, tx, &i)
		case i.Phase != phase.ID:
			i.Event, i.Phase = "", phase.ID
			err = e.declare(ctx, tx, &i, message.Phrasef("%[1]s がフェーズを%[2]sにした", "%[1]s set the phase to %[3]s", operator, phase.Label.JA, phase.ID))
		}
		shown = e.view().Incident(i)
		return err
	})
	return shown, err
}

func (e *Engine) newIncident(earlier []store.Incident, drill bool, name string) store.Incident {
	now := e.clock.wall()
	first, _ := e.region().Phase("")
	i := store.Incident{Drill: drill, OpenedAt: now, Incident: message.Incident{
		ID: message.NewID(), Name: cmp.Or(name, now.In(message.Japan).Format("1月2日の災害")), Phase: first.ID, Since: now.Add(-lookBack),
	}}
	for _, other := range earlier {
		if other.Drill == drill && other.ClosedAt.After(i.Since) {
			i.Since = other.ClosedAt
		}
	}
	i.CalledSince = i.Since
	return i
}

func (e *Engine) openIncident(ctx context.Context, tx *store.Tx, i *store.Incident, by message.Phrase) error {
	what := message.Phrasef("「%[1]s」の対応を開始（%[2]s）", "opened the incident %[1]q (%[3]s)", i.Name, by.JA, by.EN)
	return errors.Join(e.declare(ctx, tx, i, what), e.callRoll(ctx, tx, i))
}

func (e *Engine) closeIncident(ctx context.Context, tx *store.Tx, i *store.Incident, by message.Phrase) error {
	i.Closed, i.ClosedAt = true, e.clock.wall()
	what := message.Phrasef("「%[1]s」の対応を終了（%[2]s）", "closed the incident %[1]q (%[3]s)", i.Name, by.JA, by.EN)
	return errors.Join(e.declare(ctx, tx, i, what), e.withdrawCalls(ctx, tx, i.Drill))
}

func noticeID(i *store.Incident, self string) message.ID {
	return message.DeriveID([]byte("incident"), i.ID[:], []byte(self), []byte(strconv.Itoa(i.Serial)))
}

// declare stores a change, and tells the offices and gateways beneath. Facilities hear of it by the roll call.
func (e *Engine) declare(ctx context.Context, tx *store.Tx, i *store.Incident, what message.Phrase) error {
	// Nobody need be reminded any longer of a notice that this one overtakes.
	if _, err := tx.Case(ctx, noticeID(i, e.self)); err == nil {
		if _, err := e.step(ctx, tx, noticeID(i, e.self), routing.Responded{Body: e.self, Response: message.Done}, cause{}); err != nil {
			return err
		}
	}
	if i.Serial++; i.Serial > 1 { // the first says that it is new
		i.Serial = max(i.Serial, e.floor)
	}
	if err := errors.Join(e.putIncident(ctx, tx, *i), e.noteIncident(ctx, tx, i.Drill, message.ID{}, what)); err != nil {
		return err
	}
	var to []string
	for _, body := range e.directory().Bodies() {
		office := !e.region().IsFacility(body) && slices.ContainsFunc(e.directory().Bodies(), func(other *routing.Body) bool { return other.Parent == body.ID })
		if e.directory().IsBeneath(body, e.self) && (office || body.HasGateway()) {
			to = append(to, body.ID)
		}
	}
	if len(to) == 0 {
		return nil
	}
	return e.issue(ctx, tx, message.Message{ID: noticeID(i, e.self), To: to, Group: true, Drill: i.Drill, Incident: new(i.Incident)})
}

// ownVia stands for the channel of a message that the gateway writes itself.
const ownVia = "incident"

// issue sends a message that the gateway writes itself.
func (e *Engine) issue(ctx context.Context, tx *store.Tx, m message.Message) error {
	m.From, m.Priority = e.self, message.A
	if fresh, err := tx.AddOriginal(ctx, store.Original{ID: m.ID, Case: m.ID, Format: channels.Text}); err != nil || !fresh {
		return err
	}
	return e.submit(ctx, tx, &store.Record{Message: m, Via: ownVia, ReceivedAt: e.clock.wall(), Quiet: true, Plain: true})
}

// adopt follows an incident that a gateway above this one has declared.
func (e *Engine) adopt(ctx context.Context, tx *store.Tx, r *store.Record) error {
	if r.Incident == nil || r.Proof != store.ByKey || !e.directory().IsBeneath(e.node(), r.From) {
		return nil
	}
	all, err := tx.Incidents(ctx)
	if err != nil {
		return err
	}
	now := e.clock.wall()
	i := store.Incident{Drill: r.Drill, OpenedAt: now}
	if n := slices.IndexFunc(all, func(i store.Incident) bool { return i.ID == r.Incident.ID }); n >= 0 {
		if i = all[n]; r.Incident.Serial <= i.Heard || i.Closed {
			return nil // notices may come in any order
		}
	} else if own, open := openIn(all, r.Drill); open && !r.Incident.Closed {
		// The same earthquake was opened here too. It goes on under the name from above.
		i = own
		own.Closed, own.ClosedAt = true, now
		if err := tx.PutIncident(ctx, own); err != nil {
			return err
		}
	}
	// The peer's clock may be wrong, and must not hide what has been reported here.
	since := cmp.Or(i.Since, e.newIncident(all, r.Drill, "").Since)
	i.Incident, i.Heard, i.Event = *r.Incident, r.Incident.Serial, ""
	if i.Since = since; i.Closed {
		i.ClosedAt = now
	}
	what := message.Phrasef("%[1]sに合わせた: %[3]s", "followed %[2]s: %[3]s", e.directory().NameOf(r.From), r.From, e.view().Title(&store.Record{Message: message.Message{Incident: r.Incident}}))
	err = errors.Join(e.putIncident(ctx, tx, i), e.noteIncident(ctx, tx, i.Drill, r.ID, what))
	if _, another := openIn(all, r.Drill); i.Closed && !i.CalledSince.IsZero() && another {
		err = errors.Join(err, e.withdrawCalls(ctx, tx, i.Drill))
	}
	return err
}
