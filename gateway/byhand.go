package gateway

import (
	"context"
	"encoding/json"
	"slices"

	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/paper"
	"denrei/gateway/internal/letter"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

var errNoFont = message.Phrase{
	JA: "日本語フォントが見つからず、用紙に日本語を印字できません。fonts-ipaexfont-gothic を入れるか、fax.font で指定してください",
	EN: "no Japanese font was found, so sheets show no Japanese; install fonts-ipaexfont-gothic, or name one under fax.font",
}

// readOwn is read for a message that is about to be passed on by hand. A text that names no sender is this gateway's own.
func (g *Gateway) readOwn(ctx context.Context, name string, file []byte) (*store.Record, error) {
	r, err := g.read(ctx, name, file)
	if err == nil {
		g.reader().Adopt(r, g.site.Node)
		// The same words without a time, printed again tomorrow, are another report.
		if r.ReportedAt.IsZero() && !mail.Is(file) && len(r.Attachments) == 0 {
			r.ID = message.NewID()
		}
	}
	return r, err
}

func (g *Gateway) fontWarnings() []message.Phrase {
	if typeface, err := g.site.Typeface(); err == nil && !typeface.Japanese() {
		return []message.Phrase{errNoFont}
	}
	return nil
}

// Print returns the message in a file as a filled-in sheet, in PDF.
func (g *Gateway) Print(ctx context.Context, name string, file []byte) (pdf []byte, warnings []message.Phrase, err error) {
	r, err := g.readOwn(ctx, name, file)
	if err != nil {
		return nil, nil, err
	}
	for _, p := range r.Problems {
		warnings = append(warnings, p.Phrase)
	}
	pdf, err = g.site.Print(letter.Printed(g.view(), r))
	return pdf, append(warnings, g.fontWarnings()...), err
}

// PrintBlank returns one PDF with a blank sheet of each form for each facility.
// With no facility it is this gateway's own body; the word all means every one.
func (g *Gateway) PrintBlank(forms, facilities []string) (pdf []byte, warnings []message.Phrase, err error) {
	typeface, err := g.site.Typeface()
	if err != nil {
		return nil, nil, err
	}
	blanks, err := g.blanks(typeface, forms, facilities)
	if err != nil {
		return nil, nil, err
	}
	pdf, err = blanks.PDF()
	return pdf, g.fontWarnings(), err
}

func (g *Gateway) blanks(typeface *paper.Typeface, forms, facilities []string) (*paper.Document, error) {
	if forms = slices.DeleteFunc(slices.Clone(forms), func(id string) bool { return id == "" }); len(forms) == 0 || slices.Equal(forms, []string{"all"}) {
		forms = g.formIDs()
	}
	if len(facilities) == 0 {
		facilities = []string{g.site.Node.ID}
	} else if slices.Equal(facilities, []string{"all"}) && g.site.Directory.Find("all") == nil {
		facilities = nil
		for _, body := range g.site.Directory.Bodies() {
			facilities = append(facilities, body.ID)
		}
	}
	var documents []*paper.Document
	for _, facility := range facilities {
		for _, form := range forms {
			plan, _, err := g.Plan(facility, "", routing.Matter{Form: form})
			if err != nil {
				return nil, err
			}
			body := g.site.Directory.Find(facility)
			document, err := typeface.Blank(paper.Blank{
				Form: g.site.Region.Forms().Find(form), Facility: body.ID, FacilityName: body.Name, To: letter.Names(g.view(), plan.To), FaxTo: g.site.FaxNumber(),
			})
			if err != nil {
				return nil, err
			}
			documents = append(documents, document)
		}
	}
	return paper.Join(documents...), nil
}

// Code returns the message in a file as digits and a script to read aloud, as the API's JSON.
func (g *Gateway) Code(ctx context.Context, name string, file []byte) (json.RawMessage, error) {
	r, err := g.readOwn(ctx, name, file)
	if err != nil {
		return nil, err
	}
	spoken, err := letter.Spoken(g.view(), r)
	if err != nil {
		return nil, err
	}
	return json.Marshal(spoken)
}
