// Package view is what the API, the pages and the MQTT events show. Its JSON
// is promised: keys may be added, never changed.
package view

import (
	"cmp"
	"maps"
	"strings"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// Message is a message as JSON.
type Message struct {
	ID          message.ID           `json:"id"`
	Form        *string              `json:"form"`
	From        *string              `json:"from"`
	To          []string             `json:"to"`
	Subject     string               `json:"subject"`
	Text        string               `json:"text"`
	Priority    message.Priority     `json:"priority"`
	Drill       bool                 `json:"drill"`
	ReportedAt  *time.Time           `json:"reported_at"`
	Fields      message.Fields       `json:"fields"`
	Problems    []Problem            `json:"problems"`
	NeedsReview bool                 `json:"needs_review"`
	Automatic   *message.Automatic   `json:"automatic"`
	Attachments []message.Attachment `json:"attachments"`
	State       routing.State        `json:"state"`
	Via         *string              `json:"via"`

	Title      string         `json:"title"`
	FromName   string         `json:"from_name"`
	Lines      []Line         `json:"lines"`
	ReceivedAt *time.Time     `json:"received_at"`
	Sender     Sender         `json:"sender"`
	Alarm      *routing.Alarm `json:"alarm"`
	Deadline   *time.Time     `json:"deadline"`
	Holders    []Holder       `json:"holders"`
	Key        *string        `json:"key"`
	SimilarTo  *message.ID    `json:"similar_to"`
	ReplyTo    *message.ID    `json:"reply_to"`
	ReplacedBy *message.ID    `json:"replaced_by"`
	// AttachmentsPending lists, by index, the attachments whose bytes have not come here.
	AttachmentsPending []int  `json:"attachments_pending"`
	Crops              []Crop `json:"crops"`
	// Suggestion is what OCR made of the pages. It is not part of the message until a person transcribes it.
	Suggestion *string `json:"suggestion"`

	// Words holds, for each field, what it was read from. Only the gateway that read it has that.
	Words     map[string]string `json:"words"`
	TitleEN   string            `json:"title_en"`
	Desk      *string           `json:"desk"`
	CheckedBy *string           `json:"checked_by"`
	// Revision grows with each answer, hand-over and close.
	Revision  int            `json:"revision"`
	Topic     *string        `json:"topic"`
	Copies    []string       `json:"copies"`
	For       *string        `json:"for"`
	Group     bool           `json:"group"`
	Call      bool           `json:"call"`
	CalledFor string         `json:"-"` // the form
	Unchanged bool           `json:"unchanged"`
	Corrects  *message.ID    `json:"corrects"`
	Cancelled bool           `json:"cancelled"`
	EnteredBy *message.Proxy `json:"entered_by"`
	Request   *Request       `json:"request"`
}

// Problem is something that could not be read.
type Problem struct {
	Field     string `json:"field,omitempty"`
	Message   string `json:"message"`
	MessageEN string `json:"message_en"`
}

// Line is a field in words.
type Line struct {
	Label   string `json:"label"`
	LabelEN string `json:"label_en"`
	Value   string `json:"value"`
	ValueEN string `json:"value_en"`
	Trouble bool   `json:"trouble"`
}

// Sender says how the sender was established.
type Sender struct {
	EstablishedBy *store.Proof `json:"established_by"`
	Source        string       `json:"source"`
	DKIM          *string      `json:"dkim"`
}

// Holder is a body that has been given the message, with the four confirmations.
type Holder struct {
	Body         string    `json:"body"`
	Name         string    `json:"name"`
	Addressee    string    `json:"addressee"`
	Taken        bool      `json:"taken"`
	Stored       bool      `json:"stored"`
	Acknowledged *Response `json:"acknowledged"`
	Answered     *Response `json:"answered"`
	Unreachable  bool      `json:"unreachable"`
	Partial      bool      `json:"partial"`
	// Role is addressee, copy, escalated, passed, asked, or volunteer for one that took it up unasked.
	Role    string `json:"role"`
	Awaited bool   `json:"awaited"`
}

// Response is what a person said.
type Response struct {
	Response message.Response `json:"response"`
	Person   string           `json:"person"`
	Note     string           `json:"note"`
}

func orNull[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}

// Time returns a time as it is shown, or nil for the zero time.
func Time(t time.Time) *time.Time {
	if t.IsZero() {
		return nil
	}
	return new(t.In(message.Japan).Truncate(time.Second))
}

// Site puts stored things into view.
type Site struct {
	Forms     form.Set
	Directory *routing.Directory
	Region    *routing.Region
}

// SiteOf makes one.
func SiteOf(region *routing.Region, directory *routing.Directory) Site {
	return Site{region.Forms(), directory, region}
}

// Record shows a message that has no case, as `parse` does.
func (s Site) Record(r *store.Record) Message {
	m := Message{
		ID: r.ID, Form: orNull(r.Form), To: append([]string{}, r.To...), Subject: r.Subject, Text: r.Text, Priority: r.Priority, Drill: r.Drill,
		ReportedAt: Time(r.ReportedAt), Fields: r.Fields, Problems: []Problem{}, NeedsReview: r.NeedsReview(), Automatic: orNull(r.Automatic),
		Attachments: append([]message.Attachment{}, r.Attachments...), State: routing.Sending, Via: orNull(r.Via),
		Title: s.Title(r), FromName: s.Directory.NameOf(r.From), Lines: []Line{}, Sender: Sender{orNull(r.Proof), r.Source, orNull(r.DKIM)}, Holders: []Holder{},
		Key: orNull(r.Key), SimilarTo: orNull(r.SimilarTo), ReplyTo: orNull(r.ReplyTo), ReplacedBy: orNull(r.ReplacedBy), AttachmentsPending: []int{},
		Crops: []Crop{}, Suggestion: orNull(r.Suggestion), Topic: orNull(r.Topic), Copies: append([]string{}, r.Copies...), For: orNull(r.For),
		Desk: orNull(r.Desk), CheckedBy: orNull(r.CheckedBy), Group: r.Group, Call: r.Call != nil, Unchanged: r.Unchanged, Corrects: orNull(r.Corrects), EnteredBy: r.EnteredBy,
	}
	if s.Directory.Body(r.From) != nil {
		m.From = &r.From
	}
	if len(r.To) == 0 {
		m.State = routing.Review
	}
	m.Words = map[string]string{}
	maps.Copy(m.Words, r.Words)
	if r.Call != nil {
		m.CalledFor = r.Call.Form
	}
	if m.Fields == nil {
		m.Fields = message.Fields{}
	}
	for i, file := range r.Attachments {
		if file.Field != "" {
			m.Crops = append(m.Crops, Crop{file.Field, strings.TrimSuffix(file.Name, ".png"), i})
		}
	}
	for _, p := range r.Problems {
		m.Problems = append(m.Problems, Problem{p.Field, p.JA, p.EN})
	}
	m.TitleEN = cmp.Or(ownTitleEN(r), r.Subject, "Message")
	if f := s.Forms.Find(r.Form); f != nil {
		m.TitleEN = cmp.Or(f.Title.EN, f.Title.JA)
		m.Topic = orNull(cmp.Or(f.Topic, r.Topic))
		for _, line := range f.Show(r.Fields) {
			m.Lines = append(m.Lines, Line{line.Label.JA, line.Label.EN, line.Value, line.ValueEN, line.Trouble})
		}
	}
	return m
}

// Title is the form's title or, for free text, the subject.
func (s Site) Title(r *store.Record) string {
	if f := s.Forms.Find(r.Form); f != nil {
		return f.Title.JA
	}
	if r.Unchanged {
		return "変化なし"
	}
	return cmp.Or(s.ownTitle(r), r.Subject, "連絡")
}

// Tracked shows a stored message. toWall turns the gateway's time into the wall clock's.
func (s Site) Tracked(t store.Tracked, toWall func(time.Time) time.Time) Message {
	m := s.Record(t.Record)
	m.ReceivedAt, m.State, m.Alarm, m.Deadline = Time(t.ReceivedAt), t.Case.State(), orNull(t.Case.Alarm()), Time(toWall(t.Case.Deadline()))
	m.Cancelled, m.Request, m.Revision = t.Case.Cancelled(), s.Request(t), t.Case.Revision()
	parties := t.Case.Parties()
	for i := range t.Attachments {
		if !t.Case.HasFile(i) {
			m.AttachmentsPending = append(m.AttachmentsPending, i)
		}
	}
	for _, p := range t.Case.Progress() {
		h := Holder{Body: p.Body, Name: s.Directory.NameOf(p.Body), Addressee: p.Addressee, Taken: p.Taken, Stored: p.Stored, Unreachable: p.Unreachable, Partial: p.Partial}
		h.Role, h.Awaited = roleOf(p), parties[p.Body]
		for _, fact := range p.Responses {
			response := &Response{message.Response(fact.Kind), fact.Person, fact.Note}
			if fact.Kind == routing.Supplied {
				response.Response = message.Done
			}
			if h.Acknowledged == nil {
				h.Acknowledged = response
			}
			if response.Response != message.Acknowledged {
				h.Answered = response
			}
		}
		m.Holders = append(m.Holders, h)
	}
	return m
}

func roleOf(p routing.Progress) string {
	switch {
	case p.Informed:
		return "copy"
	case p.Turn.Kind != "":
		return string(p.Turn.Kind)
	case p.Body == p.Addressee:
		return "addressee"
	}
	return "volunteer"
}

// Event is a message as the MQTT events topic shows it. A broker is less
// trusted than the API, so it has no free text and no personal field.
type Event struct {
	ID          message.ID       `json:"id"`
	Key         *string          `json:"key"`
	Form        *string          `json:"form"`
	From        *string          `json:"from"`
	To          []string         `json:"to"`
	Priority    message.Priority `json:"priority"`
	Drill       bool             `json:"drill"`
	ReportedAt  *time.Time       `json:"reported_at"`
	Fields      message.Fields   `json:"fields"`
	NeedsReview bool             `json:"needs_review"`
	State       routing.State    `json:"state"`
	Alarm       *routing.Alarm   `json:"alarm"`
	Result      *routing.Result  `json:"result"`
}

// Event reduces a message to an event.
func (s Site) Event(m Message) Event {
	fields := message.Fields{}
	if m.Form != nil && s.Forms.Find(*m.Form) != nil {
		fields = s.Forms.Find(*m.Form).WithoutPersonal(m.Fields)
	}
	var result *routing.Result
	if m.Request != nil {
		result = &m.Request.Result
	}
	return Event{m.ID, m.Key, m.Form, m.From, m.To, m.Priority, m.Drill, m.ReportedAt, fields, m.NeedsReview, m.State, m.Alarm, result}
}
