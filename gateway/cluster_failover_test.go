//go:build interop

package gateway_test

import (
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"denrei/gateway/internal/testbed"
	"denrei/gateway/internal/view"
)

// The primary crashes in mid-flow, and its synchronous standby is promoted. Both take only TLS.
func TestInteropAFailoverLosesNothing(t *testing.T) {
	primary := testbed.StartPostgres(t)
	base, _, _ := strings.Cut(primary.NewDatabase(t), "?")
	certificate := primary.Secure()
	standby := primary.StartStandby(t)
	verified := strings.Replace(base, primary.Address, standby.Address+","+primary.Address, 1) + "?sslmode=verify-full"
	h, city := headquarters{t, testbed.Build(t), verified, primary}, newCityMail(t)
	if said, err := h.process("a", "").Run("token", "add", "clerk"); err == nil || !strings.Contains(said, "certificate") {
		t.Fatalf("a server that nobody vouches for: %s", said)
	}
	h.database += "&sslrootcert=" + certificate
	a, b := h.process("a", city.channel+"}}").Start(), h.process("b", city.channel+"}}").Start()

	const requests = 60
	var confirmed atomic.Int64
	var crashed atomic.Bool
	var senders sync.WaitGroup
	defer senders.Wait()
	deadline := time.Now().Add(2 * testbed.Patience)
	for first, d := range []*testbed.Denrei{a, b, a, b} {
		senders.Go(func() {
			for n := first + 1; n <= requests && time.Now().Before(deadline); {
				if n > requests/2 && !crashed.Load() {
					time.Sleep(time.Millisecond)
				} else if err := mailRequest(d, n); err == nil {
					n += 4
					confirmed.Add(1)
				} else if time.Sleep(100 * time.Millisecond); !strings.Contains(err.Error(), "451") {
					t.Errorf("the sender was not told to try again: %v", err)
				}
			}
		})
	}
	for confirmed.Load() < requests/4 && time.Now().Before(deadline) {
		time.Sleep(time.Millisecond)
	}
	primary.Crash()
	before := confirmed.Load()
	crashed.Store(true)
	standby.Exec(t, "postgres", "SELECT pg_promote()")
	h.takesOver(time.Now(), "mail is confirmed again", func() bool { return confirmed.Load() > before+4 })

	senders.Wait()
	h.await("the city has them all", city.has(requests))
	h.await("both are well", func() bool { return a.Healthy() && b.Healthy() })
	stored := listed(b, "")
	for n := range requests {
		if !slices.ContainsFunc(stored, func(m view.Message) bool { return m.Subject == strconv.Itoa(n+1) }) {
			t.Errorf("mail %d is lost", n+1)
		}
	}
	if said, err := a.Run("verify"); err != nil || len(stored) != requests {
		t.Errorf("%d messages; %s", len(stored), said)
	}
}
