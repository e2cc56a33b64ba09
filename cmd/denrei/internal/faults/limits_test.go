//go:build interop && linux

package faults

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"denrei/channels/channeltest"
)

const mostMB = 256

func (g *gateway) staysSmall() {
	g.t.Helper()
	peak := g.peakMB()
	if g.t.Logf("peak %d MB", peak); peak >= mostMB {
		g.t.Errorf("that is over %d", mostMB)
	}
}

// withstands runs bad input against a new gateway, which must stay small and go on working.
func withstands(t *testing.T, name, channels string, input func(*testing.T, *gateway)) {
	t.Run(name, func(t *testing.T) {
		t.Parallel()
		post := newPostOffice(t)
		g := newGateway(t, post, "higashi", settings{channels: channels}).start()
		input(t, g)
		urgentGetsThrough(g, post)
		g.staysSmall()
	})
}

func atOnce(count int, do func(i int)) {
	var all sync.WaitGroup
	for i := range count {
		all.Go(func() { do(i) })
	}
	all.Wait()
}

// manySources keeps a test from leaning on the share of one source.
func manySources(i int) string { return fmt.Sprintf("127.0.1.%d", 1+i%250) }

func hangsUp(t *testing.T, conn net.Conn) {
	if _, err := io.Copy(io.Discard, conn); errors.Is(err, os.ErrDeadlineExceeded) {
		t.Error("the gateway kept the connection")
	}
}

// cutsOff wants each of many connections closed before it has sent 128 MiB of filler.
func cutsOff(t *testing.T, address string, count int, start, filler string) {
	block := bytes.Repeat([]byte(filler), 64<<10/len(filler))
	atOnce(count, func(i int) {
		conn := must(dial(manySources(i), address))
		defer func() { _ = conn.Close() }()
		_, err := io.WriteString(conn, start)
		for sent := 0; err == nil && sent < 128<<20; sent += len(block) {
			_, err = conn.Write(block)
		}
		if err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
			t.Errorf("the gateway kept the connection: %v", err)
		}
	})
}

// offerAtOnce offers a mail again if the gateway had no turn for it in time.
func (g *gateway) offerAtOnce(count int, compose func() []byte, want int) {
	atOnce(count, func(i int) {
		raw, code := compose(), 451
		for tries := 0; code/100 == 4 && tries < 3; tries++ {
			code = g.offer(manySources(i), minato, raw, func(step) {})
		}
		if code != want {
			g.t.Errorf("a mail drew %d", code)
		}
	})
}

func TestInteropLimitsOfSMTP(t *testing.T) {
	withstands(t, "endless commands", "", func(t *testing.T, g *gateway) { cutsOff(t, g.smtp, 120, "EHLO ", "a") })
	withstands(t, "oversized mails", "", func(_ *testing.T, g *gateway) {
		raw := written(minato, "連絡", strings.Repeat("a", 26<<20))
		g.offerAtOnce(6, func() []byte { return raw }, 552)
	})
	withstands(t, "mails that never end", "", func(t *testing.T, g *gateway) {
		start := noise(3 << 20)
		atOnce(120, func(i int) {
			conn := must(dial(manySources(i), g.smtp))
			t.Cleanup(func() { _ = conn.Close() })
			must(g.openMail(conn, minato))
			must(conn.Write(start))
		})
	})
	withstands(t, "the largest mails", "", func(_ *testing.T, g *gateway) {
		photo := noise(18 << 20)
		g.offerAtOnce(4, func() []byte {
			return withFile(minato, "写真", newMark(), "a.bin", "application/octet-stream", photo)
		}, 250)
		eventually(g.t, "they are passed on", func() bool { return len(g.post.taken(func(l letter) bool { return len(l.Attachments) > 0 })) == 4 })
	})
	withstands(t, "deep nesting", "", func(t *testing.T, g *gateway) {
		g.mustTake(minato, nestedParts(100_000))
		if m := g.messages()[0]; !m.hasProblem("too many parts or levels") {
			t.Errorf("%+v", m.Problems)
		}
		g.mustTake(minato, written(minato, "連絡", strings.Repeat("<table><tr><td><b>", 1<<20), "Content-Type: text/html"))
		g.mustTake(minato, withFile(minato, "連絡", "", "a.docx", "application/octet-stream", document(strings.Repeat("<tbl><tr><tc>", 1<<20))))
	})
	withstands(t, "archives of zeros", "", func(t *testing.T, g *gateway) {
		bomb, fitting := zipped("a.bin", make([]byte, 100<<20)), zipped("a.bin", make([]byte, 29<<20), "b.bin", string(noise(200<<10)))
		g.offerAtOnce(20, func() []byte { return withFile(minato, "連絡", "", "a.zip", "application/zip", bomb) }, 250)
		if m := g.messages()[0]; len(m.Problems) == 0 {
			t.Error("the archive is not flagged")
		}
		g.offerAtOnce(4, func() []byte { return withFile(minato, "連絡", "", "a.zip", "application/zip", fitting) }, 250)
		eventually(t, "they are passed on", func() bool { return len(g.post.taken(func(l letter) bool { return len(l.Attachments) == 2 })) == 4 })
	})
}

