package engine

import (
	"cmp"
	"context"
	"errors"
	"math"
	"strconv"
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/gateway/internal/intake"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// Speaker is who does something to a message, and their remark.
type Speaker struct {
	// Body is given if it is not this gateway's own: the operator took it down by voice.
	Body   string `json:"body"`
	Person string `json:"person"`
	Note   string `json:"note"`
	// Revision is that of the message as the operator saw it. If it has moved on since, nothing is done.
	Revision *int `json:"revision"`
	// Own is the operator's body, if not the gateway's.
	Own string `json:"-"`
}

// current refuses what was decided on a message that someone else has since answered or handed on.
func (s Speaker) current(t store.Tracked) error {
	if s.Revision == nil || *s.Revision == t.Case.Revision() {
		return nil
	}
	return ConflictError{message.Phrase{JA: "開いている間に、別の人が回答か転送をしました。何も記録していません。今の状況を確認してから、やり直してください",
		EN: "someone else has answered it or handed it on since you opened it, so nothing was recorded; see how it stands, and try again"}}
}

func (e *Engine) identify(s Speaker, operator string) (Speaker, error) {
	const maxPerson = 200
	own := cmp.Or(s.Own, e.self)
	body := e.directory().Find(cmp.Or(s.Body, own))
	switch {
	case body == nil:
		return s, InvalidError{message.Phrasef("「%s」は名簿にありません", "%q is not in the directory", s.Body)}
	case len(s.Person) > maxPerson || len(s.Note) > maxNote:
		return s, InvalidError{message.Phrase{JA: "person は200バイト、note は4 KiBまでです", EN: "person is at most 200 bytes, and note 4 KiB"}}
	case body.ID != own:
		s.Person = strings.TrimSpace(s.Person + " 代行入力: " + operator)
	case s.Person != "":
		s.Person += " [" + operator + "]"
	default:
		s.Person = operator
	}
	s.Body, s.Note = body.ID, strings.TrimSpace(s.Note)
	return s, nil
}

// Response is what an operator records.
type Response struct {
	Response message.Response `json:"response"`
	Speaker
	// Items limits an acceptance to these.
	Items []Item `json:"items"`
}

// Item is one line of a request, from 1. With no quantity, it is all that was asked of it.
type Item struct {
	Item     int     `json:"item"`
	Quantity *uint32 `json:"quantity"`
}

func (r Response) shares(needs []form.Need) (map[uint32]uint32, error) {
	if r.Items == nil {
		return nil, nil
	}
	if r.Response != message.Accepted || len(r.Items) == 0 {
		return nil, message.Phrase{JA: "items は応諾のときに、1件以上を指定します", EN: "items go with an acceptance, and list at least one"}
	}
	shares := map[uint32]uint32{}
	for _, item := range r.Items {
		number := strconv.Itoa(item.Item)
		if item.Item < 1 || item.Item > len(needs) {
			return nil, message.Phrasef("この伝達に %s 番の項目はありません（全 %s 件）", "it has no item %s (it has %s)", number, strconv.Itoa(len(needs)))
		}
		need := needs[item.Item-1]
		if _, twice := shares[need.Key]; twice || item.Quantity != nil && *item.Quantity > need.Amount {
			return nil, message.Phrasef("%s 番の指定が重複しているか、要請の数（%s）を超えています", "item %s is repeated, or is more than was asked for (%s)", number, strconv.FormatUint(uint64(need.Amount), 10))
		}
		if shares[need.Key] = math.MaxUint32; item.Quantity != nil {
			shares[need.Key] = *item.Quantity
		}
	}
	return shares, nil
}

// Respond records a 了解, 応諾, 不可, 済 or 取消.
func (e *Engine) Respond(ctx context.Context, id message.ID, r Response, operator string) (view.Message, error) {
	if kind := routing.FactKind(r.Response); !(routing.Fact{Kind: kind}).IsResponse() || kind == routing.Supplied {
		return view.Message{}, InvalidError{message.Phrase{JA: "response は acknowledged・accepted・declined・done・cancelled のどれかです", EN: "response is acknowledged, accepted, declined, done or cancelled"}}
	}
	who, err := e.identify(r.Speaker, operator)
	if err != nil {
		return view.Message{}, err
	}
	return e.change(ctx, id, func(ctx context.Context, tx *store.Tx, t store.Tracked) error {
		shares, err := r.shares(e.view().Needs(t.Record))
		switch {
		case err != nil:
			return InvalidError{err}
		case r.Response != message.Acknowledged && r.current(t) != nil:
			return r.current(t)
		case t.Case.Cancelled() && r.Response == message.Accepted:
			return ConflictError{message.Phrase{JA: "この伝達は取り消されています", EN: "this message has been cancelled"}}
		}
		event := routing.Responded{Body: who.Body, Response: r.Response, Person: who.Person, Note: who.Note, Shares: shares, Operator: true}
		_, err = e.step(ctx, tx, id, event, cause{channel: "api"})
		switch {
		case !errors.Is(err, routing.ErrNotInvolved):
			return conflict(err)
		case r.Response == message.Cancelled:
			return ConflictError{message.Phrase{JA: "取り消せるのは発信元だけです。口頭で頼まれたときは、発信元を指定してください", EN: "only its sender can cancel it; if it asked by voice, name it"}}
		}
		return ConflictError{message.Phrase{
			JA: "発信元や宛先でない機関は、この伝達に応答できません。口頭で応答を受けたときは、応答した機関を指定してください",
			EN: "a sender cannot respond to its own message, nor an outsider to an order; for a response taken by voice, name the body that gave it",
		}}
	})
}

// conflict words routing's refusals.
func conflict(err error) error {
	for refusal, why := range map[error]message.Phrase{
		routing.ErrLimit:       {JA: "この伝達への応答が多すぎます", EN: "this message has too many responses"},
		routing.ErrTooLate:     {JA: "この伝達はすでに応諾されたか、終わっています", EN: "this message has been met or closed already"},
		routing.ErrNobody:      {JA: "回せる先がありません。宛先を指定してください（照会できるのは要請だけです）", EN: "there is nobody to hand it to; name a body (only a request has candidates)"},
		routing.ErrNotInvolved: {JA: "確認待ちの伝達、一斉連絡、報告の依頼は回せません", EN: "a message in review, an order to a group or a call for a report cannot be handed on"},
	} {
		if errors.Is(err, refusal) {
			return ConflictError{why}
		}
	}
	return err
}

// Handing is how a message is handed on.
type Handing string

// The ways to hand a message on.
const (
	Forward  Handing = "forward"  // to one body
	Escalate Handing = "escalate" // to the next tier
	Ask      Handing = "ask"      // to candidates, one after another
)

// Handover is an operator handing a message on.
type Handover struct {
	Speaker
	To intake.Names `json:"to"`
}

// HandOn forwards a message, escalates it or asks candidates for it.
func (e *Engine) HandOn(ctx context.Context, id message.ID, how Handing, h Handover, operator string) (view.Message, error) {
	who, err := e.identify(h.Speaker, operator)
	if err != nil {
		return view.Message{}, err
	}
	const mostAsked = 50
	if n := len(h.To); how == Forward && n != 1 || how == Escalate && n > 0 || n > mostAsked {
		return view.Message{}, InvalidError{message.Phrase{JA: "to は、転送では1件、上申では指定せず、照会では50件までです", EN: "to is one body to forward, none to escalate, and up to 50 to ask"}}
	}
	to, err := e.reader().Find(h.To)
	if err != nil {
		return view.Message{}, InvalidError{err}
	}
	return e.change(ctx, id, func(ctx context.Context, tx *store.Tx, t store.Tracked) error {
		if err := h.current(t); err != nil {
			return err
		}
		_, err := e.step(ctx, tx, id, routing.Forwarded{By: who.Body, To: to, Ask: how == Ask, Person: who.Person, Note: who.Note, Operator: true}, cause{channel: "api"})
		return conflict(err)
	})
}

// supersede cancels the message that a new one corrects, so that one need is never met twice.
func (e *Engine) supersede(ctx context.Context, tx *store.Tx, r *store.Record) error {
	if r.Corrects == (message.ID{}) {
		return nil
	}
	old, err := tx.Message(ctx, r.Corrects)
	if errors.Is(err, store.ErrNotFound) || err == nil && (old.From != r.From || r.From == "") {
		return nil
	} else if err != nil {
		return err
	}
	if old.ReplacedBy = r.ID; r.Proof != store.ByKey { // the sender's own gateway has cancelled it, and its notice follows
		event := routing.Responded{Body: r.From, Response: message.Cancelled, Operator: true, Note: "訂正のため取り消し、伝達 " + r.ID.String() + " として送り直しました。回答はそちらにお願いします"}
		if _, err := e.step(ctx, tx, old.ID, event, cause{channel: r.Via, original: r.ID}); err != nil && !errors.Is(err, routing.ErrLimit) {
			return err
		}
	}
	return tx.PutMessage(ctx, old.Record)
}
