package config

import (
	"cmp"
	"net"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"denrei/channels"
	"denrei/routing"
)

// Channel is a channel that has been set up but not opened.
type Channel struct {
	Name, Type string
	// Host is the one machine that runs it, of several that share a database; empty for any.
	Host string
	channels.Channel
}

// AddressesOf lists where the channel could reach a body.
func (c Channel) AddressesOf(body *routing.Body) []channels.Address {
	return c.Addresses(channels.Peer{ID: body.ID, Gateway: body.HasGateway(), Email: body.Email, Fax: body.Fax, Radio: body.Radio, Satellite: body.Satellite})
}

// Narrow returns nil if the channel is not a narrow one.
func (c Channel) Narrow() channels.Narrow {
	narrow, _ := c.Channel.(channels.Narrow)
	return narrow
}

// Printer returns nil if the channel's letters are not sheets.
func (c Channel) Printer() channels.Printer {
	printer, _ := c.Channel.(channels.Printer)
	return printer
}

// Announcer returns where events go, or nil if the channel carries none.
func (c Channel) Announcer() channels.Announcer {
	if announcer, ok := c.Channel.(channels.Announcer); ok && announcer.Announces() {
		return announcer
	}
	return nil
}

// CarriesMessages is false for a channel that only tells other systems of events.
func (c Channel) CarriesMessages() bool { return c.Type != webhookType }

// builder is one type's settings. build reports faults to f.
type builder interface {
	build(f *file, key string, site *Site) channels.Channel
}

// passenger is a builder whose channel travels as mail. Its build does nothing,
// since the mail channel must be built first; board gives that one's replacement too.
type passenger interface {
	carrier() string
	board(f *file, key string, site *Site, carrier channels.Channel) (own, shared channels.Channel)
}

type channelSettings struct {
	name, kind, host string
	builder
}

// rawChannels keeps the channels in the file's order, which is the default ladder.
type rawChannels []*yaml.Node

func (r *rawChannels) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind != yaml.MappingNode {
		return badValue(node, "channels には「名前: 設定」を並べます%.0s", "channels maps each name to its settings%.0s")
	}
	*r = node.Content
	return nil
}

var channelName = regexp.MustCompile(`^[\p{L}\p{N}_-]+$`)

func (site *Site) readChannels() {
	f, raw := site.file, site.settings.Channels
	var names []string
	for i := 0; i+1 < len(raw); i += 2 {
		name, node := raw[i].Value, raw[i+1]
		key, c := "channels."+name, channelSettings{name: name}
		if !channelName.MatchString(name) || utf8.RuneCountInString(name) > 32 || slices.Contains(append([]string{"api", "voice", routing.Runner}, names...), name) {
			f.fault(key, "回線名は重複しない32字までの文字・数字・- _ です（api・voice・runner は予約）", "a channel's name is up to 32 letters, digits, - or _, used once, and not api, voice or runner")
		}
		names = append(names, name)
		c.host, node = site.channelHost(key, node)
		switch c.kind = strings.ToLower(valueOf(node, "type")); c.kind {
		case "email":
			c.builder = decodeChannel[emailSettings](f, node)
		case "mqtt":
			c.builder = decodeChannel[mqttSettings](f, node)
		case "fax":
			c.builder = decodeChannel[faxSettings](f, node)
		case "radio":
			c.builder = decodeRadio(f, key, node)
		case "satellite":
			c.builder = decodeSatellite(f, key, node)
		case webhookType:
			c.builder = decodeChannel[webhookSettings](f, node)
		default:
			f.fault(key+".type", "type「%s」は使えません（email・mqtt・fax・radio・satellite・webhook）", "the type %q is not available; it is email, mqtt, fax, radio, satellite or webhook", valueOf(node, "type"))
		}
		if c.builder == nil {
			continue
		}
		site.channels = append(site.channels, c)
	}

	ladder := site.settings.Policy.Ladder
	for i, name := range ladder {
		if !slices.Contains(names, name) || slices.Contains(ladder[:i], name) {
			f.fault("policy.ladder", "「%s」は channels にないか、重複しています", "%q is not under channels, or is repeated", name)
		}
		if slices.ContainsFunc(site.channels, func(c channelSettings) bool { return c.name == name && c.kind == webhookType }) {
			f.fault("policy.ladder", "「%s」はイベントだけを運ぶため、ここには書けません", "%q carries only events, so it has no place here", name)
		}
	}
	// A channel that the ladder leaves out still serves, after the others.
	order := slices.Concat(ladder, names)
	slices.SortStableFunc(site.channels, func(a, b channelSettings) int {
		return cmp.Compare(slices.Index(order, a.name), slices.Index(order, b.name))
	})
}

func decodeChannel[T any](f *file, node *yaml.Node) *T {
	settings := new(T)
	decode(f, node, settings)
	return settings
}

// Channels sets up the channels in the ladder's order, reading their secrets
// and certificates.
func (site *Site) Channels() ([]Channel, error) {
	f := site.file.fresh()
	built := make([]Channel, len(site.channels))
	for i, c := range site.channels {
		built[i] = Channel{Name: c.name, Type: c.kind, Host: c.host, Channel: c.build(f, "channels."+c.name, site)}
	}
	for i, c := range site.channels {
		p, ridesMail := c.builder.(passenger)
		if !ridesMail {
			continue
		}
		carrier := slices.IndexFunc(built, func(c Channel) bool { return c.Type == "email" && (c.Name == p.carrier() || p.carrier() == "") })
		if carrier < 0 {
			f.fault("channels."+c.name+".via", "運ばせる email の回線を via に書きます", "via must name the email channel that carries it")
			continue
		}
		site.shareHost(f, &built[i], built[carrier])
		built[i].Channel, built[carrier].Channel = p.board(f, "channels."+c.name, site, built[carrier].Channel)
	}
	site.checkCluster(f, built)
	return built, f.err()
}

// serverURL reads a URL whose scheme is one of ports' keys, and gives it a port.
func (f *file) serverURL(key, written string, ports map[string]string) *url.URL {
	u, err := url.Parse(strings.TrimSpace(written))
	switch {
	case err != nil || u.Hostname() == "" || ports[u.Scheme] == "":
		var schemes []string
		for scheme := range ports {
			schemes = append(schemes, scheme+"://HOST:PORT")
		}
		slices.Sort(schemes)
		f.fault(key, "次のどれかの形で書きます: %s", "it is one of: %s", strings.Join(schemes, ", "))
		return &url.URL{}
	case u.User != nil:
		f.fault(key, "ログイン情報は URL でなく username と password に書きます", "put the login under username and password, not in the URL")
	}
	u.Host = net.JoinHostPort(u.Hostname(), cmp.Or(u.Port(), ports[u.Scheme]))
	return u
}

// users reads logins, whose names are directory ids.
func (f *file) users(key string, written map[string]secret, site *Site) map[string]string {
	users := map[string]string{}
	for name, password := range written {
		if users[name] = f.reveal(key+"."+name, password); !password.given() {
			f.fault(key+"."+name, "パスワードがありません", "it has no password")
		}
		if site.Directory.Body(name) == nil {
			f.fault(key+"."+name, "利用者名は名簿の id です。「%s」は名簿にありません", "a user's name is a directory id, and %q is none", name)
		}
	}
	return users
}
