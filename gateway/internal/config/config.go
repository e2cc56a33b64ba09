// Package config reads a gateway's settings, with its region and directory.
// Every fault is named with its file and line.
package config

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"denrei/codecs/faxmail"
	"denrei/codecs/message"
	"denrei/codecs/paper"
	"denrei/configs"
	"denrei/routing"
)

// Site is everything that the settings file describes.
type Site struct {
	Node      *routing.Body
	Region    *routing.Region
	Directory *routing.Directory
	// DirectoryStamp is the Stamp of the file as it was read.
	DirectoryPath, DirectoryStamp string
	DKIM                          bool
	Data                          string // the data folder
	Listen                        string
	ServesTLS                     bool
	Policy                        routing.Policy
	PerSender                     int // messages a minute; 0 for no limit
	LogLevel                      string

	// Shared is true if the store is a PostgreSQL database. Host is then this machine's name among those that use it.
	Shared bool
	Host   string

	Activation routing.Activation
	// BulletinsFrom lists the addresses and MQTT senders, outside the directory, whose bulletins are acted on.
	BulletinsFrom []string

	FaxPatterns []faxmail.Pattern
	OCR         bool
	// Typeface loads the font on first use.
	Typeface func() (*paper.Typeface, error)

	file     *file
	settings settings
	profile  []byte
	inForce  *atomic.Pointer[routing.Directory] // shared with every reload
	channels []channelSettings                  // in the ladder's order
}

type settings struct {
	Node      string `yaml:"node"`
	Region    string `yaml:"region"`
	Directory string `yaml:"directory"`
	Data      string `yaml:"data"`
	DKIM      *bool  `yaml:"dkim"`
	Database  secret `yaml:"database"`
	Host      string `yaml:"host"`
	HTTP      struct {
		Listen string       `yaml:"listen"`
		TLS    *certificate `yaml:"tls"`
	} `yaml:"http"`
	Channels rawChannels   `yaml:"channels"`
	Fax      paperSettings `yaml:"fax"`
	Policy   struct {
		Ladder            []string            `yaml:"ladder"`
		ReceiptWithin     duration            `yaml:"receipt_within"`
		AcknowledgeWithin map[string]duration `yaml:"acknowledge_within"`
		AnswerWithin      map[string]duration `yaml:"answer_within"`
		HopLimit          *count              `yaml:"hop_limit"`
	} `yaml:"policy"`
	Agreed []agreement `yaml:"agreed"`
	JMA    jmaSettings `yaml:"jma"`
	Limits struct {
		PerSender *count `yaml:"per_sender"`
	} `yaml:"limits"`
	Log struct {
		Level string `yaml:"level"`
	} `yaml:"log"`
}

// Load reads and checks the settings at path. It reads no secret: see Channels.
func Load(path string) (*Site, error) {
	f, err := readFile(path)
	if err != nil {
		return nil, err
	}
	site := &Site{file: f, PerSender: 120, LogLevel: "info", inForce: new(atomic.Pointer[routing.Directory])}
	s := &site.settings
	s.Data, s.HTTP.Listen = "data", "8080"
	decode(f, f.root, s)
	site.readDatabase()
	site.Data, site.DKIM = f.resolve(s.Data), s.DKIM == nil || *s.DKIM
	site.Listen, site.ServesTLS = f.listenAddress("http.listen", s.HTTP.Listen), s.HTTP.TLS != nil
	if s.Limits.PerSender != nil {
		site.PerSender = int(*s.Limits.PerSender)
	}
	if level := strings.ToLower(s.Log.Level); slices.Contains([]string{"debug", "info", "warn", "error"}, level) {
		site.LogLevel = level
	} else if level != "" {
		f.fault("log.level", "debug・info・warn・error のどれかです", "it is debug, info, warn or error")
	}
	site.readChannels()
	site.readPaper()
	for _, required := range [][2]string{{"node", s.Node}, {"region", s.Region}, {"directory", s.Directory}} {
		if required[1] == "" {
			f.fault(required[0], "この設定は必須です", "this setting is required")
		}
	}
	if s.Region != "" && site.readRegion() {
		site.readPolicy()
		site.readJMA()
		if s.Directory != "" {
			site.readDirectory()
		}
	}
	if err := f.err(); err != nil {
		return nil, err
	}
	site.Enforce()
	return site, nil
}

func (site *Site) readRegion() bool {
	f, name := site.file, site.settings.Region
	profile, builtIn := configs.Region(strings.ToLower(name))
	if !builtIn {
		var err error
		if profile, err = readBounded(f.resolve(name), maxSettingsBytes); err != nil {
			f.fault("region", "「%[1]s」は組み込みの地域（%[2]s）でも、読めるファイルでもありません",
				"%[1]q is neither a built-in region (%[2]s) nor a readable file", name, strings.Join(configs.Regions(), ", "))
			return false
		}
	}
	var err error
	site.profile = profile
	if site.Region, err = routing.ReadRegion(profile); err != nil {
		f.faultsIn(f.resolve(name), err)
	}
	return err == nil
}

func (site *Site) readPolicy() {
	f, written := site.file, site.settings.Policy
	site.Policy = site.Region.Policy()
	if written.ReceiptWithin > 0 {
		site.Policy.ReceiptWithin = time.Duration(written.ReceiptWithin)
	}
	if written.HopLimit != nil {
		const most = 8
		if site.Policy.HopLimit = int(*written.HopLimit); site.Policy.HopLimit > most {
			f.fault("policy.hop_limit", "8 以下にしてください", "it is at most 8")
		}
	}
	override := func(key string, deadlines routing.Deadlines, given map[string]duration) {
		for name, within := range given {
			if priority, err := message.ParsePriority(name); err != nil {
				f.wrap(key+"."+name, err)
			} else if within > 0 {
				deadlines[priority] = time.Duration(within)
			}
		}
	}
	override("policy.acknowledge_within", site.Policy.AcknowledgeWithin, written.AcknowledgeWithin)
	override("policy.answer_within", site.Policy.AnswerWithin, written.AnswerWithin)
	for name := range written.AnswerWithin {
		priority, _ := message.ParsePriority(name) // a wrong one has been reported
		delete(site.Policy.AnswerBy, priority)
	}
}

func readBounded(path string, limit int64) ([]byte, error) {
	in, err := os.Open(filepath.Clean(path))
	if err != nil {
		return nil, fmt.Errorf("%s (%w)", message.Phrase{JA: "ファイルを開けません", EN: "cannot open the file"}.String(), err)
	}
	raw, err := io.ReadAll(io.LimitReader(in, limit+1))
	if int64(len(raw)) > limit {
		err = message.Phrasef("%s が大きすぎます", "%s is too large", path)
	}
	return raw, errors.Join(err, in.Close())
}
