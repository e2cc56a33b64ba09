package text_test

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/width"

	"denrei/codecs/form"
	"denrei/codecs/internal/fixture"
	"denrei/codecs/message"
	"denrei/codecs/text"
	"denrei/configs"
)

// typist writes a form in one of many habits.
type typist struct {
	dice                    *rand.Rand
	bullet, separator, tick string
	wide                    bool
}

func oneOf(dice *rand.Rand, words ...string) string { return words[dice.IntN(len(words))] }

func newTypist(dice *rand.Rand) typist {
	return typist{
		dice:      dice,
		bullet:    oneOf(dice, "", "", "・", "■ ", "● ", "- ", "* ", "N. ", "(N)", "N) ", "N、", "N\t", "　", "◇", "問N "),
		separator: oneOf(dice, ": ", ":", " : ", " ", "　　", "\t", ",", " = ", "→", " ⇒ ", "…", "・・・", " - ", "\n", ":\n  ", "\n→ ", " | "),
		tick:      oneOf(dice, "", "", "", "■_/□_", "☑ _/☐ _", "○_/_", "[x]_/[ ]_", "_☑/_☐", "●_/○_"),
		wide:      dice.IntN(3) == 0,
	}
}

func (p typist) value(field form.Field, value message.Value) string {
	shown := (&form.Form{Fields: []form.Field{field}}).Show(message.Fields{field.ID: value})
	var choices []string
	if field.Type == form.Flag {
		choices = []string{field.Yes[0], field.No[0]}
	}
	for _, option := range field.Options {
		choices = append(choices, option.Label.JA)
	}
	chosen, other, _ := strings.Cut(p.tick, "/")
	switch {
	case len(shown) == 0 && (p.tick == "" || choices == nil):
		return oneOf(p.dice, "", "不明", strings.Join(choices, "・"))
	case p.tick == "" || choices == nil:
		return shown[0].Value
	}
	for i, choice := range choices {
		if choices[i] = strings.Replace(other, "_", choice, 1); len(shown) > 0 && choice == shown[0].Value {
			choices[i] = strings.Replace(chosen, "_", choice, 1)
		}
	}
	return strings.Join(choices, oneOf(p.dice, " ", "　", " ・ ", " / "))
}

func (p typist) write(f form.Form, values message.Fields) string {
	var b strings.Builder
	for i, field := range f.Fields {
		if field.Type != form.Text && field.Type != form.Rows {
			b.WriteString(strings.Replace(p.bullet, "N", strconv.Itoa(i+1), 1) + field.Name().JA + p.separator + p.value(field, values[field.ID]) + "\n")
		}
	}
	if p.wide {
		return f.Title.JA + "\n" + width.Widen.String(b.String())
	}
	return f.Title.JA + "\n" + b.String()
}

func TestEveryFormInEveryHabit(t *testing.T) {
	const rounds = 40
	for _, region := range configs.Regions() {
		forms, dice := fixture.RegionForms(t, region), rand.New(rand.NewPCG(3, 4))
		reader := text.NewReader(forms)
		for _, f := range forms {
			for range rounds {
				values := fixture.Fill(f.Fields, dice, "")
				for _, field := range f.Fields {
					if field.Type == form.Rows || dice.IntN(5) == 0 {
						delete(values, field.ID)
					}
				}
				p := newTypist(dice)
				body := p.write(f, values)
				got := reader.Read("", body, now)
				if !got.Fields.Equal(values) || len(values) > 0 && len(got.Problems) > 0 {
					for id, value := range values { // so that only the differences show
						if got.Fields[id] == value {
							delete(got.Fields, id)
							delete(values, id)
						}
					}
					t.Errorf("%s %q %q %q: got %v, want %v %v", f.ID, p.bullet, p.separator, p.tick, got.Fields, values, got.Problems)
					break
				}
			}
		}
	}
}
