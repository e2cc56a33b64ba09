package webhook

import (
	"context"
	"net/http"

	"denrei/channels"
	"denrei/channels/internal/exam"
	"denrei/codecs/message"
)

// Examine implements channels.Examinable. It asks the server's root for its options: the URL's own path might act on any request.
func (c *Channel) Examine(ctx context.Context, _ channels.Examination) []channels.Finding {
	request, err := http.NewRequestWithContext(ctx, http.MethodOptions, c.options.URL, nil)
	if err != nil {
		return []channels.Finding{{Side: channels.Sending, State: channels.Down, Why: message.Phrase{JA: "url を読めません", EN: "the url is malformed"}}}
	}
	request.URL.User, request.URL.Path, request.URL.RawPath, request.URL.RawQuery, request.Close = nil, "/", "", "", true
	answer, err := c.client.Do(request)
	if err != nil {
		err = unanswered(err)
	} else {
		err = answer.Body.Close()
	}
	return []channels.Finding{exam.Server(channels.Sending, request.URL.Host, err, message.Phrase{JA: "が応答します。パスと secret は試していません", EN: "it answers; the path and the secret were not tried"})}
}
