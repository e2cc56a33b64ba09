// Package api is the HTTP API under /api/v1. docs/api.md describes it.
package api

import (
	"encoding/json"
	"errors"
	"net/http"
	"strconv"
	"strings"

	"github.com/rs/zerolog"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/store"
)

type api struct {
	engine *engine.Engine
	tokens *auth.Tokens
	log    zerolog.Logger
}

// call is one request from a known operator.
type call struct {
	*http.Request
	w        http.ResponseWriter
	operator string
}

// New returns the handler of /api/v1/.
func New(e *engine.Engine, tokens *auth.Tokens, log zerolog.Logger) http.Handler {
	a, mux := &api{e, tokens, log}, http.NewServeMux()
	for pattern, handle := range map[string]func(call) error{
		"GET /messages":                                   a.listMessages,
		"POST /messages":                                  a.submit,
		"GET /messages/{id}":                              a.getMessage,
		"POST /messages/{id}/acknowledge":                 a.acknowledge,
		"POST /messages/{id}/answer":                      a.answer,
		"POST /messages/{id}/cancel":                      func(c call) error { return a.respond(c, message.Cancelled) },
		"POST /messages/{id}/forward":                     a.handOn(engine.Forward),
		"POST /messages/{id}/escalate":                    a.handOn(engine.Escalate),
		"POST /messages/{id}/ask":                         a.handOn(engine.Ask),
		"GET /incidents":                                  a.incidents,
		"POST /incidents":                                 a.changeIncident(engine.OpenIncident, http.StatusCreated),
		"POST /incidents/current/phase":                   a.changeIncident(engine.ChangePhase, http.StatusOK),
		"POST /incidents/current/call":                    a.changeIncident(engine.CallAgain, http.StatusOK),
		"POST /incidents/current/close":                   a.changeIncident(engine.CloseIncident, http.StatusOK),
		"POST /bulletins":                                 a.bulletin,
		"GET /picture":                                    a.picture,
		"GET /exports/{file}":                             func(c call) error { return ServeTable(c.w, c.Request, e) },
		"POST /messages/{id}/assign":                      a.assign,
		"POST /messages/{id}/fetch":                       a.fetch,
		"POST /channels/{name}/ping":                      a.ping,
		"GET /messages/{id}/chronology":                   a.chronology,
		"GET /messages/{id}/attachments/{n}":              func(c call) error { return ServeAttachment(c.w, c.Request, e) },
		"GET /messages/{id}/attachments/{n}/pages/{page}": func(c call) error { return ServePage(c.w, c.Request, e) },
		"GET /messages/{id}/sheet":                        func(c call) error { return ServeSheet(c.w, c.Request, e) },
		"GET /messages/{id}/voice":                        a.voice,
		"POST /messages/{id}/transcribe":                  a.transcribe,
		"GET /tasks":                                      a.tasks,
		"POST /runner/export":                             a.export,
		"POST /runner/import":                             a.importFile,
		"GET /originals/{id}":                             func(c call) error { return ServeOriginal(c.w, c.Request, e) },
		"GET /chronology":                                 a.chronology,
		"GET /channels":                                   a.channels,
		"GET /status":                                     a.status,
	} {
		mux.Handle(strings.Replace(pattern, " ", " /api/v1", 1), a.authorized(handle))
	}
	mux.Handle("/api/v1/", a.authorized(func(call) error { return store.ErrNotFound }))
	return mux
}

func (a *api) authorized(handle func(call) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var token string
		if scheme, given, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
			token = given
		}
		operator, err := a.tokens.Check(r.Context(), token)
		if err == nil {
			err = handle(call{r, w, operator})
		}
		if err == nil {
			return
		}
		status, why := Explain(err)
		switch status {
		case http.StatusUnauthorized:
			w.Header().Set("WWW-Authenticate", "Bearer")
		case http.StatusTooManyRequests:
			w.Header().Set("Retry-After", "60")
		case http.StatusServiceUnavailable:
			a.log.Error().Err(err).Str("route", r.Pattern).Msg("a request failed")
		}
		_ = reply(w, status, map[string]string{"error": why}) // strings always encode
	})
}

// badRequest is a fault in a request's parameters.
type badRequest struct{ error }

// BadRequest marks an error as one.
func BadRequest(err error) error { return badRequest{err} }

// Explain gives an error its HTTP status, and words for the user.
func Explain(err error) (status int, why string) {
	_, invalid := errors.AsType[engine.InvalidError](err)
	_, malformed := errors.AsType[badRequest](err)
	_, conflict := errors.AsType[engine.ConflictError](err)
	tooLarge, isTooLarge := errors.AsType[*http.MaxBytesError](err)
	switch {
	case invalid || malformed:
		return http.StatusBadRequest, err.Error()
	case conflict:
		return http.StatusConflict, err.Error()
	case isTooLarge:
		limit := strconv.FormatInt(tooLarge.Limit>>20, 10) + " MiB"
		if tooLarge.Limit < 1<<20 {
			limit = strconv.FormatInt(tooLarge.Limit>>10, 10) + " KiB"
		}
		return http.StatusRequestEntityTooLarge, message.Phrasef("%s を超えています", "the request is over %s", limit).String()
	case errors.Is(err, auth.ErrRefused):
		return http.StatusUnauthorized, message.Phrase{JA: "トークンがないか、無効です", EN: "the token is missing or not valid"}.String()
	case errors.Is(err, store.ErrNotFound):
		return http.StatusNotFound, message.Phrase{JA: "見つかりません", EN: "not found"}.String()
	case errors.Is(err, channels.ErrBusy):
		return http.StatusTooManyRequests, message.Phrase{JA: "送信が多すぎます。1分後に送り直してください", EN: "too many messages; try again in a minute"}.String()
	}
	return http.StatusServiceUnavailable, message.Phrase{
		JA: "保存または読み出しができません。ディスクの空きを確認し、やり直してください", EN: "the store failed; check the disk and try again",
	}.String()
}

func reply[T any](w http.ResponseWriter, status int, body T) error {
	encoded, err := json.Marshal(body)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json; charset=utf-8")
	w.WriteHeader(status)
	_, _ = w.Write(append(encoded, '\n')) // a client that has gone cannot be told
	return nil
}
