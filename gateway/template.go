package gateway

import (
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/codecs/sheet"
	"denrei/gateway/internal/letter"
)

// Template returns some forms, or with none all, to be filled in: as mail text
// or as a workbook. facility, if given, is put in as the sender.
func (g *Gateway) Template(ids []string, facility string, workbook bool) ([]byte, error) {
	forms := g.site.Region.Forms()
	if len(ids) > 0 {
		forms = form.Set{}
	}
	for _, id := range ids {
		if f := g.site.Region.Forms().Find(id); f == nil {
			return nil, g.noForm(id)
		} else if forms.Find(id) == nil {
			forms = append(forms, *f)
		}
	}
	var senders []string
	own := g.site.Directory.Find(facility)
	if own == nil && facility != "" {
		return nil, message.Phrasef("「%s」は名簿にありません", "%q is not in the directory", facility)
	}
	for _, body := range g.site.Directory.Bodies() {
		if own == nil || body == own {
			senders = append(senders, body.Name)
		}
	}
	if workbook {
		return sheet.Template(forms, senders)
	}
	var texts []string
	for i := range forms {
		texts = append(texts, letter.Template(&forms[i], map[bool]string{true: senders[0]}[own != nil], false)+"\n")
	}
	return []byte(strings.Join(texts, "\n")), nil
}
