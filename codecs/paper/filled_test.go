package paper

import (
	"bytes"
	"errors"
	"image"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/image/font/gofont/goregular"

	"denrei/codecs/form"
	"denrei/codecs/internal/fixture"
	"denrei/codecs/message"
)

const reference = "7K3M-9QXD-2B4F"

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(size)}).Read(data)
	return data
}

func example(f *form.Form, payload []byte) Sheet {
	return Sheet{
		Message: &message.Message{Priority: f.Priority, Fields: fixture.Fill(f.Fields, rand.New(rand.NewPCG(1, 1)), "example")},
		Form:    f, From: "みなと病院", To: "架空市", Payload: payload, Reference: reference, ReplyTo: "000-0000-0001",
	}
}

func filled(t *testing.T, face *Typeface, s Sheet) *Document {
	t.Helper()
	d, err := face.Filled(s)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestPayloadsSurviveAFax(t *testing.T) {
	t.Parallel()
	everyByte := make([]byte, 256)
	for i := range everyByte {
		everyByte[i] = byte(i)
	}
	for _, payload := range [][]byte{nil, []byte("1"), everyByte, make([]byte, 60), noise(2*partSize - sumSize)} {
		pages := filled(t, english(t), example(&fixture.Forms(t)[0], payload)).Images(testDPI)
		if len(pages) != 1 {
			t.Fatalf("form 1 with %d bytes has %d pages", len(payload), len(pages))
		}
		r := readOne(t, nil, faxed(pages[0], -3))
		if !bytes.Equal(r.Payload, payload) || r.Reference != reference || r.Form != "" || r.Response != "" || r.Remark != nil || r.Problems != nil {
			t.Errorf("%d bytes: %+v", len(payload), r)
		}
	}
}

func TestPagesComeInAnyOrderOrNotAtAll(t *testing.T) {
	t.Parallel()
	payload := noise(1000)
	pages := filled(t, english(t), Sheet{Payload: payload}).Images(testDPI)
	other := filled(t, english(t), Sheet{Payload: []byte("another")}).Images(testDPI)[0]
	if r := readAll(t, nil, pages[1], other, pages[0], pages[1]); len(r) != 2 || !bytes.Equal(r[0].Payload, payload) || r[0].Problems != nil {
		t.Errorf("%+v", r)
	}
	r := readOne(t, nil, pages[0])
	if r.Payload != nil || len(r.Problems) != 2 || !strings.Contains(r.Problems[0].EN, "page 2 of 2") || !strings.Contains(r.Problems[1].EN, "5, 6 of 6") {
		t.Errorf("%+v", r)
	}
}

func TestEverySizeOfPayloadFitsItsCodes(t *testing.T) {
	for size := 1; size <= MaxPayload; size += 41 {
		parts, version := split(noise(size))
		for i := range parts {
			parts[i] = parts[i][partHeader:]
		}
		if payload, _ := assemble(parts); version > maxPartVersion || !bytes.Equal(payload, noise(size)) {
			t.Fatalf("%d bytes in version %d", size, version)
		}
		parts[0][0]++
		if payload, problems := assemble(parts); payload != nil || problems == nil {
			t.Fatalf("%d bytes passed with an error", size)
		}
	}
	filled(t, english(t), Sheet{Payload: noise(MaxPayload)})
	if _, err := english(t).Filled(Sheet{Payload: noise(MaxPayload + 1)}); !errors.As(err, &message.Phrase{}) {
		t.Errorf("one byte too many: %v", err)
	}
}

func TestReplies(t *testing.T) {
	t.Parallel()
	d := filled(t, english(t), example(fixture.Forms(t).Find("kochi/7"), nil))
	ticks, remark := replyLayout(true)
	reply := func(boxes ...int) *image.Gray {
		h := newHand(d.Images(testDPI)[0], 1)
		for _, n := range boxes {
			h.mark(ticks.options[n], manners[n])
		}
		if len(boxes) == 1 {
			h.write(remark)
		}
		return h.page
	}
	for _, c := range []struct {
		boxes []int
		want  message.Response
	}{{[]int{0}, message.Acknowledged}, {[]int{0, 1}, message.Accepted}, {[]int{2}, message.Declined}, {[]int{1, 2}, ""}} {
		r := readOne(t, nil, faxed(reply(c.boxes...), 2))
		if r.Response != c.want || (r.Problems != nil) != (c.want == "") || (r.Remark != nil) != (len(c.boxes) == 1) {
			t.Errorf("boxes %v: %+v", c.boxes, r)
		}
	}
	if r := readOne(t, nil, reply(1), reply(2), reply(1)); r.Response != "" || r.Problems == nil {
		t.Errorf("copies that disagree: %+v", r)
	}
}

func TestOddMessagesArePrinted(t *testing.T) {
	t.Parallel()
	face, long := english(t), strings.Repeat("長い text\x00\xff ", 9000)
	for _, f := range fixture.Forms(t) {
		s := example(&f, nil)
		s.Title, s.From, s.Footer, s.Lead = long[:900], long[:900], long[:900], []message.Phrase{{JA: long}}
		s.Message.Text, s.Message.Subject = long, strings.Repeat("\n-", 900)
		s.Message.Fields[f.Fields[0].ID] = message.Rows{{"unknown": message.Text(long)}, {}}
		s.Message.Fields["unknown"] = message.Flag(true)
		if n := len(filled(t, face, s).pages); n > 8 {
			t.Errorf("%s has %d pages", f.ID, n)
		}
	}
	if cut := face.clip(long, textExtent); !strings.HasSuffix(cut, "too long to print)") {
		t.Errorf("no note at the end of %q", cut[len(cut)-40:])
	}
}

func TestDocumentsAreMadeConcurrentlyAndAlike(t *testing.T) {
	face, s := english(t), example(&fixture.Forms(t)[0], noise(60))
	var files [3][]byte
	var group sync.WaitGroup
	for i := range files {
		group.Go(func() {
			d, _ := face.Filled(s)
			files[i], _ = Join(d, nil, d).PDF()
		})
	}
	group.Wait()
	if !bytes.Contains(files[0], []byte("/Count 2")) || len(slices.CompactFunc(files[:], bytes.Equal)) != 1 {
		t.Error("the files differ, or lack a page")
	}
	if _, err := Join().PDF(); err == nil {
		t.Error("a PDF with no pages")
	}
}

func TestLoadTypeface(t *testing.T) {
	folder := t.TempDir()
	latin, broken := filepath.Join(folder, "ipag.ttf"), filepath.Join(folder, "ipaexg.ttf")
	if err := errors.Join(os.WriteFile(latin, goregular.TTF, 0o600), os.WriteFile(broken, []byte("no font"), 0o600)); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{broken, filepath.Join(folder, "absent.ttf")} {
		if _, err := LoadTypeface(path); err == nil {
			t.Errorf("no error for %s", path)
		}
	}
	if face, err := LoadTypeface(latin); err != nil || face.Japanese() {
		t.Errorf("a Latin font: %v", err)
	}
	if face, err := findTypeface([]string{folder}); err != nil || face.Japanese() {
		t.Errorf("a search that finds nothing of use: %v", err)
	}
}
