package wire

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"denrei/codecs/internal/fixture"
	"denrei/codecs/message"
	"denrei/configs"
)

var record = flag.String("record", "", "write this version's frames to a new file in testdata")

// storedFrame is bytes that a released version wrote, and what they said. Frames
// are from the gateway whose secret is bytes of 01 to the one whose secret is bytes of 02.
type storedFrame struct {
	Region  string           `json:"region"`
	Frame   string           `json:"frame,omitempty"`
	Carried string           `json:"carried,omitempty"`
	Header  *Header          `json:"header,omitempty"`
	Kind    string           `json:"kind,omitempty"`
	Payload json.RawMessage  `json:"payload,omitempty"`
	Message *message.Message `json:"message,omitempty"`
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func readStored(t *testing.T, s storedFrame) (read storedFrame, payload Payload) {
	read = storedFrame{Region: s.Region, Frame: s.Frame, Carried: s.Carried}
	forms, frame := fixture.RegionForms(t, s.Region), must(hex.DecodeString(s.Frame))
	if s.Carried != "" {
		data, _ := CutRunnerFile(must(hex.DecodeString(s.Carried)))
		carried := must(ReadCarried(data, forms))
		if read.Message = carried.Open; len(carried.Frames) == 0 {
			return read, nil
		}
		frame = carried.Frames[len(carried.Frames)-1]
	}
	payload = must(pair(t, 2, 1).Open(frame))
	if c, isCopy := payload.(Copy); isCopy {
		read.Message = must(Unpack(c.Content, forms))
		c.Content = nil
		payload = c
	}
	read.Header, read.Kind, read.Payload = new(must(ReadHeader(frame))), reflect.TypeOf(payload).Name(), must(json.Marshal(payload))
	return read, payload
}

// The files in testdata are never changed: gateways of those versions are in the field.
func TestStoredFramesAreStillReadWhole(t *testing.T) {
	files := must(filepath.Glob("testdata/frames-*.jsonl"))
	if *record != "" {
		files = append(files, recordFrames(t))
	}
	kinds := map[string]bool{}
	for _, file := range files {
		for line := range bytes.Lines(must(os.ReadFile(file))) {
			var stored storedFrame
			decodeStrictly(t, line, &stored)
			read, payload := readStored(t, stored)
			if payload != nil { // by way of today's type, so that a field added since counts as empty
				said := reflect.New(reflect.TypeOf(payload)).Interface()
				decodeStrictly(t, stored.Payload, said)
				stored.Payload = must(json.Marshal(said))
			}
			if got, wanted := must(json.Marshal(read)), must(json.Marshal(stored)); !bytes.Equal(got, wanted) {
				t.Errorf("%s:\n got %s\nwant %s", file, got, wanted)
			}
			kinds[stored.Kind] = true
		}
	}
	if len(kinds) <= kindProbe {
		t.Errorf("only these kinds are stored: %v", kinds)
	}
}

func decodeStrictly(t testing.TB, document []byte, into any) {
	t.Helper()
	d := json.NewDecoder(bytes.NewReader(document))
	d.DisallowUnknownFields()
	if err := d.Decode(into); err != nil {
		t.Fatal(err)
	}
}

func recordFrames(t *testing.T) string {
	path := filepath.Join("testdata", "frames-"+*record+".jsonl")
	file := must(os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o644))
	write := func(s storedFrame) {
		read, _ := readStored(t, s)
		must(0, json.NewEncoder(file).Encode(read))
	}
	seal := func(h Header, p Payload) []byte { return pair(t, 1, 2).Seal(h, p) }
	dice := rand.New(rand.NewPCG(1, 2))
	for _, region := range configs.Regions() {
		forms := fixture.RegionForms(t, region)
		for _, f := range forms {
			m := &message.Message{Form: f.ID, Fields: fixture.Fill(f.Fields, dice, "記入")}
			write(storedFrame{Region: region, Frame: hex.EncodeToString(seal(header, firstCopy(m, forms)))})
		}
	}
	forms, at, part := fixture.Forms(t), time.Date(2026, 12, 21, 9, 40, 7, 0, message.Japan), Label{ID: label.ID, Part: 0xfffffffe}
	whole := &message.Message{
		ID: label.ID, From: "minato", To: []string{"umibe", "higashi"}, Priority: message.S, Subject: "𠮷田さんの件", Text: strings.Repeat("国道が通行止めです。", 20), Drill: true, ReportedAt: at,
		Problems: []message.Problem{message.Problemf("note", "読めません", "unreadable")}, Attachments: []message.Attachment{{Name: "写真.png", Type: "image/png", Size: 9000, Pages: 2, Field: "note"}},
		Topic: "water", Copies: []string{"hq"}, For: "higashi", Group: true, Corrects: message.ID{9}, EnteredBy: &message.Proxy{Body: "umibe", Person: "当直"}, Unchanged: true, WrittenAt: at,
		Call:     &message.Call{Duty: "daily", PeriodEnd: at, Form: "kochi/2", Within: time.Hour},
		Incident: &message.Incident{ID: message.ID{7}, Name: "うみべ沖地震", Phase: "acute", Since: at, Closed: true, Serial: 3},
	}
	share := Notice{News: Accepted, Addressee: umibe, Body: higashi, Serial: 1, Shares: map[uint32]uint32{1024: 3, 1025: 1}}
	payloads := []Payload{
		Copy{Label: part, From: higashi, To: []Name{umibe, higashi}, Addressee: minato, Holder: higashi, Trail: []Name{higashi}, Reminder: 3, Partial: true, Story: []Notice{share}, Content: Pack(whole, forms)},
		Receipt{label}, Receipt{part}, Want{part}, File{Label: part, Index: 2, Data: []byte{0, 1}},
		Forward{Label: part, Trail: []Name{higashi, minato}, Frame: seal(header, Receipt{label}), Bulky: true},
		Probe{Nonce: label.ID, Asks: true, Stamp: 1 << 40, Channels: []Channel{{"無線", "radio", "degraded"}, {"mail", "email", "up"}, {"sat", "satellite", "down"}}},
		Probe{Nonce: label.ID, Answer: true, Stamp: 1, Channels: []Channel{{"fax", "fax", "unknown"}, {"broker", "mqtt", "up"}}},
	}
	for news := Taken; news <= Unmet; news++ {
		payloads = append(payloads, Notice{Label: part, News: news, Addressee: umibe, Body: higashi, By: minato, Serial: int(news), Person: "当直", Note: "在庫なし", Shares: share.Shares, Partial: news == Done})
	}
	for i, payload := range payloads {
		h := Header{From: minato, To: umibe, Priority: message.Priorities()[i%4], Clear: i%3 == 2}
		write(storedFrame{Region: "kochi", Frame: hex.EncodeToString(seal(h, payload))})
	}
	frames := Carried{Frames: [][]byte{seal(header, Receipt{label}), seal(header, firstCopy(formOne(), forms))}}
	for _, carried := range [][]byte{Carried{}.Bytes(nil), Carried{Open: whole}.Bytes(forms), frames.Bytes(nil), frames.File()} {
		write(storedFrame{Region: "kochi", Carried: hex.EncodeToString(carried)})
	}
	must(0, file.Close())
	return path
}
