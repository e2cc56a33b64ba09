package config

import (
	"cmp"
	"net/url"
	"os"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"denrei/channels"
)

func (site *Site) readDatabase() {
	s := site.settings
	if site.Shared = s.Database.given(); !site.Shared {
		return
	}
	if s.Database.literal != "" {
		site.file.databaseURL(s.Database)
	}
	machine, _ := os.Hostname() // with none, the setting is needed
	if site.Host = hostName(cmp.Or(s.Host, machine)); site.Host == "" {
		site.file.fault("host", "この機械の名前を host に書きます", "give this machine's name under host")
	}
}

func hostName(written string) string { return strings.ToLower(strings.TrimSpace(written)) }

// Database returns the URL of a shared site's database. It may hold a password, so no error quotes it.
func (site *Site) Database() (string, error) {
	f := site.file.fresh()
	address := f.databaseURL(site.settings.Database)
	return address, f.err()
}

func (f *file) databaseURL(s secret) string {
	address := strings.TrimSpace(f.reveal("database", s))
	scheme, rest, _ := strings.Cut(address, "://")
	// With a bare / in it, half of a password would be read as a host or a database, which errors do name.
	end := strings.IndexAny(rest, "/?#")
	_, err := url.Parse("postgres://" + rest[:strings.LastIndexByte(rest, '@')+1] + "host")
	if s.literal+address != "" && (scheme != "postgres" && scheme != "postgresql" || err != nil || end >= 0 && strings.Contains(rest[end:], "@")) {
		f.fault("database", "postgres://利用者:パスワード@ホスト/データベース の形で書きます。パスワードの記号は URL エンコードします",
			"write it as postgres://USER:PASSWORD@HOST/DATABASE, with any sign in the password URL-encoded")
	}
	return address
}

// channelHost takes the one key that every type of channel has, and returns the settings without it.
func (site *Site) channelHost(key string, node *yaml.Node) (host string, rest *yaml.Node) {
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	for i := 0; node.Kind == yaml.MappingNode && i+1 < len(node.Content); i += 2 {
		if node.Content[i].Value != "host" {
			continue
		}
		if host = hostName(node.Content[i+1].Value); !site.Shared || host == "" {
			site.file.fault(key+".host", "host は database を共有する機械の一つの名前です。接続先は url や port に書きます",
				"host names one of the machines that share a database; a server goes under url or port")
		}
		without := *node
		without.Content = slices.Delete(slices.Clone(node.Content), i, i+2)
		return host, &without
	}
	return "", node
}

// Exclusive reports whether only one process at a time may have the channel open. A broker keeps one session for each client id.
func (c Channel) Exclusive() bool { return c.Type == "mqtt" }

// shareHost puts a channel that travels as mail where its carrier is.
func (site *Site) shareHost(f *file, passenger *Channel, carrier Channel) {
	if passenger.Host != "" && passenger.Host != carrier.Host {
		f.fault("channels."+passenger.Name+".host", "運ばせる回線 %s にも同じ host を書きます", "give its carrier, %s, the same host", carrier.Name)
	}
	passenger.Host = carrier.Host
}

// checkCluster requires a host of what cannot move: a port, a narrow link's timing and allowance, a broker's queue.
func (site *Site) checkCluster(f *file, built []Channel) {
	f.databaseURL(site.settings.Database) // which may be in a file or the environment
	for i, c := range built {
		_, narrow := c.Channel.(channels.Narrow)
		broker, isMQTT := site.channels[i].builder.(*mqttSettings)
		if site.Shared && c.Host == "" && (narrow || isMQTT && broker.Broker != nil) {
			f.fault("channels."+c.Name, "database を使うときは、この回線のある機械の名前を host に書きます（この機械は %s）",
				"with a database, name the machine that has this channel under host (this one is %s)", site.Host)
		}
	}
}
