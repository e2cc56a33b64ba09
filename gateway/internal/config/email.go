package config

import (
	"net/url"
	"path/filepath"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"denrei/channels"
	"denrei/channels/email"
	"denrei/codecs/mail"
)

type emailSettings struct {
	Type        string            `yaml:"type"`
	Address     string            `yaml:"address"`
	Aliases     []string          `yaml:"aliases"`
	MaxSize     size              `yaml:"max_size"`
	ISO2022JP   []string          `yaml:"iso_2022_jp"`
	Listen      string            `yaml:"listen"`
	TLS         *certificate      `yaml:"tls"`
	Users       map[string]secret `yaml:"users"`
	RequireAuth bool              `yaml:"require_auth"`
	Relay       *relaySettings    `yaml:"relay"`
	IMAP        *imapSettings     `yaml:"imap"`
	Probe       interval          `yaml:"probe"`
	Timeout     duration          `yaml:"timeout"`
}

type serverSettings struct {
	URL      string `yaml:"url"`
	Username string `yaml:"username"`
	Password secret `yaml:"password"`
	TLS      trust  `yaml:"tls"`
	OAuth    *struct {
		TokenURL     string `yaml:"token_url"`
		ClientID     string `yaml:"client_id"`
		ClientSecret secret `yaml:"client_secret"`
		RefreshToken secret `yaml:"refresh_token"`
	} `yaml:"oauth"`
}

// relaySettings may be written as the URL alone.
type relaySettings serverSettings

func (r *relaySettings) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		r.URL = node.Value
		return nil
	}
	return node.Decode((*serverSettings)(r))
}

type imapSettings struct {
	serverSettings `yaml:",inline"`
	Folder         string   `yaml:"folder"`
	Poll           duration `yaml:"poll"`
}

func (f *file) mailAddress(key, written string) string {
	canonical, valid := mail.Canonical(written)
	if !valid {
		f.fault(key, "「%s」はメールアドレスではありません", "%q is not a mail address", written)
	}
	return canonical
}

func (f *file) addressOrDomain(key, written string) string {
	canonical, valid := mail.Canonical(written)
	if strings.HasPrefix(canonical, "@") {
		_, valid = mail.Canonical("anyone" + canonical)
	}
	if !valid {
		f.fault(key, "「%s」はメールアドレスでも「@ドメイン」でもありません", "%q is neither a mail address nor an @domain", written)
	}
	return canonical
}

func (s *emailSettings) build(f *file, key string, site *Site) channels.Channel {
	options := email.Options{
		Address: f.mailAddress(key+".address", s.Address), MaxSize: int64(s.MaxSize), Probe: time.Duration(s.Probe), Timeout: time.Duration(s.Timeout),
	}
	for _, alias := range s.Aliases {
		options.Aliases = append(options.Aliases, f.mailAddress(key+".aliases", alias))
	}
	for _, written := range s.ISO2022JP {
		options.ISO2022JP = append(options.ISO2022JP, f.addressOrDomain(key+".iso_2022_jp", written))
	}
	if s.Listen != "" {
		options.Listener = &email.Listener{
			Address: f.listenAddress(key+".listen", s.Listen), TLS: f.serverTLS(key+".tls", s.TLS),
			Users: f.users(key+".users", s.Users, site), RequireAuth: s.RequireAuth, Spool: filepath.Join(site.Data, "spool-"+strings.TrimPrefix(key, "channels.")),
		}
	} else if s.TLS != nil || s.Users != nil {
		f.fault(key, "tls と users は listen の設定です。listen がありません", "tls and users belong to listen, which is missing")
	}
	if s.RequireAuth && len(s.Users) == 0 {
		f.fault(key+".require_auth", "users がないため、誰も送れません", "with no users, nobody could send")
	}
	if s.Relay != nil {
		relay := (*serverSettings)(s.Relay).server(f, key+".relay", map[string]string{"smtp": "25", "smtps": "465", "smtp+starttls": "587", "smtp+insecure": "25"})
		options.Relay = &relay
	}
	if s.IMAP != nil {
		server := s.IMAP.server(f, key+".imap", map[string]string{"imap": "143", "imaps": "993", "imap+starttls": "143", "imap+insecure": "143"})
		options.Mailbox = &email.Mailbox{Server: server, Folder: s.IMAP.Folder, Poll: time.Duration(s.IMAP.Poll)}
		if server.Username == "" {
			f.fault(key+".imap", "username がありません", "it needs a username")
		}
	}
	if s.Listen == "" && s.Relay == nil && s.IMAP == nil {
		f.fault(key, "listen・relay・imap のどれかが必要です", "it needs listen, relay or imap")
	}
	return email.New(options)
}

func (s *serverSettings) server(f *file, key string, ports map[string]string) email.Server {
	u := f.serverURL(key+".url", s.URL, ports)
	server := email.Server{Address: u.Host, TLS: f.clientTLS(key+".tls", s.TLS), Username: s.Username, Password: f.reveal(key+".password", s.Password)}
	switch _, variant, _ := strings.Cut(u.Scheme, "+"); {
	case u.Scheme == "smtps" || u.Scheme == "imaps":
		server.Security = email.ImplicitTLS
	case variant == "insecure", variant == "" && isLoopback(u.Hostname()) && s.TLS == (trust{}):
		server.Security = email.Plain
	}
	if hasSecret := s.Password.given() || s.OAuth != nil; hasSecret != (s.Username != "") || s.Password.given() && s.OAuth != nil {
		f.fault(key, "username には password か oauth のどちらか一つを添えます", "a username goes with either password or oauth")
	}
	if o := s.OAuth; o != nil {
		server.OAuth = &email.OAuth{
			TokenURL: o.TokenURL, ClientID: o.ClientID,
			ClientSecret: f.reveal(key+".oauth.client_secret", o.ClientSecret), RefreshToken: f.reveal(key+".oauth.refresh_token", o.RefreshToken),
		}
		if endpoint, err := url.Parse(o.TokenURL); err != nil || endpoint.Scheme != "https" && !isLoopback(endpoint.Hostname()) {
			f.fault(key+".oauth.token_url", "https の URL が必要です", "it must be an https URL")
		}
		if o.ClientID == "" || !o.RefreshToken.given() {
			f.fault(key+".oauth", "client_id と refresh_token が必要です", "it needs client_id and refresh_token")
		}
	}
	return server
}
