package channels

import (
	"context"

	"denrei/codecs/message"
)

// Examinable is a channel that can be tried without being opened. It then
// sends no message, takes none, transmits nothing and spends no money.
type Examinable interface {
	Examine(context.Context, Examination) []Finding
}

// Examination is what a channel is told when it is tried.
type Examination struct {
	// Host only recalls and remembers.
	Host Host
	// Running is true while a gateway has the channel open, and so holds its listeners and devices.
	Running bool
	// Addressee is an address that the channel would send to, if there is any.
	Addressee string
}

// Finding is what trying one side showed. Unknown means that nothing short of a message could show more.
type Finding struct {
	Side  Side
	State State
	Why   message.Phrase
	Fix   message.Phrase
}
