// Package message is the one model that every channel's traffic becomes.
package message

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"strings"
	"time"
)

// Message is a report, a request or a piece of free text. It holds what the
// sender said; how far it has travelled is routing's business.
type Message struct {
	ID          ID           `json:"id"`
	Form        string       `json:"form,omitempty"` // empty for free text
	From        string       `json:"from,omitempty"` // empty when the sender is unknown
	To          []string     `json:"to,omitempty"`   // the first addressees
	Subject     string       `json:"subject,omitempty"`
	Text        string       `json:"text,omitempty"`
	Priority    Priority     `json:"priority"`
	Drill       bool         `json:"drill,omitempty"`
	ReportedAt  time.Time    `json:"reported_at,omitzero"`
	Fields      Fields       `json:"fields,omitempty"`
	Problems    []Problem    `json:"problems,omitempty"`
	Automatic   Automatic    `json:"automatic,omitempty"`
	Attachments []Attachment `json:"attachments,omitempty"`

	Topic  string   `json:"topic,omitempty"`  // if its form gives none
	Copies []string `json:"copies,omitempty"` // bodies that are only informed
	// For is the body that the sender named, when the region lets it reach that one only through To.
	For string `json:"for,omitempty"`
	// Group is true for an order to many, each of whom responds for itself.
	Group     bool   `json:"group,omitempty"`
	Corrects  ID     `json:"corrects,omitzero"`
	EnteredBy *Proxy `json:"entered_by,omitempty"`
	Unchanged bool   `json:"unchanged,omitempty"` // 変化なし
	// WrittenAt dates a report that gives no time of its own, so that a slow link cannot make it look new.
	WrittenAt time.Time `json:"written_at,omitzero"`
	Call      *Call     `json:"call,omitempty"`
	Incident  *Incident `json:"incident,omitempty"`
}

// NeedsReview reports whether a person must look at the original.
func (m *Message) NeedsReview() bool { return len(m.Problems) > 0 }

// Problem is something that could not be read.
type Problem struct {
	Field string `json:"field,omitempty"`
	Phrase
}

// Problemf makes a Problem; both formats take the same arguments.
func Problemf(field, ja, en string, args ...string) Problem {
	return Problem{Field: field, Phrase: Phrasef(ja, en, args...)}
}

// Attachment is a file that came with a message. Data is nil until it is loaded.
type Attachment struct {
	Name string `json:"name"`
	Type string `json:"type"`
	Size int    `json:"size"`
	// Pages is set on a fax or a scan. Field is set on a picture of what was written by hand for that field.
	Pages int    `json:"pages,omitempty"`
	Field string `json:"field,omitempty"`
	Data  []byte `json:"-"`
}

// Automatic says which kind of machine wrote a mail; it is empty for a person.
type Automatic string

// The kinds of automatic mail.
const (
	Bounce    Automatic = "bounce"
	AutoReply Automatic = "auto-reply"
	Receipt   Automatic = "receipt"
)

// Japan is the zone of every time that a report gives without one. Japan has
// no summer time, so no zone database is needed.
var Japan = time.FixedZone("JST", 9*60*60)

// ID names a message, and is the same on every gateway.
type ID [8]byte

// NewID returns a random ID.
func NewID() ID {
	var id ID
	_, _ = rand.Read(id[:]) // crypto/rand never returns an error
	return id
}

// DeriveID returns the ID that parts stand for, so that a repeat of the same
// input is recognised on any channel and after any restart.
func DeriveID(parts ...[]byte) ID {
	h := sha256.New()
	for _, part := range parts {
		h.Write(binary.AppendUvarint(nil, uint64(len(part))))
		h.Write(part)
	}
	return ID(h.Sum(nil))
}

// ParseID reads the 16 hexadecimal digits that String writes.
func ParseID(s string) (ID, error) {
	raw, err := hex.DecodeString(strings.TrimSpace(s))
	if err != nil || len(raw) != len(ID{}) {
		return ID{}, Phrasef("「%s」は伝達IDではありません（16桁の16進数）", "%q is not a message id (16 hexadecimal digits)", s)
	}
	return ID(raw), nil
}

func (id ID) String() string { return hex.EncodeToString(id[:]) }

// MarshalText implements encoding.TextMarshaler.
func (id ID) MarshalText() ([]byte, error) { return []byte(id.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (id *ID) UnmarshalText(text []byte) (err error) {
	*id, err = ParseID(string(text))
	return err
}

// Phrase is words for a person: Japanese first, with English beside it. It is
// also an error, for refusals that a user will read.
type Phrase struct {
	JA string `json:"ja" yaml:"ja"`
	EN string `json:"en" yaml:"en"`
}

// Phrasef formats both languages with the same arguments.
func Phrasef(ja, en string, args ...string) Phrase {
	values := make([]any, len(args))
	for i, arg := range args {
		values[i] = arg
	}
	return Phrase{JA: fmt.Sprintf(ja, values...), EN: fmt.Sprintf(en, values...)}
}

func (p Phrase) String() string {
	if p.EN == "" || p.EN == p.JA {
		return p.JA
	}
	return p.JA + " / " + p.EN
}

func (p Phrase) Error() string { return p.String() }
