package text_test

import (
	"math/rand/v2"
	"testing"

	"denrei/codecs/internal/fixture"
	"denrei/codecs/text"
	"denrei/configs"
)

func TestEveryFormReadsBack(t *testing.T) {
	for _, region := range configs.Regions() {
		forms, dice := fixture.RegionForms(t, region), rand.New(rand.NewPCG(1, 2))
		reader := text.NewReader(forms)
		for _, f := range forms {
			if got := reader.Read("", text.Write(&f, nil), now); got.Form != f.ID || len(got.Fields)+len(got.Problems) > 0 {
				t.Errorf("blank %s: %s %v %v", f.ID, got.Form, got.Fields, got.Problems)
			}
			values := fixture.Fill(f.Fields, dice, "あいう")
			if got := reader.Read("", text.Write(&f, values), now); got.Form != f.ID || !got.Fields.Equal(values) || len(got.Problems) > 0 {
				t.Errorf("%s\n got %v %v\nwant %v", text.Write(&f, values), got.Fields, got.Problems, values)
			}
		}
	}
}
