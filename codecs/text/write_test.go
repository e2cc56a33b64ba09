package text_test

import (
	"math/rand/v2"
	"testing"

	"denrei/codecs/form"
	"denrei/codecs/internal/fixture"
	"denrei/codecs/message"
	"denrei/codecs/text"
	"denrei/configs"
)

// Texts that could pass for an item, a title, a quotation or more than one cell.
var awkwardTexts = []message.Text{
	"あいう", "1,000", "担当: 山田 電話: 000", `"引用" です`, "一行目\n二行目", "備考", "> 甲", "様式1", "さくら病院", "至急。よろしく", "(甲)", "A | B; C", "101",
}

// thin leaves out about a third of the values, but never a whole row.
func thin(fields []form.Field, values message.Fields, dice *rand.Rand) {
	for _, f := range fields {
		rows, _ := values[f.ID].(message.Rows)
		for _, row := range rows {
			thin(f.Columns, row, dice)
		}
		if len(values) > 1 && dice.IntN(3) == 0 {
			delete(values, f.ID)
		}
	}
}

func TestEveryFormReadsBack(t *testing.T) {
	for _, region := range configs.Regions() {
		forms, dice := fixture.RegionForms(t, region), rand.New(rand.NewPCG(1, 2))
		reader := text.NewReader(forms)
		for _, f := range forms {
			if got := reader.Read("", text.Write(&f, nil), now); got.Form != f.ID || len(got.Fields)+len(got.Problems) > 0 {
				t.Errorf("blank %s: %s %v %v", f.ID, got.Form, got.Fields, got.Problems)
			}
			for round := range 2 * len(awkwardTexts) {
				values := fixture.Fill(f.Fields, dice, awkwardTexts[round/2])
				if round%2 == 1 {
					thin(f.Fields, values, dice)
				}
				if got := reader.Read("", text.Write(&f, values), now); got.Form != f.ID || !got.Fields.Equal(values) || len(got.Problems) > 0 {
					t.Errorf("%s got %v %v", text.Write(&f, values), got.Fields, got.Problems)
					break
				}
			}
		}
	}
}
