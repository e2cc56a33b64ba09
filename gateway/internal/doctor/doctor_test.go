package doctor

import (
	"crypto/tls"
	"crypto/x509"
	"testing"
	"time"
)

func TestDisksAreJudgedByRoomAndKind(t *testing.T) {
	for v, want := range map[volume]Verdict{
		{free: 2 << 30}: OK, {free: 500 << 20}: Warning, {free: 1 << 20}: Failed,
		{free: 2 << 30, memory: true}: Failed, {free: 2 << 30, remote: true}: Warning, {remote: true}: Failed,
	} {
		if got := v.judge("data"); got.Verdict != want || (got.Fix.JA == "") != (want == OK) {
			t.Errorf("%+v: %v", v, got)
		}
	}
}

func TestPagesNeedALiveCertificateOffLoopback(t *testing.T) {
	now := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	lasting := func(days int) *tls.Config {
		return &tls.Config{Certificates: []tls.Certificate{{Leaf: &x509.Certificate{NotAfter: now.AddDate(0, 0, days)}}}}
	}
	for secure, want := range map[*tls.Config]Verdict{nil: Warning, lasting(-1): Failed, lasting(29): Warning, lasting(31): OK} {
		if got := Pages("0.0.0.0:8080", secure, now); got.Verdict != want {
			t.Errorf("want %s, got %v", want, got)
		}
	}
	if got := Pages("[::1]:8080", nil, now); got.Verdict != OK {
		t.Error(got)
	}
}
