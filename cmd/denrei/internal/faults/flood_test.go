//go:build interop && linux

package faults

import (
	"fmt"
	"io"
	"net"
	"sync"
	"testing"
	"time"
)

// occupy opens connections, says the same on each, and leaves them open.
func occupy(t *testing.T, source, address string, count int, say string) (conns []net.Conn) {
	var saying sync.WaitGroup
	for range count {
		conn := must(dial(source, address))
		conns = append(conns, conn)
		saying.Go(func() { _, _ = io.WriteString(conn, say) }) // it may be cut off
	}
	t.Cleanup(func() {
		for _, conn := range conns {
			_ = conn.Close()
		}
		saying.Wait()
	})
	return conns
}

// urgentGetsThrough sends priority S by mail and by the API, until each reaches its addressee.
func urgentGetsThrough(g *gateway, post *postOffice) {
	g.t.Helper()
	began, mark := time.Now(), newMark()
	g.mustTake(hama, written(hama, "至急", mark))
	post.await(umibe, mark)
	post.await(takasaki, g.send("takasaki", "S", newMark()).Text)
	g.t.Logf("two urgent messages took %v", time.Since(began).Round(time.Millisecond))
}

func TestInteropFloodOfIdleConnections(t *testing.T) {
	for name, source := range map[string]string{"from another address": floodSource, "from the same address": ordinarySource} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			post := newPostOffice(t)
			g := newGateway(t, post, "higashi", settings{}).start()
			occupy(t, source, g.smtp, 400, "EHLO flood.example\r\n")
			occupy(t, source, g.http, 800, "POST /sign-in HTTP/1.1\r\nHost: x\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: 9\r\n\r\n")
			urgentGetsThrough(g, post)
		})
	}
}

// Each of these mails takes long to read, and they come on every connection.
func TestInteropFloodOfCostlyMail(t *testing.T) {
	post := newPostOffice(t)
	g := newGateway(t, post, "higashi", settings{rest: noRateLimit}).start()
	const count = 100
	archive, answered := zipped("a.bin", make([]byte, 4<<20)), make(chan int, count)
	arrived := make(chan struct{}, count)
	for i := range count {
		from := fmt.Sprintf("stranger%d@flood.example", i)
		go func() {
			answered <- g.offer(floodSource, from, withFile(from, "至急", "", "a.zip", "application/zip", archive), func(at step) {
				if at == whollySent {
					arrived <- struct{}{}
				}
			})
		}()
	}
	eventually(t, "the flood has arrived", func() bool { return len(arrived) == count })
	before := len(answered)
	g.mustTake(hama, written(hama, "至急", newMark()))
	ahead := len(answered) - before
	if t.Logf("of %d mails that were waiting, %d went first", count-before, ahead); ahead > (count-before)/2 {
		t.Fail()
	}
	g.staysSmall()
}
