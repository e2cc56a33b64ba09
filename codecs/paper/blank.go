package paper

import (
	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/codecs/paper/internal/vision"
)

// Blank is a form to be printed beforehand for one facility.
type Blank struct {
	Form                              *form.Form
	Facility, FacilityName, To, FaxTo string
}

// Blank lays out a sheet to be filled in by pen.
func (t *Typeface) Blank(Blank) (*Document, error) {
	return nil, message.Phrase{JA: "未対応です", EN: "not supported yet"}
}

const replyTop = 246.0

func (p pen) reply(sheetID, string)                      {}
func readBlank(*vision.View, label, *form.Form) *Reading { return &Reading{} }
func readReply(*vision.View, bool, *Reading) *Reading    { return &Reading{} }
