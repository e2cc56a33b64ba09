package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"denrei/channels"
	"denrei/codecs/faximage"
	"denrei/codecs/message"
	"denrei/codecs/paper"
	"denrei/codecs/wire"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/intake"
	"denrei/gateway/internal/letter"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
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

// Import takes in a runner's file, or a scan of sheets. Doing so again changes nothing.
func (e *Engine) Import(ctx context.Context, file []byte) (view.Import, error) {
	h, result := host{e, routing.Runner}, view.Import{Warnings: []string{}}
	original := store.Original{ID: message.DeriveID([]byte("picture"), file), Format: channels.Picture, Data: file}
	original.Case = original.ID
	e.importing.Lock()
	defer e.importing.Unlock()
	var err error
	if result.Repeat, err = e.store.HasOriginal(ctx, original.ID); result.Repeat || err != nil {
		return result, err
	}
	work := func(context.Context, *store.Tx) error { return nil }
	if carried, isRunners := wire.CutRunnerFile(file); isRunners {
		original.Data = nil // each frame is kept with its message
		err = h.importFrames(ctx, carried, &result)
	} else if faximage.Type(file) != "" {
		_, ending, _ := strings.Cut(faximage.Type(file), "/")
		pictures := intake.Picture("scan."+ending, file, e.clock.wall())
		pictures.Via = routing.Runner
		sheets := e.decode(ctx, pictures)
		for _, p := range pictures.Problems {
			result.Warnings = append(result.Warnings, p.String())
		}
		if result.Items, err = len(sheets), ctx.Err(); err == nil {
			work, err = h.takeSheets(ctx, pictures, sheets, original, false)
		}
	} else {
		err = InvalidError{message.Phrase{JA: "伝令のファイルでも、用紙の画像（PDF・TIFF・PNG・JPEG）でもありません", EN: "it is neither a runner's file nor a scan in PDF, TIFF, PNG or JPEG"}}
	}
	if err != nil {
		return result, err
	}
	return result, e.write(ctx, func(ctx context.Context, tx *store.Tx) error {
		if err := work(ctx, tx); err != nil {
			return err
		}
		_, err := tx.AddOriginal(ctx, original)
		return err
	})
}

// importFrames stores all that is whole and authentic, even when it then says that the rest is not.
func (h host) importFrames(ctx context.Context, data []byte, result *view.Import) error {
	carried, errRead := wire.ReadCarried(data, nil)
	var refusal error
	for _, frame := range carried.Frames {
		if _, err := h.open(frame); err != nil {
			refusal = err
			continue
		}
		if err := h.Receive(ctx, channels.Inbound{Format: channels.Frame, Data: frame}); err != nil {
			return err
		}
		result.Items++
	}
	if refusal == nil && (errRead != nil || len(carried.Frames) == 0) {
		refusal = message.Phrase{JA: "ファイルが途中で切れているか、壊れています。コピーし直してください", EN: "the file is cut short or damaged; copy it again"}
	}
	if why, refused := errors.AsType[message.Phrase](refusal); refused {
		count := strconv.Itoa(result.Items)
		return InvalidError{message.Phrase{JA: why.JA + "（取り込めたのは " + count + " 件）", EN: why.EN + " (" + count + " items were imported)"}}
	}
	return nil
}
