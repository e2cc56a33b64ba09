package view

import (
	"time"

	"denrei/channels"
)

// Reach is who can be reached, and how each channel has been.
type Reach struct {
	Bodies  []Reachable         `json:"bodies"`
	History map[string][]Change `json:"history"`
}

// Reachable is one body. Its state is the best of its direct ways; with none, it is down.
type Reachable struct {
	Body    string         `json:"body"`
	Name    string         `json:"name"`
	Parent  string         `json:"parent"`
	Depth   int            `json:"depth"`
	Gateway bool           `json:"gateway"`
	State   channels.State `json:"state"`
	Ways    []Way          `json:"ways"`
}

// Way is one body on one channel.
type Way struct {
	Channel string         `json:"channel"`
	State   channels.State `json:"state"`
	Heard   *time.Time     `json:"heard"`
	Queued  int            `json:"queued"`
}

// Change is a channel entering a state.
type Change struct {
	At    time.Time      `json:"at"`
	State channels.State `json:"state"`
}
