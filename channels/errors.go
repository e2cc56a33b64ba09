package channels

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"strings"

	"denrei/codecs/message"
)

// Cause is why a send failed. The set is fixed, so that each has words for the operator.
type Cause string

// The causes.
const (
	Unreachable Cause = "unreachable" // no connection to the server or modem
	Insecure    Cause = "insecure"    // TLS is missing, or its certificate is not trusted
	Denied      Cause = "denied"      // the login was refused
	Deferred    Cause = "deferred"    // the far end said "later"
	Rejected    Cause = "rejected"    // the far end said "never"
	TooLarge    Cause = "too-large"
	Interrupted Cause = "interrupted" // it was cut off after it may have gone
	Unanswered  Cause = "unanswered"  // it went out, and the channel has already waited in vain
	OverLimit   Cause = "over-limit"  // the day's allowance, or the hour's airtime, is used up
)

// ForGood reports whether sending the same thing the same way is pointless.
func (c Cause) ForGood() bool { return c == Rejected || c == TooLarge }

// Error is a send that the medium did not take, or may not have.
type Error struct {
	Cause Cause
	Err   error
}

func (e *Error) Error() string { return string(e.Cause) + ": " + e.Err.Error() }

func (e *Error) Unwrap() error { return e.Err }

// Failure makes an Error whose detail is for an operator to read.
func Failure(cause Cause, ja, en string, args ...string) *Error {
	return &Error{Cause: cause, Err: message.Phrasef(ja, en, args...)}
}

// Phrase explains the failure to an operator.
func (e *Error) Phrase() message.Phrase {
	words := map[Cause]message.Phrase{
		Unreachable: {JA: "接続できません", EN: "cannot connect"},
		Insecure:    {JA: "暗号化接続を確立できません", EN: "no trusted TLS connection"},
		Denied:      {JA: "ログインを拒否されました", EN: "the login was refused"},
		Deferred:    {JA: "相手が一時的に受け付けません", EN: "refused for now"},
		Rejected:    {JA: "相手に拒否されました", EN: "refused for good"},
		TooLarge:    {JA: "大きすぎて送れません", EN: "too large for this channel"},
		Interrupted: {JA: "途中で切れました。届いたかは不明です", EN: "cut off; it may have arrived"},
		Unanswered:  {JA: "送信しましたが、届いたか確認できません", EN: "sent, but not confirmed"},
		OverLimit:   {JA: "利用の上限に達しました", EN: "over its limit"},
	}[e.Cause]
	if worded, ok := errors.AsType[message.Phrase](e.Err); ok {
		return message.Phrase{JA: words.JA + "（" + worded.JA + "）", EN: words.EN + " (" + worded.EN + ")"}
	}
	const maxDetail = 200 // the detail may be a server's own words
	detail := strings.Join(strings.Fields(e.Err.Error()), " ")
	words.EN += " (" + strings.ToValidUTF8(detail[:min(len(detail), maxDetail)], "") + ")"
	return words
}

// Classify returns err as an *Error. One that has no cause yet is taken for a
// failure to connect.
func Classify(err error) *Error {
	if known, ok := errors.AsType[*Error](err); ok {
		return known
	}
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	_, notTLS := errors.AsType[tls.RecordHeaderError](err)
	if untrusted || notTLS {
		return &Error{Cause: Insecure, Err: err}
	}
	if errors.Is(err, net.ErrClosed) {
		err = context.DeadlineExceeded // we closed it ourselves, because time ran out
	}
	return &Error{Cause: Unreachable, Err: err}
}
