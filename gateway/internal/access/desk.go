// Package access stands between the engine and everyone who signs in. The API
// and the pages reach the engine only through a Desk, so one set of rules holds for both.
package access

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"denrei/codecs/message"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
)

// Office gives out desks.
type Office struct {
	*auth.Gate
	engine *engine.Engine
	log    zerolog.Logger

	mu     sync.Mutex
	opened map[store.Opening]time.Time // the openings logged lately, less their times
}

// NewOffice makes one.
func NewOffice(e *engine.Engine, gate *auth.Gate, log zerolog.Logger) *Office {
	return &Office{Gate: gate, engine: e, log: log, opened: map[store.Opening]time.Time{}}
}

// Desk is the engine as one principal may use it.
type Desk struct {
	auth.Principal
	office *Office
	engine *engine.Engine
}

// Desk seats a principal. One whose body is the gateway's own has the whole gateway.
func (o *Office) Desk(p auth.Principal) Desk {
	if p.Body == o.engine.Self() {
		p.Body = ""
	}
	return Desk{p, o, o.engine}
}

// Whole is true for the gateway's own staff.
func (d Desk) Whole() bool { return d.Body == "" }

// Own is the id of the body that they speak for.
func (d Desk) Own() string {
	if d.Whole() {
		return d.engine.Self()
	}
	return d.Body
}

// Site is the directory and the forms, which everyone may see.
func (d Desk) Site() view.Site { return d.engine.Site() }

// SpeaksFor reports whether they may enter a report or a response for a body.
func (d Desk) SpeaksFor(id string) bool {
	directory := d.Site().Directory
	body := directory.Body(id)
	return d.Whole() || body != nil && (body.ID == d.Body || directory.IsBeneath(body, d.Body))
}

func (d Desk) need(role auth.Role) error {
	if !d.May(role) {
		return engine.ErrForbidden
	}
	return nil
}

// needWhole is need for what concerns the gateway itself.
func (d Desk) needWhole(role auth.Role) error {
	if !d.Whole() {
		return engine.ErrForbidden
	}
	return d.need(role)
}

// see answers for another body's message as for one that does not exist.
func (d Desk) see(ctx context.Context, id message.ID) error {
	if d.Whole() {
		return nil
	}
	party, err := d.office.Store.IsParty(ctx, id, d.Body)
	if err == nil && !party {
		return store.ErrNotFound
	}
	return err
}

// shown keeps the members of a group from seeing one another's responses.
func (d Desk) shown(m view.Message, err error) (view.Message, error) {
	if err == nil && m.Group && !d.Whole() && (m.From == nil || *m.From != d.Body) {
		m.To, m.Holders = []string{d.Body}, slices.DeleteFunc(m.Holders, func(h view.Holder) bool { return h.Body != d.Body })
	}
	return m, err
}

// holdsPatients is true for a form with personal fields, and for any attachment, which may be one.
func (d Desk) holdsPatients(m view.Message) bool {
	return len(m.Attachments) > 0 || m.Form != nil && d.Site().Forms.Find(*m.Form) != nil && d.Site().Forms.Find(*m.Form).HoldsPatients()
}

// logOpenings notes each once in ten minutes, since pages refresh and programs
// poll. If it cannot, the details are still shown: a life may hang on them.
func (d Desk) logOpenings(ctx context.Context, what string, messages ...view.Message) {
	const quiet, mostRemembered = 10 * time.Minute, 50_000
	now := time.Now()
	var fresh []store.Opening
	d.office.mu.Lock()
	if len(d.office.opened) > mostRemembered {
		clear(d.office.opened)
	}
	for _, m := range messages {
		if o := (store.Opening{Who: d.Name, Message: m.ID, What: what}); d.holdsPatients(m) && now.Sub(d.office.opened[o]) >= quiet {
			d.office.opened[o] = now
			o.At = now
			fresh = append(fresh, o)
		}
	}
	d.office.mu.Unlock()
	if len(fresh) == 0 {
		return
	}
	writing, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
	defer cancel()
	err := d.office.Store.Write(writing, func(ctx context.Context, tx *store.Tx) (err error) {
		for i := 0; err == nil && i < len(fresh); i++ {
			err = tx.AddOpening(ctx, fresh[i])
		}
		return err
	})
	for i := 0; err != nil && i < len(fresh); i++ {
		d.office.log.Warn().Str("who", d.Name).Stringer("id", fresh[i].Message).Str("what", what).Msg("a patient's details were opened, and that could not be stored")
	}
}
