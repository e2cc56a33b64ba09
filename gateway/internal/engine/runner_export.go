package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"time"

	"denrei/codecs/faximage"
	"denrei/codecs/message"
	"denrei/codecs/paper"
	"denrei/codecs/wire"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/letter"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

const (
	// MaxImport bounds what a runner brings, and so what one is given.
	MaxImport  = 30 << 20
	mostSheets = faximage.MaxPages
	// Receipts for what a runner brought are offered to later ones for this long.
	runnerMemory = 7 * 24 * time.Hour
)

var runnerLink = &link{Channel: config.Channel{Name: routing.Runner}}

// Export is what a runner is to take.
type Export struct {
	To   string
	File []byte
	// Left counts what did not fit, and waits for the next trip.
	Items, Left int
	Messages    []message.ID
}

// Export gives what waits for a body as a sealed file or, with sheets, as a PDF.
func (e *Engine) Export(ctx context.Context, peer string, sheets bool, operator string) (Export, error) {
	body := e.directory().Find(peer)
	switch {
	case body == nil || body == e.node():
		return Export{}, InvalidError{message.Phrasef("「%s」は名簿にある他の機関ではありません", "%q is not another body in the directory", peer)}
	case !sheets && e.pairs()[body.ID] == nil:
		return Export{}, InvalidError{message.Phrasef("%[1]sにはゲートウェイがなく、ファイルを開けません。用紙で渡してください", "%[2]s has no gateway to open a file; export sheets", body.Name, body.ID)}
	}
	waiting, err := e.waitingFor(ctx, body.ID)
	if err != nil {
		return Export{}, err
	}
	pack := e.packFile
	if sheets {
		pack = e.packSheets
	}
	file, taken, err := pack(ctx, waiting)
	if err != nil {
		return Export{}, err
	}
	if len(taken) == 0 {
		return Export{}, ConflictError{message.Phrasef("%[1]sへ運ぶものはありません", "nothing waits for %[2]s", body.Name, body.ID)}
	}
	export := Export{To: body.ID, File: file, Items: len(taken), Left: len(waiting) - len(taken)}
	for _, o := range taken {
		export.Messages = append(export.Messages, o.Case)
	}
	return export, e.write(ctx, func(ctx context.Context, tx *store.Tx) (err error) {
		for _, o := range taken {
			if words := parcelWords[o.Parcel.Kind]; o.Parcel.Kind != routing.Receipt {
				what := message.Phrasef("%[1]s が、%[2]sへの%[3]sを伝令用に書き出した", "%[1]s exported %[5]s for a runner to take to %[4]s", operator, body.Name, words.JA, body.ID, words.EN)
				err = errors.Join(err, e.chronicle(ctx, tx, store.Entry{Case: o.Case, Kind: "exported", From: e.self, To: body.ID, Channel: routing.Runner, Phrase: what}))
			}
		}
		return err
	})
}

// waitingFor lists the most urgent first, and attachments last.
func (e *Engine) waitingFor(ctx context.Context, body string) (waiting []store.Outgoing, err error) {
	ids, err := e.store.RunnerCases(ctx, body, e.clock.now().Add(-runnerMemory))
	if err != nil {
		return nil, err
	}
	for _, id := range ids {
		c, err := e.store.Case(ctx, id)
		if err != nil {
			return nil, err
		}
		for _, send := range c.Waiting(body) {
			waiting = append(waiting, store.Outgoing{Case: id, Send: send})
		}
	}
	isFile := func(o store.Outgoing) int { return map[bool]int{true: 1}[o.Parcel.Kind == routing.File] }
	// Within a message the order stands, since a notice means nothing before its copy.
	slices.SortStableFunc(waiting, func(a, b store.Outgoing) int { return cmp.Or(isFile(a)-isFile(b), a.Priority.Rank()-b.Priority.Rank()) })
	return waiting, nil
}

func (e *Engine) packFile(ctx context.Context, waiting []store.Outgoing) (file []byte, taken []store.Outgoing, err error) {
	var carried wire.Carried
	room := MaxImport - 64<<10 // for the lengths between frames
	for _, o := range waiting {
		frame, err := rendering{e, o, runnerLink}.frame(ctx)
		if err != nil {
			return nil, nil, err
		}
		if len(frame) <= room && len(taken) < wire.MaxCarried {
			carried.Frames, taken, room = append(carried.Frames, frame), append(taken, o), room-len(frame)
		}
	}
	return carried.File(), taken, nil
}

// packSheets prints each message. For a gateway its codes hold the sealed
// frame, and a last sheet holds the receipts and notices.
func (e *Engine) packSheets(ctx context.Context, waiting []store.Outgoing) (file []byte, taken []store.Outgoing, err error) {
	var sheets []paper.Sheet
	var others wire.Carried
	for _, o := range waiting {
		var frame []byte
		if e.pairs()[o.Next] != nil && o.Parcel.Kind != routing.File {
			if frame, err = (rendering{e, o, runnerLink}).frame(ctx); err != nil {
				return nil, nil, err
			}
		}
		readable := o.Parcel.Kind == routing.Copy || o.Parcel.Kind == routing.Rest && o.Parcel.Fact.Kind == ""
		if more := (wire.Carried{Frames: append(slices.Clip(others.Frames), frame)}); frame != nil && !readable && len(more.Bytes(nil)) <= paper.MaxPayload {
			others, taken = more, append(taken, o)
		}
		if !readable || len(sheets) >= mostSheets {
			continue
		}
		sheet, err := e.runnerSheet(ctx, o)
		if err != nil {
			return nil, nil, err
		}
		if sealed := (wire.Carried{Frames: [][]byte{frame}}).Bytes(nil); frame != nil && len(sealed) <= paper.MaxPayload {
			sheet.Payload = sealed
		}
		sheets, taken = append(sheets, sheet), append(taken, o)
	}
	if len(others.Frames) > 0 {
		sheets = append(sheets, paper.Sheet{
			Message: &message.Message{Priority: message.A}, Title: "受領・応答の通知", From: e.node().Name, To: e.directory().NameOf(waiting[0].Next), Payload: others.Bytes(nil),
			Lead: []message.Phrase{message.Phrasef("QR コードに通知が %s 件あります。スキャンして伝令に取り込んでください", "Its codes hold %s notices. Scan it and import it.", strconv.Itoa(len(others.Frames)))},
		})
	}
	if len(sheets) > 0 {
		file, err = e.site.Print(sheets...)
	}
	return file, taken, err
}

func (e *Engine) runnerSheet(ctx context.Context, o store.Outgoing) (paper.Sheet, error) {
	t, err := e.store.Message(ctx, o.Case)
	if err != nil {
		return paper.Sheet{}, err
	}
	order := letter.Order{Site: e.view(), Self: e.self, Message: t, Parcel: o.Parcel, Deadline: e.clock.toWall(t.Case.Deadline())}
	err = e.write(ctx, func(ctx context.Context, tx *store.Tx) (err error) {
		order.Reference, err = tx.ReferenceFor(ctx, o.Case, o.Next)
		return err
	})
	return letter.Sheet(order, e.site.FaxNumber()), err
}
