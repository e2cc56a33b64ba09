package satellite_test

import (
	"bytes"
	"context"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/channels/satellite"
	"denrei/codecs/wire"
)

const (
	imei                   = "300000000000001"
	hqNumber, minatoNumber = "0000000001", "0000000004"
	service                = "service@sbd.example"
)

var (
	hq     = channels.Peer{ID: "hq", Gateway: true, Satellite: []string{hqNumber}}
	minato = channels.Peer{ID: "minato", Gateway: true, Satellite: []string{imei, minatoNumber}}
	ground = satellite.GroundOptions{Options: satellite.Options{Node: "hq"}, UnitOf: func(unit string) string { return map[string]string{imei: "minato"}[unit] }}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// frame has a true header, and then so many bytes.
func frame(from, to string, size int, fill byte) []byte {
	sender, receiver := wire.NameOf(from), wire.NameOf(to)
	return slices.Concat([]byte{0x81}, sender[:], receiver[:], bytes.Repeat([]byte{fill}, size-9))
}

func send(ctx context.Context, c channels.Channel, to channels.Peer, frame []byte, urgent bool) error {
	out := channels.Outbound{To: c.Addresses(to)[0].To, Peer: to.ID, Frame: frame, Urgent: urgent, Rank: 2}
	if urgent {
		out.Rank = 1
	}
	return c.Send(ctx, out)
}

func wantCause(t *testing.T, err error, cause channels.Cause) {
	t.Helper()
	if err == nil || channels.Classify(err).Cause != cause {
		t.Fatalf("got %v, want %s", err, cause)
	}
}

func succeeds(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func is(t *testing.T, host *channeltest.Host, state channels.State, reason string) {
	t.Helper()
	synctest.Wait()
	if host.State("sending") != state || !strings.Contains(host.Reason("sending"), reason) {
		t.Fatalf("it is %s (%s), want %s (%s)", host.State("sending"), host.Reason("sending"), state, reason)
	}
}

func used(c channels.Narrow, resource channels.Resource) int64 {
	usage := c.Usage()
	return usage[slices.IndexFunc(usage, func(u channels.Usage) bool { return u.Resource == resource })].Used
}
