// Package kit words the pages that open a facility's disaster folder. They are
// read when nothing else works, so they hold every address themselves.
package kit

import (
	"slices"
	"strings"
	"time"

	"denrei/codecs/message"
	"denrei/codecs/paper"
	"denrei/gateway/internal/config"
	"denrei/routing"
)

type (
	phrase = message.Phrase
	row    = paper.GuideRow
)

type folder struct {
	*config.Site
	owner     *routing.Body
	entrances config.Entrances
}

// Guide tells a body whom to contact by which means, and how to write and answer.
func Guide(site *config.Site, owner *routing.Body, printed time.Time) paper.Guide {
	f := folder{site, owner, site.Entrances()}
	addressees, line, others := f.addressees()
	sections := []paper.Section{
		f.duties(), f.means(), addressees,
		f.contacts(phrase{JA: "連絡先：つながらなければ次の機関へ", EN: "Contacts: if one is silent, try the next"}, line),
		f.contacts(phrase{JA: "そのほかの連絡先", EN: "Other contacts"}, others),
		f.writing(), f.answering(), f.deadlines(),
	}
	return paper.Guide{
		Title: phrase{JA: "災害時連絡ファイル", EN: "Disaster folder"}, For: owner.Name,
		Footer:   printed.In(message.Japan).Format("2006-01-02") + "  " + site.Node.Name + "  ID: " + owner.ID,
		Sections: slices.DeleteFunc(sections, func(s paper.Section) bool { return len(s.Rows) == 0 }),
	}
}

// asIs is for names and addresses, which have no translation.
func asIs(lines ...string) phrase { return phrase{JA: strings.Join(lines, "\n")} }

func (f folder) name(id string) string { return f.Directory.NameOf(id) }
