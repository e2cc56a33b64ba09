package gateway

import (
	"time"

	"denrei/codecs/message"
	"denrei/codecs/paper"
	"denrei/gateway/internal/kit"
)

// Kit returns a facility's disaster folder as one PDF: whom to contact by which
// means, how to write and answer, and a blank sheet of some forms or, with none, of all.
// With no facility it is this gateway's own body.
func (g *Gateway) Kit(facility string, forms []string) (pdf []byte, warnings []message.Phrase, err error) {
	owner := g.site.Node
	if facility != "" {
		if owner = g.site.Directory.Find(facility); owner == nil {
			return nil, nil, message.Phrasef("「%s」は名簿にありません", "%q is not in the directory", facility)
		}
	}
	typeface, err := g.site.Typeface()
	if err != nil {
		return nil, nil, err
	}
	if !typeface.Japanese() { // its names and the words to answer with would be question marks
		return nil, nil, errNoFont
	}
	blanks, err := g.blanks(typeface, forms, []string{owner.ID})
	if err != nil {
		return nil, nil, err
	}
	if len(g.site.Entrances().Mail) == 0 {
		warnings = append(warnings, message.Phrase{JA: "メールを受ける回線がないため、メールの送り先を載せていません", EN: "no channel receives mail, so the folder gives no address to mail to"})
	}
	if g.site.FaxNumber() == "" {
		warnings = append(warnings, message.Phrase{JA: "FAX 番号がありません。名簿の自機関の行か fax.number に書いてください", EN: "the sheets bear no fax number; put one in this gateway's row, or under fax.number"})
	}
	pdf, err = paper.Join(typeface.Guide(kit.Guide(g.site, owner, time.Now())), blanks).PDF()
	return pdf, warnings, err
}

// Facilities lists the ids of the bodies that report their own state.
func (g *Gateway) Facilities() (ids []string) {
	for _, body := range g.site.Directory.Bodies() {
		if g.site.Region.IsFacility(body) {
			ids = append(ids, body.ID)
		}
	}
	return ids
}
