package config

import (
	"cmp"
	"path/filepath"
	"regexp"
	"strconv"
	"sync"

	"denrei/channels"
	"denrei/channels/fax"
	"denrei/codecs/faxmail"
	"denrei/codecs/paper"
)

// paperSettings is the top-level fax section, which holds for every channel.
type paperSettings struct {
	Number   string `yaml:"number"`
	Font     string `yaml:"font"`
	OCR      *bool  `yaml:"ocr"`
	Patterns []struct {
		Name    string `yaml:"name"`
		From    string `yaml:"from"`
		Subject string `yaml:"subject"`
		Number  string `yaml:"number"`
		Pages   string `yaml:"pages"`
		Failed  string `yaml:"failed"`
		Partial string `yaml:"partial"`
	} `yaml:"patterns"`
}

func (site *Site) readPaper() {
	f, s := site.file, site.settings.Fax
	site.OCR = s.OCR == nil || *s.OCR
	font := ""
	if s.Font != "" {
		font = f.resolve(s.Font)
	}
	site.Typeface = sync.OnceValues(func() (*paper.Typeface, error) { return paper.LoadTypeface(font) })
	for i, written := range s.Patterns {
		key := "fax.patterns." + strconv.Itoa(i)
		compile := func(name, pattern string, groups int) *regexp.Regexp {
			if pattern == "" {
				return nil
			}
			compiled, err := regexp.Compile("(?im)" + pattern)
			if err != nil {
				f.fault(key+"."+name, "正規表現として読めません%.0s", "it is not a regular expression: %s", err.Error())
			} else if compiled.NumSubexp() < groups {
				f.fault(key+"."+name, "取り出す部分を ( ) で囲みます", "put the part to take in ( )")
			}
			return compiled
		}
		p := faxmail.Pattern{
			Name: cmp.Or(written.Name, "FAX"), From: compile("from", written.From, 0), Subject: compile("subject", written.Subject, 0),
			Pages: compile("pages", written.Pages, 1), Failed: compile("failed", written.Failed, 0), Partial: compile("partial", written.Partial, 0),
		}
		if number := compile("number", written.Number, 1); number != nil {
			p.Numbers = append(p.Numbers, number)
		}
		if written.From == "" && written.Subject == "" {
			f.fault(key, "どのメールかを from か subject で示します", "it needs from or subject, to say which mails it is for")
		}
		site.FaxPatterns = append(site.FaxPatterns, p)
	}
}

// FaxNumber is where sheets are to be faxed so that this gateway reads them; it may be empty.
func (site *Site) FaxNumber() string {
	return cmp.Or(append([]string{site.settings.Fax.Number}, site.Node.Fax...)...)
}

// PDFEngine is the folder that keeps the compiled PDF engine.
func (site *Site) PDFEngine() string { return filepath.Join(site.Data, "pdf-engine") }

// Print makes one PDF of some filled-in sheets.
func (site *Site) Print(sheets ...paper.Sheet) ([]byte, error) {
	typeface, err := site.Typeface()
	documents := make([]*paper.Document, len(sheets))
	for i := 0; err == nil && i < len(sheets); i++ {
		documents[i], err = typeface.Filled(sheets[i])
	}
	if err != nil {
		return nil, err
	}
	return paper.Join(documents...).PDF()
}

type faxSettings struct {
	Type   string `yaml:"type"`
	Via    string `yaml:"via"`
	To     string `yaml:"to"`
	Format string `yaml:"format"`
}

func (*faxSettings) build(*file, string, *Site) channels.Channel { return nil }

func (s *faxSettings) carrier() string { return s.Via }

func (s *faxSettings) board(f *file, key string, site *Site, carrier channels.Channel) (own, shared channels.Channel) {
	printing := channels.Printing{TIFF: f.choice(key+".format", s.Format, "pdf", "tiff", "tif") != "pdf", ReplyTo: site.FaxNumber()}
	channel, shared, err := fax.New(fax.Options{Node: site.Node.ID, To: s.To, Printing: printing}, carrier)
	if err != nil {
		f.wrap(key+".to", err)
		return nil, carrier
	}
	return channel, shared
}
