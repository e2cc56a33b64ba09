package config

import (
	"cmp"
	"encoding/hex"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"denrei/channels"
	"denrei/channels/radio"
)

// Each framing has its own struct, so that a key of another is refused by name.

type radioSettings struct {
	narrowSettings `yaml:",inline"`
	portSettings   `yaml:",inline"`
	Framing        string        `yaml:"framing"`
	Bitrate        count         `yaml:"bitrate"`
	Packet         count         `yaml:"packet"`
	CallSign       string        `yaml:"callsign"`
	Peers          []string      `yaml:"peers"`
	Amateur        bool          `yaml:"amateur"`
	FreeText       bool          `yaml:"free_text"`
	Duty           *dutySettings `yaml:"duty"`
}

type kissSettings struct {
	radioSettings `yaml:",inline"`
	TNCPort       count    `yaml:"tnc_port"`
	TXDelay       duration `yaml:"txdelay"`
}

type rawSettings struct {
	radioSettings `yaml:",inline"`
	Header        string `yaml:"header"`
}

type es920Settings struct {
	radioSettings `yaml:",inline"`
	Format        string `yaml:"format"`
	Skip          count  `yaml:"skip"`
}

type textSettings struct {
	radioSettings `yaml:",inline"`
	Charset       string `yaml:"charset"`
}

// dutySettings may also be written as arib or off.
type dutySettings struct {
	PerHour interval `yaml:"per_hour"`
	Pause   interval `yaml:"pause"`
	Longest interval `yaml:"longest"`
}

func (d *dutySettings) UnmarshalYAML(node *yaml.Node) error {
	type limits dutySettings
	switch word := plain(node); {
	case node.Kind != yaml.ScalarNode:
		return node.Decode((*limits)(d))
	case word == "off" || word == "false":
		*d = dutySettings{-1, -1, -1}
	case word != "arib":
		return badValue(node, "duty「%s」は arib、off、または per_hour・pause・longest です", "the duty %q is not arib, off, or per_hour, pause and longest")
	}
	return nil
}

func decodeRadio(f *file, key string, node *yaml.Node) builder {
	switch f.choice(key+".framing", valueOf(node, "framing"), "kiss", "raw", "es920", "text") {
	case "kiss":
		return decodeChannel[kissSettings](f, node)
	case "raw":
		return decodeChannel[rawSettings](f, node)
	case "es920":
		return decodeChannel[es920Settings](f, node)
	case "text":
		return decodeChannel[textSettings](f, node)
	}
	return nil
}

func (s *kissSettings) build(f *file, key string, site *Site) channels.Channel {
	const longestDelay = 2550 * time.Millisecond
	delay := time.Duration(s.TXDelay)
	if delay > longestDelay || delay > 0 && delay < 10*time.Millisecond {
		f.fault(key+".txdelay", "10ms から 2550ms までです", "it is from 10ms to 2550ms")
	}
	return s.channel(f, key, site, radio.KISS{Port: f.within(key+".tnc_port", s.TNCPort, 0, 0, 15), TXDelay: delay}, 9600, false)
}

func (s *rawSettings) build(f *file, key string, site *Site) channels.Channel {
	const longest = 8
	header, err := hex.DecodeString(strings.TrimPrefix(plain(&yaml.Node{Value: s.Header}), "0x"))
	if err != nil || len(header) > longest {
		f.fault(key+".header", "FF FF 00 のような16進数で、8バイトまでです", "it is up to 8 bytes in hexadecimal, such as FF FF 00")
	}
	return s.channel(f, key, site, radio.Raw{Header: header}, 9600, !s.Amateur)
}

func (s *es920Settings) build(f *file, key string, site *Site) channels.Channel {
	framing := radio.ES920{ASCII: f.choice(key+".format", s.Format, "binary", "ascii") == "ascii", Skip: f.within(key+".skip", s.Skip, 0, 0, 16)}
	return s.channel(f, key, site, framing, 115200, true)
}

func (s *textSettings) build(f *file, key string, site *Site) channels.Channel {
	charset := f.choice(key+".charset", s.Charset, "utf-8", "utf8", "shift_jis", "shift-jis", "sjis", "cp932")
	return s.channel(f, key, site, radio.Text{ShiftJIS: !strings.HasPrefix(charset, "utf")}, 9600, false)
}

// channel builds any framing. at920 gives it the ARIB limits unless duty says otherwise.
func (s *radioSettings) channel(f *file, key string, site *Site, framing radio.Framing, usualBaud int, at920 bool) channels.Channel {
	options := radio.Options{
		Node: site.Node.ID, Port: s.opener(f, key, usualBaud), Framing: framing, Baud: cmp.Or(int(s.Baud), usualBaud),
		Bitrate: f.within(key+".bitrate", s.Bitrate, 0, 100, 1_000_000), Packet: int(s.Packet),
		CallSign: cmp.Or(append([]string{strings.ToUpper(plain(&yaml.Node{Value: s.CallSign}))}, site.Node.Radio...)...),
		Amateur:  s.Amateur, FreeText: s.FreeText, Attachments: s.attachments(false), Probe: s.Probe.every(30 * time.Minute),
	}
	if at920 || s.Duty != nil {
		arib, written := radio.ARIB(), cmp.Or(s.Duty, &dutySettings{})
		options.Duty = radio.Duty{PerHour: written.PerHour.every(arib.PerHour), Pause: written.Pause.every(arib.Pause), Longest: written.Longest.every(arib.Longest)}
	}
	for _, peer := range s.Peers {
		options.Peers = append(options.Peers, site.peer(f, key+".peers", peer))
	}
	for _, body := range site.Directory.Bodies() {
		if body == site.Node || body.HasGateway() && (slices.Contains(options.Peers, body.ID) || len(s.Peers) == 0 && len(body.Radio) > 0) {
			if options.Stations++; body.ID < site.Node.ID { // by id, since directories may differ in order
				options.Place++
			}
		}
	}
	channel, err := radio.New(options)
	if err != nil {
		f.wrap(key, err)
		return nil
	}
	return channel
}
