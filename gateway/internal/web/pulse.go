package web

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"sync"
	"time"

	"denrei/codecs/message"
)

// A page that hears nothing for twice this long says that it has lost the daemon.
const pulseEvery = 10 * time.Second

// readers is who has which message open, so that two clerks know of each other.
type readers struct {
	mu   sync.Mutex
	seen map[reader]time.Time
}

type reader struct {
	message    message.ID
	body, name string
}

// others notes one reader, and names the colleagues who have the same message open.
func (r *readers) others(me reader) []string {
	const mostReaders = 5000
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.seen == nil {
		r.seen = map[reader]time.Time{}
	}
	maps.DeleteFunc(r.seen, func(_ reader, at time.Time) bool { return time.Since(at) > 2*pulseEvery })
	if len(r.seen) < mostReaders {
		r.seen[me] = time.Now()
	}
	names := []string{}
	for other := range r.seen {
		if other.message == me.message && other.body == me.body && other.name != me.name {
			names = append(names, other.name)
		}
	}
	slices.Sort(names)
	return names
}

// pulse answers when anything has changed since the version that the page has, or after a while.
func (v visit) pulse() error {
	ctx, cancel := context.WithCancel(v.Context())
	defer cancel()
	go func() {
		select {
		case <-v.stopped:
			cancel()
		case <-ctx.Done():
		}
	}()
	seen, _ := strconv.ParseUint(v.FormValue("seen"), 10, 64) // none is answered at once
	others := []string{}
	version := v.desk.Changed(ctx, seen, pulseEvery)
	if id, err := message.ParseID(v.FormValue("message")); err == nil {
		others = v.readers.others(reader{id, v.desk.Body, v.desk.Name})
	}
	v.w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(v.w).Encode(struct { // a browser that has gone cannot be told
		Version uint64   `json:"version"`
		Others  []string `json:"others"`
	}{version, others})
	return nil
}
