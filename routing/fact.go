package routing

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"denrei/codecs/message"
)

// FactKind is a message.Response, or one of those below.
type FactKind string

// The facts that are not a message.Response.
const (
	Taken     FactKind = "taken"     // a channel took it for a body that has no gateway
	Escalated FactKind = "escalated" // it went to Body because time ran out
	Passed    FactKind = "passed"    // By passed it, or what is left of it, to Body
	Asked     FactKind = "asked"     // By asked Body, as one of several candidates
	Unmet     FactKind = "unmet"     // something is left, and nobody comes after Body
	Supplied  FactKind = "supplied"  // Body said 済 of its own share; others have theirs
	// Unanswered and Delayed are only ever letters to the sender: each gateway sees them for itself.
	Unanswered FactKind = "unanswered"
	Delayed    FactKind = "delayed"
)

const (
	acknowledged = FactKind(message.Acknowledged)
	accepted     = FactKind(message.Accepted)
	declined     = FactKind(message.Declined)
	done         = FactKind(message.Done)
	cancelled    = FactKind(message.Cancelled)
)

// Fact is something that happened to a duty, of which every gateway that
// shares the duty is told.
type Fact struct {
	Kind FactKind `json:"kind"`
	Body string   `json:"body"`
	// Serial orders one body's responses, or else the turns of a request.
	Serial int    `json:"serial,omitempty"`
	Person string `json:"person,omitempty"`
	Note   string `json:"note,omitempty"`
	By     string `json:"by,omitempty"`
	// Shares is how much was accepted or, in a turn, how much was asked.
	Shares Shares `json:"shares,omitempty"`
}

// IsResponse reports whether it is what a person said.
func (f Fact) IsResponse() bool {
	return f.IsAnswer() || f.closes() || f.Kind == acknowledged || f.Kind == Supplied
}

// IsAnswer is true for 応諾, in whole or part, and 不可.
func (f Fact) IsAnswer() bool { return f.Kind == accepted || f.Kind == declined }

func (f Fact) closes() bool { return f.Kind == done || f.Kind == cancelled }

// isTurn is true when the fact makes its Body the one who must act.
func (f Fact) isTurn() bool { return f.Kind == Escalated || f.Kind == Passed || f.Kind == Asked }

// Shares is an amount of each need, as text so that facts can be compared. Empty is the whole request.
type Shares string

// SharesOf writes amounts by their needs' keys.
func SharesOf(amounts map[uint32]uint32) Shares {
	var written []string
	for _, key := range slices.Sorted(maps.Keys(amounts)) {
		if amounts[key] > 0 {
			written = append(written, fmt.Sprintf("%d=%d", key, amounts[key]))
		}
	}
	return Shares(strings.Join(written, " "))
}

// Amounts reads what SharesOf wrote.
func (s Shares) Amounts() map[uint32]uint32 {
	amounts := map[uint32]uint32{}
	for written := range strings.FieldsSeq(string(s)) {
		var key, amount uint32
		if _, err := fmt.Sscanf(written, "%d=%d", &key, &amount); err == nil {
			amounts[key] = amount
		}
	}
	return amounts
}
