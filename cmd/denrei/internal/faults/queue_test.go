//go:build interop && linux

package faults

import (
	"slices"
	"strings"
	"sync"
	"testing"
)

// The relay takes nothing until the flood and the other's message are both queued, so the order is the gateway's choice alone.
func TestInteropFloodOfUrgentMail(t *testing.T) {
	t.Parallel()
	post := newPostOffice(t)
	g := newGateway(t, post, "higashi", settings{rest: "limits: {per_sender: 20}"}).start()
	open := make(chan struct{})
	release := sync.OnceFunc(func() { close(open) })
	defer release()
	post.follow(rules{taking: func(*gateway, step, string) { <-open }})
	flood := 0
	for ; g.offer(floodSource, minato, written(minato, "至急", newMark()), func(step) {}) == 250; flood++ {
		if flood > 1000 {
			t.Fatal("the flood is never deferred")
		}
	}
	mark := newMark()
	g.mustTake(hama, written(hama, "至急", mark))
	release()
	post.await(umibe, mark)
	ahead := slices.IndexFunc(post.taken(func(letter) bool { return true }), func(l letter) bool { return l.to == umibe && strings.Contains(l.Text, mark) })
	// Four sends were under way, and the four workers race.
	if t.Logf("of the letters for %d urgent mails, %d went first", flood, ahead); flood < 100 || ahead > 30 {
		t.Fail()
	}
}
