package access

import (
	"context"
	"slices"
	"time"

	"denrei/codecs/message"
	"denrei/codecs/sheet"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/picture"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
)

// Headings lists messages for a page that shows none of a patient's details.
func (d Desk) Headings(ctx context.Context, filter store.Filter) (shown []view.Message, next int64, err error) {
	filter.Party = d.Body
	shown, next, err = d.engine.Messages(ctx, filter)
	for i := range shown {
		shown[i], _ = d.shown(shown[i], nil)
	}
	return shown, next, err
}

// Heading is Headings for one.
func (d Desk) Heading(ctx context.Context, id message.ID) (view.Message, error) {
	if err := d.see(ctx, id); err != nil {
		return view.Message{}, err
	}
	return d.shown(d.engine.Message(ctx, id))
}

// Messages lists them in full.
func (d Desk) Messages(ctx context.Context, filter store.Filter) (shown []view.Message, next int64, err error) {
	shown, next, err = d.Headings(ctx, filter)
	d.logOpenings(ctx, "list", shown...)
	return shown, next, err
}

// Message shows one.
func (d Desk) Message(ctx context.Context, id message.ID) (view.Message, error) {
	return d.open(ctx, id, "message")
}

func (d Desk) open(ctx context.Context, id message.ID, what string) (view.Message, error) {
	m, err := d.Heading(ctx, id)
	if err == nil {
		d.logOpenings(ctx, what, m)
	}
	return m, err
}

// Attachment returns one with its bytes.
func (d Desk) Attachment(ctx context.Context, id message.ID, index int) (message.Attachment, error) {
	if _, err := d.open(ctx, id, "attachment"); err != nil {
		return message.Attachment{}, err
	}
	return d.engine.Attachment(ctx, id, index)
}

// Page returns one page of an attachment as PNG.
func (d Desk) Page(ctx context.Context, id message.ID, attachment, page int) ([]byte, error) {
	if _, err := d.open(ctx, id, "attachment"); err != nil {
		return nil, err
	}
	return d.engine.Page(ctx, id, attachment, page)
}

// Sheet gives a message as a PDF.
func (d Desk) Sheet(ctx context.Context, id message.ID) ([]byte, error) {
	if _, err := d.open(ctx, id, "sheet"); err != nil {
		return nil, err
	}
	return d.engine.Sheet(ctx, id)
}

// Voice gives a message as it is read aloud.
func (d Desk) Voice(ctx context.Context, id message.ID) (view.Voice, error) {
	if _, err := d.open(ctx, id, "voice"); err != nil {
		return view.Voice{}, err
	}
	return d.engine.Voice(ctx, id)
}

// Original is for the gateway's own staff. A mail may hold other bodies' reports, and a reply its writer's reference.
func (d Desk) Original(ctx context.Context, id message.ID) (store.Original, error) {
	if !d.Whole() {
		return store.Original{}, store.ErrNotFound
	}
	original, err := d.engine.Original(ctx, id)
	if err == nil {
		_, _ = d.open(ctx, original.Case, "original") // a bulletin's has no message
	}
	return original, err
}

// Chronology lists lines.
func (d Desk) Chronology(ctx context.Context, lines store.Lines) (shown []view.Entry, next int64, err error) {
	if lines.Party = d.Body; lines.Case != (message.ID{}) {
		if _, err := d.open(ctx, lines.Case, "message"); err != nil {
			return nil, 0, err
		}
	}
	return d.engine.Chronology(ctx, lines)
}

// Picture shows the facilities beneath their body.
func (d Desk) Picture(ctx context.Context, drill bool) (picture.Picture, error) {
	return d.engine.Picture(ctx, d.Body, drill)
}

// Table gives a record to export.
func (d Desk) Table(ctx context.Context, name string, drill bool) (sheet.Table, error) {
	return d.engine.Table(ctx, name, d.Body, drill)
}

// Status shows the gateway at a glance.
func (d Desk) Status(ctx context.Context) (view.Status, error) {
	return d.engine.StatusFor(ctx, d.Body)
}

// Incidents lists them.
func (d Desk) Incidents() []*view.Incident { return d.engine.Incidents() }

// Changed waits for anything new, for a while.
func (d Desk) Changed(ctx context.Context, seen uint64, wait time.Duration) uint64 {
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	return d.engine.Changed(ctx, seen)
}

// Channels shows each channel's health.
func (d Desk) Channels(ctx context.Context) ([]view.Channel, error) {
	if err := d.needWhole(auth.Viewer); err != nil {
		return nil, err
	}
	return d.engine.Channels(ctx)
}

// Reach shows who can be reached.
func (d Desk) Reach(ctx context.Context) (view.Reach, error) {
	if err := d.needWhole(auth.Viewer); err != nil {
		return view.Reach{}, err
	}
	return d.engine.Reach(ctx)
}

// Tasks lists what must go by voice or runner.
func (d Desk) Tasks(ctx context.Context) ([]view.Task, error) {
	if err := d.needWhole(auth.Viewer); err != nil {
		return nil, err
	}
	return d.engine.Tasks(ctx)
}

// Desks lists those that a message can be given to: the ones in use, and the directory's beside the gateway's body.
func (d Desk) Desks(ctx context.Context) (desks []string, err error) {
	if !d.Whole() {
		return nil, nil
	}
	desks, err = d.engine.Desks(ctx)
	site := d.Site()
	for _, body := range site.Directory.Bodies() {
		if body.Parent == d.Own() && site.Region.IsDesk(body) && !slices.Contains(desks, body.Name) {
			desks = append(desks, body.Name)
		}
	}
	return desks, err
}
