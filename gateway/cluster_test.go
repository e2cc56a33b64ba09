//go:build interop

package gateway_test

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/emersion/go-smtp"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/codecs/mail"
	"denrei/configs"
	"denrei/gateway/internal/testbed"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

const takeover = 10 * time.Second

// headquarters is real processes of one gateway, on one database.
type headquarters struct {
	t                *testing.T
	binary, database string
	server           *testbed.Postgres
}

func TestInteropCluster(t *testing.T) {
	binary, server := testbed.Build(t), testbed.StartPostgres(t)
	var together sync.WaitGroup // they mostly wait, so they are not held to one a core
	defer together.Wait()
	for name, test := range map[string]func(*testing.T, headquarters){
		"two processes are one gateway":           twoProcessesAreOneGateway,
		"one is killed":                           oneIsKilled,
		"one hangs in its turn":                   oneHangsInItsTurn,
		"a port stays with its host":              aPortStaysWithItsHost,
		"the broker's session and the key follow": theSessionAndTheKeyFollow,
		"the database goes away":                  theDatabaseGoesAway,
		"a commit is never confirmed":             aCommitIsNeverConfirmed,
		"a site moves":                            aSiteMoves,
	} {
		together.Go(func() {
			t.Run(name, func(t *testing.T) { test(t, headquarters{t, binary, server.NewDatabase(t), server}) })
		})
	}
}

func TestInteropTheConsoleAndTheAPIOnPostgres(t *testing.T) {
	server := testbed.StartPostgres(t)
	storeSettings = func(t *testing.T, settings string) string {
		return "host: a\ndatabase: " + server.NewDatabase(t) + "\n" + strings.ReplaceAll(settings, "type: mqtt,", "type: mqtt, host: a,")
	}
	defer func() { storeSettings = nil }()
	t.Run("operations", TestEveryOperationIsAsDescribed)
	t.Run("paging", TestPagingIsNewestFirstAndAKeyMakesARepeatHarmless)
	t.Run("bodies", TestABodySeesOnlyItsOwnEverywhere)
	t.Run("openings", TestAViewerChangesNothingAndOpeningsAreLogged)
	t.Run("search", TestSearchFindsShortWordsHoweverTheyAreTyped)
}

func (h headquarters) process(host, settings string) *testbed.Denrei {
	d := testbed.NewDenrei(h.t, h.binary, h.t.TempDir(), string(configs.ExampleDirectory()), h.settings(host, settings))
	h.t.Cleanup(func() {
		if strings.Contains(d.Log(), testbed.Password) {
			h.t.Error("the password is in the log")
		}
	})
	return d
}

func (h headquarters) settings(host, more string) string {
	return fmt.Sprintf("node: hq\nhost: %s\ndatabase: %s\nlimits: {per_sender: 0}\ndkim: false\n%s", host, h.database, more)
}

func (h headquarters) exec(statement string) {
	name, _, _ := strings.Cut(h.database[strings.LastIndexByte(h.database, '/')+1:], "?")
	h.server.Exec(h.t, name, statement)
}

func (h headquarters) await(what string, holds func() bool) {
	h.t.Helper()
	testbed.Within(h.t, testbed.Patience, what, holds)
}

// takesOver checks the promise, and logs the figure.
func (h headquarters) takesOver(since time.Time, what string, holds func() bool) {
	h.t.Helper()
	testbed.Within(h.t, takeover-time.Since(since), what, holds)
	h.t.Logf("%.1f s: %s", time.Since(since).Seconds(), what)
}

// cityMail counts the requests that have been relayed to the city, by subject.
type cityMail struct {
	channel string // the settings of a mail channel, less its closing braces
	mu      sync.Mutex
	letters map[string]int
	hold    atomic.Bool // the next letter is never confirmed
}

func newCityMail(t *testing.T) *cityMail {
	c := &cityMail{letters: map[string]int{}}
	relay := testbed.StartRelay(t, func(to string, raw []byte) {
		if to != "bousai@umibe.example" {
			return
		}
		c.mu.Lock()
		c.letters[mail.Read(raw).Subject]++
		c.mu.Unlock()
		if c.hold.Swap(false) {
			<-t.Context().Done()
		}
	})
	c.channel = fmt.Sprintf(`channels: {mail: {type: email, address: gateway@hq.example, listen: "{smtp}", relay: "smtp://%s"`, relay)
	return c
}

