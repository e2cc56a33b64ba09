package engine

import (
	"context"
	"errors"
	"slices"
	"time"

	"denrei/channels"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// Reach shows every other body on every channel, each before those beneath it, and each channel's last day.
func (e *Engine) Reach(ctx context.Context) (view.Reach, error) {
	const span = 24 * time.Hour
	queues, err := e.store.Queues(ctx)
	queued := map[peerKey]int{}
	for _, q := range queues {
		queued[peerKey{q.Channel, q.Peer}] = q.Sends
	}
	reach := view.Reach{Bodies: []view.Reachable{}, History: map[string][]view.Change{}}
	for _, l := range e.links {
		changes, errChanges := e.store.Changes(ctx, l.Name, e.clock.wall().Add(-span))
		err, reach.History[l.Name] = errors.Join(err, errChanges), []view.Change{}
		for _, c := range changes {
			reach.History[l.Name] = append(reach.History[l.Name], view.Change{At: *view.Time(c.At), State: c.State})
		}
	}
	beneath := map[string][]*routing.Body{}
	for _, body := range e.directory().Bodies() {
		beneath[body.Parent] = append(beneath[body.Parent], body)
	}
	var descend func(parent string, depth int)
	descend = func(parent string, depth int) {
		for _, body := range beneath[parent] {
			reach.Bodies = append(reach.Bodies, e.reachable(body, depth, queued))
			descend(body.ID, depth+1)
		}
	}
	descend("", 0)
	return reach, err
}

func (e *Engine) reachable(body *routing.Body, depth int, queued map[peerKey]int) view.Reachable {
	r := view.Reachable{Body: body.ID, Name: body.Name, Parent: body.Parent, Depth: depth, Gateway: body.HasGateway(), State: channels.Down, Ways: []view.Way{}}
	best := []channels.State{channels.Up, channels.Degraded, channels.Unknown, channels.Down}
	if body.ID == e.self {
		r.State = channels.Up
		return r
	}
	for _, l := range e.links {
		if len(l.AddressesOf(body)) == 0 {
			continue
		}
		key := peerKey{l.Name, body.ID}
		way := view.Way{Channel: l.Name, State: e.health.peerState(l.Name, body.ID), Queued: queued[key], Heard: view.Time(e.clock.toWall(e.heardAt(key)))}
		if e.health.cannotSend(l.Name) {
			way.State = channels.Down
		}
		if r.Ways = append(r.Ways, way); slices.Index(best, way.State) < slices.Index(best, r.State) {
			r.State = way.State
		}
	}
	return r
}

// heardAt is zero for a peer that has not been up since the start.
func (e *Engine) heardAt(key peerKey) time.Time {
	e.health.mu.Lock()
	defer e.health.mu.Unlock()
	if p := e.health.peers[key]; p != nil && p.State == channels.Up {
		e.lastHeard.Store(key, p.Seen)
	}
	kept, _ := e.lastHeard.Load(key)
	at, _ := kept.(time.Time)
	return at
}

// noteDowntime ends each channel's history where the chronology ends, so that a stopped gateway does not look up.
func (e *Engine) noteDowntime(ctx context.Context) {
	// A full disk must not keep the gateway from starting, and costs only a stretch of the strip.
	_ = e.write(ctx, func(ctx context.Context, tx *store.Tx) error {
		last, err := tx.Chronology(ctx, store.Lines{Backward: true, Limit: 1})
		for _, l := range e.links {
			if len(last) > 0 {
				err = errors.Join(err, tx.AddChange(ctx, l.Name, store.Change{At: last[0].At, State: channels.Unknown}))
			}
		}
		return err
	})
}
