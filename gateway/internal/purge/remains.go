package purge

import (
	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
)

// remains names what is kept rather than what goes, so that a field added to a record later is purged too.
func remains(r *store.Record, forms form.Set) *store.Record {
	kept := &store.Record{
		Message: message.Message{
			ID: r.ID, Form: r.Form, From: r.From, To: r.To, Text: store.Erased.String(), Priority: r.Priority, Drill: r.Drill, ReportedAt: r.ReportedAt, Automatic: r.Automatic,
			Topic: r.Topic, Copies: r.Copies, For: r.For, Group: r.Group, Corrects: r.Corrects, Unchanged: r.Unchanged, WrittenAt: r.WrittenAt, Call: r.Call, Incident: r.Incident,
		},
		Via: r.Via, ReceivedAt: r.ReceivedAt, Proof: r.Proof, Quiet: true, SimilarTo: r.SimilarTo, ReplyTo: r.ReplyTo, Depth: r.Depth, ReplacedBy: r.ReplacedBy, DKIM: r.DKIM, Seq: r.Seq,
	}
	if r.EnteredBy != nil {
		kept.EnteredBy = &message.Proxy{Body: r.EnteredBy.Body}
	}
	if f := forms.Find(r.Form); f != nil {
		kept.Fields = countable(f.Fields, r.Fields)
	}
	return kept
}

// countable leaves the counts, flags and choices that are not personal. People write names in any text.
func countable(fields []form.Field, values message.Fields) message.Fields {
	kept := message.Fields{}
	for _, field := range fields {
		if field.Personal {
			continue
		}
		switch value := values[field.ID].(type) {
		case message.Flag, message.Count:
			kept[field.ID] = value
		case message.Text:
			if field.Type == form.Choice {
				kept[field.ID] = value
			}
		case message.Rows:
			rows := make(message.Rows, len(value))
			for i, row := range value {
				rows[i] = countable(field.Columns, row)
			}
			kept[field.ID] = rows
		}
	}
	return kept
}
