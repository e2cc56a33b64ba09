package config

import (
	"net/url"
	"strings"
	"time"

	"denrei/channels"
	"denrei/channels/webhook"
)

const webhookType = "webhook"

type webhookSettings struct {
	Type    string   `yaml:"type"`
	URL     string   `yaml:"url"`
	Secret  secret   `yaml:"secret"`
	TLS     trust    `yaml:"tls"`
	Timeout duration `yaml:"timeout"`
}

func (s *webhookSettings) build(f *file, key string, _ *Site) channels.Channel {
	options := webhook.Options{URL: s.endpoint(f, key), TLS: f.clientTLS(key+".tls", s.TLS), Timeout: time.Duration(s.Timeout)}
	// A secret that could not be read has its fault already.
	if secret := f.reveal(key+".secret", s.Secret); secret != "" || !s.Secret.given() {
		var err error
		if options.Key, err = webhook.ParseSecret(secret); err != nil {
			f.wrap(key+".secret", err)
		}
	}
	return webhook.New(options)
}

// endpoint never quotes the URL in a fault, since it may hold a login or a token.
func (s *webhookSettings) endpoint(f *file, key string) string {
	u, err := url.Parse(strings.TrimSpace(s.URL))
	switch {
	case err != nil || u.Hostname() == "" || u.Scheme != "https" && u.Scheme != "http" && u.Scheme != "http+insecure":
		f.fault(key+".url", "https://HOST/PATH の形で書きます", "it has the form https://HOST/PATH")
		return ""
	case u.Scheme == "http" && !isLoopback(u.Hostname()):
		f.fault(key+".url", "他の機器へは https:// で送ります。暗号化なしでよければ http+insecure:// と書きます", "another machine needs https://; to allow plain HTTP, write http+insecure://")
	case u.Scheme != "https" && s.TLS != (trust{}):
		f.fault(key+".tls", "url が暗号化なしのため効きません。https:// にしてください", "it has no effect on a plain url; use https://")
	}
	u.Scheme = strings.TrimSuffix(u.Scheme, "+insecure")
	return u.String()
}
