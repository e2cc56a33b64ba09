package paper

import (
	"slices"
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

// Changing any of these changes the layout's hash, and so voids printed sheets.
const (
	tickHeight    = 13.0 // room for a circle that stays out of the next row
	writingHeight = 11.0
	questionWidth = 60.0
	boxSide       = 5.0
	wordSize      = 3.8
	wordGap       = 1.8
	optionMargin  = 5.0
	optionGap     = 9.0
	optionPitch   = 30.0 // at least
	tableHeight   = 100.0
)

var (
	urgentName = message.Phrase{JA: "至急", EN: "Urgent"}
	drillName  = message.Phrase{JA: "訓練", EN: "Drill"}
	howToFill  = message.Phrase{JA: "該当する□に１つだけ印を。不明な項目は空欄のまま。", EN: "Tick one box an item. Leave blank what you do not know."}
)

func arrange(f *form.Form, textHeight float64) *layout {
	l := &layout{pages: make([][]item, 1), y: bodyTop}
	l.preamble()
	group := ""
	for i := range f.Fields {
		field := &f.Fields[i]
		if field.Type == form.Rows {
			l.table(field)
			group = ""
			continue
		}
		options, height := optionsOf(field), textHeight
		if field.Type == form.Count {
			height = writingHeight
		} else if options != nil {
			height = placeOptions(options, rect{W: width - questionWidth})
		}
		next, words := groupOf(f.Fields, field)
		opens := next != group
		if group = next; opens {
			l.gap()
			l.need(groupHeight + 2*height)
		}
		if field.Type != form.Count || l.vacant.W == 0 {
			if turned := l.need(height); group != "" && (opens || turned) {
				l.heading(message.Phrase{JA: group})
			}
		}
		l.question(field, words, options, height)
	}
	return l
}

// preamble is the time, and the boxes for 至急 and 訓練.
func (l *layout) preamble() {
	const nameWidth = 26
	r := l.row(writingHeight)
	name, cell := r.Cut(nameWidth)
	when := entry{area: cell}
	for i, unit := range []message.Phrase{{JA: "年", EN: "Y"}, {JA: "月", EN: "M"}, {JA: "日", EN: "D"}, {JA: "時", EN: "h"}, {JA: "分", EN: "min"}} {
		when.hints = append(when.hints, hint(cell.X+26+26*float64(i), cell.Bottom()-5.5, unit))
	}
	l.add(item{written, timeField, timeName, r, []caption{{name, timeName, style{size: textSize}}}, []entry{when}})

	single := func(role role, field string, r rect, title, word message.Phrase) {
		name, cell := r.Cut(nameWidth)
		options := []option{{value: message.Flag(true), words: word}}
		placeOptions(options, cell)
		l.add(item{role, field, word, r, []caption{{name, title, style{size: textSize}}}, []entry{{area: cell, options: options}}})
	}
	first, second := l.row(tickHeight).Cut(width / 2)
	single(urgentTick, urgentField, first, message.Phrase{JA: "優先度", EN: "Tick if urgent"}, urgentName)
	single(drillTick, drillField, second, message.Phrase{JA: "訓練の場合", EN: "Tick for a drill"}, drillName)
	l.gap()
	l.heading(howToFill)
}

func (l *layout) question(field *form.Field, words message.Phrase, options []option, height float64) {
	it, nameWidth := item{role: written, field: field.ID, name: field.Name()}, questionWidth
	if field.Type == form.Count {
		nameWidth = 48
		if it.area, l.vacant = l.vacant, (rect{}); it.area.W == 0 {
			it.area, l.vacant = l.row(height).Cut(width / 2)
		}
	} else {
		it.area = l.row(height)
	}
	name, cell := it.area.Cut(nameWidth)
	if options != nil {
		it.role, words = ticked, withAnswers(words, options)
		placeOptions(options, cell)
	}
	it.captions = []caption{{name, words, style{size: textSize}}}
	it.entries = []entry{{cell, unitHint(field, cell), options}}
	l.add(it)
}

// withAnswers puts the options' English with the question, in their order:
// beside the boxes it would be in the way of a circle.
func withAnswers(question message.Phrase, options []option) message.Phrase {
	var answers []string
	for _, o := range options {
		if o.words.EN != "" {
			answers = append(answers, o.words.EN)
		}
	}
	if question.EN != "" && len(answers) == len(options) {
		question.EN += ": " + strings.Join(answers, " / ")
	}
	return question
}

// optionsOf puts the answer that calls for help first, as the prefectures do.
func optionsOf(field *form.Field) []option {
	var options []option
	switch field.Type {
	case form.Flag:
		word := func(v message.Flag, words []string, plain string) option {
			if len(words) > 0 {
				plain = words[0]
			}
			return option{value: v, words: message.Phrase{JA: plain, EN: yesOrNo(v)}}
		}
		options = []option{word(true, field.Yes, "有"), word(false, field.No, "無")}
		if field.Trouble != nil && !*field.Trouble {
			slices.Reverse(options)
		}
	case form.Choice:
		for _, o := range field.Options {
			options = append(options, option{value: message.Text(o.ID), words: o.Label})
		}
	}
	return options
}

// span is the width set aside for s; print is squeezed into it.
func span(s string, size float64) float64 {
	ems := 0.0
	for _, letter := range s {
		if letter < 0x80 {
			ems += 0.6
		} else {
			ems++
		}
	}
	return ems * size
}

// placeOptions sets them in columns from the top left of a cell, and returns
// the height that they take.
func placeOptions(options []option, cell rect) float64 {
	room := cell.W - 2*optionMargin + optionGap
	need := func(o option) float64 {
		return min(boxSide+wordGap+max(span(o.words.JA, wordSize), wordSize)+optionGap, room)
	}
	var pitches []float64
	for columns := len(options); columns > 0; columns-- {
		pitches = make([]float64, columns)
		for i, o := range options {
			pitches[i%columns] = max(pitches[i%columns], need(o))
		}
		spare := room + 0.001
		for _, pitch := range pitches {
			spare -= pitch
		}
		if spare >= 0 {
			for i := range pitches {
				pitches[i] += max(min(optionPitch-pitches[i], spare/float64(columns)), 0)
			}
			break
		}
	}
	x, y := 0.0, cell.Y-tickHeight/2
	for i := range options {
		if i%len(pitches) == 0 {
			x, y = cell.X+optionMargin, y+tickHeight
		}
		o := &options[i]
		o.box = rect{X: x, Y: y - boxSide/2, W: boxSide, H: boxSide}
		o.word = rect{X: x + boxSide + wordGap, Y: y - wordSize/2, W: need(*o) - boxSide - wordGap - optionGap, H: wordSize}
		x += pitches[i%len(pitches)]
	}
	return y + tickHeight/2 - cell.Y
}

func hint(x, y float64, words message.Phrase) caption {
	return caption{rect{X: x, Y: y, W: span(words.JA, textSize), H: textSize}, words, style{size: textSize}}
}

func unitHint(field *form.Field, cell rect) []caption {
	if field.Unit == "" {
		return nil
	}
	w := min(span(field.Unit, textSize), cell.W/2)
	return []caption{{rect{X: cell.Right() - w - padding, Y: cell.Bottom() - 5.5, W: w, H: textSize}, message.Phrase{JA: field.Unit}, style{size: textSize}}}
}
