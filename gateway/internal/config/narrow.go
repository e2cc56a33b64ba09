package config

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"denrei/channels/port"
)

// narrowSettings is what every radio and satellite channel has.
type narrowSettings struct {
	Type        string   `yaml:"type"`
	Attachments *bool    `yaml:"attachments"`
	Probe       interval `yaml:"probe"`
}

func (s narrowSettings) attachments(usual bool) bool { return *cmp.Or(s.Attachments, &usual) }

// every is an interval with its default, and 0 for off.
func (i interval) every(usual time.Duration) time.Duration {
	return max(cmp.Or(time.Duration(i), usual), 0)
}

type portSettings struct {
	Port string `yaml:"port"`
	Baud count  `yaml:"baud"`
}

var (
	usbName     = regexp.MustCompile(`(?i)^usb:[0-9a-f]{4}:[0-9a-f]{4}(?::.+)?$`)
	windowsPort = regexp.MustCompile(`(?i)^(?:\\\\\.\\)?COM\d+$`)
)

func (s portSettings) opener(f *file, key string, usualBaud int) port.Opener {
	name := strings.TrimSpace(s.Port)
	switch {
	case name == "":
		f.fault(key+".port", "port が必要です。denrei ports に候補があります", "port is required; denrei ports lists the devices")
	case strings.Contains(name, "://"):
		name = "tcp://" + f.serverURL(key+".port", name, map[string]string{"tcp": "8001"}).Host
	case strings.HasPrefix(strings.ToLower(name), "usb:"):
		if !usbName.MatchString(name) {
			f.fault(key+".port", "usb:0403:6001 か usb:0403:6001:シリアル番号 の形で書きます", "write it as usb:0403:6001 or usb:0403:6001:SERIAL")
		}
	case hostAndPort.MatchString(name):
		name = "tcp://" + name
	case !windowsPort.MatchString(name):
		name = f.resolve(name)
	}
	return port.Named(name, f.within(key+".baud", s.Baud, usualBaud, 300, 4_000_000))
}

var hostAndPort = regexp.MustCompile(`^(?:[\w.-]+|\[[0-9a-fA-F:]+\]):\d{1,5}$`)

// within checks a number's range, and gives one that was left out its default.
func (f *file) within(key string, n count, usual, least, most int) int {
	if n != 0 && (int(n) < least || int(n) > most) {
		f.fault(key, "%s から %s までです", "it is from %s to %s", strconv.Itoa(least), strconv.Itoa(most))
		return usual
	}
	return cmp.Or(int(n), usual)
}

// choice returns which of several words a key holds. The first is the default.
func (f *file) choice(key, written string, words ...string) string {
	word := cmp.Or(plain(&yaml.Node{Value: written}), words[0])
	if !slices.Contains(words, word) {
		f.fault(key, "「%s」は使えません（%s）", "%q is not one of %s", written, strings.Join(words, ", "))
		return ""
	}
	return word
}

// valueOf returns the text under one key of a mapping.
func valueOf(node *yaml.Node, key string) string {
	var values map[string]yaml.Node
	_ = node.Decode(&values) // a fault shows as a missing value
	return values[key].Value
}

// peer reads a setting that names another body.
func (site *Site) peer(f *file, key, written string) string {
	body := site.Directory.Find(written)
	if body == nil || body == site.Node {
		f.fault(key, "「%s」は名簿にある他の機関ではありません", "%q is not another body in the directory", written)
		return ""
	}
	return body.ID
}
