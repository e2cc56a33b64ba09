package engine

import (
	"context"
	"slices"

	"denrei/codecs/message"
	"denrei/gateway/internal/picture"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// Picture shows how the facilities beneath this gateway stand, in the real
// incident or in the drill. With none open, it takes the last, or else all reports.
func (e *Engine) Picture(ctx context.Context, drill bool) (shown picture.Picture, err error) {
	all := *e.incidents.Load()
	i, known := openIn(all, drill)
	if n := slices.IndexFunc(all, func(i store.Incident) bool { return i.Drill == drill }); !known && n >= 0 {
		i, known = all[n], true
	}
	if shown.Drill = drill; known {
		shown.Incident = e.view().Incident(i)
	}
	shown.Facilities, err = e.facilities(ctx, e.store.Queries, i, drill)
	shown.Tiers = picture.RollUp(e.region(), e.directory(), e.node(), shown.Facilities)
	return shown, err
}

func (e *Engine) facilities(ctx context.Context, q store.Queries, i store.Incident, drill bool) ([]picture.Facility, error) {
	calls, err := q.Calls(ctx, "", drill)
	facilities := []picture.Facility{}
	for _, body := range e.directory().Bodies() {
		if err != nil || !e.region().IsFacility(body) || body != e.node() && !e.directory().IsBeneath(body, e.self) {
			continue
		}
		var f picture.Facility
		f, err = e.facility(ctx, q, body, i, drill)
		f.Called = slices.ContainsFunc(calls, func(c store.Call) bool { return c.Facility == body.ID })
		facilities = append(facilities, f)
	}
	return facilities, err
}

func (e *Engine) facility(ctx context.Context, q store.Queries, body *routing.Body, i store.Incident, drill bool) (picture.Facility, error) {
	reports, err := q.Reports(ctx, body.ID, drill, i.Since)
	return picture.Of(e.region(), body, reports, i.CalledSince, e.clock.wall()), err
}

// reported is the count that a body last gave in a field.
func (e *Engine) reported(ctx context.Context, q store.Queries, body, field string, drill bool) (count uint32, known bool, err error) {
	i, _ := e.incident(drill)
	f, err := e.facility(ctx, q, &routing.Body{ID: body}, i, drill)
	value, known := f.Fields[field].Value.(message.Count)
	return uint32(value), known, err
}