func (c *cityMail) count() (distinct, all int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, n := range c.letters {
		all += n
	}
	return len(c.letters), all
}

func (c *cityMail) has(n int) func() bool {
	return func() bool { distinct, _ := c.count(); return distinct >= n }
}

func mailRequest(d *testbed.Denrei, n int) error {
	client, err := smtp.Dial(d.SMTP)
	if err != nil {
		return err
	}
	defer func() { _ = client.Close() }()
	return client.SendMail("jimu@minato.example", []string{"gateway@hq.example"}, strings.NewReader(fmt.Sprintf(
		"From: jimu@minato.example\r\nSubject: %d\r\nMessage-ID: <%[1]d@client.example>\r\nContent-Type: text/plain; charset=utf-8\r\n\r\n様式6\r\n品名,数量\r\n酸素ボンベ,%[1]d\r\n", n)))
}

func listed(d *testbed.Denrei, query string) []view.Message {
	return testbed.Call[page](d, http.MethodGet, "/messages?limit=500"+query, "").Messages
}

func shows(d *testbed.Denrei, path, words string) func() bool {
	return func() bool {
		_, reply := d.Fetch(http.MethodGet, path, "")
		return strings.Contains(reply, words)
	}
}

const chronologyPath = "/api/v1/chronology?limit=500"

func isIn(d *testbed.Denrei, state channels.State) func() bool {
	return func() bool {
		return testbed.Call[view.Status](d, http.MethodGet, "/status", "").Channels[0].State == state
	}
}

func twoProcessesAreOneGateway(t *testing.T, h headquarters) {
	city := newCityMail(t)
	a, b := h.process("a", city.channel+"}}"), h.process("b", city.channel+"}}")
	a.Launch()
	b.Start()
	h.await("both have started", a.Healthy)

	const requests = 20
	var senders sync.WaitGroup
	for _, d := range []*testbed.Denrei{a, b} { // each mail comes to both
		senders.Go(func() {
			for n := range requests {
				if err := mailRequest(d, n+1); err != nil {
					t.Error(err)
				}
			}
		})
	}
	senders.Wait()
	h.await("the city has them", city.has(requests))
	h.await("nothing is left to send", shows(b, "/metrics", `denrei_outbox{channel="mail"} 0`))
	if _, all := city.count(); all != requests || len(listed(a, "")) != requests || len(listed(b, "&q=酸素")) != requests {
		t.Errorf("%d letters and %d messages, of %d", all, len(listed(a, "")), requests)
	}
	h.await("they count each other", shows(a, "/metrics", "denrei_processes 2"))
	h.await("their settings agree", shows(a, "/metrics", "denrei_settings_differ 0"))

	cookie := signedIn(t, b)
	seen := pulse(t, b, cookie, 0)
	testbed.Call[view.Incident](a, http.MethodPost, "/incidents", `{"name": "大地震"}`)
	if now := pulse(t, b, cookie, seen); now <= seen {
		t.Errorf("a page on one process heard nothing of a change on the other: %d, then %d", seen, now)
	}
	if status, _ := b.Fetch(http.MethodPost, "/api/v1/incidents", "{}"); status != http.StatusConflict {
		t.Errorf("a second incident: %d", status)
	}
	testbed.Call[view.Incident](a, http.MethodPost, "/incidents/current/close", "{}")
	h.await("the other sees it closed", func() bool { return len(testbed.Call[view.Status](b, http.MethodGet, "/status", "").Incidents) == 0 })

	stranger := h.process("c", "")
	stranger.Set(strings.Replace(h.settings("c", ""), "node: hq", "node: umibe", 1))
	if said, err := stranger.Run("serve"); err == nil || !strings.Contains(said, "another gateway") {
		t.Error(said, err)
	}
	h.process("d", "").Start()
	h.await("other settings are noticed", shows(a, "/metrics", "denrei_settings_differ 1"))
}

func signedIn(t *testing.T, d *testbed.Denrei) string {
	request := must(http.NewRequestWithContext(t.Context(), http.MethodPost, "http://"+d.HTTP+"/sign-in", strings.NewReader("token="+must(d.Run("token", "add", "clerk")))))
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	response, err := http.DefaultTransport.RoundTrip(request)
	check(t, err)
	check(t, response.Body.Close())
	return response.Header.Get("Set-Cookie")
}

