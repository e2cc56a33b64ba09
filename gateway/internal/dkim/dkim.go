// Package dkim checks whether the domain in a mail's From vouches for the mail.
package dkim

import (
	"bytes"
	"context"
	"errors"
	"net"
	"regexp"
	"slices"
	"strings"
	"time"

	msgauth "github.com/emersion/go-msgauth/dkim"
	"golang.org/x/net/publicsuffix"
)

// Verdict is what a mail's signatures show.
type Verdict string

// The verdicts.
const (
	// Pass is a valid signature of the From domain, over From and the whole body.
	Pass Verdict = "pass"
	// Unaligned is a valid signature of some other domain, which says nothing of the sender.
	Unaligned Verdict = "unaligned"
	// Fail is a signature that does not fit the mail, or that cannot be trusted.
	Fail Verdict = "fail"
	// Unknown is no evidence either way: DNS did not answer, or has no key.
	Unknown Verdict = "unknown"
)

// Result is a verdict, and the domain of the signature that decided it, if one did.
type Result struct {
	Verdict Verdict
	Domain  string
}

const (
	maxSignatures = 5
	maxWait       = 10 * time.Second
	maxKeyRecord  = 4 << 10 // an RSA key of 16,384 bits fits
)

var (
	domainName = regexp.MustCompile(`^[a-z0-9_.-]{1,253}$`)
	keyTag     = regexp.MustCompile(`(?:^|;)\s*p\s*=\s*[^;\s]`) // an empty one is a revoked key (RFC 6376 §3.6.1)
)

// Signed reports whether a mail bears a signature. It reads only the header.
func Signed(raw []byte) bool { return scanHeader(raw).signed }

// Verify checks a mail's first five signatures, for ten seconds at most.
// lookup returns a name's TXT records, and is called from several goroutines.
func Verify(ctx context.Context, raw []byte, fromDomain string, lookup func(ctx context.Context, name string) ([]string, error)) Result {
	switch h := scanHeader(raw); {
	case h.signed && h.doubled:
		return Result{Verdict: Fail}
	case !h.signed || h.unsound:
		return Result{Verdict: Unknown}
	}
	ctx, cancel := context.WithTimeout(ctx, maxWait)
	defer cancel()
	verdict := make(chan Result, 1)
	go func() {
		checked, err := msgauth.VerifyWithOptions(bytes.NewReader(raw), &msgauth.VerifyOptions{
			MaxVerifications: maxSignatures,
			LookupTXT: func(name string) ([]string, error) {
				if !domainName.MatchString(strings.ToLower(name)) {
					return keyAmong(nil, nil)
				}
				return keyAmong(lookup(ctx, name))
			},
		})
		if err != nil && !errors.Is(err, msgauth.ErrTooManySignatures) {
			checked = nil // the library then reports an unchecked signature as valid
		}
		verdict <- judge(checked, strings.ToLower(fromDomain))
	}()
	select {
	case result := <-verdict:
		return result
	case <-ctx.Done():
		return Result{Verdict: Unknown}
	}
}

// keyAmong makes every want of a key a temporary failure, which is the one
// kind that the library lets us tell from a bad signature.
func keyAmong(records []string, err error) ([]string, error) {
	i := slices.IndexFunc(records, func(record string) bool { return len(record) <= maxKeyRecord && keyTag.MatchString(record) })
	if err != nil || i < 0 {
		return nil, &net.DNSError{Err: "no key", IsTemporary: true}
	}
	return records[i : i+1], nil
}

// judge lets the From domain's own signatures speak first, so that adding
// another domain's cannot hide a failure. The library has already refused a
// signature that omits From or limits the body's length.
func judge(checked []*msgauth.Verification, fromDomain string) Result {
	type finding struct {
		verdict Verdict
		aligned bool
	}
	order := []finding{{Pass, true}, {Unknown, true}, {Fail, true}, {Unaligned, false}, {Unknown, false}, {Fail, false}}
	best, bestRank := Result{Verdict: Unknown}, len(order)
	for _, signature := range checked {
		domain := strings.ToLower(signature.Domain)
		if !domainName.MatchString(domain) {
			domain = "" // it is the sender's text, and goes into the chronology
		}
		found := finding{Fail, aligned(domain, fromDomain)}
		switch {
		case signature.Err == nil && found.aligned:
			found.verdict = Pass
		case signature.Err == nil:
			found.verdict = Unaligned
		case msgauth.IsTempFail(signature.Err):
			found.verdict = Unknown
		}
		if rank := slices.Index(order, found); rank < bestRank {
			best, bestRank = Result{found.verdict, domain}, rank
		}
	}
	return best
}

// aligned is true of a domain and itself, its parent or its child. DMARC would
// also allow siblings, but under a prefecture's name those are different bodies.
func aligned(a, b string) bool {
	if len(a) > len(b) {
		a, b = b, a
	}
	suffix, _ := publicsuffix.PublicSuffix(a)
	return a != "" && (a == b || strings.HasSuffix(b, "."+a) && suffix != a)
}
