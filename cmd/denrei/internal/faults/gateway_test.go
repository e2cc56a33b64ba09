//go:build interop && linux

package faults

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"denrei/channels/channeltest"
	"denrei/configs"
)

var program = flag.String("binary", "", "the denrei to test, instead of one built from this tree")

func TestMain(m *testing.M) {
	flag.Parse()
	folder := must(os.MkdirTemp("", "denrei-faults-"))
	defer func() { _ = os.RemoveAll(folder) }()
	if *program == "" {
		*program = filepath.Join(folder, "denrei")
		build := exec.CommandContext(context.Background(), "go", "build", "-o", *program, "denrei/cmd/denrei")
		build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0"), os.Stderr
		if err := build.Run(); err != nil {
			panic(err)
		}
	}
	m.Run()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// eventually is gentle with the gateways, since most questions list all their messages.
func eventually(t *testing.T, what string, happened func() bool) {
	t.Helper()
	channeltest.Eventually(t, what, func() bool {
		if happened() {
			return true
		}
		time.Sleep(40 * time.Millisecond)
		return false
	})
}

// People and gateways of the example directory. Minato reports to Umibe, and Takasaki to Higashi.
const (
	minato   = "jimu@minato.example"
	takasaki = "saigai@takasaki.example"
	hama     = "hama@umibe.example"
	umibe    = "bousai@umibe.example"
	higashi  = "higashi@pref.example"
)

var gatewayAddresses = map[string]string{"umibe": umibe, "higashi": higashi}

// gateway is one installation, and its process while that runs.
type gateway struct {
	t             *testing.T
	node, address string
	folder, token string
	http, smtp    string
	relay         string
	post          *postOffice
	process       atomic.Pointer[process]
	dying         sync.Mutex // held from a kill until the process is gone
}

type process struct {
	*os.Process
	ended chan struct{}
}

// settings is what a test adds to a gateway's. Channels are indented by two spaces.
type settings struct{ policy, channels, rest string }

const noRateLimit = "limits: {per_sender: 0}\n"

func newGateway(t *testing.T, post *postOffice, node string, s settings) *gateway {
	g := &gateway{t: t, post: post, node: node, address: gatewayAddresses[node], folder: t.TempDir(), http: channeltest.FreeAddress(t), smtp: channeltest.FreeAddress(t)}
	g.relay = post.serve(g)
	g.write("directory.csv", string(configs.ExampleDirectory()))
	g.configure(s)
	t.Cleanup(func() {
		g.kill()
		if log := g.read("log"); strings.Contains(log, "panic") || strings.Contains(log, "fatal error") || strings.Contains(log, "internal fault") {
			t.Error("the gateway crashed, or recovered from a panic")
		}
		if log := g.read("log"); t.Failed() {
			t.Logf("the log of %s ends:\n%s", node, log[max(len(log)-2000, 0):])
		}
	})
	return g
}

func (g *gateway) configure(s settings) {
	g.write("denrei.yaml", fmt.Sprintf(`node: %s
region: kochi
directory: directory.csv
dkim: false
http: {listen: %q}
policy: {%s}
channels:
  mail: {type: email, address: %s, listen: %q, relay: "smtp://%s", probe: off}
%s
%s`, g.node, g.http, s.policy, g.address, g.smtp, g.relay, s.channels, s.rest))
}

// introduce gives each gateway's key to all, and starts them.
func introduce(gateways ...*gateway) {
	directory := string(configs.ExampleDirectory())
	for _, g := range gateways {
		directory = regexp.MustCompile(`(?m)^`+g.node+`,.*`).ReplaceAllString(directory, "${0}"+g.run("key"))
	}
	for _, g := range gateways {
		g.write("directory.csv", directory)
		g.start()
	}
}

func (g *gateway) path(name string) string { return filepath.Join(g.folder, name) }

func (g *gateway) write(name, content string) {
	check(g.t, os.WriteFile(g.path(name), []byte(content), 0o600))
}

func (g *gateway) read(name string) string {
	content, _ := os.ReadFile(g.path(name)) // none is empty
	return string(content)
}

func (g *gateway) command(args ...string) *exec.Cmd {
	c := exec.CommandContext(context.Background(), *program, append(args, "--config", g.path("denrei.yaml"))...)
	c.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return c
}

// run runs a command that must succeed.
func (g *gateway) run(args ...string) string {
	g.t.Helper()
	var causes bytes.Buffer
	c := g.command(args...)
	c.Stderr = &causes
	out, err := c.Output()
	if err != nil {
		g.t.Fatalf("denrei %s: %v: %s%s", args[0], err, out, &causes)
	}
	return strings.TrimSpace(string(out))
}

func (g *gateway) launch() {
	g.dying.Lock()
	defer g.dying.Unlock()
	log := must(os.OpenFile(g.path("log"), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600))
	defer func() { _ = log.Close() }()
	c := g.command("serve")
	c.Stderr = log
	check(g.t, c.Start())
	p := &process{c.Process, make(chan struct{})}
	g.process.Store(p)
	go func() {
		_ = c.Wait() // it ends by a signal
		close(p.ended)
	}()
}

func (g *gateway) start() *gateway {
	g.t.Helper()
	g.launch()
	channeltest.Eventually(g.t, g.node+" is healthy", func() bool {
		p := g.process.Load()
		if p == nil { // a test has killed it again
			return true
		}
		select {
		case <-p.ended:
			g.t.Fatalf("%s does not start", g.node)
		default:
		}
		status, _ := g.fetch(http.MethodGet, "/healthz", "")
		return status == http.StatusOK
	})
	g.token = strings.TrimSpace(g.read("data/local.token"))
	return g
}

// kill sends SIGKILL, and returns when the process is gone. It reports whether there was one.
func (g *gateway) kill() bool {
	g.dying.Lock()
	defer g.dying.Unlock()
	p := g.process.Swap(nil)
	if p == nil {
		return false
	}
	err := p.Kill()
	<-p.ended
	return err == nil
}

var highWaterMark = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// peakMB is the most that the process has had resident, in millions of bytes.
func (g *gateway) peakMB() int {
	status := must(os.ReadFile(fmt.Sprintf("/proc/%d/status", g.process.Load().Pid)))
	return must(strconv.Atoi(string(highWaterMark.FindSubmatch(status)[1]))) * 1024 / 1e6
}

var client = &http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: time.Minute}

