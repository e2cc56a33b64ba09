package engine_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"

	"denrei/channels"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/configs"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
)

const (
	hospital = "jimu@minato.example"
	city     = "bousai@umibe.example"
	branch   = "higashi@pref.example"

	status  = "共通様式1\n電気の通常の供給: 無\n水の通常の供給: 有\n"
	request = "共通様式6\n品名,数量\n酸素ボンベ,10\n"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func want[T comparable](t *testing.T, what string, got, wanted T) {
	t.Helper()
	if got != wanted {
		t.Fatalf("%s is %v, want %v", what, got, wanted)
	}
}

// prefecture is real engines and stores on a fake clock, joined by media in memory.
type prefecture struct {
	t         *testing.T
	region    string
	folder    string
	gateways  map[string]*gateway
	directory string

	mu    sync.Mutex
	sent  []sending
	hosts map[[2]string]channels.Host // by gateway and channel
	// fate may fail a send, or return errLost to take it and lose it.
	fate func(context.Context, sending) error
}

var errLost = errors.New("lost")

type sending struct {
	from, channel string
	channels.Outbound
}

type gateway struct {
	*engine.Engine
	p        *prefecture
	id       string
	key      wire.PrivateKey
	settings string
	channels []string
	// real makes a real channel for some of those names, instead of a medium.
	real   map[string]func() channels.Channel
	skew   atomic.Int64 // of its wall clock
	lookup func(context.Context, string) ([]string, error)
	log    bytes.Buffer
	stop   func()
}

// scenario runs a test on a fake clock. With more than one gateway, each is in
// the directory with its key.
func scenario(t *testing.T, test func(*testing.T, *prefecture), ids ...string) {
	t.Helper()
	inRegion(t, "kochi", test, ids...)
}

func inRegion(t *testing.T, region string, test func(*testing.T, *prefecture), ids ...string) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(time.Date(2026, 12, 21, 10, 0, 0, 0, message.Japan)))
		p := &prefecture{t: t, region: region, folder: t.TempDir(), gateways: map[string]*gateway{}, hosts: map[[2]string]channels.Host{}}
		rows := strings.Split(string(configs.Example(region)), "\n")
		for _, id := range ids {
			g := &gateway{p: p, id: id, key: must(wire.GenerateKey()), channels: []string{"broker", "mail"}, stop: func() {}, real: map[string]func() channels.Channel{}}
			p.gateways[id] = g
			if len(ids) > 1 {
				rows[slices.IndexFunc(rows, func(row string) bool { return strings.HasPrefix(row, id+",") })] += g.key.Public().String()
			}
		}
		p.directory = strings.Join(rows, "\n")
		defer func() {
			for _, g := range p.gateways {
				g.stop()
			}
		}()
		test(t, p)
	})
}

func (p *prefecture) start(id string) *gateway {
	g, ctx := p.gateways[id], p.t.Context()
	g.stop()
	path := filepath.Join(p.folder, id+".yaml")
	settings := fmt.Sprintf("node: %s\nregion: %s\ndirectory: directory.csv\ndata: %[1]s\n%[3]s", id, p.region, g.settings)
	if err := errors.Join(os.WriteFile(path, []byte(settings), 0o600), os.WriteFile(filepath.Join(p.folder, "directory.csv"), []byte(p.directory), 0o600)); err != nil {
		p.t.Fatal(err)
	}
	site := must(config.Load(path))
	s := must(store.Open(ctx, site.Data))
	options := engine.Options{Site: site, Key: g.key, Store: s, Log: zerolog.New(zerolog.SyncWriter(&g.log)), Wall: func() time.Time { return time.Now().Add(time.Duration(g.skew.Load())) }}
	options.LookupTXT = g.lookup
	for _, name := range g.channels {
		var c channels.Channel = &medium{p, id, name}
		if build := g.real[name]; build != nil {
			c = build()
		}
		options.Channels = append(options.Channels, config.Channel{Name: name, Type: map[string]string{"mail": "email", "broker": "mqtt", "radio": "radio", "satellite": "satellite"}[name], Channel: c})
	}
	g.Engine = must(engine.Start(ctx, options))
	g.stop = sync.OnceFunc(func() {
		grace, cancel := context.WithTimeout(ctx, time.Second)
		defer cancel()
		if err := errors.Join(g.Stop(grace), s.Close()); err != nil {
			p.t.Error(err)
		}
	})
	synctest.Wait()
	return g
}

func (p *prefecture) setFate(fate func(context.Context, sending) error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.fate = fate
}

func (p *prefecture) host(gateway, channel string) channels.Host {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.hosts[[2]string{gateway, channel}]
}

func (p *prefecture) sends(fits func(sending) bool) []sending {
	synctest.Wait()
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(p.sent), func(s sending) bool { return !fits(s) })
}

func (p *prefecture) letters(to string) []sending {
	return p.sends(func(s sending) bool { return s.Frame == nil && s.To == to })
}

func (p *prefecture) lastLetter(to string) sending {
	p.t.Helper()
	letters := p.letters(to)
	if len(letters) == 0 {
		p.t.Fatalf("%s has had no letter", to)
	}
	return letters[len(letters)-1]
}

