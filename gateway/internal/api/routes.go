package api

import (
	"bytes"
	"cmp"
	"io"
	"mime"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"denrei/channels"
	"denrei/codecs/faximage"
	"denrei/codecs/message"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/intake"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

const (
	maxBody      = 1 << 20
	defaultLimit = 50
	maxLimit     = 500
)

// PathID reads the id in a request's path. One that is malformed names nothing.
func PathID(r *http.Request) (message.ID, error) {
	id, err := message.ParseID(r.PathValue("id"))
	if err != nil {
		return id, store.ErrNotFound
	}
	return id, nil
}

func (c call) body() ([]byte, error) { return io.ReadAll(http.MaxBytesReader(c.w, c.Body, maxBody)) }

// decodeBody reads an optional JSON body.
func decodeBody[T any](c call, target *T) error {
	data, err := c.body()
	if err != nil || len(bytes.TrimSpace(data)) == 0 {
		return err
	}
	if err := intake.DecodeJSON(data, target); err != nil {
		return badRequest{err}
	}
	return nil
}

// decode also reads the id in the path.
func decode[T any](c call, target *T) (message.ID, error) {
	if err := decodeBody(c, target); err != nil {
		return message.ID{}, err
	}
	return PathID(c.Request)
}

func (c call) page() (cursor int64, limit int, err error) {
	query, limit := c.URL.Query(), defaultLimit
	if written := query.Get("limit"); written != "" {
		if limit, err = strconv.Atoi(written); err != nil || limit < 1 || limit > maxLimit {
			return 0, 0, badRequest{message.Phrase{JA: "limit は 1 から 500 です", EN: "limit is from 1 to 500"}}
		}
	}
	if written := query.Get("cursor"); written != "" {
		if cursor, err = strconv.ParseInt(written, 10, 64); err != nil || cursor < 1 {
			return 0, 0, badRequest{message.Phrase{JA: "cursor には前の応答の next を渡します", EN: "cursor is the next of an earlier reply"}}
		}
	}
	return cursor, limit, nil
}

func nextCursor(next int64) *string {
	if next == 0 {
		return nil
	}
	return new(strconv.FormatInt(next, 10))
}

func (a *api) listMessages(c call) (err error) {
	filter := store.Filter{State: routing.State(c.URL.Query().Get("state")), Alarmed: c.URL.Query().Get("alarm") == "true"}
	if filter.Before, filter.Limit, err = c.page(); err != nil {
		return err
	}
	calls, errCalls := flag(c.Request, "calls")
	if filter.Drill, err = flag(c.Request, "drill"); cmp.Or(err, errCalls) != nil {
		return cmp.Or(err, errCalls)
	}
	filter.NoCalls = calls != nil && !*calls
	if filter.State != "" && !slices.Contains(routing.States(), filter.State) {
		return badRequest{message.Phrasef("state「%s」はありません", "there is no state %q", string(filter.State))}
	}
	messages, next, err := a.engine.Messages(c.Context(), filter)
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, struct {
		Messages []view.Message `json:"messages"`
		Next     *string        `json:"next"`
	}{messages, nextCursor(next)})
}

// show answers with a message, or passes on the error that came instead.
func (c call) show(m view.Message, err error) error {
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, m)
}

func (a *api) getMessage(c call) error {
	id, err := PathID(c.Request)
	if err != nil {
		return err
	}
	return c.show(a.engine.Message(c.Context(), id))
}

func (a *api) submit(c call) error {
	data, err := c.body()
	if err != nil {
		return err
	}
	return c.created(a.engine.Submit(c.Context(), data, c.operator))
}

func (c call) created(m view.Message, err error) error {
	if err != nil {
		return err
	}
	c.w.Header().Set("Location", "/api/v1/messages/"+m.ID.String())
	return reply(c.w, http.StatusCreated, m)
}

func (a *api) acknowledge(c call) error { return a.respond(c, message.Acknowledged) }

func (a *api) answer(c call) error { return a.respond(c, "") }

