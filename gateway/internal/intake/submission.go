package intake

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// submission is a message as the API and the MQTT submit topic take it.
type submission struct {
	Text       string         `json:"text"`
	Form       string         `json:"form"`
	Fields     message.Fields `json:"fields"`
	Subject    string         `json:"subject"`
	To         Names          `json:"to"`
	Priority   string         `json:"priority"`
	Drill      bool           `json:"drill"`
	ReportedAt time.Time      `json:"reported_at"`
	Key        string         `json:"key"`
	From       string         `json:"from,omitempty"`
	Topic      string         `json:"topic,omitempty"`
	Group      Names          `json:"group,omitempty"`
	Ask        Names          `json:"ask,omitempty"`
	Corrects   message.ID     `json:"corrects,omitzero"`
}

// Names is a list, or one name on its own.
type Names []string

// UnmarshalJSON implements json.Unmarshaler.
func (n *Names) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		data = slices.Concat([]byte("["), data, []byte("]"))
	}
	return json.Unmarshal(data, (*[]string)(n))
}

// DecodeJSON reads one JSON value into target and refuses unknown keys, since
// a misspelt "priority" must not pass unnoticed.
func DecodeJSON[T any](data []byte, target *T) error {
	if !utf8.Valid(data) {
		return message.Phrase{JA: "JSON は UTF-8 で書きます", EN: "JSON must be UTF-8"}
	}
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(data, []byte("\ufeff"))))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(target)
	if _, errRest := decoder.Token(); err == nil && !errors.Is(errRest, io.EOF) {
		err = errors.New("more follows the first value")
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		err = fmt.Errorf("%q cannot be a JSON %s", mismatch.Field, mismatch.Value)
	}
	if _, worded := errors.AsType[message.Phrase](err); err != nil && !worded {
		return message.Phrase{JA: "JSON を読めません", EN: "cannot read the JSON: " + strings.TrimPrefix(err.Error(), "json: ")}
	}
	return err
}

// JSON reads a submission from a body. Its error is for the submitter to read.
func (rd *Reader) JSON(data []byte, from *routing.Body, now time.Time) (*store.Record, error) {
	var s submission
	if err := DecodeJSON(data, &s); err != nil {
		return nil, err
	}
	if s.From != "" && rd.directory.Find(s.From) != from {
		return nil, message.Phrasef("ここでは from に %s 以外を指定できません", "here, from can only be %s", from.ID)
	}
	return rd.submitted(s, from, now)
}

// Entered is JSON for an operator, who may also take down another body's call:
// in words, naming it under from, or as a spoken code. byVoice says that it was so.
func (rd *Reader) Entered(data []byte, own *routing.Body, now time.Time) (r *store.Record, byVoice bool, err error) {
	var s submission
	if err := DecodeJSON(data, &s); err != nil {
		return nil, false, err
	}
	from := own
	if s.From != "" {
		if from = rd.directory.Find(s.From); from == nil {
			return nil, false, message.Phrasef("発信元「%s」は名簿にありません", "the sender %q is not in the directory", s.From)
		}
	}
	if s.Form == "" {
		if r, err = rd.Spoken(s.Text, now); err != nil {
			return nil, true, err
		} else if r != nil {
			return r, true, rd.completeSpoken(r, s, from)
		}
	}
	r, err = rd.submitted(s, from, now)
	return r, from.ID != own.ID, err
}

// completeSpoken lets the operator add only what a code does not say.
func (rd *Reader) completeSpoken(r *store.Record, s submission, from *routing.Body) error {
	switch {
	case s.From != "" && r.From != "" && r.From != from.ID:
		return message.Phrasef("数字の発信元は%[1]sです。%[2]sではありません", "the code is from %[3]s, not %[4]s", rd.directory.NameOf(r.From), from.Name, r.From, from.ID)
	case s.Priority != "" || s.Drill || !s.ReportedAt.IsZero() || len(s.Fields) > 0 || len(s.Subject) > maxSubject:
		return message.Phrase{JA: "優先度・訓練・日時・項目は数字に入っています。別には指定できません", EN: "a code holds its own priority, drill mark, time and fields"}
	case s.From != "":
		r.From = from.ID
	}
	r.Subject, r.To = s.Subject, nil
	return rd.addressTo(r, s.To)
}