func wait(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

// medium carries frames between gateways; the one called mail also takes letters.
type medium struct {
	*prefecture
	gateway, name string
}

func (m *medium) Open(host channels.Host) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.hosts[[2]string{m.gateway, m.name}] = host
	return nil
}

func (m *medium) Close() error { return m.Open(nil) }

func (m *medium) Addresses(peer channels.Peer) (addresses []channels.Address) {
	if peer.Gateway {
		return []channels.Address{{To: peer.ID, Framed: true}}
	}
	for _, address := range peer.Email {
		if m.name == "mail" {
			addresses = append(addresses, channels.Address{To: address})
		}
	}
	return addresses
}

func (m *medium) Send(ctx context.Context, out channels.Outbound) error {
	s := sending{m.gateway, m.name, out}
	m.mu.Lock()
	fate := m.fate
	m.mu.Unlock()
	var err error
	if fate != nil {
		if err = fate(ctx, s); err != nil && !errors.Is(err, errLost) {
			return err
		}
	}
	m.mu.Lock()
	m.sent = append(m.sent, s)
	m.mu.Unlock()
	if host := m.host(out.To, m.name); host != nil && err == nil {
		return host.Receive(ctx, channels.Inbound{Format: channels.Frame, Data: out.Frame})
	}
	return nil
}

func (m *medium) Announces() bool { return m.name == "events" }

func (m *medium) Announce(ctx context.Context, event []byte) error {
	return m.Send(ctx, channels.Outbound{To: "events", Letter: channels.Letter{Text: string(event)}})
}

var mailsWritten atomic.Int64

func written(from, subject, text string, headers ...string) []byte {
	headers = append(headers, "From: "+from, "Subject: "+subject, fmt.Sprintf("Message-ID: <%d@client.example>", mailsWritten.Add(1)))
	return []byte(strings.Join(headers, "\r\n") + "\r\n\r\n" + text)
}

func (g *gateway) offer(in channels.Inbound, channel string) error {
	defer synctest.Wait()
	return g.p.host(g.id, channel).Receive(g.p.t.Context(), in)
}

// receive gives the gateway a mail, and returns its newest message.
func (g *gateway) receive(raw []byte) view.Message {
	g.p.t.Helper()
	if err := g.offer(channels.Inbound{Format: channels.Mail, Data: raw}, "mail"); err != nil {
		g.p.t.Fatal(err)
	}
	return g.inbox()[0]
}

func (g *gateway) reply(to sending, from, text string, headers ...string) view.Message {
	return g.receive(written(from, "Re: "+to.Letter.Subject, text, headers...))
}

// bounce returns a letter as a mail server does.
func (g *gateway) bounce(s sending, action string) {
	returned := must(mail.Outgoing{From: "gateway@hq.example", To: s.To, Reference: mail.Reference(s.Reference), Attempt: s.Attempt, Frame: s.Frame}.Bytes())
	g.receive(written("MAILER-DAEMON@relay.example", "Undelivered Mail", "--b\r\nContent-Type: message/delivery-status\r\n\r\nAction: "+action+
		"\r\nStatus: 5.1.1\r\n--b\r\nContent-Type: message/rfc822\r\n\r\n"+string(returned)+"\r\n--b--\r\n", "Content-Type: multipart/report; boundary=b"))
}

func (g *gateway) submit(fields map[string]string) view.Message {
	defer synctest.Wait()
	return must(g.Submit(g.p.t.Context(), must(json.Marshal(fields)), "test"))
}

func (g *gateway) inbox() []view.Message {
	synctest.Wait()
	messages, _, err := g.Messages(g.p.t.Context(), store.Filter{Limit: 500})
	return must(messages, err)
}

func (g *gateway) now(m view.Message) view.Message {
	synctest.Wait()
	return must(g.Message(g.p.t.Context(), m.ID))
}

func (g *gateway) respond(m view.Message, response engine.Response) {
	must(g.Respond(g.p.t.Context(), m.ID, response, "test"))
	synctest.Wait()
}

func (g *gateway) peer(channel, body string) channels.State {
	synctest.Wait()
	for _, c := range must(g.Channels(g.p.t.Context())) {
		if i := slices.IndexFunc(c.Peers, func(p view.Peer) bool { return p.Body == body }); c.Name == channel && i >= 0 {
			return c.Peers[i].State
		}
	}
	return channels.Unknown
}

// story is the message's chronology, or with a zero id the gateway's.
func (g *gateway) story(id message.ID) string {
	synctest.Wait()
	entries, _, err := g.Chronology(g.p.t.Context(), store.Lines{Case: id, Limit: 500})
	story := string(must(json.Marshal(must(entries, err))))
	if strings.Contains(story, "%!") {
		g.p.t.Fatalf("a format is wrong: %s", story)
	}
	return story
}

func has(t *testing.T, text string, pieces ...string) {
	t.Helper()
	for _, piece := range pieces {
		if !strings.Contains(text, piece) {
			t.Fatalf("%q is not in:\n%s", piece, text)
		}
	}
}
