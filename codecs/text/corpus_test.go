package text_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"denrei/codecs/form"
	"denrei/codecs/internal/fixture"
	"denrei/codecs/message"
	"denrei/codecs/text"
)

// The reports in testdata are model-written and model-labelled. Each is
//
//	== region subject
//	its lines
//	=> form id=value … [review] [sender=name] [at=01-02T15:04]
//
// with one => for each Reading. Every field that is not free text is listed.
// review means that there is a problem, and review? that there may be.
type sample struct {
	where, region, subject, body string
	wanted                       []string
}

func samples(t testing.TB) (all []sample) {
	t.Helper()
	files, _ := filepath.Glob("testdata/*.txt")
	for _, file := range files {
		raw, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for n, line := range strings.Split(string(raw), "\n") {
			if heading, opens := strings.CutPrefix(line, "== "); opens {
				region, subject, _ := strings.Cut(heading, " ")
				all = append(all, sample{where: fmt.Sprintf("%s:%d", file, n+1), region: region, subject: subject})
			} else if wanted, closes := strings.CutPrefix(line, "=> "); closes {
				all[len(all)-1].wanted = append(all[len(all)-1].wanted, wanted)
			} else if last := &all[len(all)-1]; last.wanted == nil {
				last.body += line + "\n"
			}
		}
	}
	return all
}

func TestReportsAsPeopleTypeThem(t *testing.T) {
	forms, readers := map[string]form.Set{}, map[string]*text.Reader{}
	for _, s := range samples(t) {
		if readers[s.region] == nil {
			forms[s.region] = fixture.RegionForms(t, s.region)
			readers[s.region] = text.NewReader(forms[s.region])
		}
		readings := readers[s.region].ReadAll(s.subject, s.body, now)
		if len(readings) != len(s.wanted) {
			t.Errorf("%s: %d readings, want %d\n%s", s.where, len(readings), len(s.wanted), s.body)
			continue
		}
		for i, got := range readings {
			if faults := judge(t, forms[s.region], got, s.wanted[i]); faults != nil {
				t.Errorf("%s: %s\n%s%v", s.where, strings.Join(faults, "; "), s.body, got.Problems)
			}
		}
	}
}

func judge(t *testing.T, forms form.Set, got text.Reading, wanted string) (faults []string) {
	t.Helper()
	words, fields := strings.Fields(wanted), message.Fields{}
	differs := func(what, got, wanted string) {
		if got != wanted {
			faults = append(faults, fmt.Sprintf("%s is %q, want %q", what, got, wanted))
		}
	}
	differs("form", got.Form, strings.TrimPrefix(words[0], "text"))
	if !slices.Contains(words, "review?") {
		differs("review", fmt.Sprint(len(got.Problems) > 0), fmt.Sprint(slices.Contains(words, "review")))
	}
	for _, word := range words[1:] {
		switch id, value, isField := strings.Cut(strings.ReplaceAll(word, "␣", " "), "="); {
		case id == "sender":
			differs(id, got.Sender, value)
		case id == "at":
			differs(id, got.ReportedAt.Format("01-02T15:04"), value)
		case isField:
			if !json.Valid([]byte(value)) {
				value = `"` + value + `"`
			}
			var one message.Fields
			if err := json.Unmarshal([]byte(`{"`+id+`":`+value+`}`), &one); err != nil {
				t.Fatal(err)
			}
			if fields[id] = one[id]; got.Fields[id] == nil {
				faults = append(faults, "missed "+id)
			}
		}
	}
	for id, value := range got.Fields {
		isText := got.Form != "" && slices.ContainsFunc(forms.Find(got.Form).Fields, func(f form.Field) bool { return f.ID == id && f.Type == form.Text })
		if !message.Equal(value, fields[id]) && (!isText || fields[id] != nil) {
			faults = append(faults, fmt.Sprintf("MISREAD %s=%v", id, value))
		}
		if got.Words[id] == "" {
			faults = append(faults, "no words for "+id)
		}
	}
	return faults
}