func (g *gateway) takeFax(name string, file []byte) (m shown) {
	g.t.Helper()
	const server = "fax@server.example"
	before := len(g.messages())
	g.mustTake(server, withFile(server, `Fax received from "000-0000-0004"`, "", name, "application/octet-stream", file))
	eventually(g.t, name+" becomes a message", func() bool { return len(g.messages()) > before })
	return g.messages()[0]
}

func TestInteropLimitsOfPictures(t *testing.T) {
	const group4, deflate = 4, 8
	withstands(t, "pictures of zeros", "", func(t *testing.T, g *gateway) {
		for name, file := range map[string][]byte{"colour.png": blackPNG(6300, 4), "strip.tif": tiffOf(1, 6300, 8, deflate, deflatedZeros(300<<20))} {
			if m := g.takeFax(name, file); !m.hasProblem("too large") {
				t.Errorf("%s: %+v", name, m.Problems)
			}
		}
	})
	withstands(t, "the largest pictures", "", func(t *testing.T, g *gateway) {
		for name, file := range map[string][]byte{"colour.png": blackPNG(4600, 4), "pages.tif": tiffOf(3, 6300, 1, group4, bytes.Repeat([]byte{0xff}, 800))} {
			if m := g.takeFax(name, file); !m.hasProblem("the pages are blank") {
				t.Errorf("%s: %+v", name, m.Problems)
			}
		}
	})
	withstands(t, "a PDF of zeros", "", func(t *testing.T, g *gateway) {
		g.run("doctor") // which compiles the engine
		if m := g.takeFax("first.pdf", pdfDrawing("", []byte("72 72 72 72 re f"))); !m.hasProblem("read the picture") {
			t.Fatalf("%+v", m.Problems)
		}
		bomb := pdfDrawing("/Filter /FlateDecode", deflatedZeros(300<<20))
		for range 2 {
			if m := g.takeFax("bomb.pdf", bomb); !m.hasProblem("cannot be decoded") {
				t.Errorf("%+v", m.Problems)
			}
		}
	})
}

