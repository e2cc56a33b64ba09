package engine

import (
	"context"
	"errors"
	"strconv"
	"strings"

	"denrei/channels"
	"denrei/codecs/faximage"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/intake"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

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