func pulse(t *testing.T, d *testbed.Denrei, cookie string, seen uint64) (version uint64) {
	request := must(http.NewRequestWithContext(t.Context(), http.MethodGet, fmt.Sprintf("http://%s/pulse?seen=%d", d.HTTP, seen), nil))
	request.Header.Set("Cookie", cookie)
	response, err := http.DefaultClient.Do(request)
	check(t, err)
	defer func() { _ = response.Body.Close() }()
	must(fmt.Fscanf(response.Body, `{"version":%d`, &version))
	return version
}

func oneIsKilled(t *testing.T, h headquarters) {
	city, office := newCityMail(t), startPostOffice(t, "")
	settings := city.channel + fmt.Sprintf(`, imap: {url: "imap+starttls://%s", tls: {ca: %s/cert.pem}, username: gateway@hq.example, password: pw}}}
policy: {acknowledge_within: {A: 3s}}`, office.dovecot.address, office.folder)
	a, b := h.process("a", settings).Start(), h.process("b", settings)
	h.await("the first has the leases", func() bool { return strings.Count(a.Log(), "takes over") == 2 })
	city.hold.Store(true)
	check(t, mailRequest(a, 1))
	h.await("its send is under way", city.has(1))
	if b.Start(); strings.Contains(b.Log(), "takes over") {
		t.Fatal("the second took a lease from the first")
	}

	confirmed := make(chan int)
	go func() {
		n := 2
		for ; mailRequest(a, n) == nil; n++ {
			time.Sleep(20 * time.Millisecond)
		}
		confirmed <- n - 1
	}()
	h.await("mail is flowing", city.has(4))
	a.Kill()
	killed, last := time.Now(), <-confirmed
	check(t, mailRequest(b, 1000))
	timed := listed(b, "")[0].ID.String()
	office.post(t, "jimu@minato.example", "collected", "様式6\n品名,数量\n毛布,1")

	first := listed(b, "")
	h.takesOver(killed, "the send under way is settled", shows(b, "/api/v1/messages/"+first[len(first)-1].ID.String()+"/chronology", "stopped in mid-send"))
	h.takesOver(killed, "a deadline fires", shows(b, "/api/v1/messages/"+timed+"/chronology", `"reminded"`))
	h.takesOver(killed, "the mailbox is collected", shows(b, "/api/v1/messages", `"collected"`))
	for n := 1; n <= last; n++ {
		if !slices.ContainsFunc(first, func(m view.Message) bool { return m.Subject == fmt.Sprint(n) }) {
			t.Errorf("mail %d was confirmed and is lost", n)
		}
	}
}

func oneHangsInItsTurn(t *testing.T, h headquarters) {
	city := newCityMail(t)
	a, b := h.process("a", city.channel+"}}").Start(), h.process("b", city.channel+"}}").Start()
	h.exec(`CREATE SEQUENCE once; GRANT ALL ON once TO denrei;
		CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN IF nextval('once') = 1 THEN RAISE LOG 'in its turn'; PERFORM pg_sleep(2); END IF; RETURN new; END $$;
		CREATE TRIGGER dawdle BEFORE INSERT ON originals FOR EACH ROW EXECUTE FUNCTION dawdle()`)
	answer := make(chan error, 1)
	go func() { answer <- mailRequest(a, 1) }()
	h.await("it is in its turn", func() bool { return strings.Contains(h.server.Log(), "LOG:  in its turn") })
	a.Signal(syscall.SIGSTOP)
	stopped, stored := time.Now(), make(chan error, 1)
	go func() { stored <- mailRequest(b, 2) }()
	h.takesOver(stopped, "the other stores mail", func() bool { return len(stored) > 0 })
	check(t, <-stored)

	a.Signal(syscall.SIGCONT)
	if err := <-answer; err == nil || !strings.Contains(err.Error(), "451") {
		t.Errorf("the mail that was rolled back got %v", err)
	}
	h.await("it is back", func() bool { return mailRequest(a, 1) == nil })
	h.await("the city has both", city.has(2))
	h.await("it has joined again", shows(b, "/metrics", "denrei_processes 2"))
	h.await("the chronology tells of it", shows(a, chronologyPath, "the denrei on a went silent"))
}

