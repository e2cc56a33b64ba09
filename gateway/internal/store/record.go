package store

import (
	"encoding/json"
	"errors"
	"reflect"
	"time"

	"denrei/codecs/message"
)

// Proof is how a message's sender was established.
type Proof string

// The proofs. An address, a fax number, a sheet, a topic and a name are only claims.
const (
	ByAddress  Proof = "address"
	ByFax      Proof = "fax"
	BySheet    Proof = "sheet"
	ByTopic    Proof = "topic"
	ByName     Proof = "name"
	ByLogin    Proof = "login"
	ByToken    Proof = "token"
	ByKey      Proof = "key"
	ByOperator Proof = "operator"
)

// Record is a message, and how it came here. Its JSON is a stored format.
type Record struct {
	message.Message
	Via        string    `json:"via"`
	ReceivedAt time.Time `json:"received_at"`
	Proof      Proof     `json:"proof,omitempty"`
	// Source is what the proof rests on: an address, a token's name or a gateway.
	Source string `json:"source,omitempty"`
	MailID string `json:"mail_id,omitempty"`
	Key    string `json:"key,omitempty"` // the submitting system's own id
	// Quiet is true when the sender must get no mail in return.
	Quiet bool `json:"quiet,omitempty"`
	// Plain is true when the fields hold all that the message says.
	Plain      bool       `json:"plain,omitempty"`
	Partial    bool       `json:"partial,omitempty"`
	SimilarTo  message.ID `json:"similar_to,omitzero"`
	ReplyTo    message.ID `json:"reply_to,omitzero"`
	Depth      int        `json:"depth,omitempty"` // how many free-text replies lead up to it
	ReplacedBy message.ID `json:"replaced_by,omitzero"`
	DKIM       string     `json:"dkim,omitempty"` // the verdict, once there is one
	// Words holds, for each field, what it was read from.
	Words map[string]string `json:"words,omitempty"`
	// Original is set if it came in one mail with an earlier message, which has the bytes.
	Original message.ID `json:"original,omitzero"`
	// Desk is who at this gateway is to deal with it.
	Desk string `json:"desk,omitempty"`
	// CheckedBy has looked at its first Checked problems.
	CheckedBy string `json:"checked_by,omitempty"`
	Checked   int    `json:"checked,omitempty"`
	// Ask lists the candidates who come after the one addressee.
	Ask []string `json:"ask,omitempty"`
	// Unread lists the pages that are not our sheets, and Suggestion is what OCR made of them.
	Unread     []PageOf `json:"unread,omitempty"`
	Suggestion string   `json:"suggestion,omitempty"`

	Seq     int64  `json:"-"`
	Content []byte `json:"-"`
	// Others is for `parse`: the further reports of the same file.
	Others []*Record `json:"-"`

	foreseen *foreseen
}

// NeedsReview reports whether it has a problem that nobody here has looked at.
func (r *Record) NeedsReview() bool { return len(r.Problems) > r.Checked }

// Speaker is the body that it came from: its sender, or the one that entered it for the sender.
func (r *Record) Speaker() string {
	if r.EnteredBy != nil {
		return r.EnteredBy.Body
	}
	return r.From
}

// PageOf is one page of one attachment, both from 0.
type PageOf struct {
	Attachment int `json:"attachment"`
	Page       int `json:"page"`
}

// encoded is a record as it is stored. The likeness is the same for messages that say the same.
type encoded struct{ document, likeness string }

type foreseen struct {
	record Record
	encoded
}

// Foresee encodes the record as it is likely to be stored, which spares the one
// writer that work if it is. Its maps and slices must not be changed in place afterwards.
func (r *Record) Foresee(likely Record) {
	if e, err := likely.encode(); err == nil {
		r.foreseen = &foreseen{likely, e}
		r.foreseen.record.foreseen = r.foreseen
	}
}

func (r *Record) encode() (encoded, error) {
	if r.foreseen != nil && reflect.DeepEqual(r, &r.foreseen.record) {
		return r.foreseen.encoded, nil
	}
	said := r.Text
	if r.Plain {
		said = ""
	}
	if r.Drill {
		said += "\x00drill"
	}
	rest := *r
	rest.Fields, rest.Words = nil, nil
	fields, errFields := appendFields(make([]byte, 0, 32*len(r.Fields)), r.Fields)
	words, errWords := appendObject(make([]byte, 0, 64*len(r.Words)), r.Words, appendString)
	object, err := json.Marshal(&rest)
	if err = errors.Join(err, errFields, errWords); err != nil {
		return encoded{}, err
	}
	return encoded{joined(object, fields, words), message.DeriveID([]byte(r.From), []byte(r.Form), fields, []byte(said)).String()}, nil
}
