package wire

import (
	"slices"
	"strings"

	"denrei/codecs/message"
)

// Probe tests a link, and tells a peer how the sender's channels stand.
type Probe struct {
	// Nonce is random, except that an answer echoes the question's.
	Nonce        message.ID
	Asks, Answer bool
	// Stamp grows with each probe of one sender, so that a replay is known.
	Stamp    uint64
	Channels []Channel
}

// Channel is one of a gateway's channels. A Type or State that the wire has
// no number for is read as empty.
type Channel struct {
	Name  string `json:"name"`
	Type  string `json:"type"`
	State string `json:"state"`
}

const (
	probeAsks    = 2
	probeAnswer  = 3
	probeStamp   = 4
	probeChannel = 5

	maxProbeChannels = 32
	maxChannelName   = 128
)

// A type's and a state's number on the wire is its place here.
var (
	channelTypes  = []string{"", "email", "mqtt", "radio", "satellite", "fax"}
	channelStates = []string{"unknown", "up", "degraded", "down"}
)

func (p Probe) encode(Header) []byte {
	var w items
	w.mark(probeAsks, p.Asks)
	w.mark(probeAnswer, p.Answer)
	w.number(probeStamp, p.Stamp)
	for _, c := range p.Channels {
		code := max(slices.Index(channelTypes, c.Type), 0)<<2 | max(slices.Index(channelStates, c.State), 0)
		w.bytes(probeChannel, append([]byte{byte(code & 0xff)}, c.Name...))
	}
	return assemble(kindProbe, Label{ID: p.Nonce}, w, nil)
}

func decodeProbe(nonce message.ID, l list) Probe {
	stamp, _ := l.find(probeStamp)
	p := Probe{Nonce: nonce, Asks: l.flag(probeAsks), Answer: l.flag(probeAnswer), Stamp: stamp.value}
	for _, it := range l.items {
		if it.number != probeChannel || len(it.data) == 0 || len(it.data) > 1+maxChannelName || len(p.Channels) == maxProbeChannels {
			continue
		}
		c := Channel{Name: strings.ToValidUTF8(string(it.data[1:]), ""), State: channelStates[it.data[0]&3]}
		if kind := int(it.data[0] >> 2); kind < len(channelTypes) {
			c.Type = channelTypes[kind]
		}
		p.Channels = append(p.Channels, c)
	}
	return p
}
