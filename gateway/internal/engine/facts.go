package engine

import (
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/routing"
)

// wireNews gives each kind of fact its number on the wire.
var wireNews = map[routing.FactKind]wire.News{
	routing.Taken:                          wire.Taken,
	routing.Escalated:                      wire.Escalated,
	routing.FactKind(message.Acknowledged): wire.Acknowledged,
	routing.FactKind(message.Accepted):     wire.Accepted,
	routing.FactKind(message.Declined):     wire.Declined,
	routing.FactKind(message.Done):         wire.Done,
	routing.FactKind(message.Cancelled):    wire.Cancelled,
	routing.Supplied:                       wire.Supplied,
	routing.Passed:                         wire.Passed,
	routing.Asked:                          wire.Asked,
	routing.Unmet:                          wire.Unmet,
}

func noticeOf(f routing.Fact, addressee string) wire.Notice {
	n := wire.Notice{News: wireNews[f.Kind], Addressee: wire.NameOf(addressee), Body: wire.NameOf(f.Body), Serial: f.Serial, Person: f.Person, Note: f.Note, Shares: f.Shares.Amounts()}
	if f.By != "" {
		n.By = wire.NameOf(f.By)
	}
	if n.Note == routing.NoteWithheld {
		n.Note, n.Partial = "", true
	}
	return n
}

func (e *Engine) factOf(n wire.Notice) routing.Fact {
	f := routing.Fact{Body: e.directory().IDOf(n.Body), Serial: n.Serial, Person: n.Person, Note: n.Note, Shares: routing.SharesOf(n.Shares)}
	if n.By != (wire.Name{}) {
		f.By = e.directory().IDOf(n.By)
	}
	if n.Partial {
		f.Note = routing.NoteWithheld
	}
	for kind, news := range wireNews {
		if news == n.News {
			f.Kind = kind
		}
	}
	return f
}
