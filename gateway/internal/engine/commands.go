package engine

import (
	"context"
	"errors"
	"slices"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/gateway/internal/intake"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// InvalidError is a request that is wrong in itself.
type InvalidError struct{ error }

// Invalid makes one.
func Invalid(why error) error { return InvalidError{why} }

// Unwrap gives the cause, which is usually a message.Phrase.
func (e InvalidError) Unwrap() error { return e.error }

// ConflictError is a request that does not fit how the message stands.
type ConflictError struct{ error }

// Unwrap gives the cause.
func (e ConflictError) Unwrap() error { return e.error }

// ErrForbidden is the answer to what an operator's role or body does not allow.
var ErrForbidden = errors.New("engine: forbidden")

// Submit sends JSON as this gateway's own body, or as one whose call was taken down. operator is who is signed in.
func (e *Engine) Submit(ctx context.Context, data []byte, operator string) (view.Message, error) {
	return e.SubmitAs(ctx, e.self, data, operator)
}

// SubmitAs is Submit for the staff of any body. Another than the gateway's own may enter only for those beneath it.
func (e *Engine) SubmitAs(ctx context.Context, own string, data []byte, operator string) (view.Message, error) {
	directory := e.directory()
	if directory.Body(own) == nil {
		return view.Message{}, ErrForbidden
	}
	r, byVoice, err := e.reader().Entered(data, directory.Body(own), e.clock.wall())
	if err != nil {
		return view.Message{}, InvalidError{err}
	}
	if !e.mayEnterFor(own, r.From) {
		return view.Message{}, ErrForbidden
	}
	r.Via, r.Proof, r.Source = "api", store.ByToken, operator
	if byVoice {
		r.Via, r.Proof = "voice", store.ByOperator
		r.EnteredBy = &message.Proxy{Body: own, Person: operator}
	}
	err = e.write(ctx, func(ctx context.Context, tx *store.Tx) error {
		if err := e.admit(ctx, tx, r, r.ID, channels.Inbound{Format: channels.JSON, Data: data}); err != nil {
			return err
		}
		if r.Corrects != (message.ID{}) {
			switch old, err := tx.Message(ctx, r.Corrects); {
			case errors.Is(err, store.ErrNotFound), err == nil && old.From != r.From:
				return InvalidError{message.Phrase{JA: "corrects は、同じ発信元の伝達のIDです。他の機関の伝達なら from も指定します", EN: "corrects is the id of a message from the same sender; for another body's, give from too"}}
			case err != nil:
				return err
			case old.ReplacedBy != message.ID{}:
				return ConflictError{message.Phrasef("この伝達はすでに %s に置き換わっています", "that message has been replaced already, by %s", old.ReplacedBy.String())}
			case old.Drill != r.Drill:
				return InvalidError{message.Phrase{JA: "訓練の伝達は訓練で、実災害の伝達は実災害で訂正します", EN: "a correction must be a drill if, and only if, the message was"}}
			default:
				r.Quiet = old.Quiet // a sender that wrote by mail still gets its answers there
			}
		}
		return e.submit(ctx, tx, r)
	})
	if err != nil && !errors.Is(err, errRepeat) {
		return view.Message{}, err
	}
	return e.Message(ctx, r.ID)
}

func (e *Engine) mayEnterFor(own, sender string) bool {
	body := e.directory().Body(sender)
	return own == e.self || own == sender || body != nil && e.directory().IsBeneath(body, own)
}

// Assign names the sender of a message that waits for review, and so routes it.
func (e *Engine) Assign(ctx context.Context, id message.ID, sender, operator string) (view.Message, error) {
	body := e.directory().Find(sender)
	if body == nil {
		return view.Message{}, InvalidError{message.Phrasef("「%s」は名簿にありません", "%q is not in the directory", sender)}
	}
	return e.change(ctx, id, func(ctx context.Context, tx *store.Tx, t store.Tracked) error {
		if t.Case.State() != routing.Review {
			return ConflictError{message.Phrase{JA: "この伝達は確認待ちではありません", EN: "this message does not wait for review"}}
		}
		t.From, t.Proof, t.Automatic = body.ID, store.ByOperator, "" // a person vouches for it
		t.Problems, t.Checked = slices.DeleteFunc(t.Problems, func(p message.Problem) bool { return p.Field == intake.SenderField }), 0
		e.reader().Address(t.Record)
		what := message.Phrasef("%[1]s が発信元を%[2]sと確認", "%[1]s named the sender as %[3]s", operator, body.Name, body.ID)
		return errors.Join(
			tx.PutMessage(ctx, t.Record),
			e.chronicle(ctx, tx, store.Entry{Case: id, Kind: "assigned", From: e.self, To: body.ID, Channel: "api", Phrase: what}),
			e.route(ctx, tx, t.Record))
	})
}

// Fetch lets a message's attachments take narrow links, and asks for those that are not here.
func (e *Engine) Fetch(ctx context.Context, id message.ID, operator string) (view.Message, error) {
	return e.change(ctx, id, func(ctx context.Context, tx *store.Tx, t store.Tracked) error {
		if len(t.Attachments) == 0 {
			return ConflictError{message.Phrase{JA: "この伝達に添付ファイルはありません", EN: "this message has no attachment"}}
		}
		what := message.Phrasef("%s が、添付ファイルを無線や衛星でも送るよう指示", "%s asked for the attachments, over radio or satellite too", operator)
		if err := e.chronicle(ctx, tx, store.Entry{Case: id, Kind: "fetch", From: e.self, Channel: "api", Phrase: what}); err != nil {
			return err
		}
		_, err := e.step(ctx, tx, id, routing.FilesWanted{Listed: len(t.Attachments)}, cause{})
		return err
	})
}

// change runs work on a stored message, and shows the message afterwards.
func (e *Engine) change(ctx context.Context, id message.ID, work func(context.Context, *store.Tx, store.Tracked) error) (view.Message, error) {
	err := e.write(ctx, func(ctx context.Context, tx *store.Tx) error {
		t, err := tx.Message(ctx, id)
		if err != nil {
			return err
		}
		return work(ctx, tx, t)
	})
	if err != nil {
		return view.Message{}, err
	}
	return e.Message(ctx, id)
}
