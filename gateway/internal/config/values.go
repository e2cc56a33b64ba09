package config

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/width"

	"denrei/codecs/message"
	"denrei/codecs/text"
)

// badValue is a fault that lets decoding go on, so that all are listed at once.
func badValue(node *yaml.Node, ja, en string) error {
	return &yaml.TypeError{Errors: []string{fmt.Sprintf("line %d: %v", node.Line, message.Phrasef(ja, en, node.Value))}}
}

func plain(node *yaml.Node) string {
	return strings.ToLower(strings.ReplaceAll(width.Fold.String(node.Value), " ", ""))
}

// duration is a positive time such as 90s, 10m or 10分.
type duration time.Duration

func (d *duration) UnmarshalYAML(node *yaml.Node) error {
	parsed, err := time.ParseDuration(strings.NewReplacer("時間", "h", "分", "m", "min", "m", "秒", "s").Replace(plain(node)))
	const longest = 366 * 24 * time.Hour
	if err != nil || parsed <= 0 || parsed > longest {
		return badValue(node, "「%s」は 30s・10m・2h のような正の時間ではありません", "%q is not a positive time such as 30s, 10m or 2h")
	}
	*d = duration(parsed)
	return nil
}

// interval is a duration, or off, which is negative.
type interval time.Duration

func (i *interval) UnmarshalYAML(node *yaml.Node) error {
	if word := plain(node); word == "off" || word == "false" {
		*i = -1
		return nil
	}
	return (*duration)(i).UnmarshalYAML(node)
}

type count int

func (c *count) UnmarshalYAML(node *yaml.Node) error {
	n, err := strconv.ParseUint(plain(node), 10, 24)
	if err != nil {
		return badValue(node, "「%s」は 0 以上の整数ではありません", "%q is not a whole number from 0")
	}
	*c = count(n)
	return nil
}

// size is a number of bytes such as 500kB or 10MiB.
type size int64

var sizePattern = regexp.MustCompile(`^(\d{1,9})(|b|k|kb|kib|m|mb|mib|g|gb|gib)$`)

// bytesIn returns -1 if the value is not a number of bytes.
func bytesIn(node *yaml.Node) int64 {
	parts := sizePattern.FindStringSubmatch(plain(node))
	if parts == nil {
		return -1
	}
	n, _ := strconv.ParseInt(parts[1], 10, 64) // nine digits fit
	return n * map[string]int64{"": 1, "b": 1, "k": 1 << 10, "kb": 1e3, "kib": 1 << 10, "m": 1 << 20, "mb": 1e6, "mib": 1 << 20, "g": 1 << 30, "gb": 1e9, "gib": 1 << 30}[parts[2]]
}

// volume is a day's traffic; 0 is no limit.
type volume int64

func (v *volume) UnmarshalYAML(node *yaml.Node) error {
	if *v = volume(bytesIn(node)); *v < 0 {
		return badValue(node, "「%s」は 20kB や 5MB のような量ではありません", "%q is not an amount such as 20kB or 5MB")
	}
	return nil
}

func (s *size) UnmarshalYAML(node *yaml.Node) error {
	bytes := bytesIn(node)
	// Any attachment of a mail this large still fits one frame.
	if bytes < 1000 || bytes > 30<<20 {
		return badValue(node, "「%s」は 1kB から 30MiB までの大きさではありません", "%q is not a size from 1kB to 30MiB")
	}
	*s = size(bytes)
	return nil
}

// secret is written out, or as {file: PATH} or {env: NAME}.
type secret struct {
	File    string `yaml:"file"`
	Env     string `yaml:"env"`
	literal string
}

func (s *secret) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		s.literal = node.Value
		return nil
	}
	type source secret
	return node.Decode((*source)(s))
}

func (s secret) given() bool { return s != secret{} }

func (f *file) reveal(key string, s secret) string {
	value := s.literal
	switch {
	case s.File != "" && s.Env != "":
		f.fault(key, "file と env はどちらか一つです", "give file or env, not both")
	case s.Env != "":
		if value = os.Getenv(s.Env); value == "" {
			f.fault(key, "環境変数 %s が空です", "the environment variable %s is empty", s.Env)
		}
	case s.File != "":
		raw, err := readBounded(f.resolve(s.File), maxSettingsBytes)
		decoded, _ := text.Decode(raw, "")
		if value = strings.TrimRight(decoded, "\n"); err != nil {
			f.wrap(key, err)
		} else if value == "" {
			f.fault(key, "%s が空です", "%s is empty", s.File)
		}
	}
	return value
}

// certificate is a TLS identity.
type certificate struct {
	Cert string `yaml:"cert"`
	Key  string `yaml:"key"`
}

func (f *file) serverTLS(key string, c *certificate) *tls.Config {
	if c == nil {
		return nil
	}
	pair, err := tls.LoadX509KeyPair(f.resolve(c.Cert), f.resolve(c.Key))
	if err != nil {
		f.fault(key, "証明書（cert）と秘密鍵（key）を読めません%.0s", "cannot load cert and key (%s)", err.Error())
	}
	return &tls.Config{MinVersion: tls.VersionTLS12, Certificates: []tls.Certificate{pair}}
}

// trust is how a server is verified, and optionally who we are to it.
type trust struct {
	CA          string `yaml:"ca"`
	ServerName  string `yaml:"server_name"`
	certificate `yaml:",inline"`
}

func (f *file) clientTLS(key string, t trust) *tls.Config {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if t.certificate != (certificate{}) {
		config = f.serverTLS(key, &t.certificate)
	}
	config.ServerName = t.ServerName
	if t.CA != "" {
		pem, err := readBounded(f.resolve(t.CA), maxSettingsBytes)
		if config.RootCAs = x509.NewCertPool(); err != nil {
			f.wrap(key+".ca", err)
		} else if !config.RootCAs.AppendCertsFromPEM(pem) {
			f.fault(key+".ca", "%s に PEM 形式の証明書がありません", "%s holds no PEM certificate", t.CA)
		}
	}
	return config
}

// HTTPTLS loads the web server's certificate; it is nil for plain HTTP.
func (site *Site) HTTPTLS() (*tls.Config, error) {
	f := site.file.fresh()
	config := f.serverTLS("http.tls", site.settings.HTTP.TLS)
	return config, f.err()
}
