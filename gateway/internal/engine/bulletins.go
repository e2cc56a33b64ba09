package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"denrei/channels"
	"denrei/codecs/jma"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/gateway/internal/picture"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
)

// bulletinIn finds an earthquake bulletin in a mail's text or attachments.
func bulletinIn(m *mail.Mail) *jma.Bulletin {
	documents := [][]byte{[]byte(m.Text)}
	for _, file := range m.Attachments {
		documents = append(documents, file.Data)
	}
	for _, document := range documents {
		if m.Failure == nil && jma.Is(document) {
			if b, err := jma.Read(document); err == nil {
				return b
			}
		}
	}
	return nil
}

// Bulletin takes in a JMA earthquake bulletin from an operator or a system with a token.
func (e *Engine) Bulletin(ctx context.Context, data []byte) (result view.Bulletin, err error) {
	b, err := jma.Read(data)
	if err != nil {
		return result, InvalidError{err}
	}
	err = e.write(ctx, func(ctx context.Context, tx *store.Tx) (err error) {
		result, err = host{e, "api"}.takeBulletin(ctx, tx, b, channels.Inbound{Format: channels.Text, Data: data}, true)
		return err
	})
	if i, open := e.incident(b.Status == jma.Drill); open {
		result.Incident = e.view().Incident(i)
	}
	return result, err
}

// readBulletin acts on a stranger's only by asking a person, since opening an incident writes to every facility.
func (h host) readBulletin(b *jma.Bulletin, in channels.Inbound, source string, inDirectory bool) store.Work {
	trusted := inDirectory || slices.ContainsFunc(h.site.BulletinsFrom, func(listed string) bool { return strings.EqualFold(listed, source) })
	in.Sender = source
	return func(ctx context.Context, tx *store.Tx) error {
		if !trusted && !h.limiter.allow("", message.A) {
			return channels.ErrBusy
		}
		_, err := h.takeBulletin(ctx, tx, b, in, trusted)
		return err
	}
}

// quake is one bulletin being acted on.
type quake struct {
	host
	*jma.Bulletin
	in       channels.Inbound
	original message.ID
	drill    bool
}

func (h host) takeBulletin(ctx context.Context, tx *store.Tx, b *jma.Bulletin, in channels.Inbound, trusted bool) (view.Bulletin, error) {
	q := quake{h, b, in, message.DeriveID([]byte("bulletin"), in.Data), b.Status == jma.Drill}
	if _, err := tx.AddOriginal(ctx, store.Original{ID: q.original, Case: q.original, Format: in.Format, Data: in.Data}); err != nil {
		return view.Bulletin{}, err
	}
	result, why, err := q.judge(ctx, tx, trusted)
	if result == "review" {
		err = errors.Join(err, q.askOperator(ctx, tx, why))
	}
	line := message.Phrasef("気象庁の地震情報 %[1]s: %[2]s", "JMA bulletin %[1]s: %[3]s", clip(b.EventID, 40), why.JA, why.EN)
	return view.Bulletin{Result: result, Reason: why.JA, ReasonEN: why.EN}, errors.Join(err, h.noteIncident(ctx, tx, q.drill, q.original, line))
}

func (q quake) memo() string {
	return "jma " + map[bool]string{true: "drill "}[q.drill] + message.DeriveID([]byte(q.EventID)).String()
}

