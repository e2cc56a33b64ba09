package engine

import (
	"context"
	"errors"
	"slices"

	"denrei/codecs/faximage"
	"denrei/codecs/message"
	"denrei/gateway/internal/intake"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
)

// Message shows one message, or returns store.ErrNotFound.
func (e *Engine) Message(ctx context.Context, id message.ID) (view.Message, error) {
	t, err := e.store.Message(ctx, id)
	if err != nil {
		return view.Message{}, err
	}
	return e.view().Tracked(t, e.clock.toWall), nil
}

// Messages lists messages, newest first. next continues the list; it is 0 at the end.
func (e *Engine) Messages(ctx context.Context, filter store.Filter) (shown []view.Message, next int64, err error) {
	if filter.Text != "" {
		_, _ = e.indexSome(ctx) // with a full disk, what has been indexed can still be found
	}
	limit := filter.Limit
	filter.Limit++
	found, err := e.store.Messages(ctx, filter)
	if len(found) > limit {
		found, next = found[:limit], found[limit-1].Seq
	}
	shown = make([]view.Message, len(found))
	for i, t := range found {
		shown[i] = e.view().Tracked(t, e.clock.toWall)
	}
	return shown, next, err
}

// Chronology lists entries. next continues the list; it is 0 at the end.
func (e *Engine) Chronology(ctx context.Context, lines store.Lines) (shown []view.Entry, next int64, err error) {
	limit := lines.Limit
	lines.Limit++
	found, err := e.store.Chronology(ctx, lines)
	if len(found) > limit {
		found, next = found[:limit], found[limit-1].Seq
	}
	shown = make([]view.Entry, len(found))
	for i, entry := range found {
		shown[i] = view.EntryOf(entry)
	}
	return shown, next, err
}

// Original returns an input as it came.
func (e *Engine) Original(ctx context.Context, id message.ID) (store.Original, error) {
	original, err := e.store.Original(ctx, id)
	if !errors.Is(err, store.ErrNotFound) {
		return original, err
	}
	t, err := e.store.Message(ctx, id)
	if err != nil {
		return original, err
	}
	return e.store.Original(ctx, t.Original)
}

// Attachment returns a message's attachment with its bytes.
func (e *Engine) Attachment(ctx context.Context, id message.ID, index int) (message.Attachment, error) {
	t, err := e.store.Message(ctx, id)
	if err != nil {
		return message.Attachment{}, err
	}
	if index < 0 || index >= len(t.Attachments) {
		return message.Attachment{}, store.ErrNotFound
	}
	file := t.Attachments[index]
	file.Data, err = e.store.Attachment(ctx, id, index)
	return file, err
}

// Channels shows each channel's health, in the ladder's order.
func (e *Engine) Channels(ctx context.Context) ([]view.Channel, error) {
	queues, err := e.store.Queues(ctx)
	shown := make([]view.Channel, len(e.links))
	for i, l := range e.links {
		c := view.Channel{Name: l.Name, Type: l.Type}
		c.Health, c.Peers = e.health.snapshot(l.Name)
		for n := range c.Peers {
			c.Peers[n].Name = e.directory().NameOf(c.Peers[n].Body)
		}
		c.Usage = view.UsageOf(l.Narrow())
		for _, queue := range queues {
			if queue.Channel == l.Name {
				c.Queued += queue.Sends
			}
		}
		shown[i] = c
	}
	return shown, err
}

// Status shows the gateway at a glance.
func (e *Engine) Status(ctx context.Context) (view.Status, error) { return e.StatusFor(ctx, "") }

// StatusFor is Status as another body sees it: its own messages, and nothing of the channels.
func (e *Engine) StatusFor(ctx context.Context, party string) (view.Status, error) {
	status := view.Status{Node: e.self, Name: e.node().Name, Counts: view.NoCounts(), Drill: view.NoCounts()}
	status.Incidents = slices.DeleteFunc(e.Incidents(), func(i *view.Incident) bool { return i.ClosedAt != nil })
	if refusal := e.roster.Load().refusal; refusal != nil && party == "" {
		status.DirectoryFailure = new(refusal.Error())
	}
	if failure := e.store.Failure(); failure != nil {
		status.StoreFailure = new(failure.Error())
	}
	tallies, err := e.store.Tallies(ctx, party)
	if err != nil {
		return status, err
	}
	for _, t := range tallies {
		counts := status.Counts
		if t.Drill {
			counts = status.Drill
		}
		if t.Attention {
			status.Attention += t.Count
		}
		if counts.Messages[t.State] += t.Count; t.Alarm != "" {
			counts.Alarms[t.Alarm] += t.Count
		}
	}
	if status.Channels, status.Gateways = []view.Channel{}, []view.Gateway{}; party != "" {
		return status, nil
	}
	if status.Faxes, err = e.store.Scans(ctx, store.Decoding); err != nil {
		return status, err
	}
	status.Gateways = e.peerReports()
	status.Channels, err = e.Channels(ctx)
	return status, err
}

// Site is the directory and the forms in force.
func (e *Engine) Site() view.Site { return e.view() }

// Self is the id of the gateway's own body.
func (e *Engine) Self() string { return e.self }

// Page returns one page of an attachment, from 0, as a picture with square pixels.
func (e *Engine) Page(ctx context.Context, id message.ID, attachment, page int) ([]byte, error) {
	file, err := e.Attachment(ctx, id, attachment)
	if err != nil {
		return nil, err
	} else if page < 0 || file.Pages > 0 && page >= file.Pages {
		return nil, store.ErrNotFound
	}
	select {
	case e.showing <- struct{}{}:
		defer func() { <-e.showing }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	ctx, cancel := context.WithTimeout(ctx, longestScan)
	defer cancel()
	decoded, err := faximage.DecodePage(ctx, file.Data, page)
	if err = errors.Join(err, decoded.Err); err != nil {
		return nil, ConflictError{err}
	}
	if file.Field != "" || file.Type == "image/png" { // a crop is no page, and keeps its size
		return intake.PNG(decoded.Image), nil
	}
	return intake.PNG(decoded.Square()), nil
}
