package config

import (
	"cmp"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"denrei/channels"
	"denrei/channels/link"
	"denrei/channels/satellite"
)

// Each mode has its own struct, so that a key or a limit of another is refused by name.

type satelliteSettings struct {
	narrowSettings `yaml:",inline"`
	Mode           string `yaml:"mode"`
}

type sbdDaily struct {
	Bytes    volume `yaml:"bytes"`
	Messages count  `yaml:"messages"`
}

func (d sbdDaily) use() link.Use { return link.Use{Bytes: int64(d.Bytes), Messages: int64(d.Messages)} }

type sbdSettings struct {
	satelliteSettings `yaml:",inline"`
	portSettings      `yaml:",inline"`
	Peer              string   `yaml:"peer"`
	MOSize            count    `yaml:"mo_size"`
	Poll              interval `yaml:"poll"`
	Daily             sbdDaily `yaml:"daily"`
}

type groundSettings struct {
	satelliteSettings `yaml:",inline"`
	MTSize            count    `yaml:"mt_size"`
	Daily             sbdDaily `yaml:"daily"`
}

type directIPSettings struct {
	groundSettings `yaml:",inline"`
	Listen         string   `yaml:"listen"`
	Allow          []string `yaml:"allow"`
	Gateway        string   `yaml:"gateway"`
}

type sbdMailSettings struct {
	groundSettings `yaml:",inline"`
	Via            string   `yaml:"via"`
	To             string   `yaml:"to"`
	From           []string `yaml:"from"`
}

type callSettings struct {
	satelliteSettings `yaml:",inline"`
	portSettings      `yaml:",inline"`
	Init              []string `yaml:"init"`
	AnswerOnly        bool     `yaml:"answer_only"`
	Bitrate           count    `yaml:"bitrate"`
	Linger            duration `yaml:"linger"`
	Guard             duration `yaml:"guard"`
	Daily             struct {
		Bytes   volume `yaml:"bytes"`
		Minutes count  `yaml:"minutes"`
	} `yaml:"daily"`
}

type ipSettings struct {
	satelliteSettings `yaml:",inline"`
	Connect           string   `yaml:"connect"`
	Peer              string   `yaml:"peer"`
	Listen            string   `yaml:"listen"`
	Bitrate           count    `yaml:"bitrate"`
	KeepAlive         duration `yaml:"keepalive"`
	Daily             struct {
		Bytes volume `yaml:"bytes"`
	} `yaml:"daily"`
}

func decodeSatellite(f *file, key string, node *yaml.Node) builder {
	switch f.choice(key+".mode", valueOf(node, "mode"), "sbd", "directip", "sbd-email", "call", "ip") {
	case "sbd":
		return decodeChannel[sbdSettings](f, node)
	case "directip":
		return decodeChannel[directIPSettings](f, node)
	case "sbd-email":
		return decodeChannel[sbdMailSettings](f, node)
	case "call":
		return decodeChannel[callSettings](f, node)
	case "ip":
		return decodeChannel[ipSettings](f, node)
	}
	return nil
}

// An SBD probe and its answer are two paid messages.
const sbdProbe = 6 * time.Hour

func (s satelliteSettings) options(site *Site, daily link.Use, usualProbe time.Duration) satellite.Options {
	return satellite.Options{Node: site.Node.ID, Daily: daily, Attachments: s.attachments(false), Probe: s.Probe.every(usualProbe)}
}

// farEnd is the gateway that a channel leads to: by default, the top of the directory.
func (site *Site) farEnd(f *file, key, written string) string {
	if above := site.Directory.Above(site.Node.ID); written == "" && len(above) > 0 {
		return above[len(above)-1]
	} else if written == "" {
		f.fault(key+".peer", "相手のゲートウェイを peer に書きます", "name the gateway at the far end under peer")
		return ""
	}
	return site.peer(f, key+".peer", written)
}

func (s *sbdSettings) build(f *file, key string, site *Site) channels.Channel {
	return satellite.NewModem(satellite.ModemOptions{
		Options: s.options(site, s.Daily.use(), sbdProbe), Port: s.opener(f, key, 19200), Peer: site.farEnd(f, key, s.Peer),
		MOSize: f.within(key+".mo_size", s.MOSize, 0, 50, 1960), Poll: s.Poll.every(30 * time.Minute),
	})
}

func (s *groundSettings) ground(f *file, key string, site *Site) satellite.GroundOptions {
	return satellite.GroundOptions{Options: s.options(site, s.Daily.use(), sbdProbe), UnitOf: site.unitOf, MTSize: f.within(key+".mt_size", s.MTSize, 0, 100, 1890)}
}