func TestInteropLimitsOfHTTP(t *testing.T) {
	form := func(path string, length int) string {
		return fmt.Sprintf("POST %s HTTP/1.1\r\nHost: x\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: %d\r\n\r\n", path, length)
	}
	withstands(t, "endless headers and bodies", "", func(t *testing.T, g *gateway) {
		if status, _ := g.fetch(http.MethodGet, "/healthz?"+strings.Repeat("a", 9<<10), ""); status != http.StatusRequestHeaderFieldsTooLarge {
			t.Errorf("a long header drew %d", status)
		}
		cutsOff(t, g.http, 400, "GET / HTTP/1.1\r\n", "a:\r\n")
		cutsOff(t, g.http, 50, form("/sign-in", 1<<30), "a")
		cutsOff(t, g.http, 4, form("/runner/import", 1<<30), "a")
	})
	withstands(t, "requests that never end", "", func(t *testing.T, g *gateway) {
		var headers strings.Builder
		for i := 0; headers.Len() < 7800; i++ {
			fmt.Fprintf(&headers, "%x:\r\n", i)
		}
		request := strings.Replace(form("/sign-in", 1<<20), "\r\n", "\r\n"+headers.String(), 1) + strings.Repeat("a", 1<<20-1)
		for i := range 250 {
			occupy(t, manySources(i), g.http, 2, request)
		}
		time.Sleep(time.Second) // for the gateway to read what it will
	})
	withstands(t, "nested and compressed JSON", "", func(t *testing.T, g *gateway) {
		for body, want := range map[string]int{
			`{"form": "kochi/1", "fields": {"items": ` + strings.Repeat("[", 1<<19): http.StatusBadRequest,
			string(deflatedZeros(100 << 20)):                                        http.StatusBadRequest,
			submission("umibe", "A", strings.Repeat("a", 1<<20)):                    http.StatusRequestEntityTooLarge,
		} {
			if status, reply := g.fetch(http.MethodPost, "/api/v1/messages", body); status != want {
				t.Errorf("%d %.200s, want %d", status, reply, want)
			}
		}
	})
	withstands(t, "sign-ins at once", "", func(t *testing.T, g *gateway) {
		atOnce(40, func(i int) {
			const body = "name=clerk&password=not-the-password"
			conn := must(dial(manySources(i), g.http))
			defer func() { _ = conn.Close() }()
			must(io.WriteString(conn, form("/sign-in", len(body))+body))
			status := make([]byte, len("HTTP/1.1 401"))
			if _, err := io.ReadFull(conn, status); err != nil || string(status) != "HTTP/1.1 401" {
				t.Errorf("%s: %v", status, err)
			}
		})
	})
}

func TestInteropLimitsOfTheBroker(t *testing.T) {
	broker := func(name string, input func(t *testing.T, g *gateway, address string)) {
		address := channeltest.FreeAddress(t)
		withstands(t, name, fmt.Sprintf("  broker: {type: mqtt, timeout: 5s, broker: {listen: %q, users: {minato: pw, hama: pw}}}", address), func(t *testing.T, g *gateway) {
			eventually(t, "the gateway has subscribed", func() bool { return strings.Contains(g.call(http.MethodGet, "/channels", ""), "subscribed") })
			input(t, g, address)
			mark := newMark()
			check(t, publish(logIn(t, address, "hama"), "denrei/submit/higashi/hama", submission("takasaki", "S", mark)))
			g.post.await(takasaki, mark)
		})
	}
	broker("oversized and slow logins", func(t *testing.T, _ *gateway, address string) {
		cutsOff(t, address, 100, string(binary.AppendUvarint([]byte{0x10}, 30<<20)), "a")
		hangsUp(t, occupy(t, floodSource, address, 700, "\x10\xff\x7f"+strings.Repeat("a", 16000))[0])
	})
	broker("the largest packets", func(t *testing.T, _ *gateway, address string) {
		if publish(logIn(t, address, "minato"), "denrei/frames/higashi", strings.Repeat("a", 5<<20)) == nil {
			t.Error("an oversized packet was taken")
		}
		atOnce(2, func(i int) {
			user := logIn(t, address, []string{"minato", "hama"}[i])
			for _, topic := range []string{"denrei/frames/higashi", "denrei/submit/higashi/" + []string{"minato", "hama"}[i], "denrei/frames/higashi"} {
				if err := publish(user, topic, strings.Repeat("[", 4<<20)); err != nil {
					t.Error(err)
				}
			}
		})
	})
	broker("a sender over its rate", func(t *testing.T, g *gateway, address string) {
		const count = 200
		user := logIn(t, address, "minato")
		for range count {
			check(t, publish(user, "denrei/submit/higashi/minato", submission("umibe", "C", newMark())))
		}
		mark := newMark()
		check(t, publish(logIn(t, address, "hama"), "denrei/submit/higashi/hama", submission("takasaki", "S", mark)))
		g.post.await(takasaki, mark)
		if _, metrics := g.fetch(http.MethodGet, "/metrics", ""); strings.Contains(metrics, `result="deferred"`) || len(g.messages()) != count+1 {
			t.Error("the flood held up the broker's queue")
		}
	})
}