func (rd *Reader) submitted(s submission, from *routing.Body, now time.Time) (*store.Record, error) {
	r := &store.Record{ReceivedAt: now, Key: s.Key, Quiet: true}
	r.Message = message.Message{ID: message.NewID(), From: from.ID, Subject: s.Subject, Text: s.Text}
	if s.Key != "" {
		// The content counts too: a key that is reused by mistake must not swallow a new message.
		canonical, err := json.Marshal(s)
		if err != nil {
			return nil, err
		}
		r.ID = message.DeriveID([]byte("key"), []byte(from.ID), canonical)
	}
	if err := s.check(rd.region); err != nil {
		return nil, err
	}
	if s.Form == "" {
		rd.compareSender(r, rd.readText(r, now))
	} else {
		marks := rd.text.Read(s.Subject, "", now)
		r.Form, r.Fields, r.Plain, r.Drill, r.Priority = s.Form, s.Fields, s.Text == "", marks.Drill, marks.Priority
		if r.Priority == "" {
			r.Priority = rd.defaultPriority(s.Form)
		}
	}
	r.Drill = r.Drill || s.Drill
	if !s.ReportedAt.IsZero() {
		r.ReportedAt = s.ReportedAt.In(message.Japan).Truncate(time.Second)
	}
	if s.Priority != "" {
		var err error
		if r.Priority, err = message.ParsePriority(s.Priority); err != nil {
			return nil, err
		}
	}
	r.Topic, r.Corrects = s.Topic, s.Corrects
	return r, rd.addressSubmitted(r, s)
}

func (rd *Reader) addressSubmitted(r *store.Record, s submission) error {
	switch {
	case len(s.Ask) == 0 && len(s.Group) == 0:
		return rd.addressTo(r, s.To)
	case len(s.Ask) == 0:
		return rd.addressGroup(r, s.Group, s.To)
	case len(s.To)+len(s.Group) > 0 || !rd.region.Forms().Find(r.Form).NeedsAnswer(r.Fields):
		return message.Phrase{JA: "ask は要請の様式に使い、to や group とは併用しません", EN: "ask is for a request form, and goes with neither to nor group"}
	}
	asked, err := rd.Find(s.Ask)
	if asked = slices.DeleteFunc(asked, func(id string) bool { return id == r.From }); err == nil && len(asked) == 0 {
		err = message.Phrase{JA: "自機関には照会できません", EN: "a body cannot ask itself"}
	}
	if err == nil {
		r.To, r.Ask = asked[:1], asked[1:]
	}
	return err
}

func (s *submission) check(region *routing.Region) error {
	const maxKey, maxAddressees = 200, 500
	f := region.Forms().Find(s.Form)
	switch {
	case len(s.Key) > maxKey || len(s.Subject) > maxSubject || len(s.To)+len(s.Ask)+len(s.Group) > maxAddressees:
		return message.Phrase{JA: "key は200バイト、subject は2 KiB、to は500件までです", EN: "key is at most 200 bytes, subject 2 KiB and to 500 bodies"}
	case s.Topic != "" && (!slices.Contains(region.Topics(), s.Topic) || f != nil && f.Topic != "" && f.Topic != s.Topic):
		return message.Phrasef("topic「%s」はこの地域にないか、様式と合いません（%s）", "the topic %q is not in this region, or is not the form's (%s)", s.Topic, strings.Join(region.Topics(), ", "))
	case !s.ReportedAt.IsZero() && (s.ReportedAt.Year() <= 2020 || s.ReportedAt.Year() >= 2200):
		return message.Phrase{JA: "reported_at の年が正しくありません", EN: "the year of reported_at is not credible"}
	case s.Form == "" && len(s.Fields) > 0:
		return message.Phrase{JA: "fields には form が必要です", EN: "fields need a form"}
	case s.Form == "" && strings.TrimSpace(s.Text) == "":
		return message.Phrase{JA: "text か、form と fields が必要です", EN: "give text, or form and fields"}
	case s.Form == "":
		return nil
	case f == nil:
		return message.Phrasef("様式「%s」はこの地域にありません", "this region has no form %q", s.Form)
	}
	for id, value := range s.Fields {
		if rows, isTable := value.(message.Rows); isTable && len(rows) == 0 {
			delete(s.Fields, id)
		}
	}
	if len(s.Fields) == 0 {
		return message.Phrase{JA: "fields が空です", EN: "fields is empty"}
	}
	return f.Check(s.Fields)
}
