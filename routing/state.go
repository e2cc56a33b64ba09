package routing

import (
	"slices"

	"denrei/codecs/message"
)

// State is how far a message has come.
type State string

// The states, in the order in which they are reached.
const (
	Review       State = "review"
	Sending      State = "sending"
	Delivered    State = "delivered"
	Acknowledged State = "acknowledged"
	Answered     State = "answered"
	Done         State = "done"
)

// States lists them in order.
func States() []State { return []State{Review, Sending, Delivered, Acknowledged, Answered, Done} }

func (s State) reached(other State) bool {
	return slices.Index(States(), s) >= slices.Index(States(), other)
}

// Alarm says why a case needs an operator; it is empty when it does not.
type Alarm string

// The alarms.
const (
	Unreachable Alarm = "unreachable" // no way is left: use voice or a runner
	Overdue     Alarm = "overdue"     // nobody has responded, and nobody stands higher
)

// Phrase names the state for a person.
func (s State) Phrase() message.Phrase {
	return message.Phrase{EN: string(s), JA: map[State]string{
		Review: "確認待ち", Sending: "送信中", Delivered: "到着・未読", Acknowledged: "了解", Answered: "回答あり", Done: "済",
	}[s]}
}

// Phrase names the alarm for a person.
func (a Alarm) Phrase() message.Phrase {
	if a == Unreachable {
		return message.Phrase{JA: "送る手段なし", EN: "no way left"}
	}
	return message.Phrase{JA: "期限超過", EN: "overdue"}
}
