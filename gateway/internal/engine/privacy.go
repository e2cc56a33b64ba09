package engine

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/intake"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// withholds is the least private thing that frames, or letters, may not carry on this link.
func (l *link) withholds(framed bool) routing.Privacy {
	switch traits := l.traits(); {
	case l.Narrow() == nil, framed && !traits.Amateur:
		return routing.Public
	case traits.FreeText:
		return routing.Personal
	}
	return routing.Worded
}

func (e *Engine) privacyOf(r *store.Record) routing.Privacy {
	f := e.view().Forms.Find(r.Form)
	switch {
	case (r.Call != nil || r.Incident != nil) && r.Subject+r.Text == "" && len(r.Problems)+len(r.Attachments)+len(r.Fields) == 0:
		return routing.Public
	case f != nil && f.HoldsPatients():
		return routing.Personal
	case len(r.Content) > 0 && len(r.Problems) > 0 && !bytes.Equal(r.Content, wire.Pack(&r.Message, e.view().Forms)):
		return routing.Personal // it has items that this gateway cannot read
	case f == nil, r.Subject != "", r.Text != "" && !r.Plain, len(r.Problems)+len(r.Attachments) > 0, len(f.WithoutPersonal(r.Fields)) < len(r.Fields):
		return routing.Worded
	}
	return routing.Public
}

// The methods below decide from the message itself, not from what routing
// decided: the settings may have changed while the send was queued.

func (r rendering) bars(privacy routing.Privacy) bool {
	least := r.link.withholds(r.Framed)
	return least != routing.Public && privacy >= least
}

// disclosed returns as much of a record as this send may carry.
func (r rendering) disclosed(whole *store.Record) *store.Record {
	privacy := r.privacyOf(whole)
	if !r.bars(max(privacy, routing.Worded)) || whole.Partial { // a partial one has crossed an open link as it is
		return whole
	}
	// Even where the fields hold all that the text says, a heading or a signature may stand in it.
	shown := *whole
	shown.Content, shown.Partial = nil, privacy != routing.Public
	shown.Subject, shown.Text, shown.Fields, shown.Problems, shown.Attachments = "", "", nil, nil, nil
	if by := whole.EnteredBy; by != nil {
		shown.EnteredBy = &message.Proxy{Body: by.Body}
	}
	// That a report may be about another body must go with it, or it would enter the picture as its sender's.
	if slices.ContainsFunc(whole.Problems, func(p message.Problem) bool { return p.Field == intake.SenderField }) {
		shown.Problems = []message.Problem{message.Problemf(intake.SenderField, "発信元を確認してください", "check who sent it")}
	}
	if f := r.view().Forms.Find(whole.Form); f != nil {
		shown.Fields = f.WithoutPersonal(whole.Fields)
	}
	return &shown
}

func (r rendering) disclosedNote(about *store.Record) string {
	if r.Parcel.Fact.Note != "" && r.bars(r.privacyOfWords(about)) {
		return routing.NoteWithheld
	}
	return r.Parcel.Fact.Note
}

// privacyOfWords is that of a note or an attachment that goes with a message.
func (e *Engine) privacyOfWords(about *store.Record) routing.Privacy {
	return max(e.privacyOf(about), routing.Worded)
}

var errUnfit = errors.New("this link is no longer fit for it")

// checkFit refuses a parcel that cannot go in part, and may not go whole.
func (r rendering) checkFit(ctx context.Context) error {
	if !r.bars(routing.Personal) {
		return nil
	}
	switch r.Parcel.Kind {
	case routing.Transit:
		sealed, err := r.store.Original(ctx, r.Case)
		if header, _ := wire.ReadHeader(sealed.Data); err == nil && !header.Clear {
			return errUnfit
		}
		return err
	case routing.File, routing.Rest:
		t, err := r.store.Message(ctx, r.Case)
		if err == nil && r.bars(r.privacyOfWords(t.Record)) {
			return errUnfit
		}
		return err
	default:
		return nil
	}
}
