package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
)

// annotate changes what only this gateway knows of a message, and says so in the chronology.
func (e *Engine) annotate(ctx context.Context, id message.ID, kind string, what message.Phrase, change func(context.Context, *store.Tx, *store.Record) error) (view.Message, error) {
	return e.change(ctx, id, func(ctx context.Context, tx *store.Tx, t store.Tracked) error {
		if err := change(ctx, tx, t.Record); err != nil {
			return err
		}
		return errors.Join(tx.PutMessage(ctx, t.Record), e.chronicle(ctx, tx, store.Entry{Case: id, Kind: kind, From: e.self, Channel: "api", Phrase: what}))
	})
}

// GiveToDesk says who at this gateway is to deal with a message. An empty desk takes that back.
func (e *Engine) GiveToDesk(ctx context.Context, id message.ID, desk, operator string) (view.Message, error) {
	const maxDesk = 120
	if desk = strings.Join(strings.Fields(desk), " "); len(desk) > maxDesk {
		return view.Message{}, InvalidError{message.Phrase{JA: "担当の名前は120バイトまでです", EN: "a desk's name is at most 120 bytes"}}
	}
	what := message.Phrasef("%[1]s が担当を「%[2]s」にした", "%[1]s gave it to the desk %[2]q", operator, desk)
	return e.annotate(ctx, id, "desk", what, func(_ context.Context, _ *store.Tx, r *store.Record) error {
		r.Desk = desk
		return nil
	})
}

// Desks lists those that messages have been given to.
func (e *Engine) Desks(ctx context.Context) ([]string, error) { return e.store.Desks(ctx) }

// Confirm records that a person has compared a message's problems with its original.
func (e *Engine) Confirm(ctx context.Context, id message.ID, operator string) (view.Message, error) {
	return e.annotate(ctx, id, "confirmed", message.Phrasef("%s が原本と照合した", "%s checked it against the original", operator), func(ctx context.Context, tx *store.Tx, r *store.Record) error {
		if r.Checked, r.CheckedBy = len(r.Problems), operator; r.ReplacedBy != (message.ID{}) {
			return nil
		}
		return e.observe(ctx, tx, r)
	})
}

// Link marks a message as saying the same as another. Neither is dropped.
func (e *Engine) Link(ctx context.Context, id, other message.ID, operator string) (view.Message, error) {
	what := message.Phrasef("%s が、伝達 %s と同じ内容とした", "%s linked it to message %s as a look-alike", operator, other.String())
	return e.annotate(ctx, id, "linked", what, func(ctx context.Context, tx *store.Tx, r *store.Record) error {
		t, err := tx.Message(ctx, other)
		if errors.Is(err, store.ErrNotFound) || err == nil && (other == id || t.Drill != r.Drill) {
			return InvalidError{message.Phrase{JA: "別の伝達のIDを指定します。訓練と実災害は結べません", EN: "give the id of another message; a drill and a real one cannot be linked"}}
		}
		r.SimilarTo = other
		return err
	})
}

// Line is a line of the chronology that a person writes.
type Line struct {
	At     time.Time `json:"at"`
	From   string    `json:"from"`
	To     string    `json:"to"`
	Text   string    `json:"text"`
	Action string    `json:"action"`
	Drill  bool      `json:"drill"`
	// Key makes a repeat harmless.
	Key string `json:"key"`
}

// Write adds a line to the chronology. own is the writer's body, if not the gateway's.
func (e *Engine) Write(ctx context.Context, l Line, own, operator string) (view.Entry, error) {
	const maxName = 200
	now := e.clock.wall()
	switch {
	case strings.TrimSpace(l.Text) == "" || len(l.Text) > maxNote || len(l.Action) > maxNote || max(len(l.From), len(l.To), len(l.Key)) > maxName:
		return view.Entry{}, InvalidError{message.Phrase{JA: "内容は必須で、内容と対応は4 KiB、発と受は200バイトまでです", EN: "text is required; it and action are at most 4 KiB, and from, to and key 200 bytes"}}
	case l.At.After(now.Add(time.Minute)) || !l.At.IsZero() && l.At.Before(now.AddDate(-1, 0, 0)):
		return view.Entry{}, InvalidError{message.Phrase{JA: "時間は、過去1年以内で指定します", EN: "its time is within the past year"}}
	}
	id := func(written string) string {
		if body := e.directory().Find(written); body != nil {
			return body.ID
		}
		return strings.TrimSpace(written)
	}
	written := strings.TrimSpace(l.Text) + "（" + now.In(message.Japan).Format("1/2 15:04 ") + operator + "）"
	entry := store.Entry{At: cmp.Or(l.At, now), Kind: "manual", From: id(l.From), To: id(l.To), Phrase: message.Phrase{JA: written, EN: written}, Action: strings.TrimSpace(l.Action), Drill: l.Drill, Owner: own}
	return view.EntryOf(entry), e.write(ctx, func(ctx context.Context, tx *store.Tx) error {
		// All of the line counts: a page that was gone back to and changed still has its old key.
		if key := message.DeriveID([]byte("line"), []byte(operator), fmt.Appendf(nil, "%q %d %t", []string{l.Key, l.From, l.To, l.Text, l.Action}, l.At.Unix(), l.Drill)); l.Key != "" {
			if fresh, err := tx.AddOriginal(ctx, store.Original{ID: key, Case: key}); err != nil || !fresh {
				return err
			}
		}
		return e.chronicle(ctx, tx, entry)
	})
}
