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
	Doubled     Alarm = "conflict"    // one need has been accepted twice
	Wanting     Alarm = "unmet"       // part of a request is left, and nobody is left to ask
	Silent      Alarm = "silent"      // a facility has not reported: phone or visit
)

// Alarms lists them.
func Alarms() []Alarm { return []Alarm{Unreachable, Overdue, Doubled, Wanting, Silent} }

// Phrase names the state for a person.
func (s State) Phrase() message.Phrase {
	return message.Phrase{EN: string(s), JA: map[State]string{
		Review: "確認待ち", Sending: "送信中", Delivered: "到着・未読", Acknowledged: "了解", Answered: "回答あり", Done: "済",
	}[s]}
}

// Phrase names the alarm for a person.
func (a Alarm) Phrase() message.Phrase {
	return map[Alarm]message.Phrase{
		Unreachable: {JA: "送る手段なし", EN: "no way left"}, Overdue: {JA: "期限超過", EN: "overdue"}, Doubled: {JA: "応諾の重複", EN: "accepted twice"},
		Wanting: {JA: "不足のまま", EN: "unmet"}, Silent: {JA: "未報告", EN: "has not reported"},
	}[a]
}

// Phrase names the result for a person.
func (r Result) Phrase() message.Phrase {
	return map[Result]message.Phrase{
		Open: {JA: "依頼中", EN: "being asked"}, Partial: {JA: "一部応諾・残りを依頼中", EN: "accepted in part; asking for the rest"},
		Met: {JA: "すべて応諾", EN: "all accepted"}, Short: Wanting.Phrase(), Conflict: Doubled.Phrase(), Withdrawn: message.Cancelled.Phrase(),
	}[r]
}
