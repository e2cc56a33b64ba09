package engine

import (
	"context"

	"github.com/rs/zerolog"

	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

const maxNotes = 1024

// note is a line for the log about a stored change. It holds ids only, never
// a person's words.
type note struct {
	id             message.ID
	kind, from, to string
}

// noteLevels lists the chronology's entries that are worth a line in the log.
var noteLevels = map[string]zerolog.Level{
	"received":                       zerolog.InfoLevel,
	string(routing.Escalated):        zerolog.InfoLevel,
	string(message.Acknowledged):     zerolog.InfoLevel,
	string(message.Accepted):         zerolog.InfoLevel,
	string(message.Declined):         zerolog.InfoLevel,
	string(message.Done):             zerolog.InfoLevel,
	string(message.Cancelled):        zerolog.InfoLevel,
	string(routing.Passed):           zerolog.InfoLevel,
	string(routing.Unmet):            zerolog.WarnLevel,
	"incident":                       zerolog.InfoLevel,
	string(routing.EntryBounced):     zerolog.WarnLevel,
	string(routing.EntryUnreachable): zerolog.WarnLevel,
	string(routing.EntryOverdue):     zerolog.WarnLevel,
	string(routing.EntryAbandoned):   zerolog.WarnLevel,
}

// logOnCommit queues a note, so that a slow log never holds up the store's one
// writer. If the queue is full the note is dropped: the chronology is the record.
func (e *Engine) logOnCommit(tx *store.Tx, entry store.Entry) {
	if _, notable := noteLevels[entry.Kind]; notable {
		n := note{entry.Case, entry.Kind, entry.From, entry.To}
		tx.OnCommit(func() {
			select {
			case e.notes <- n:
			default:
			}
		})
	}
}

func (e *Engine) writeNotes(ctx context.Context) {
	for ctx.Err() == nil || len(e.notes) > 0 {
		select {
		case <-ctx.Done():
		case n := <-e.notes:
			e.log.WithLevel(noteLevels[n.kind]).Stringer("id", n.id).Str("from", n.from).Str("to", n.to).Msg(n.kind)
		}
	}
}
