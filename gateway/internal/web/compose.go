package web

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/gateway/internal/api"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

const localTime = "2006-01-02T15:04"

func readTime(written string) (time.Time, error) {
	t, err := time.ParseInLocation(localTime, written, message.Japan)
	if err != nil && written != "" {
		return t, engine.Invalid(message.Phrasef("日時「%s」を読めません", "the time %q cannot be read", written))
	}
	return t, nil
}

// writing is a form being filled in: a new message, a correction or a transcription.
type writing struct {
	frame
	// Chosen is nil for free text.
	Chosen     *form.Form
	Values     url.Values
	Inputs     []input
	Priorities []message.Priority
	// Source is the message that is corrected or transcribed.
	Source *view.Message
}

// Senders lists the bodies that they may enter a message for.
func (w writing) Senders() (bodies []*routing.Body) {
	for _, body := range w.Desk.Site().Directory.Bodies() {
		if body.ID != w.Desk.Own() && w.Desk.SpeaksFor(body.ID) {
			bodies = append(bodies, body)
		}
	}
	return bodies
}

// Groups lists the kinds of body that stand beneath theirs.
func (w writing) Groups() (groups []choice) {
	site, seen := w.Desk.Site(), map[string]bool{}
	for _, body := range site.Directory.Bodies() {
		if !seen[body.Kind] && site.Directory.IsBeneath(body, w.Desk.Own()) {
			seen[body.Kind], groups = true, append(groups, choice{body.Kind, site.Region.KindOf(body)})
		}
	}
	if len(groups) == 0 {
		return nil
	}
	return append([]choice{{"all", message.Phrase{JA: "すべての機関", EN: "every body"}}, {"facilities", message.Phrase{JA: "すべての医療機関", EN: "every facility"}}}, groups...)
}

// startWriting takes the values that were sent or, on first showing, those of the source.
func (v visit) startWriting(source *view.Message) (w writing) {
	w = writing{Values: maps.Clone(v.Form), Source: source, Priorities: message.Priorities()}
	chosen := v.FormValue("form")
	if v.Method == http.MethodPost {
		w.Values = maps.Clone(v.PostForm) // a box that was unticked must not come back from the address
	} else if source != nil {
		if w.Values = valuesOf(*source); !v.Form.Has("form") {
			chosen = *cmp.Or(source.Form, new(""))
		}
	}
	if w.Values.Get("key") == "" {
		w.Values.Set("key", rand.Text())
	}
	if rows, _ := strconv.Atoi(w.Values.Get("rows")); v.PostForm.Has("more") {
		w.Values.Set("rows", strconv.Itoa(max(rows, 3)+5))
	}
	if w.Chosen = v.desk.Site().Forms.Find(chosen); w.Chosen != nil {
		w.Inputs = inputsOf(w.Chosen.Fields, w.Values, fieldName)
	}
	return w
}

// submission is the API's JSON. Its key makes a second press of the button the same message.
func (w writing) submission() ([]byte, error) {
	value := func(name string) string { return strings.TrimSpace(w.Values.Get(name)) }
	s := struct {
		Key      string         `json:"key"`
		Form     string         `json:"form"`
		Fields   message.Fields `json:"fields"`
		Text     string         `json:"text"`
		Subject  string         `json:"subject"`
		From     string         `json:"from"`
		To       []string       `json:"to,omitempty"`
		Group    []string       `json:"group,omitempty"`
		Priority string         `json:"priority"`
		Drill    bool           `json:"drill"`
		At       time.Time      `json:"reported_at,omitzero"`
		Corrects string         `json:"corrects,omitempty"`
	}{
		Key: value("key"), Text: strings.ReplaceAll(value("text"), "\r\n", "\n"), Subject: value("subject"), From: value("from"),
		Priority: value("priority"), Drill: value("drill") == "true", Corrects: value("corrects"),
	}
	if group, isGroup := strings.CutPrefix(value("to"), "group:"); isGroup {
		s.Group = []string{group}
	} else if group != "" {
		s.To = []string{group}
	}
	if s.Corrects != "" && w.Source != nil && w.Source.From != nil {
		s.From, s.Drill = *w.Source.From, w.Source.Drill
	}
	var errFields, errTime error
	if w.Chosen != nil {
		s.Form = w.Chosen.ID
		if s.Fields, errFields = fieldsOf(w.Inputs); errFields == nil && len(s.Fields) == 0 {
			errFields = engine.Invalid(message.Phrase{JA: "項目が一つも入力されていません", EN: "no field has been filled in"})
		}
	}
	s.At, errTime = readTime(value("at"))
	data, err := json.Marshal(s)
	return data, cmp.Or(errFields, errTime, err)
}

// finishWriting sends what was posted, or shows the form: at first, with more rows, or with why it was refused.
func (v visit) finishWriting(name string, w writing, send func([]byte) (view.Message, error)) (err error) {
	var refusal error
	if v.Method == http.MethodPost && !v.PostForm.Has("more") {
		var data []byte
		var sent view.Message
		if data, refusal = w.submission(); refusal == nil {
			sent, refusal = send(data)
		}
		if refusal == nil {
			v.redirect("/messages/" + sent.ID.String() + "?done")
			return nil
		}
	}
	if w.frame, err = v.frame(name, "", refusal); err != nil {
		return err
	} else if !w.Operates() {
		return engine.ErrForbidden
	}
	return render(v, name, w)
}

func (v visit) compose() error {
	var source *view.Message
	if id, err := message.ParseID(v.FormValue("corrects")); err == nil {
		m, err := v.desk.Message(v.Context(), id)
		if err != nil {
			return err
		}
		source = &m
	}
	w := v.startWriting(source)
	if source != nil && v.Method == http.MethodGet && len(source.To) == 1 && !source.Group {
		w.Values.Set("to", *cmp.Or(source.For, &source.To[0]))
	}
	return v.finishWriting("compose", w, func(data []byte) (view.Message, error) { return v.desk.Submit(v.Context(), data) })
}

func (v visit) transcribe() error {
	id, err := api.PathID(v.Request)
	if err != nil {
		return err
	}
	m, err := v.desk.Message(v.Context(), id)
	if err != nil {
		return err
	}
	if m.ReplacedBy != nil && v.Method == http.MethodGet {
		v.redirect("/messages/" + m.ReplacedBy.String())
		return nil
	}
	w := v.startWriting(&m)
	if v.Method == http.MethodGet && w.Chosen == nil {
		w.Values.Set("text", *cmp.Or(m.Suggestion, new("")))
	}
	for i := range w.Inputs {
		in := &w.Inputs[i]
		for _, crop := range m.Crops {
			if crop.Field == in.ID {
				in.Crops = append(in.Crops, fmt.Sprintf("/messages/%s/attachments/%d/pages/1", id, crop.Attachment))
			}
		}
		for _, p := range m.Problems {
			if p.Field == in.ID {
				in.Doubt = message.Phrase{JA: p.Message, EN: p.MessageEN}
			}
		}
	}
	return v.finishWriting("transcribe", w, func(data []byte) (view.Message, error) { return v.desk.Transcribe(v.Context(), id, data) })
}
