package paper

import (
	"fmt"

	"denrei/codecs/message"
	"denrei/codecs/paper/internal/canvas"
	"denrei/codecs/paper/internal/qr"
)

// What every page has in common, in millimetres. Sheets in drawers depend on
// these numbers, and on the marks and the label's square: never change them.
const (
	left       = 19.0
	width      = 172.0
	bodyTop    = 75.0
	bodyBottom = 273.0
	ruleWidth  = 0.35
	heavyWidth = 0.9
	markSide   = 6.0
)

// marks are the centres of the solid squares by which a page is found. There
// are enough to lose a whole edge, and they differ when upside down.
var marks = []point{
	{X: 12, Y: 14}, {X: 105, Y: 14}, {X: 198, Y: 14},
	{X: 12, Y: 95}, {X: 198, Y: 95},
	{X: 12, Y: 180}, {X: 198, Y: 180},
	{X: 12, Y: 283}, {X: 105, Y: 283}, {X: 198, Y: 283},
}

var labelSquare = rect{X: 143, Y: 21, W: 48, H: 48}

var noFont = "No Japanese font is installed where this was printed, so Japanese letters appear as question marks."

// heading is the top and the foot of each page of a sheet.
type heading struct {
	title  message.Phrase
	drill  bool
	rows   [4]headingRow
	footer string
	legend message.Phrase
}

type headingRow struct {
	name  message.Phrase
	value string
	bold  bool
}

var (
	toName   = message.Phrase{JA: "宛先", EN: "To"}
	fromName = message.Phrase{JA: "発信元", EN: "From"}
	timeName = message.Phrase{JA: "日時", EN: "Time"}
)

func (t *Typeface) newPage() pen { return pen{&canvas.Page{}, t} }

// stationery prints the marks, the heading and the label.
func (p pen) stationery(h heading, l label) error {
	for _, m := range marks {
		p.Fill(rect{X: m.X, Y: m.Y}.Grow(markSide/2, markSide/2))
	}
	const headingWidth, rowHeight = 118, 8.5
	title := rect{X: left, Y: 20, W: headingWidth, H: 14}
	if h.drill {
		var badge rect
		badge, title = title.Cut(30)
		badge = badge.Grow(-0.5, -1.5)
		p.Frame(badge, heavyWidth)
		word, _ := p.face.words(message.Phrase{JA: "【訓練】", EN: "DRILL"})
		p.line(badge.Grow(-1, 0), style{size: 7, bold: true, centre: true}, word)
		_, title = title.Cut(1)
	}
	main, beside := p.face.words(h.title)
	p.paragraph(rect{X: title.X - padding, Y: title.Y - 0.5, W: title.W + 2*padding, H: 11}, style{size: titleSize, bold: true}, main)
	p.line(rect{X: title.X, Y: 30.5, W: title.W, H: 3.5}, style{size: smallSize}, beside)
	for i, row := range h.rows {
		name, value := rect{X: left, Y: 35 + float64(i)*rowHeight, W: headingWidth, H: rowHeight}.Cut(26)
		p.cell(name, style{size: textSize}, row.name)
		p.Frame(value, ruleWidth)
		p.paragraph(value, style{size: valueSize, bold: row.bold}, row.value)
	}

	p.paragraph(rect{X: left - padding, Y: bodyBottom + 1, W: 80, H: 10.5}, style{size: smallSize}, h.footer)
	p.line(rect{X: 170, Y: bodyBottom + 2, W: 20, H: 5}, style{size: valueSize, centre: true}, fmt.Sprintf("%d / %d", l.page, l.pages))
	if p.face.japanese {
		p.phrase(rect{X: 112, Y: bodyBottom + 2, W: 58, H: 5}, style{size: smallSize}, h.legend)
	} else {
		p.paragraph(rect{X: 112, Y: bodyBottom + 1, W: 60, H: 10.5}, style{size: englishSize}, noFont)
	}
	data := l.encode()
	version := max(qr.Version(len(data)), minLabelVersion)
	if version > maxLabelVersion || l.pages > maxPages {
		return message.Phrase{JA: "ID が長すぎるか、ページが多すぎて印刷できません", EN: "the ids are too long, or the pages too many, to print"}
	}
	return qr.Draw(p.Page, labelSquare, version, data)
}