func logIn(t *testing.T, address, user string) paho.Client {
	c := paho.NewClient(paho.NewClientOptions().AddBroker("tcp://" + address).SetClientID(newMark()).SetUsername(user).SetPassword("pw").SetAutoReconnect(false))
	if token := c.Connect(); token.Wait() && token.Error() != nil {
		t.Error(token.Error())
	}
	t.Cleanup(func() { c.Disconnect(0) })
	return c
}

func publish(c paho.Client, topic, payload string) error {
	if token := c.Publish(topic, 1, false, payload); token.WaitTimeout(time.Minute) {
		return token.Error()
	}
	return os.ErrDeadlineExceeded
}

func TestInteropLimitsOfSatelliteListeners(t *testing.T) {
	direct, terminal := channeltest.FreeAddress(t), channeltest.FreeAddress(t)
	withstands(t, "DirectIP", fmt.Sprintf("  sbd: {type: satellite, mode: directip, listen: %q, allow: [127.0.0.0/8]}", direct), func(t *testing.T, g *gateway) {
		cutsOff(t, direct, 400, "\x01\xff\xff", "\x01")
		occupy(t, floodSource, direct, 700, "\x01\xff\xff"+strings.Repeat("a", 65000))
		conn, mark := must(dial(ordinarySource, direct)), newMark()
		defer func() { _ = conn.Close() }()
		session := slices.Concat([]byte("\x01\x00\x1c\x00\x00\x00\x01300000000000002\x00\x00\x01\x00\x00\x60\x00\x00\x00\x02\x00"), []byte{byte(len(mark))}, []byte(mark))
		must(conn.Write(append([]byte{1, 0, byte(len(session))}, session...)))
		if hangsUp(t, conn); len(g.byMark()[mark]) != 1 {
			t.Error("a unit's message did not get through")
		}
	})
	withstands(t, "IP terminal", fmt.Sprintf("  bgan: {type: satellite, mode: ip, listen: %q}", terminal), func(t *testing.T, _ *gateway) {
		cutsOff(t, terminal, 400, "", "a")
		cutsOff(t, terminal, 100, "", "\x00\x02a")
		occupy(t, floodSource, terminal, 700, strings.Repeat("a", 8000))
		conn := must(dial(ordinarySource, terminal))
		defer func() { _ = conn.Close() }()
		check(t, conn.SetDeadline(time.Now().Add(30*time.Second))) // under the time that the others may take over a handshake
		must(conn.Write(noise(32 << 10)))
		hangsUp(t, conn)
	})
}

func TestInteropLimitsOfRadioPorts(t *testing.T) {
	babble := func(t *testing.T, port io.Writer, size int) {
		for _, data := range [][]byte{bytes.Repeat([]byte("a"), size), noise(size), bytes.Repeat([]byte{0xc0, 0, 0xdb}, size/30)} {
			if _, err := port.Write(data); err != nil {
				t.Error(err)
			}
		}
	}
	for _, framing := range []string{"kiss", "raw"} {
		devices := make(chan io.ReadWriteCloser, 1)
		socket := channeltest.NewSocket(t, func(device io.ReadWriteCloser) { devices <- device })
		withstands(t, framing+" on a serial port", fmt.Sprintf("  vhf: {type: radio, port: %q, framing: %s, probe: off}", socket.Path, framing), func(t *testing.T, _ *gateway) {
			babble(t, <-devices, 4<<20)
		})
	}
	tnc := must((&net.ListenConfig{}).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	t.Cleanup(func() { _ = tnc.Close() })
	withstands(t, "kiss over TCP", fmt.Sprintf(`  vhf: {type: radio, port: "tcp://%s", framing: kiss, probe: off}`, tnc.Addr()), func(t *testing.T, _ *gateway) {
		conn := must(tnc.Accept())
		t.Cleanup(func() { _ = conn.Close() })
		babble(t, conn, 64<<20)
	})
}
