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
	Queued int    `json:"queued"`
	Peers  []Peer `json:"peers"`
}

// Peer is one body's health on one channel.
type Peer struct {
	Body string `json:"body"`
	Name string `json:"name"`
	Health
}

// Status is the gateway at a glance.
type Status struct {
	Node     string                `json:"node"`
	Name     string                `json:"name"`
	Messages map[routing.State]int `json:"messages"`
	Alarms   map[routing.Alarm]int `json:"alarms"`
	// StoreFailure says why nothing can be stored, such as a full disk.
	StoreFailure *string   `json:"store_failure"`
	Channels     []Channel `json:"channels"`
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
}

// EntryOf shows a stored line.
func EntryOf(e store.Entry) Entry {
	return Entry{Time(e.At), orNull(e.Case), e.Kind, orNull(e.From), orNull(e.To), orNull(e.Channel), orNull(e.Original), e.JA, e.EN}
}
