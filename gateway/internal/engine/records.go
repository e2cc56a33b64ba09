package engine

import (
	"context"
	"slices"

	"denrei/codecs/sheet"
	"denrei/gateway/internal/export"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// Table gives the chronology, the requests or the emis list: the real one or the drill's, as a body sees it or with "" whole.
func (e *Engine) Table(ctx context.Context, name, party string, drill bool) (table sheet.Table, err error) {
	switch name {
	case "emis":
		shown, errPicture := e.Picture(ctx, party, drill)
		table, err = export.Reentry(e.view(), shown), errPicture
	case "chronology", "requests":
		table, err = e.history(ctx, name == "requests", party, drill)
	default:
		return table, store.ErrNotFound
	}
	if drill {
		table = export.MarkDrill(table)
	}
	return table, err
}

func (e *Engine) history(ctx context.Context, requests bool, party string, drill bool) (sheet.Table, error) {
	const atOnce = 500
	var messages []view.Message
	byID := map[string]view.Message{}
	for filter := (store.Filter{Drill: &drill, Party: party, Limit: atOnce}); ; {
		page, next, err := e.Messages(ctx, filter)
		if err != nil {
			return sheet.Table{}, err
		}
		for _, m := range page {
			m.Text, m.Lines, m.Holders = "", nil, nil
			messages, byID[m.ID.String()] = append(messages, m), m
		}
		if filter.Before = next; next == 0 {
			break
		}
	}
	slices.Reverse(messages)
	var entries []view.Entry
	for after := int64(0); ; {
		page, next, err := e.Chronology(ctx, store.Lines{From: after, Drill: &drill, Party: party, Limit: atOnce})
		if err != nil {
			return sheet.Table{}, err
		}
		// Each attempt also has a line for how it ended.
		entries = append(entries, slices.DeleteFunc(page, func(entry view.Entry) bool { return entry.Kind == string(routing.EntryAttempt) })...)
		if after = next; next == 0 {
			break
		}
	}
	if requests {
		return export.Requests(e.view(), messages, entries), nil
	}
	return export.Chronology(e.view(), entries, byID), nil
}
