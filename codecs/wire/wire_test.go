package wire

import (
	"bytes"
	"encoding/hex"
	"errors"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/internal/fixture"
	"denrei/codecs/message"
)

var (
	minato, umibe, higashi = NameOf("minato"), NameOf("umibe"), NameOf("higashi")
	header                 = Header{From: minato, To: umibe, Priority: message.A}
	label                  = Label{ID: message.ID{1, 2, 3, 4, 5, 6, 7, 8}}
)

// pair is between two gateways whose secrets are 32 times the given byte.
func pair(t testing.TB, own, peer byte) *Pair {
	t.Helper()
	key := func(b byte) PrivateKey {
		k, err := ParsePrivateKey(writeKey(privatePrefix, bytes.Repeat([]byte{b}, keySize)))
		if err != nil {
			t.Fatal(err)
		}
		return k
	}
	p, err := NewPair(key(own), key(peer).Public())
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func firstCopy(m *message.Message, forms form.Set) Copy {
	return Copy{Label: label, From: minato, To: []Name{umibe}, Addressee: umibe, Holder: umibe, Content: Pack(m, forms)}
}

func formOne() *message.Message {
	return &message.Message{Form: "kochi/1", ReportedAt: time.Date(2026, 12, 21, 9, 40, 0, 0, message.Japan), Fields: message.Fields{
		"ward_collapse_risk": message.Flag(false), "power_supplied": message.Flag(false), "water_supplied": message.Flag(true), "medical_gas_short": message.Flag(true),
		"supplies_short": message.Flag(false), "patient_surge": message.Flag(true), "staff_short": message.Flag(true),
	}}
}

// These bytes are the released format, and stand in docs/wire.md. They must never change.
func TestKnownFrames(t *testing.T) {
	for wanted, frame := range map[string][]byte{
		"816320616a40d9306fa29c2fc496f79f3522bab273f95a11fd3b35d6c1e11b25dc44c661dca6767596cbddea4caeff": pair(t, 1, 2).Seal(header, firstCopy(formOne(), fixture.Forms(t))),
		"8140d9306f6320616afafbf8f82b5d3c650cad2c11cf7c8af5aa7d509a24":                                   pair(t, 2, 1).Seal(Header{From: umibe, To: minato, Priority: message.A}, Receipt{label}),
	} {
		if got := hex.EncodeToString(frame); got != wanted {
			t.Errorf("got %s, want %s", got, wanted)
		}
	}
}

func TestSizes(t *testing.T) {
	forms, p := fixture.Forms(t), pair(t, 1, 2)
	detail := formOne()
	detail.Form, detail.Fields = "kochi/2", fixture.Fill(forms.Find("kochi/2").Fields, rand.New(rand.NewPCG(1, 2)), "")
	for name, c := range map[string]struct {
		payload Payload
		most    int
	}{"form 1": {firstCopy(formOne(), forms), 48}, "receipt": {Receipt{label}, 32},
		"an empty wrapper": {Forward{Label: Label{Part: 1}, Trail: []Name{minato}}, 36},
		"form 2":           {firstCopy(detail, forms), 270}} {
		size := len(p.Seal(header, c.payload))
		if t.Logf("%s: %d bytes", name, size); size > c.most {
			t.Errorf("%s is over %d bytes", name, c.most)
		}
	}
}

func TestEveryPayloadComesBack(t *testing.T) {
	part := Label{ID: label.ID, Part: 0xfffffffe}
	for _, payload := range []Payload{
		Copy{Label: part, From: higashi, To: []Name{umibe, higashi}, Addressee: minato, Holder: higashi, Trail: []Name{higashi}, Reminder: 3, Partial: true, Content: []byte{1}},
		Receipt{part},
		Notice{Label: part, News: Declined, Addressee: umibe, Body: higashi, Serial: 2, Person: "当直", Note: "在庫なし"},
		File{Label: part, Index: 2, Data: []byte{0, 1}},
		Forward{Label: part, Trail: []Name{higashi, minato}, Frame: []byte{9}, Bulky: true},
		Notice{Label: part, News: Accepted, Addressee: umibe, Body: higashi, Partial: true},
		Want{part},
		Probe{Nonce: label.ID, Asks: true, Stamp: 1 << 40, Channels: []Channel{{"無線", "radio", "degraded"}, {"x", "", "unknown"}}},
	} {
		for _, h := range []Header{header, {From: minato, To: umibe, Priority: message.C, Clear: true}} {
			frame := pair(t, 1, 2).Seal(h, payload)
			got, err := pair(t, 2, 1).Open(frame)
			if read, _ := ReadHeader(frame); err != nil || !reflect.DeepEqual(got, payload) || read != h || bytes.Contains(frame, label.ID[:]) != h.Clear {
				t.Errorf("%+v: %+v, %v", payload, got, err)
			}
		}
	}
}

func TestEveryFormAndAnyTextComesBack(t *testing.T) {
	forms, dice := fixture.Forms(t), rand.New(rand.NewPCG(1, 2))
	for _, f := range forms {
		for _, text := range []string{"a", "酸素ボンベ", "①髙﨑〜～¥\\ｱ𠮷", strings.Repeat("道路が寸断されています。", 200)} {
			m := &message.Message{
				Form: f.ID, Fields: fixture.Fill(f.Fields, dice, message.Text(text)), Subject: text, Text: text, Drill: true,
				ReportedAt:  time.Date(2026, 12, 21, 9, 40, 59, 0, message.Japan),
				Attachments: []message.Attachment{{Name: text, Type: "image/png", Size: 70000}}, Problems: []message.Problem{message.Problemf("f", "%s", "en %s", text)},
			}
			if got, err := Unpack(Pack(m, forms), forms); err != nil || !reflect.DeepEqual(got, m) {
				t.Fatalf("%s: %v\n%+v", f.ID, err, got)
			}
		}
	}
}

func TestAnyChangeIsRefused(t *testing.T) {
	sender, receiver := pair(t, 1, 2), pair(t, 2, 1)
	frame := sender.Seal(header, firstCopy(formOne(), fixture.Forms(t)))
	for bit := range 8 * len(frame) {
		changed := slices.Clone(frame)
		changed[bit/8] ^= 1 << (bit % 8)
		_, errChanged := receiver.Open(changed)
		if _, errCut := receiver.Open(frame[:bit/8]); errChanged == nil || errCut == nil {
			t.Fatalf("bit %d: changed %v, cut %v", bit, errChanged, errCut)
		}
	}
	for name, other := range map[string]*Pair{"its own sender": sender, "a relay": pair(t, 3, 1)} {
		if _, err := other.Open(frame); !errors.Is(err, ErrForged) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAnotherVersionOfAFormIsUnderstood(t *testing.T) {
	newer := fixture.Forms(t)
	f := newer.Find("kochi/1")
	slices.Reverse(f.Fields)
	f.Fields = append(f.Fields, form.Field{ID: "fuel_litres", Wire: 900, Type: form.Count})
	m := formOne()
	m.Fields["fuel_litres"] = message.Count(40)
	content := Pack(m, newer)
	if got, err := Unpack(content, fixture.Forms(t)); err != nil || !got.Fields.Equal(formOne().Fields) || len(got.Problems) != 1 {
		t.Errorf("with an older form: %+v, %v", got, err)
	}
	if got, err := Unpack(content, nil); err != nil || got.Form != "" || len(got.Problems) != 1 {
		t.Errorf("without the form: %+v, %v", got, err)
	}
}

func TestTextThatUnpacksPastTheLimitIsRefused(t *testing.T) {
	if _, err := Unpack(Pack(&message.Message{Text: strings.Repeat("a", maxText+1)}, nil), nil); !errors.Is(err, ErrMalformed) {
		t.Error(err)
	}
}

func TestASlipInAKeyIsCaught(t *testing.T) {
	key, err := GenerateKey()
	if err != nil {
		t.Fatal(err)
	}
	written := key.Public().String()
	if got, err := ParsePublicKey(" " + strings.ToUpper(written)); err != nil || got != key.Public() {
		t.Fatal(err)
	}
	for i := range written {
		if _, err := ParsePublicKey(written[:i] + map[bool]string{true: "b", false: "a"}[written[i] == 'a'] + written[i+1:]); err == nil {
			t.Errorf("a slip at %d passed", i)
		}
	}
}

func FuzzDecode(f *testing.F) {
	forms := fixture.Forms(f)
	f.Add(firstCopy(formOne(), forms).encode(header))
	f.Add(Carried{Open: formOne()}.Bytes(forms))
	for line := range bytes.Lines(must(os.ReadFile("testdata/frames-1.jsonl"))) {
		var stored storedFrame
		if decodeStrictly(f, line, &stored); stored.Region == "kochi" && stored.Frame != "" {
			f.Add(must(pair(f, 2, 1).Open(must(hex.DecodeString(stored.Frame)))).encode(header))
		}
	}
	f.Add(Notice{Label: label, News: Done, Note: strings.Repeat("あ", 99)}.encode(header))
	f.Fuzz(func(t *testing.T, body []byte) {
		if carried, _ := ReadCarried(body, forms); len(carried.Frames) > MaxCarried {
			t.Fatal(len(carried.Frames))
		}
		payload, _ := decodePayload(header, body)
		if c, isCopy := payload.(Copy); isCopy {
			if m, err := Unpack(c.Content, forms); err == nil && m.Form != "" && len(body) < form.MaxRows {
				if err := forms.Find(m.Form).Check(m.Fields); err != nil {
					t.Fatal(err)
				}
			}
		}
	})
}
