package voice_test

import (
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/internal/fixture"
	"denrei/codecs/message"
	"denrei/codecs/voice"
)

var (
	bodies = []string{"hq", "umibe", "minato"}
	now    = time.Date(2026, 12, 21, 10, 0, 0, 0, message.Japan)
)

func encode(t testing.TB, m *message.Message, forms form.Set) voice.Code {
	t.Helper()
	code, err := voice.Encode(m, forms, false)
	if err != nil {
		t.Fatal(err)
	}
	return code
}

func report(forms form.Set, id string, dice *rand.Rand) *message.Message {
	m := &message.Message{Form: id, From: "minato", Priority: message.Priorities()[dice.IntN(4)], Drill: dice.IntN(2) == 0, ReportedAt: now.Add(-time.Duration(dice.IntN(500_000)) * time.Minute)}
	m.Fields = fixture.Fill(forms.Find(id).Fields, dice, "")
	for _, id := range slices.Sorted(maps.Keys(m.Fields)) {
		_, isTable := m.Fields[id].(message.Rows)
		if _, isCount := m.Fields[id].(message.Count); isTable || dice.IntN(4) == 0 {
			delete(m.Fields, id)
		} else if isCount {
			m.Fields[id] = message.Count(dice.Uint32() >> dice.IntN(33))
		}
	}
	return m
}

func TestEveryFormComesBackAndNoSlipDoes(t *testing.T) {
	forms, dice := fixture.Forms(t), rand.New(rand.NewPCG(1, 2))
	for _, f := range forms {
		for range 5 {
			m := report(forms, f.ID, dice)
			code := encode(t, m, forms)
			if heard, err := voice.Decode(code, forms, bodies, now); err != nil || !reflect.DeepEqual(&heard.Message, m) {
				t.Fatalf("%s: %+v, %v\nwant %+v", code, heard, err, m)
			}
			for i := range len(code) {
				slips := []voice.Code{code[:i] + code[min(i+1, len(code)-1):min(i+2, len(code))] + code[i:i+1] + code[min(i+2, len(code)):]}
				for digit := range 10 {
					slips = append(slips, code[:i]+voice.Code(rune('0'+digit))+code[i+1:])
				}
				if i%24 == 0 { // a line left out
					slips = append(slips, code[:i]+code[min(i+24, len(code)):])
				}
				for _, slip := range slips {
					if _, err := voice.Decode(slip, forms, bodies, now); err == nil && slip != code {
						t.Fatalf("%s passed for %s", slip, code)
					}
				}
			}
		}
	}
}

// These digits stand in docs/voice.md, and two gateways of different ages must agree on them.
func TestForm1Takes24Digits(t *testing.T) {
	m := &message.Message{Form: "kochi/1", From: "minato", Priority: message.A, ReportedAt: now.Add(-20 * time.Minute), Fields: message.Fields{"power_supplied": message.Flag(false), "water_supplied": message.Flag(true)}}
	if got := encode(t, m, fixture.Forms(t)).String(); got != "0110 4883 9635 6000 8632 7874" {
		t.Fatal(got)
	}
}

func TestASlipNamesItsLine(t *testing.T) {
	forms := fixture.Forms(t)
	code := []byte(encode(t, report(forms, "kochi/2", rand.New(rand.NewPCG(1, 1))), forms))
	code[50] ^= 1
	if _, err := voice.Decode(voice.Code(code), forms, bodies, now); err == nil || !strings.Contains(err.Error(), "line 3 ") {
		t.Fatal(err)
	}
}

func TestAnotherDefinitionOrDirectoryIsNotGuessedAt(t *testing.T) {
	forms := fixture.Forms(t)
	code := encode(t, report(forms, "kochi/1", rand.New(rand.NewPCG(1, 1))), forms)
	if heard, err := voice.Decode(code, forms, bodies[:2], now); err != nil || heard.From != "" {
		t.Fatalf("%+v, %v", heard, err)
	}
	fields := forms.Find("kochi/1").Fields
	if slices.Reverse(fields); encode(t, report(fixture.Forms(t), "kochi/1", rand.New(rand.NewPCG(1, 1))), forms) != code {
		t.Fatal("rearranging the form changed the code")
	}
	last := len(fields) - 1
	fields[last].Wire, fields[last-1].Wire = fields[last-1].Wire, fields[last].Wire
	if _, err := voice.Decode(code, forms, bodies, now); err == nil {
		t.Fatal("two items were swapped unnoticed")
	}
}

func TestACodeAsPeopleTakeItDown(t *testing.T) {
	const digits = "012345678901234567890123"
	for typed, rest := range map[string]string{
		digits: "", "\n 0123 4567 8901\n2345-6789-0123\n\n担当: 当直\n12": "担当: 当直\n12", "1行目： ０１２３　４５６７、８９０１　２３４５ー６７８９　０１２３\n": "",
	} {
		if code, words, found := voice.Cut(typed); !found || code != digits || words != rest {
			t.Errorf("%q: %s, %q", typed, code, words)
		}
	}
	for _, text := range []string{"000-0000-0004\n電話ください", "2026/12/21\n0940", "電気 " + digits, strings.Repeat("1", 5000)} {
		if _, _, found := voice.Cut(text); found {
			t.Errorf("%.30q was taken for a code", text)
		}
	}
}

func TestAScriptHoldsWhatTheDigitsDoNot(t *testing.T) {
	forms := fixture.Forms(t)
	m := &message.Message{Form: "kochi/5", From: "minato", Priority: message.S, Drill: true, ReportedAt: now, Fields: message.Fields{
		"transport_available": message.Flag(false), "patients": message.Rows{{"tag": message.Text("101"), "name": message.Text("テスト"), "triage": message.Text("red")}},
	}}
	call := voice.Call{Message: m, Form: forms.Find(m.Form), From: "みなと", To: "うみべ"}
	script := call.Script(encode(t, m, forms))
	for _, piece := range []string{"訓練、訓練。至急、至急。うみべ、こちらはみなと", "tag.no, 氏名, トリアージ区分\n  101, テスト, 赤", "手紙のテ、すずめのス、東京のト", "タグ番号と区分だけ"} {
		if !strings.Contains(script, piece) || !call.HasWords() {
			t.Errorf("%s is not in\n%s", piece, script)
		}
	}
}

func FuzzDecode(f *testing.F) {
	forms := fixture.Forms(f)
	f.Add(string(encode(f, report(forms, "kochi/2", rand.New(rand.NewPCG(1, 1))), forms)))
	f.Fuzz(func(t *testing.T, typed string) {
		code, _, _ := voice.Cut(typed)
		if heard, err := voice.Decode(code, forms, bodies, now); err == nil && heard.Form != "" && forms.Find(heard.Form).Check(heard.Fields) != nil {
			t.Fatalf("%+v", heard)
		}
	})
}