func (a *api) respond(c call, fixed message.Response) error {
	var response engine.Response
	id, err := decode(c, &response)
	if err != nil {
		return err
	}
	if fixed != "" {
		if response.Response != "" && response.Response != fixed {
			return badRequest{message.Phrase{JA: "回答は /answer に送ります", EN: "an answer goes to /answer"}}
		}
		response.Response = fixed
	}
	return c.show(a.engine.Respond(c.Context(), id, response, c.operator))
}

func (a *api) handOn(how engine.Handing) func(call) error {
	return func(c call) error {
		var handover engine.Handover
		id, err := decode(c, &handover)
		if err != nil {
			return err
		}
		return c.show(a.engine.HandOn(c.Context(), id, how, handover, c.operator))
	}
}

func (a *api) assign(c call) error {
	var request struct {
		From string `json:"from"`
	}
	id, err := decode(c, &request)
	if err != nil {
		return err
	}
	return c.show(a.engine.Assign(c.Context(), id, request.From, c.operator))
}

func (a *api) fetch(c call) error {
	id, err := decode(c, &struct{}{})
	if err != nil {
		return err
	}
	return c.show(a.engine.Fetch(c.Context(), id, c.operator))
}

func (a *api) ping(c call) error {
	var request struct {
		Peer    string  `json:"peer"`
		Seconds float64 `json:"seconds"`
	}
	if err := decodeBody(c, &request); err != nil {
		return err
	}
	if request.Seconds < 0 || request.Seconds > engine.LongestPing.Seconds() {
		return badRequest{message.Phrase{JA: "待ち時間は600秒までです", EN: "the wait is at most 600 seconds"}}
	}
	result, err := a.engine.Ping(c.Context(), c.PathValue("name"), request.Peer, time.Duration(request.Seconds*float64(time.Second)))
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, result)
}

func (a *api) chronology(c call) error {
	after, limit, err := c.page()
	var id message.ID
	if err == nil && c.PathValue("id") != "" {
		if id, err = PathID(c.Request); err == nil {
			_, err = a.engine.Message(c.Context(), id)
		}
	}
	if err != nil {
		return err
	}
	entries, next, err := a.engine.Chronology(c.Context(), id, after, limit)
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, struct {
		Entries []view.Entry `json:"entries"`
		Next    *string      `json:"next"`
	}{entries, nextCursor(next)})
}

func (a *api) channels(c call) error {
	shown, err := a.engine.Channels(c.Context())
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, map[string][]view.Channel{"channels": shown})
}

func (a *api) status(c call) error {
	status, err := a.engine.Status(c.Context())
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, status)
}

// ServeAttachment answers a request whose path has {id} and {n}.
func ServeAttachment(w http.ResponseWriter, r *http.Request, e *engine.Engine) error {
	id, err := PathID(r)
	index, errIndex := strconv.Atoi(r.PathValue("n"))
	if err != nil || errIndex != nil {
		return store.ErrNotFound
	}
	file, err := e.Attachment(r.Context(), id, index)
	if err == nil {
		download(w, file.Name, file.Data)
	}
	return err
}

// ServeOriginal answers a request whose path has {id}.
func ServeOriginal(w http.ResponseWriter, r *http.Request, e *engine.Engine) error {
	id, err := PathID(r)
	if err != nil {
		return err
	}
	original, err := e.Original(r.Context(), id)
	if err == nil {
		_, picture, _ := strings.Cut(faximage.Type(original.Data), "/")
		ending := map[channels.Format]string{channels.Mail: "eml", channels.JSON: "json", channels.Frame: "denrei", channels.Text: "txt", channels.Picture: picture}[original.Format]
		download(w, id.String()+"."+ending, original.Data)
	}
	return err
}

// download sends a stranger's bytes so that no browser shows or runs them.
func download(w http.ResponseWriter, name string, data []byte) {
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	w.Header().Set("Content-Length", strconv.Itoa(len(data)))
	_, _ = w.Write(data) // a client that has gone cannot be told
}