// fetch returns 0 if there is no answer.
func (g *gateway) fetch(method, path, body string) (status int, reply string) {
	request := must(http.NewRequestWithContext(context.Background(), method, "http://"+g.http+path, strings.NewReader(body)))
	request.Header.Set("Authorization", "Bearer "+g.token)
	response, err := client.Do(request)
	if err != nil {
		return 0, err.Error()
	}
	defer func() { _ = response.Body.Close() }()
	content, err := io.ReadAll(response.Body)
	if err != nil {
		return 0, err.Error()
	}
	return response.StatusCode, string(content)
}

func (g *gateway) call(method, route, body string) string {
	g.t.Helper()
	status, reply := g.fetch(method, "/api/v1"+route, body)
	if status/100 != 2 {
		g.t.Fatalf("%s %s: %d %s", method, route, status, reply)
	}
	return reply
}

// shown is a message as the API gives it.
type shown struct {
	ID, From, Text, State, Alarm string
	Deadline                     time.Time
	Problems                     []struct {
		EN string `json:"message_en"`
	}
}

func (m shown) hasProblem(words string) bool { return strings.Contains(fmt.Sprint(m.Problems), words) }

func decode[T any](reply string) (value T) {
	if err := json.Unmarshal([]byte(reply), &value); err != nil {
		panic(fmt.Errorf("%w: %s", err, reply))
	}
	return value
}

func submission(to, priority, text string) string {
	return fmt.Sprintf(`{"key": %q, "to": [%q], "priority": %q, "text": %q}`, markPattern.FindString(text), to, priority, text)
}

func (g *gateway) send(to, priority, text string) shown {
	g.t.Helper()
	return decode[shown](g.call(http.MethodPost, "/messages", submission(to, priority, text)))
}

func (g *gateway) message(id string) shown {
	g.t.Helper()
	return decode[shown](g.call(http.MethodGet, "/messages/"+id, ""))
}

func (g *gateway) acknowledge(id string) {
	g.t.Helper()
	g.call(http.MethodPost, "/messages/"+id+"/acknowledge", "")
}

func (g *gateway) story(id string) string {
	g.t.Helper()
	return g.call(http.MethodGet, "/messages/"+id+"/chronology", "")
}

func (g *gateway) awaitState(id, state string) {
	g.t.Helper()
	eventually(g.t, id+" is "+state+" at "+g.node, func() bool {
		_, reply := g.fetch(http.MethodGet, "/api/v1/messages/"+id, "")
		return decode[shown](reply).State == state
	})
}

func (g *gateway) messages() (all []shown) {
	g.t.Helper()
	for cursor := ""; ; {
		page := decode[struct {
			Messages []shown
			Next     string
		}](g.call(http.MethodGet, "/messages?limit=500"+cursor, ""))
		if all, cursor = append(all, page.Messages...), "&cursor="+page.Next; page.Next == "" {
			return all
		}
	}
}

// Each message of a test is known by a mark in its text.
var (
	markPattern = regexp.MustCompile(`mark[a-z0-9]+z`)
	marksGiven  atomic.Int64
)

func newMark() string { return fmt.Sprintf("mark%dz", marksGiven.Add(1)) }

func (g *gateway) byMark() map[string][]shown {
	g.t.Helper()
	found := map[string][]shown{}
	for _, m := range g.messages() {
		mark := markPattern.FindString(m.Text)
		found[mark] = append(found[mark], m)
	}
	return found
}
