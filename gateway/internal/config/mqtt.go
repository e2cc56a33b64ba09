package config

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"denrei/channels"
	"denrei/channels/mqtt"
)

type mqttSettings struct {
	Type     string   `yaml:"type"`
	URL      string   `yaml:"url"`
	Username string   `yaml:"username"`
	Password secret   `yaml:"password"`
	TLS      trust    `yaml:"tls"`
	ClientID string   `yaml:"client_id"`
	Prefix   string   `yaml:"prefix"`
	Events   bool     `yaml:"events"`
	Timeout  duration `yaml:"timeout"`
	Broker   *struct {
		Listen string            `yaml:"listen"`
		TLS    *certificate      `yaml:"tls"`
		Users  map[string]secret `yaml:"users"`
	} `yaml:"broker"`
}

var topicPrefix = regexp.MustCompile(`^(?:[\w-]+(?:/[\w-]+)*)?$`)

func (s *mqttSettings) build(f *file, key string, site *Site) channels.Channel {
	options := mqtt.Options{
		Node: site.Node.ID, Username: s.Username, Password: f.reveal(key+".password", s.Password),
		ClientID: s.ClientID, Prefix: s.Prefix, Events: s.Events, Timeout: time.Duration(s.Timeout),
	}
	if !topicPrefix.MatchString(s.Prefix) {
		f.fault(key+".prefix", "英数字と - _ / だけが使えます", "it holds only letters, digits, - _ and /")
	}
	if b := s.Broker; b != nil {
		if s.URL != "" || s.Username != "" || s.Password.given() || s.TLS != (trust{}) {
			f.fault(key, "broker があるときは url・username・password・tls を書きません", "with broker, leave out url, username, password and tls")
		}
		options.Broker = &mqtt.Broker{
			Listen: f.listenAddress(key+".broker.listen", cmp.Or(b.Listen, "1883")), TLS: f.serverTLS(key+".broker.tls", b.TLS),
			Users: f.users(key+".broker.users", b.Users, site), Folder: filepath.Join(site.Data, "broker-"+strings.TrimPrefix(key, "channels.")),
		}
		return mqtt.New(options)
	}
	u := f.serverURL(key+".url", s.URL, map[string]string{"tcp": "1883", "mqtt": "1883", "tls": "8883", "ssl": "8883", "mqtts": "8883", "ws": "80", "wss": "443"})
	if slices.Contains([]string{"tcp", "mqtt", "ws"}, u.Scheme) && s.TLS != (trust{}) {
		f.fault(key+".tls", "url が暗号化なしのため効きません。tls:// にしてください", "it has no effect on a plain url; use tls://")
	}
	if s.Password.given() && s.Username == "" {
		f.fault(key+".password", "username がありません", "it needs a username")
	}
	options.URL, options.TLS = u.String(), f.clientTLS(key+".tls", s.TLS)
	return mqtt.New(options)
}
