package wire

import (
	"time"

	"denrei/codecs/message"
)

// The items of content that say how a message is to be handled.
const (
	contentTopic     = 9
	contentCopies    = 10
	contentFor       = 11
	contentGroup     = 12
	contentCorrects  = 13
	contentProxy     = 14
	contentUnchanged = 15
	contentWritten   = 16
	contentCall      = 17
	contentIncident  = 18
)

func (w *items) moment(number uint32, t time.Time) { w.count(number, int(t.Unix()-epoch)) }

func (l list) moment(number uint32) time.Time {
	if seconds := l.count(number); seconds > 0 {
		return time.Unix(epoch+int64(seconds), 0).In(message.Japan)
	}
	return time.Time{}
}

func (w *items) bodies(number uint32, ids ...string) {
	var names []Name
	for _, id := range ids {
		if id != "" {
			names = append(names, NameOf(id))
		}
	}
	w.names(number, names)
}

// bodies gives stand-in ids, which a directory resolves.
func (l list) bodies(number uint32) (ids []string) {
	for _, name := range l.names(number) {
		ids = append(ids, name.String())
	}
	return ids
}

func (l list) body(number uint32) string { return append(l.bodies(number), "")[0] }

func (l list) id(number uint32) (id message.ID) {
	copy(id[:], l.bytes(number))
	return id
}

func (w *items) handling(m *message.Message) {
	w.text(contentTopic, m.Topic)
	w.bodies(contentCopies, m.Copies...)
	w.bodies(contentFor, m.For)
	w.mark(contentGroup, m.Group)
	if m.Corrects != (message.ID{}) {
		w.bytes(contentCorrects, m.Corrects[:])
	}
	if p := m.EnteredBy; p != nil {
		var entry items
		entry.bodies(1, p.Body)
		entry.text(2, p.Person)
		w.bytes(contentProxy, entry)
	}
	w.mark(contentUnchanged, m.Unchanged)
	if !m.WrittenAt.IsZero() {
		w.moment(contentWritten, m.WrittenAt)
	}
	if c := m.Call; c != nil {
		var entry items
		entry.text(1, c.Form)
		entry.count(2, int(c.Within/time.Second))
		if entry.text(3, c.Duty); c.Duty != "" {
			entry.moment(4, c.PeriodEnd)
		}
		w.bytes(contentCall, entry)
	}
	if i := m.Incident; i != nil {
		var entry items
		entry.bytes(1, i.ID[:])
		entry.text(2, i.Name)
		entry.text(3, i.Phase)
		entry.moment(4, i.Since)
		entry.mark(5, i.Closed)
		entry.count(6, i.Serial)
		w.bytes(contentIncident, entry)
	}
}

func (l list) handling(m *message.Message) {
	m.Topic, m.Copies, m.For, m.Group = l.text(contentTopic), l.bodies(contentCopies), l.body(contentFor), l.flag(contentGroup)
	m.Corrects, m.Unchanged, m.WrittenAt = l.id(contentCorrects), l.flag(contentUnchanged), l.moment(contentWritten)
	for _, entry := range l.each(contentProxy) {
		m.EnteredBy = &message.Proxy{Body: entry.body(1), Person: entry.text(2)}
	}
	for _, entry := range l.each(contentCall) {
		within := min(max(time.Duration(entry.count(2))*time.Second, time.Minute), 7*24*time.Hour)
		m.Call = &message.Call{Form: entry.text(1), Within: within, Duty: entry.text(3), PeriodEnd: entry.moment(4)}
	}
	for _, entry := range l.each(contentIncident) {
		m.Incident = &message.Incident{ID: entry.id(1), Name: entry.text(2), Phase: entry.text(3), Since: entry.moment(4), Closed: entry.flag(5), Serial: entry.count(6)}
	}
}
