package dkim_test

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"

	msgauth "github.com/emersion/go-msgauth/dkim"

	"denrei/gateway/internal/dkim"
)

const (
	own  = "minato.example"
	from = "From: jimu@minato.example\r\n"
	body = "電気: 無\r\n"
	mail = from + "Subject: report\r\n\r\n" + body
)

var (
	key    = ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	encode = base64.StdEncoding.EncodeToString
)

func sign(t *testing.T, raw, domain, selector string) string {
	t.Helper()
	var out strings.Builder
	if err := msgauth.Sign(&out, strings.NewReader(raw), &msgauth.SignOptions{Domain: domain, Selector: selector, Signer: key, HeaderKeys: []string{"From", "Subject"}}); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// signByHand makes the sound signatures that the library refuses to: with a length, or without From.
func signByHand(tags, signedField string) string {
	bodyHash := sha256.Sum256([]byte(body))
	field := "DKIM-Signature: v=1; a=ed25519-sha256; d=" + own + "; s=good; " + tags + "; bh=" + encode(bodyHash[:]) + "; b="
	hash := sha256.Sum256([]byte(signedField + field))
	return field + encode(ed25519.Sign(key, hash[:])) + "\r\n" + mail
}

func lookup(_ context.Context, name string) ([]string, error) {
	switch selector, _, _ := strings.Cut(name, "._domainkey."); selector {
	case "good":
		return []string{"v=spf1 -all", "v=DKIM1; k=ed25519; p=" + encode(key[ed25519.SeedSize:])}, nil
	case "revoked":
		return []string{"v=DKIM1; p="}, nil
	case "absent":
		return nil, nil
	}
	return nil, errors.New("no answer")
}

func TestVerdicts(t *testing.T) {
	const other = "bulk.example"
	good := sign(t, mail, own, "good")
	altered := strings.Replace(good, "無", "有", 1)
	for name, c := range map[string]struct {
		raw     string
		verdict dkim.Verdict
		domain  string
	}{
		"its own domain":           {good, dkim.Pass, own},
		"saved with LF":            {strings.ReplaceAll(good, "\r", ""), dkim.Pass, own},
		"a child":                  {sign(t, mail, "Mail."+own, "good"), dkim.Pass, "mail." + own},
		"by hand":                  {signByHand("h=from", from), dkim.Pass, own},
		"one good among bad":       {sign(t, sign(t, good, own, "silent"), other, "good"), dkim.Pass, own},
		"another domain":           {sign(t, mail, other, "good"), dkim.Unaligned, other},
		"a like name":              {sign(t, mail, "not"+own, "good"), dkim.Unaligned, "not" + own},
		"a public suffix":          {sign(t, mail, "example", "good"), dkim.Unaligned, "example"},
		"an altered body":          {altered, dkim.Fail, own},
		"an altered subject":       {strings.Replace(good, "report", "drill", 1), dkim.Fail, own},
		"altered and signed again": {sign(t, altered, other, "good"), dkim.Fail, own},
		"a length limit":           {signByHand("h=from; l=13", from) + "水: 無\r\n", dkim.Fail, own},
		"From left out":            {signByHand("h=subject", "Subject: report\r\n"), dkim.Fail, own},
		"a second From":            {"From: incho@minato.example\r\n" + good, dkim.Fail, ""},
		"a disguised second From":  {"\ufeffFROM : incho@minato.example\r\n" + good, dkim.Fail, ""},
		"a second subject":         {"Subject: drill\r\n" + good, dkim.Fail, ""},
		"text slipped in":          {strings.Replace(good, "report\r\n", "report\r\n電気: 有\r\n", 1), dkim.Unknown, ""},
		"text behind a fold":       {strings.Replace(good, "report\r\n", "report\r\nX: y\r\n \r\n 電気: 有\r\n", 1), dkim.Unknown, ""},
		"saved from a mailbox":     {"From a@b.example Mon Dec 21 09:40:00 2026\r\n" + good, dkim.Pass, own},
		"nonsense":                 {"DKIM-Signature: v=1; d=<b>\r\n" + mail, dkim.Fail, ""},
		"no answer":                {sign(t, mail, own, "silent"), dkim.Unknown, own},
		"no key":                   {sign(t, mail, own, "absent"), dkim.Unknown, own},
		"a revoked key":            {sign(t, mail, own, "revoked"), dkim.Unknown, own},
		"no signature":             {mail, dkim.Unknown, ""},
		"an endless header":        {strings.Replace(good, from, strings.Repeat("X: y\r\n", 3000)+from, 1), dkim.Unknown, ""},
	} {
		if got := dkim.Verify(t.Context(), []byte(c.raw), own, lookup); got != (dkim.Result{Verdict: c.verdict, Domain: c.domain}) {
			t.Errorf("%s: %+v", name, got)
		}
	}
	for domain, wanted := range map[string]dkim.Verdict{"ward." + own: dkim.Pass, "": dkim.Unaligned} {
		if got := dkim.Verify(t.Context(), []byte(good), domain, lookup); got.Verdict != wanted {
			t.Errorf("from %q: %+v", domain, got)
		}
	}
}

func TestRSA(t *testing.T) {
	private, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		t.Fatal(err)
	}
	var signed strings.Builder
	public, err := x509.MarshalPKIXPublicKey(&private.PublicKey)
	options := &msgauth.SignOptions{Domain: own, Selector: "s", Signer: private, HeaderCanonicalization: "relaxed", BodyCanonicalization: "relaxed"}
	if err = errors.Join(err, msgauth.Sign(&signed, strings.NewReader(mail), options)); err != nil {
		t.Fatal(err)
	}
	got := dkim.Verify(t.Context(), []byte(signed.String()), own, func(context.Context, string) ([]string, error) { return []string{"p=" + encode(public)}, nil })
	if got.Verdict != dkim.Pass {
		t.Error(got)
	}
}

func TestSigned(t *testing.T) {
	for raw, wanted := range map[string]bool{sign(t, mail, own, "good"): true, "dkim-signature: x\n\n": true, mail: false, mail + "DKIM-Signature: x\r\n": false, "": false} {
		if dkim.Signed([]byte(raw)) != wanted {
			t.Errorf("%q", raw)
		}
	}
}

func TestTheWorkIsBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		raw := mail
		for range 20 {
			raw = sign(t, raw, own, "good")
		}
		var asked atomic.Int32
		release := make(chan struct{})
		defer close(release)
		got := dkim.Verify(t.Context(), []byte(raw), own, func(context.Context, string) ([]string, error) {
			asked.Add(1)
			<-release // it does not even heed its context
			return nil, nil
		})
		if got.Verdict != dkim.Unknown || asked.Load() != 5 {
			t.Errorf("%+v after %d lookups", got, asked.Load())
		}
	})
}
