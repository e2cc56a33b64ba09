package api

import (
	"bytes"
	"cmp"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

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
	if err != nil || id == (message.ID{}) { // to the store, no id means every message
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

// Filter reads the parameters that choose messages.
func Filter(r *http.Request, site view.Site) (store.Filter, error) {
	const longestSearch = 400
	query := r.URL.Query()
	filter := store.Filter{State: routing.State(query.Get("state")), Form: query.Get("form"), Desk: query.Get("desk"), Text: strings.TrimSpace(query.Get("q"))}
	calls, errCalls := flag(r, "calls")
	alarmed, errAlarm := flag(r, "alarm")
	drill, errDrill := flag(r, "drill")
	filter.Drill, filter.NoCalls, filter.Alarmed = drill, calls != nil && !*calls, alarmed != nil && *alarmed
	from, errPriority := site.Directory.Find(query.Get("from")), error(nil)
	if written := query.Get("priority"); written != "" {
		filter.Priority, errPriority = message.ParsePriority(written)
	}
	switch {
	case errPriority != nil:
		return filter, badRequest{errPriority}
	case filter.State != "" && !slices.Contains(routing.States(), filter.State):
		return filter, badRequest{message.Phrasef("state「%s」はありません", "there is no state %q", string(filter.State))}
	case len(filter.Text) > longestSearch:
		return filter, badRequest{message.Phrase{JA: "検索語は400バイトまでです", EN: "a search is at most 400 bytes"}}
	case from != nil:
		filter.From = from.ID
	case query.Get("from") != "":
		return filter, badRequest{message.Phrasef("「%s」は名簿にありません", "%q is not in the directory", query.Get("from"))}
	}
	return filter, cmp.Or(errCalls, errAlarm, errDrill)
}

func listMessages(c call) error {
	filter, err := Filter(c.Request, c.desk.Site())
	if err != nil {
		return err
	}
	if filter.Before, filter.Limit, err = c.page(); err != nil {
		return err
	}
	messages, next, err := c.desk.Messages(c.Context(), filter)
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

func getMessage(c call) error {
	id, err := PathID(c.Request)
	if err != nil {
		return err
	}
	return c.show(c.desk.Message(c.Context(), id))
}

func submit(c call) error {
	data, err := c.body()
	if err != nil {
		return err
	}
	return c.created(c.desk.Submit(c.Context(), data))
}

func (c call) created(m view.Message, err error) error {
	if err != nil {
		return err
	}
	c.w.Header().Set("Location", "/api/v1/messages/"+m.ID.String())
	return reply(c.w, http.StatusCreated, m)
}

func acknowledge(c call) error { return respond(c, message.Acknowledged) }

func answer(c call) error { return respond(c, "") }

func respond(c call, fixed message.Response) error {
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
	return c.show(c.desk.Respond(c.Context(), id, response))
}

func handOn(how engine.Handing) func(call) error {
	return func(c call) error {
		var handover engine.Handover
		id, err := decode(c, &handover)
		if err != nil {
			return err
		}
		return c.show(c.desk.HandOn(c.Context(), id, how, handover))
	}
}

func assign(c call) error {
	var request struct {
		From string `json:"from"`
	}
	id, err := decode(c, &request)
	if err != nil {
		return err
	}
	return c.show(c.desk.Assign(c.Context(), id, request.From))
}

func fetch(c call) error {
	id, err := decode(c, &struct{}{})
	if err != nil {
		return err
	}
	return c.show(c.desk.Fetch(c.Context(), id))
}

func ping(c call) error {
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
	result, err := c.desk.Ping(c.Context(), c.PathValue("name"), request.Peer, time.Duration(request.Seconds*float64(time.Second)))
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, result)
}

func chronology(c call) error {
	after, limit, err := c.page()
	drill, errDrill := flag(c.Request, "drill")
	lines := store.Lines{From: after, Limit: limit, Drill: drill}
	if err = cmp.Or(err, errDrill); err == nil && c.PathValue("id") != "" {
		lines.Case, err = PathID(c.Request)
	}
	if err != nil {
		return err
	}
	entries, next, err := c.desk.Chronology(c.Context(), lines)
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, struct {
		Entries []view.Entry `json:"entries"`
		Next    *string      `json:"next"`
	}{entries, nextCursor(next)})
}

func listChannels(c call) error {
	shown, err := c.desk.Channels(c.Context())
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, map[string][]view.Channel{"channels": shown})
}

func getStatus(c call) error {
	status, err := c.desk.Status(c.Context())
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, status)
}
