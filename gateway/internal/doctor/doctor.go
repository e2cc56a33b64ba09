// Package doctor tries a site's channels and its machine, and says what to fix.
// It sends no message to anyone, and spends no airtime and no money.
package doctor

import "denrei/codecs/message"

// Verdict is how one check came out.
type Verdict string

// The verdicts. Untested means that only a real message could tell.
const (
	OK       Verdict = "ok"
	Untested Verdict = "untested"
	Warning  Verdict = "warning"
	Failed   Verdict = "failed"
)

// Finding is one check's outcome.
type Finding struct {
	Check   string
	Verdict Verdict
	Why     message.Phrase
	Fix     message.Phrase
}

type phrase = message.Phrase

func ok(check string, why phrase) Finding { return Finding{Check: check, Verdict: OK, Why: why} }

func verbatim(err error) phrase { return phrase{JA: err.Error()} }
