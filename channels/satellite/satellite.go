// Package satellite holds the channels that need no line on the ground:
// Iridium Short Burst Data at either end, data calls, and IP terminals.
package satellite

import (
	"time"

	"denrei/channels"
	"denrei/channels/link"
)

// Options is what every satellite channel is set up with.
type Options struct {
	Node string // the gateway's directory id
	// Daily is what a day may cost. Only priority S goes past it.
	Daily link.Use
	// See channels.Traits.
	Attachments bool
	Probe       time.Duration
}

// base is the part of channels.Channel and channels.Narrow that all modes share.
type base struct {
	Options
	profile link.Profile
	monitor *link.Monitor
	host    channels.Host
	// setUp is the wait for a connection, before any airtime.
	setUp       time.Duration
	letterBytes int
}

// Close implements channels.Channel.
func (b *base) Close() error { return b.monitor.Close() }

// Airtime implements channels.Narrow.
func (b *base) Airtime(bytes int) time.Duration { return b.setUp + b.profile.Airtime(bytes) }

// Usage implements channels.Narrow.
func (b *base) Usage() []channels.Usage { return b.monitor.Usage() }

// Traits implements channels.Narrow.
func (b *base) Traits() channels.Traits {
	traits := channels.Traits{Abreast: 1, Attachments: b.Attachments, FreeText: true, Probe: b.Probe, LetterBytes: b.letterBytes}
	if !b.profile.Confirmed { // on a connection, round trips are dear and a few bytes are not
		traits.Abreast, traits.Greets = 8, true
	}
	return traits
}

// signal wakes a loop. Signals that come while it is busy become one.
type signal chan struct{}

func (s signal) raise() {
	select {
	case s <- struct{}{}:
	default:
	}
}
