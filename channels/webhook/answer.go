package webhook

import (
	"errors"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"denrei/channels"
)

// These statuses may be the event's fault or the receiver's: many answer 400
// to a wrong secret. One counts as a refusal once an event has drawn it for so long.
var patience = map[int]time.Duration{http.StatusBadRequest: 10 * time.Minute, http.StatusInternalServerError: time.Hour}

// A longer Retry-After is cut to this, since events are of use only while fresh.
const longestRetryAfter = 10 * time.Minute

// receiver is what the far end's answers have said so far.
type receiver struct {
	notBefore time.Time
	// The event with that id has drawn that status every time since then.
	id     string
	status int
	since  time.Time
}

// judge returns nil if the event was taken. It quotes only the status, since an answer may echo the URL.
func (r *receiver) judge(id string, answer *http.Response, now time.Time) *channels.Error {
	status := answer.StatusCode
	if r.id != id || r.status != status {
		r.id, r.status, r.since = id, status, now
	}
	code := strconv.Itoa(status)
	limit, doubtful := patience[status]
	switch {
	case status/100 == 2:
		return nil
	case status/100 == 3:
		return channels.Failure(channels.Unreachable, "HTTP %s。転送先へは送りません。url を直してください", "HTTP %s; redirects are not followed, so correct the url", code)
	case status == http.StatusUnauthorized, status == http.StatusForbidden:
		return channels.Failure(channels.Denied, "HTTP %s。secret と双方の時計を確認してください", "HTTP %s; check the secret and both clocks", code)
	case status == http.StatusNotFound, status == http.StatusMethodNotAllowed, status == http.StatusGone:
		return channels.Failure(channels.Unreachable, "HTTP %s。url を確認してください", "HTTP %s; check the url", code)
	case status == http.StatusRequestEntityTooLarge:
		return channels.Failure(channels.TooLarge, "HTTP %s", "HTTP %s", code)
	case status == http.StatusUnprocessableEntity, status == http.StatusConflict, doubtful && now.Sub(r.since) >= limit:
		return channels.Failure(channels.Rejected, "HTTP %s", "HTTP %s", code)
	}
	r.notBefore = now.Add(retryAfter(answer.Header.Get("Retry-After")))
	return channels.Failure(channels.Deferred, "HTTP %s", "HTTP %s", code)
}

// retryAfter reads only seconds: a date would depend on the receiver's clock.
func retryAfter(written string) time.Duration {
	seconds, _ := strconv.ParseUint(written, 10, 31) // 0 if malformed, and the most if too large
	return min(time.Duration(seconds)*time.Second, longestRetryAfter)
}

// unanswered words a post that got no status. The client's own error quotes
// the URL and may quote the answer, so only what lies beneath HTTP is kept.
func unanswered(err error) *channels.Error {
	if quoting, ok := errors.AsType[*url.Error](err); ok {
		err = quoting.Err
	}
	beneath, isNetwork := errors.AsType[*net.OpError](err)
	slow, mayBeSlow := errors.AsType[net.Error](err)
	switch failure := channels.Classify(err); {
	case failure.Cause == channels.Insecure:
		return failure
	case errors.Is(err, http.ErrSchemeMismatch):
		return channels.Failure(channels.Insecure, "相手は暗号化なしの HTTP で応答しました", "it answered in plain HTTP")
	case isNetwork && beneath.Op == "remote error": // a TLS alert, as for a missing client certificate
		return &channels.Error{Cause: channels.Insecure, Err: beneath}
	case isNetwork && beneath.Op != "read" && beneath.Op != "write":
		return &channels.Error{Cause: channels.Unreachable, Err: beneath}
	case mayBeSlow && slow.Timeout():
		return channels.Failure(channels.Unreachable, "時間内に応答がありません", "no answer came in time")
	}
	return channels.Failure(channels.Interrupted, "HTTP の応答を読めません", "no readable HTTP answer came")
}
