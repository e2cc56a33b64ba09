//go:build interop && linux

package faults

import (
	"errors"
	"net/http"
	"os"
	"strings"
	"syscall"
	"testing"
)

func TestInteropFullDisk(t *testing.T) {
	post := newPostOffice(t)
	g := newGateway(t, post, "higashi", settings{rest: noRateLimit})
	check(t, os.Mkdir(g.path("data"), 0o700))
	check(t, syscall.Mount("tmpfs", g.path("data"), "tmpfs", 0, "size=8m,mode=700"))
	t.Cleanup(func() { check(t, syscall.Unmount(g.path("data"), syscall.MNT_DETACH)) })
	g.start()
	asked := g.send("takasaki", "A", newMark())
	reply := understood(post.await(takasaki, asked.Text))
	// The gateway meets the end of the disk in the middle of its own writes.
	if err := os.WriteFile(g.path("data/ballast"), make([]byte, 8<<20), 0o600); !errors.Is(err, syscall.ENOSPC) {
		t.Fatal(err)
	}
	check(t, os.Truncate(g.path("data/ballast"), must(os.Stat(g.path("data/ballast"))).Size()-1<<20))
	var confirmed []string
	refused := map[string][]byte{}
	for len(refused) < 10 && len(confirmed) < 1000 {
		mark := newMark()
		raw := written(minato, "連絡", mark)
		switch code := g.mail(minato, raw); code {
		case 250:
			confirmed = append(confirmed, mark)
		case 451:
			refused[mark] = raw
		default:
			t.Fatalf("a mail drew %d", code)
		}
	}
	if len(confirmed) == 0 || len(refused) == 0 {
		t.Fatalf("%d mails were taken and %d refused", len(confirmed), len(refused))
	}
	if code := g.mail(minato, withFile(minato, "写真", "", "a.bin", "application/octet-stream", make([]byte, 2<<20))); code != 452 {
		t.Errorf("a large mail drew %d", code)
	}
	if status, _ := g.fetch(http.MethodPost, "/api/v1/messages", submission("takasaki", "S", newMark()+strings.Repeat("連絡", 20_000))); status != http.StatusServiceUnavailable {
		t.Errorf("a submission drew %d", status)
	}
	if _, metrics := g.fetch(http.MethodGet, "/metrics", ""); !strings.Contains(metrics, "denrei_store_failing 1") {
		t.Error("the gateway does not say that its store is failing")
	}
	replied := g.mail(takasaki, reply) == 250

	g.kill()
	held := g.start().byMark()
	for _, mark := range confirmed {
		if len(held[mark]) != 1 {
			t.Errorf("after a kill on a full disk, the confirmed %s is there %d times", mark, len(held[mark]))
		}
	}
	if state := g.message(asked.ID).State; (state == "acknowledged") != replied {
		t.Errorf("the message is %s; its reply was confirmed: %v", state, replied)
	}

	check(t, os.Remove(g.path("data/ballast")))
	g.mustTake(takasaki, reply)
	for mark, raw := range refused {
		g.mustTake(minato, raw)
		confirmed = append(confirmed, mark)
	}
	g.awaitState(asked.ID, "acknowledged")
	held = g.byMark()
	for _, mark := range confirmed {
		if post.await(umibe, mark); len(held[mark]) != 1 {
			t.Errorf("%s is there %d times", mark, len(held[mark]))
		}
	}
}