func aPortStaysWithItsHost(t *testing.T, h headquarters) {
	modem := must((&net.ListenConfig{}).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	defer func() { _ = modem.Close() }()
	var opened, heard atomic.Int64
	go func() {
		for conn, err := modem.Accept(); err == nil; conn, err = modem.Accept() {
			opened.Add(1)
			go func() {
				for lines := bufio.NewScanner(conn); lines.Scan(); {
					if strings.Contains(lines.Text(), "ORDER") {
						heard.Add(1)
					}
				}
			}()
		}
	}()
	settings := fmt.Sprintf(`channels: {vhf: {type: radio, framing: text, free_text: true, host: a, port: "tcp://%s"}}`, modem.Addr())
	b := h.process("b", settings).Start()
	h.await("with its host away, it is down", shows(b, "/api/v1/channels", "no denrei is running on a"))
	testbed.Call[view.Message](b, http.MethodPost, "/messages", `{"text": "ORDER 1", "to": "hama"}`)
	a := h.process("a", settings).Start()
	h.await("what waited goes out", func() bool { return heard.Load() == 1 })
	testbed.Call[view.Message](b, http.MethodPost, "/messages", `{"text": "ORDER 2", "to": "hama"}`)
	h.await("the host sends for the other", func() bool { return heard.Load() == 2 })
	if status, reply := b.Fetch(http.MethodPost, "/api/v1/channels/vhf/ping", `{"peer": "hama"}`); !strings.Contains(reply, "this channel is on a") {
		t.Error(status, reply)
	}
	if said, err := h.process("a", settings).Run("serve"); err == nil || !strings.Contains(said, "running already") {
		t.Error(said, err)
	}

	a.Kill()
	h.takesOver(time.Now(), "the channel is known to be down", shows(b, "/api/v1/channels", "no denrei is running on a"))
	if opened.Load() != 1 {
		t.Errorf("the port was opened %d times", opened.Load())
	}
	if said, err := h.process("c", strings.Replace(settings, "host: a, ", "", 1)).Run("check"); err == nil || !strings.Contains(said, "under host") {
		t.Error(said, err)
	}
}

func theSessionAndTheKeyFollow(t *testing.T, h headquarters) {
	broker := startMosquitto(t)
	settings := func(user string) string {
		return fmt.Sprintf(`channels: {broker: {type: mqtt, url: "tls://%s", tls: {ca: %s/cert.pem}, username: %s, password: pw}}`, broker.address, broker.folder, user)
	}
	a, b, city := h.process("a", settings("minato")), h.process("b", settings("minato")), newDaemon(t, "umibe", "", settings("umibe"))
	key := must(a.Run("key"))
	if other := must(b.Run("key")); other != key {
		t.Fatalf("the keys are %s and %s", key, other)
	}
	directory := withKey(withKey(string(configs.ExampleDirectory()), "hq", key), "umibe", must(city.PublicKey()))
	for _, folder := range []string{a.Folder, b.Folder, city.folder} {
		write(t, folder, "directory.csv", directory)
	}
	city.start()
	h.await("the first has the session", isIn(a.Start(), channels.Up))
	h.await("the second knows", isIn(b.Start(), channels.Up))
	delivered := func(n int) func() bool {
		return func() bool { return len(listed(b, "&state="+string(routing.Delivered))) == n }
	}
	testbed.Call[view.Message](b, http.MethodPost, "/messages", `{"text": "1", "to": "umibe"}`)
	h.await("the first sends for the second", delivered(1))
	h.await("the second has its evidence", func() bool {
		peers := testbed.Call[view.Status](b, http.MethodGet, "/status", "").Channels[0].Peers
		return len(peers) == 1 && peers[0].State == channels.Up
	})

	rotated := must(b.Run("key", "rotate"))
	h.await("a new key reaches the other", func() bool { return strings.Contains(a.Log(), "reloaded the keys") })
	if now := must(a.Run("key")); now == key || !strings.Contains(rotated, now) {
		t.Errorf("rotated to %s, and the other has %s", rotated, now)
	}

	a.Kill()
	killed := time.Now()
	testbed.Call[view.Message](b, http.MethodPost, "/messages", `{"text": "2", "to": "umibe"}`)
	h.takesOver(killed, "the second has the session", delivered(2))
}

func theDatabaseGoesAway(t *testing.T, h headquarters) {
	h.server = testbed.StartPostgres(t)
	h.database = h.server.NewDatabase(t)
	city := newCityMail(t)
	a, late := h.process("a", city.channel+"}}").Start(), h.process("b", city.channel+"}}")
	check(t, mailRequest(a, 1))
	h.server.Crash()

	if err := mailRequest(a, 2); err == nil || !strings.Contains(err.Error(), "451") {
		t.Errorf("with no database, a mail got %v", err)
	}
	if status, reply := a.Fetch(http.MethodPost, "/api/v1/messages", `{"text": "a"}`); status != http.StatusServiceUnavailable || strings.Contains(reply, testbed.Password) {
		t.Error(status, reply)
	}
	h.await("it says that it is unwell", func() bool { return !a.Healthy() })
	late.Launch()
	h.await("a new one waits", func() bool { return strings.Contains(late.Log(), "waiting for the database") })

	h.server.Start()
	h.await("both recover unaided", func() bool { return a.Healthy() && late.Healthy() && shows(a, "/metrics", "denrei_store_failing 0")() })
	check(t, mailRequest(a, 2))
	h.await("the city has both", city.has(2))
	if n := len(listed(late, "")); n != 2 || strings.Contains(a.Log()+late.Log(), "gone silent") {
		t.Errorf("%d messages are stored, or the outage expelled a process", n)
	}
}

// The claim of a send commits, but its process is cut off before it hears so.
func aCommitIsNeverConfirmed(t *testing.T, h headquarters) {
	cable, city := channeltest.NewCable(t, h.server.Address), newCityMail(t)
	h.database = strings.Replace(h.database, h.server.Address, cable.Address, 1)
	a := h.process("a", city.channel+"}}").Start()
	h.exec(`CREATE SEQUENCE once; GRANT ALL ON once TO denrei;
		CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN IF nextval('once') = 1 THEN RAISE LOG 'committing'; PERFORM pg_sleep(2); END IF; RETURN new; END $$;
		CREATE CONSTRAINT TRIGGER dawdle AFTER UPDATE ON outbox INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION dawdle()`)
	testbed.Call[view.Message](a, http.MethodPost, "/messages", `{"text": "指示", "to": "umibe"}`)
	h.await("the claim is committing", func() bool { return strings.Contains(h.server.Log(), "LOG:  committing") })
	cable.Cut()
	cable.Mend()
	testbed.Within(t, 30*time.Second, "the letter goes all the same", city.has(1))
}

func aSiteMoves(t *testing.T, h headquarters) {
	city := newCityMail(t)
	d := h.process("a", "")
	d.Set("node: hq\n" + city.channel + "}}")
	check(t, mailRequest(d.Start(), 1))
	key, token := must(d.Run("key")), must(d.Run("token", "add", "clerk"))
	city.hold.Store(true)
	check(t, mailRequest(d, 2))
	h.await("the city has both", city.has(2))
	d.Kill()

	d.Set(h.settings("a", city.channel+"}}"))
	if said, err := d.Run("serve"); err == nil || !strings.Contains(said, "denrei move") {
		t.Fatal(said, err)
	}
	if said, err := d.Run("move"); err != nil || !strings.Contains(said, "compared 2 messages") {
		t.Fatal(said, err)
	}
	other := h.process("b", city.channel+"}}").Start()
	check(t, os.WriteFile(other.Folder+"/data/local.token", []byte(token), 0o600)) // to ask with the token from before
	check(t, mailRequest(other, 1))
	check(t, mailRequest(other, 3))
	h.await("all three are found, once", func() bool { return len(listed(other, "&q=酸素")) == 3 })
	h.await("the send that was cut off is settled", shows(other, chronologyPath, "stopped in mid-send"))
	for _, command := range [][]string{{"verify"}, {"purge", "--days", "1", "--yes"}} {
		if said, err := other.Run(command...); err != nil {
			t.Error(said, err)
		}
	}
	if now := must(other.Run("key")); now != key {
		t.Errorf("the key was %s and is %s", key, now)
	}
}
