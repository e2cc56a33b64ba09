package link

import (
	"cmp"
	"time"
)

// Profile describes a medium to the link layer.
type Profile struct {
	// Packet is the size of the largest packet, at least 24 bytes.
	Packet int
	// Largest is that of the largest frame; 2 MiB by default.
	Largest int

	// A packet takes as long as its bytes and Overhead more take at Bitrate.
	// Each transmission adds Lead, for keying up or a satellite session.
	Bitrate, Overhead int
	Lead              time.Duration
	// Pause is the least silence after a packet.
	Pause time.Duration
	// Queue is how much airtime the modem may be given beyond what it is
	// sending. It keeps the transmitter keyed, and delays what is urgent.
	Queue time.Duration
	// Turnaround is how long an answer may take, beyond its own airtime.
	Turnaround time.Duration
	// Burst is how long a station talks before it listens.
	Burst time.Duration
	// Tries is how many polls in a row may go unanswered.
	Tries int

	// Shared is true for a half-duplex frequency.
	Shared bool
	// Stations is how many may be on it, at least 1. Place, from 0, differs for each, and gives its turn in a crowd.
	Stations, Place int
	// Confirmed is true when a packet that was transmitted is stored and
	// forwarded by the medium. A frame that fits one is then not acknowledged.
	Confirmed bool
}

func (p Profile) largest() int { return cmp.Or(p.Largest, 2<<20) }

// serializing is the time of one packet's bits.
func (p Profile) serializing(bytes int) time.Duration {
	return time.Duration(bytes+p.Overhead) * (8 * time.Second / time.Duration(p.Bitrate))
}

// OnAir is how long one packet takes when it is transmitted alone.
func (p Profile) OnAir(bytes int) time.Duration { return p.Lead + p.serializing(bytes) }

// Airtime is how long a frame takes to cross a clean, idle link and be confirmed.
func (p Profile) Airtime(bytes int) time.Duration {
	room := p.Packet - fragmentOverhead - 2
	packets := (bytes + room - 1) / room
	data := p.serializing(bytes - p.Overhead)
	return data + time.Duration(packets)*(p.OnAir(fragmentOverhead+2)+p.Pause) + (1+data/p.Burst)*p.answerTime()
}

// answerTime is the least that a station waits for a report.
func (p Profile) answerTime() time.Duration { return p.Turnaround + p.OnAir(p.reportSize()) }

// maxReport holds a dozen gaps. A sender fills the first gaps first, so it soon hears of the others.
const maxReport = 56

func (p Profile) reportSize() int { return min(p.Packet, maxReport) }