func (q quake) judge(ctx context.Context, tx *store.Tx, trusted bool) (result string, why message.Phrase, err error) {
	at := q.site.Activation
	observed, reached := q.Reaches(at.Intensity, at.Areas, at.Except)
	all, errAll := tx.Incidents(ctx)
	// The memo of an event is "acted", or the time of its cancellation.
	memo, errMemo := tx.Memo(ctx, q.memo())
	cancelledAt, _ := time.Parse(time.RFC3339, memo)
	i, open := openIn(all, q.drill)
	switch err = errors.Join(errAll, errMemo); {
	case err != nil:
		return "", why, err
	case q.Status == jma.Test:
		return "noted", message.Phrase{JA: "試験の電文です", EN: "it is a test"}, nil
	case q.Cancelled && trusted:
		return q.cancel(ctx, tx, i, memo == "acted")
	case memo == "acted" || !q.IssuedAt.After(cancelledAt) && !cancelledAt.IsZero():
		return "noted", message.Phrase{JA: "対応済みか、取り消された地震です", EN: "its earthquake has been acted on, or cancelled"}, nil
	case at.Intensity == "" || !reached && !q.Unheard(at.Areas, at.Except):
		return "noted", message.Phrasef("管内の震度（%[1]s）は基準に達しません", "the intensity here (%[2]s) is below the threshold", cmp.Or(observed, "なし"), cmp.Or(observed, "none")), nil
	case !trusted:
		return "review", message.Phrasef("基準に関わる地震情報ですが、差出人「%s」は名簿にも jma.from にもありません。確かめて、災害対応を開始してください",
			"it may reach the threshold, but its source %q is neither in the directory nor under jma.from; check it, and open an incident", clip(q.in.Sender, 200)), nil
	case !reached:
		return "review", message.Phrase{
			JA: "管内に「震度5弱以上未入電」の地点があります。災害対応を開始するか判断してください", EN: "a station here is presumed at 5- or more and has not been heard; decide whether to open an incident",
		}, nil
	}
	why = message.Phrasef("管内で震度 %s", "intensity %s here", observed)
	struck := cmp.Or(q.OriginTime, q.clock.wall())
	if result = "called"; !open {
		result, i = "opened", q.newIncident(all, q.drill, clip(strings.TrimSpace(q.Epicentre+" "+struck.In(message.Japan).Format("1月2日 15:04の地震")), 190))
	}
	// What was reported before the shaking does not answer for it.
	if i.CalledSince = q.clock.wall(); struck.Before(i.CalledSince) {
		i.CalledSince = slices.MaxFunc([]time.Time{struck, i.Since}, time.Time.Compare)
	}
	if i.Event = ""; open {
		err = q.callRoll(ctx, tx, &i)
	} else {
		i.Event = q.EventID
		err = q.openIncident(ctx, tx, &i, why)
	}
	return result, why, errors.Join(err, tx.PutMemo(ctx, q.memo(), "acted"))
}

// cancel closes an incident that stands on this bulletin alone.
func (q quake) cancel(ctx context.Context, tx *store.Tx, i store.Incident, acted bool) (result string, why message.Phrase, err error) {
	why = message.Phrase{JA: "気象庁が取り消しました", EN: "JMA has cancelled it"}
	if err := tx.PutMemo(ctx, q.memo(), cmp.Or(q.IssuedAt, q.clock.wall()).Format(time.RFC3339)); err != nil || !acted || i.OpenedAt.IsZero() {
		return "noted", why, err
	}
	facilities, err := q.facilities(ctx, tx.Queries, q.self, i, q.drill)
	if i.Event != q.EventID || slices.ContainsFunc(facilities, func(f picture.Facility) bool { return f.Condition == picture.NeedsSupport }) {
		return "review", message.Phrase{JA: "気象庁が地震情報を取り消しました。災害対応は続けています。終了するか判断してください", EN: "JMA has cancelled its bulletin, and the incident goes on; decide whether to close it"}, err
	}
	return "closed", why, errors.Join(err, q.closeIncident(ctx, tx, &i, why))
}

// askOperator holds one message for each earthquake and reason, however many bulletins follow.
func (q quake) askOperator(ctx context.Context, tx *store.Tx, why message.Phrase) error {
	r := &store.Record{Via: q.channel, ReceivedAt: q.clock.wall(), Source: q.in.Sender, Quiet: true}
	r.Message = message.Message{
		ID: message.DeriveID([]byte(q.memo()), []byte(why.EN)), Subject: clip("気象庁の地震情報 "+q.Epicentre, 200), Priority: message.S, Drill: q.drill, Problems: []message.Problem{{Phrase: why}},
	}
	if fresh, err := tx.AddOriginal(ctx, store.Original{ID: r.ID, Case: r.ID, Format: q.in.Format, Data: q.in.Data}); err != nil || !fresh {
		return err
	}
	return q.submit(ctx, tx, r)
}
