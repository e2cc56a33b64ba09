package paper

import (
	"slices"

	"denrei/codecs/message"
	"denrei/codecs/paper/internal/vision"
)

// The reply lies at the foot of the first page.
const (
	replyTop      = 246.0
	responseField = "response"
)

var replyName = message.Phrase{JA: "返信欄", EN: "Reply"}

func replyLayout(request bool) (ticks, remark entry) {
	responses := []message.Response{message.Acknowledged}
	if request {
		responses = append(responses, message.Accepted, message.Declined)
	}
	for _, r := range responses {
		ticks.options = append(ticks.options, option{value: message.Text(r), words: r.Phrase()})
	}
	ticks.area, remark.area = rect{X: left, Y: replyTop + 7, W: width, H: 20}.Cut(86)
	ticks.area.H = tickHeight
	placeOptions(ticks.options, ticks.area)
	remark.hints = []caption{hint(remark.area.X+padding, remark.area.Y+1.2, message.Phrase{JA: "通信欄", EN: "Remark"})}
	return ticks, remark
}

func (p pen) reply(id sheetID, replyTo string) {
	ticks, remark := replyLayout(id.request)
	ask := withAnswers(message.Phrase{JA: "返信欄：印を付けてこのページをFAXで返信", EN: "Tick and fax back"}, ticks.options)
	if replyTo != "" {
		ask.JA = "返信欄：印を付けてこのページを FAX " + replyTo + " へ"
	}
	reference := message.Phrase{JA: "整理番号 " + id.reference, EN: "Reference"}
	if !p.face.japanese { // the numbers stand only in the Japanese
		ask.EN += "    " + replyTo
		reference.EN += " " + id.reference
	}
	p.item(item{entries: []entry{ticks, remark}, captions: []caption{
		{rect{X: left, Y: replyTop, W: width, H: 7}, ask, style{size: textSize, bold: true}},
		{rect{X: left, Y: ticks.area.Bottom(), W: ticks.area.W, H: 7}, reference, style{size: valueSize}},
	}})
}

// readReply reads the reply boxes. Earlier is what another copy of the page in
// the same fax said, or nil.
func readReply(view *vision.View, request bool, earlier *Reading) *Reading {
	ticks, remark := replyLayout(request)
	ink := newHandwriting(view, []entry{ticks, remark})
	r := &Reading{}
	if earlier != nil {
		r = earlier
	}
	if ink.written(remark) {
		if r.Remark != nil {
			r.Crops = append(r.Crops, Crop{responseField, replyName, r.Remark})
		}
		r.Remark = crop(view, remark.area)
	}
	chosen, doubt := ink.ticks(ticks)
	if r.Response != "" && !slices.Contains(chosen, message.Value(message.Text(r.Response))) {
		chosen = append(chosen, message.Text(r.Response))
	}
	if len(chosen) > 1 { // any answer acknowledges
		chosen = slices.DeleteFunc(chosen, func(v message.Value) bool { return v == message.Text(message.Acknowledged) })
	}
	r.Response = ""
	switch {
	case doubt || len(chosen) > 1:
		r.doubt(view, item{field: responseField, name: replyName, area: ticks.area}, len(chosen) > 1)
	case len(chosen) == 1 && r.Problems == nil:
		answer, _ := chosen[0].(message.Text)
		r.Response = message.Response(answer)
	}
	return r
}
