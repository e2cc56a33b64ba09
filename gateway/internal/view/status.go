package view

import (
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// Health is a state, with since when and why.
type Health struct {
	State    channels.State `json:"state"`
	Since    *time.Time     `json:"since"`
	Reason   string         `json:"reason"`
	ReasonEN string         `json:"reason_en"`
}

// Channel is one channel's health, and that of each peer with any evidence on it.
type Channel struct {
	Name string `json:"name"`
	Type string `json:"type"`
	Health
	Queued int     `json:"queued"`
	Peers  []Peer  `json:"peers"`
	Usage  []Usage `json:"usage"`
}

// Usage is how much of something a narrow channel has spent.
type Usage struct {
	Resource channels.Resource `json:"resource"`
	Used     int64             `json:"used"`
	Limit    *int64            `json:"limit"`
}

// UsageOf shows a channel's spending. narrow is nil for a channel that has none.
func UsageOf(narrow channels.Narrow) []Usage {
	shown := []Usage{}
	if narrow != nil {
		for _, u := range narrow.Usage() {
			shown = append(shown, Usage{u.Resource, u.Used, orNull(u.Limit)})
		}
	}
	return shown
}

// Gateway is what another gateway last said of its own channels.
type Gateway struct {
	Body     string        `json:"body"`
	Name     string        `json:"name"`
	At       *time.Time    `json:"at"`
	Via      string        `json:"via"`
	Channels []PeerChannel `json:"channels"`
}

// PeerChannel is one channel of another gateway.
type PeerChannel struct {
	Name  string         `json:"name"`
	Type  string         `json:"type"`
	State channels.State `json:"state"`
}

// Ping is the result of testing a link.
type Ping struct {
	Reached bool `json:"reached"`
	// Seconds is the round trip, or how long was waited.
	Seconds  float64  `json:"seconds"`
	Reason   string   `json:"reason"`
	ReasonEN string   `json:"reason_en"`
	Gateway  *Gateway `json:"gateway"`
}

// Peer is one body's health on one channel.
type Peer struct {
	Body string `json:"body"`
	Name string `json:"name"`
	Health
}

// Counts is how many messages there are in each state, and under each alarm.
type Counts struct {
	Messages map[routing.State]int `json:"messages"`
	Alarms   map[routing.Alarm]int `json:"alarms"`
}

// NoCounts has a zero for each.
func NoCounts() Counts {
	c := Counts{map[routing.State]int{}, map[routing.Alarm]int{}}
	for _, state := range routing.States() {
		c.Messages[state] = 0
	}
	for _, alarm := range routing.Alarms() {
		c.Alarms[alarm] = 0
	}
	return c
}

// Status is the gateway at a glance.
type Status struct {
	Node string `json:"node"`
	Name string `json:"name"`
	Counts
	Drill Counts `json:"drill"`
	// Attention counts the messages that need a person, drills included.
	Attention int `json:"attention"`
	// Incidents lists those that are open: a real one, a drill, or both.
	Incidents []*Incident `json:"incidents"`
	// DirectoryFailure says why the directory on disk was refused, and so is not in force.
	DirectoryFailure *string `json:"directory_failure"`
	// StoreFailure says why nothing can be stored, such as a full disk.
	StoreFailure *string   `json:"store_failure"`
	Channels     []Channel `json:"channels"`
	// Faxes counts those that are stored, and not yet decoded into messages.
	Faxes    int       `json:"faxes_decoding"`
	Gateways []Gateway `json:"gateways"`
}

// Entry is a line of the chronology.
type Entry struct {
	At       *time.Time  `json:"at"`
	Message  *message.ID `json:"message"`
	Kind     string      `json:"kind"`
	From     *string     `json:"from"`
	To       *string     `json:"to"`
	Channel  *string     `json:"channel"`
	Original *message.ID `json:"original"`
	Text     string      `json:"text"`
	TextEN   string      `json:"text_en"`
	Drill    bool        `json:"drill"`
	Action   string      `json:"action"` // of a line written by hand
}

// EntryOf shows a stored line.
func EntryOf(e store.Entry) Entry {
	return Entry{Time(e.At), orNull(e.Case), e.Kind, orNull(e.From), orNull(e.To), orNull(e.Channel), orNull(e.Original), e.JA, e.EN, e.Drill, e.Action}
}
