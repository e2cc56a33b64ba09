// Package channels says what a gateway needs of a means of communication.
// An adapter only carries bytes and reports what it sees: retries, repeats
// and the meaning of a message are the gateway's business.
package channels

import (
	"context"
	"errors"

	"denrei/codecs/message"
)

// Channel is one means of communication. Its methods may be called concurrently.
type Channel interface {
	// Open binds any listener and starts receiving. A far end that is away is
	// no error: the channel reports that to the host and keeps trying.
	Open(Host) error
	// Addresses lists where this channel could reach a body.
	Addresses(Peer) []Address
	// Send makes one attempt, which ends when ctx does. Nil means only that
	// the medium took it. Any other result is an *Error.
	Send(context.Context, Outbound) error
	// Close stops receiving, and returns when the channel no longer calls its host.
	Close() error
}

// Announcer is a channel on which other systems follow the gateway's messages.
type Announcer interface {
	// Announces reports whether the channel was set up to do so.
	Announces() bool
	Announce(ctx context.Context, event []byte) error
}

// Printer is a channel whose letters are sheets of paper. It is given them as a letter's attachments.
type Printer interface {
	Printing() Printing
}

// Printing is how a Printer wants its sheets.
type Printing struct {
	TIFF bool // TIFF-F rather than PDF
	// ReplyTo is the number to which a ticked sheet is sent back.
	ReplyTo string
}

// Host is the gateway, as one channel sees it.
type Host interface {
	// Receive returns nil only once the input is on disk. Only then may the
	// channel confirm it. After an error, the input must be offered again.
	Receive(context.Context, Inbound) error
	Report(Evidence)
	// Recall and Remember keep a channel's own small state across restarts.
	Recall(ctx context.Context, key string) (string, error)
	Remember(ctx context.Context, key, value string) error
	// Alone runs a side that only one of a gateway's processes may run at a
	// time. It returns when ctx ends, and until then calls work whenever it is this one's turn.
	Alone(ctx context.Context, side Side, work func(context.Context))
	// Fragments is where all narrow channels put their frames together.
	Fragments() Fragments
	// Secrets are known only to this gateway and a peer's; there are none if that has no key.
	// While either changes its key there are several, and the peer has at least the first.
	Secrets(peer string) [][]byte
}

// ErrBusy is Receive's answer to a sender that is over its rate.
var ErrBusy = errors.New("channels: the sender is over its rate limit")

// Peer is what the directory says of a body.
type Peer struct {
	ID        string
	Gateway   bool // it runs one, and takes frames
	Email     []string
	Fax       []string // as written
	Radio     []string // call signs
	Satellite []string // IMEIs and telephone numbers
}

// Address is one place at which a channel reaches a body.
type Address struct {
	To     string
	Framed bool // it leads to a gateway rather than to a person
}

// Outbound is a frame for a gateway or, if Frame is nil, a letter for a person.
type Outbound struct {
	To     string
	Peer   string // whose address that is
	Frame  []byte
	Letter Letter
	// Urgent is true for all that belongs to a message of priority S.
	Urgent bool
	// Rank orders sends on a narrow channel, lowest first. Only receipts have 0.
	Rank int
	// Final is true for a frame that the peer will not answer.
	Final bool
	// Resume is true when the peer may hold fragments of the frame already.
	Resume bool
	// Casual is true for a frame that is not worth making a call for.
	Casual bool
	// Reference and Attempt should come back with a reply or a bounce.
	Reference string
	Attempt   int
}

// Letter is words for a person.
type Letter struct {
	Subject     string
	Text        string
	Attachments []message.Attachment
	// InReplyTo is the channel's own id of what the letter answers.
	InReplyTo string
}

// Format says how an input's bytes are to be read.
type Format string

// The formats.
const (
	Frame   Format = "frame"
	Mail    Format = "mail"
	JSON    Format = "json"
	Text    Format = "text"    // typed at a radio terminal or a satellite messenger
	Picture Format = "picture" // pages that an operator has scanned
)

// Inbound is something that arrived.
type Inbound struct {
	Format Format
	Data   []byte
	// Sender is the body that the medium itself names: by a login, or else by an address.
	Sender   string
	LoggedIn bool
	// Address is the call sign or IMEI that a Text came from, if it gave one.
	Address string
	// Serial is the same for repeats of one Text, and empty if the medium makes none.
	Serial string
	// Unattended is true when the medium says that no person sent it.
	Unattended bool
	// Truncated is true when Data may be only the start of the input.
	Truncated bool
}

// State is what the evidence says of a channel or a peer.
type State string

// The states of health.
const (
	Up       State = "up"
	Degraded State = "degraded"
	Down     State = "down"
	Unknown  State = "unknown"
)

// Phrase names the state for a person.
func (s State) Phrase() message.Phrase {
	return message.Phrase{EN: string(s), JA: map[State]string{Up: "正常", Degraded: "不安定", Down: "不通", Unknown: "不明"}[s]}
}

// Side is the part of a channel that evidence is about.
type Side string

// The sides. A channel whose Sending side is down is skipped by the ladder.
const (
	Sending    Side = "sending"
	Listening  Side = "listening"
	Collecting Side = "collecting"
)

// Evidence is something that a channel has seen, of one of its sides or, if
// Peer is set, of that body.
type Evidence struct {
	Side  Side
	Peer  string
	State State
	Why   message.Phrase
}
