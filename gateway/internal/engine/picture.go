package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"denrei/codecs/message"
	"denrei/gateway/internal/picture"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// Picture shows how the facilities beneath a body, or with "" this gateway, stand, in the real
// incident or in the drill. With none open, it takes the last, or else all reports.
func (e *Engine) Picture(ctx context.Context, top string, drill bool) (shown picture.Picture, err error) {
	all := *e.incidents.Load()
	i, known := openIn(all, drill)
	if n := slices.IndexFunc(all, func(i store.Incident) bool { return i.Drill == drill }); !known && n >= 0 {
		i, known = all[n], true
	}
	if shown.Drill = drill; known {
		shown.Incident = e.view().Incident(i)
	}
	top = cmp.Or(top, e.self)
	shown.Facilities, err = e.facilities(ctx, e.store.Queries, top, i, drill)
	shown.Tiers = picture.RollUp(e.region(), e.directory(), &routing.Body{ID: top}, shown.Facilities)
	return shown, err
}

func (e *Engine) facilities(ctx context.Context, q store.Queries, top string, i store.Incident, drill bool) ([]picture.Facility, error) {
	calls, errCalls := q.Calls(ctx, "", drill)
	reports, err := q.Reports(ctx, "", drill, i.Since)
	called, theirs := map[string]bool{}, map[string][]store.Report{}
	for _, c := range calls {
		called[c.Facility] = true
	}
	for _, r := range reports {
		theirs[r.Facility] = append(theirs[r.Facility], r)
	}
	site, facilities := e.view(), []picture.Facility{}
	for _, body := range site.Directory.Bodies() {
		if site.Region.IsFacility(body) && (body.ID == top || site.Directory.IsBeneath(body, top)) {
			f := picture.Of(site.Region, body, theirs[body.ID], i.CalledSince, e.clock.wall())
			f.Called = called[body.ID]
			facilities = append(facilities, f)
		}
	}
	return facilities, errors.Join(err, errCalls)
}

// reported is the count that a body last gave in a field.
func (e *Engine) reported(ctx context.Context, q store.Queries, body, field string, drill bool) (count uint32, known bool, err error) {
	i, _ := e.incident(drill)
	reports, err := q.Reports(ctx, body, drill, i.Since)
	value, known := picture.Of(e.region(), &routing.Body{ID: body}, reports, i.CalledSince, e.clock.wall()).Fields[field].Value.(message.Count)
	return uint32(value), known, err
}
