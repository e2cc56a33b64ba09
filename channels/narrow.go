package channels

import (
	"context"
	"time"

	"denrei/codecs/message"
)

// Narrow is a channel that is slow or paid for by use. Its sends may last for
// minutes, and it orders those that it holds by their Rank.
type Narrow interface {
	// Airtime is how long a frame of that size takes on a clean, idle link.
	Airtime(bytes int) time.Duration
	Traits() Traits
	Usage() []Usage
}

// Traits is what the gateway must know of a narrow channel.
type Traits struct {
	// Abreast is how many sends of one rank it should hold for one peer. The
	// others stay in the outbox, where a newer report may still replace them.
	Abreast int
	// Attachments is true if they need not wait for a wide link.
	Attachments bool
	// Amateur channels carry nothing encrypted, and a letter on any narrow
	// channel is in the clear too. FreeText lets what people typed freely go in
	// the clear, except on a form that holds patients.
	Amateur, FreeText bool
	// Probe is how often peers are told how our channels stand; 0 for never.
	Probe time.Duration
	// Greets is true if they are also told whenever the channel reports one as up.
	Greets bool
	// LetterBytes bounds a letter's text, as UTF-8.
	LetterBytes int
}

// Resource is something that a channel uses up.
type Resource string

// The resources. Airtime is counted over the last hour, and the others by the day in Japan.
const (
	Bytes    Resource = "bytes"
	Messages Resource = "messages"
	Minutes  Resource = "minutes"
	Airtime  Resource = "airtime_seconds"
)

// Phrase names the resource, with its period and unit.
func (r Resource) Phrase() message.Phrase {
	return map[Resource]message.Phrase{
		Bytes:    {JA: "本日の通信量（バイト）", EN: "bytes today"},
		Messages: {JA: "本日の通数", EN: "messages today"},
		Minutes:  {JA: "本日の通話（分）", EN: "call minutes today"},
		Airtime:  {JA: "直近1時間の送信（秒）", EN: "seconds on the air in the last hour"},
	}[r]
}

// Usage is how much of a resource has gone. A Limit of 0 is none.
type Usage struct {
	Resource    Resource
	Used, Limit int64
}

// Fragments holds the pieces of frames that are still arriving. A piece
// belongs to its frame, whichever channel brought it.
type Fragments interface {
	// Add returns once the piece is on disk, with what is now held of its
	// frame and, if that is all of it, the frame. An empty piece only asks.
	Add(context.Context, Fragment) (held []Span, frame []byte, err error)
	// Delivered says that the frame has been stored, so its pieces need not be.
	Delivered(ctx context.Context, transfer uint32)
}

// Fragment is a piece of a frame.
type Fragment struct {
	Transfer uint32 // the first four bytes of the frame's SHA-256
	Offset   int
	Data     []byte
	Last     bool // the frame ends with it
}

// Span is a frame's bytes from From up to, but not including, To.
type Span struct{ From, To int }