func (s *directIPSettings) build(f *file, key string, site *Site) channels.Channel {
	options := satellite.DirectIPOptions{GroundOptions: s.ground(f, key, site)}
	if s.Gateway != "" {
		options.Gateway = f.remoteAddress(key+".gateway", s.Gateway)
	}
	if s.Listen != "" {
		options.Listen = f.listenAddress(key+".listen", s.Listen)
	} else if s.Gateway == "" {
		f.fault(key, "listen か gateway が必要です", "it needs listen or gateway")
	}
	if host, _, _ := net.SplitHostPort(options.Listen); len(s.Allow) == 0 && isLoopback(host) {
		options.Allow = []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8"), netip.MustParsePrefix("::1/128")}
	} else if len(s.Allow) == 0 && s.Listen != "" {
		f.fault(key+".listen", "DirectIP には認証がありません。販売店から聞いた送信元を allow に並べます", "DirectIP has no login, so list your reseller's addresses under allow")
	}
	for _, written := range s.Allow {
		prefix, err := netip.ParsePrefix(strings.TrimSpace(written))
		if address, errAddress := netip.ParseAddr(strings.TrimSpace(written)); errAddress == nil {
			prefix, err = address.Prefix(address.BitLen())
		}
		if err != nil {
			f.fault(key+".allow", "「%s」は 192.0.2.1 や 192.0.2.0/24 のような形ではありません", "%q is not an address such as 192.0.2.1 or 192.0.2.0/24", written)
		}
		options.Allow = append(options.Allow, prefix)
	}
	return satellite.NewDirectIP(options)
}

func (*sbdMailSettings) build(*file, string, *Site) channels.Channel { return nil }

func (s *sbdMailSettings) carrier() string { return s.Via }

func (s *sbdMailSettings) board(f *file, key string, site *Site, carrier channels.Channel) (own, shared channels.Channel) {
	options := satellite.ByMailOptions{GroundOptions: s.ground(f, key, site), To: f.mailAddress(key+".to", cmp.Or(s.To, "data@sbd.iridium.com"))}
	for _, from := range s.From {
		options.From = append(options.From, f.mailAddress(key+".from", from))
	}
	if len(s.From) == 0 {
		options.From = []string{"sbdservice@sbd.iridium.com"}
	}
	return satellite.NewByMail(options, carrier)
}

var modemCommand = regexp.MustCompile(`(?i)^AT[ -~]{1,200}$`)

func (s *callSettings) build(f *file, key string, site *Site) channels.Channel {
	if slices.ContainsFunc(s.Init, func(command string) bool { return !modemCommand.MatchString(command) }) {
		f.fault(key+".init", "AT で始まる半角のコマンドを一つずつ並べます", "it lists commands that start with AT, one to an item")
	}
	daily := link.Use{Bytes: int64(s.Daily.Bytes), Calls: time.Duration(s.Daily.Minutes) * time.Minute}
	return satellite.NewCall(satellite.CallOptions{
		Options: s.options(site, daily, 0), Port: s.opener(f, key, 19200), Init: s.Init, AnswerOnly: s.AnswerOnly,
		Bitrate: f.within(key+".bitrate", s.Bitrate, 0, 300, 1_000_000), Linger: time.Duration(s.Linger), Guard: time.Duration(s.Guard),
	})
}

func (s *ipSettings) build(f *file, key string, site *Site) channels.Channel {
	options := satellite.IPOptions{
		Options: s.options(site, link.Use{Bytes: int64(s.Daily.Bytes)}, 30*time.Minute),
		Bitrate: f.within(key+".bitrate", s.Bitrate, 0, 2400, 16_000_000), KeepAlive: time.Duration(s.KeepAlive),
	}
	// A link whose bytes are counted is not a wide one.
	options.Attachments = s.attachments(s.Daily.Bytes == 0)
	switch {
	case (s.Connect == "") == (s.Listen == ""), s.Listen != "" && s.Peer != "":
		f.fault(key, "衛星端末の側は connect と peer、受ける側は listen だけを書きます", "give connect and peer behind the terminal, or only listen at the other end")
	case s.Listen != "":
		options.Listen = f.listenAddress(key+".listen", s.Listen)
	default:
		options.Connect, options.Peer = satellite.Dial(f.remoteAddress(key+".connect", s.Connect)), site.farEnd(f, key, s.Peer)
	}
	return satellite.NewIP(options)
}

func (f *file) remoteAddress(key, written string) string {
	address := strings.TrimPrefix(strings.TrimSpace(written), "tcp://")
	if !hostAndPort.MatchString(address) {
		f.fault(key, "「%s」は ホスト:ポート の形ではありません", "%q is not HOST:PORT", written)
	}
	return address
}
