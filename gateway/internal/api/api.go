// Package api is the HTTP API under /api/v1. docs/api.md describes it.
package api

import (
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/rs/zerolog"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/gateway/internal/access"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/store"
)

// call is one request from a known operator.
type call struct {
	*http.Request
	w    http.ResponseWriter
	desk access.Desk
}

// Routes lists the methods and paths under /api/v1.
func Routes() []string { return slices.Sorted(maps.Keys(handlers())) }

func handlers() map[string]func(call) error {
	return map[string]func(call) error{
		"POST /messages/{id}/desk":                        giveToDesk,
		"POST /messages/{id}/confirm":                     confirm,
		"POST /messages/{id}/link":                        link,
		"POST /chronology":                                writeLine,
		"GET /reach":                                      reach,
		"GET /openings":                                   openings,
		"GET /messages":                                   listMessages,
		"POST /messages":                                  submit,
		"GET /messages/{id}":                              getMessage,
		"POST /messages/{id}/acknowledge":                 acknowledge,
		"POST /messages/{id}/answer":                      answer,
		"POST /messages/{id}/cancel":                      func(c call) error { return respond(c, message.Cancelled) },
		"POST /messages/{id}/forward":                     handOn(engine.Forward),
		"POST /messages/{id}/escalate":                    handOn(engine.Escalate),
		"POST /messages/{id}/ask":                         handOn(engine.Ask),
		"GET /incidents":                                  incidents,
		"POST /incidents":                                 changeIncident(engine.OpenIncident, http.StatusCreated),
		"POST /incidents/current/phase":                   changeIncident(engine.ChangePhase, http.StatusOK),
		"POST /incidents/current/call":                    changeIncident(engine.CallAgain, http.StatusOK),
		"POST /incidents/current/close":                   changeIncident(engine.CloseIncident, http.StatusOK),
		"POST /bulletins":                                 bulletin,
		"GET /picture":                                    picture,
		"GET /exports/{file}":                             func(c call) error { return ServeTable(c.w, c.Request, c.desk) },
		"POST /messages/{id}/assign":                      assign,
		"POST /messages/{id}/fetch":                       fetch,
		"POST /channels/{name}/ping":                      ping,
		"GET /messages/{id}/chronology":                   chronology,
		"GET /messages/{id}/attachments/{n}":              func(c call) error { return ServeAttachment(c.w, c.Request, c.desk) },
		"GET /messages/{id}/attachments/{n}/pages/{page}": func(c call) error { return ServePage(c.w, c.Request, c.desk) },
		"GET /messages/{id}/sheet":                        func(c call) error { return ServeSheet(c.w, c.Request, c.desk) },
		"GET /messages/{id}/voice":                        voice,
		"POST /messages/{id}/transcribe":                  transcribe,
		"GET /tasks":                                      tasks,
		"POST /runner/export":                             export,
		"POST /runner/import":                             importFile,
		"GET /originals/{id}":                             func(c call) error { return ServeOriginal(c.w, c.Request, c.desk) },
		"GET /chronology":                                 chronology,
		"GET /channels":                                   listChannels,
		"GET /status":                                     getStatus,
		"GET /openapi.yaml":                               describe,
	}
}

// New returns the handler of /api/v1/.
func New(office *access.Office, log zerolog.Logger) http.Handler {
	mux, methods := http.NewServeMux(), map[string][]string{}
	for pattern, handle := range handlers() {
		method, path, _ := strings.Cut(pattern, " ")
		methods[path] = append(methods[path], method)
		mux.Handle(method+" /api/v1"+path, authorized(office, log, handle))
	}
	for path, allowed := range methods {
		slices.Sort(allowed)
		mux.Handle("/api/v1"+path, authorized(office, log, func(c call) error {
			c.w.Header().Set("Allow", strings.Join(allowed, ", "))
			return errMethod
		}))
	}
	mux.Handle("/api/v1/", authorized(office, log, func(call) error { return store.ErrNotFound }))
	return mux
}

func authorized(office *access.Office, log zerolog.Logger, handle func(call) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var token string
		if scheme, given, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
			token = given
		}
		principal, err := office.Token(r.Context(), token)
		if err == nil {
			err = handle(call{r, w, office.Desk(principal)})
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
			log.Error().Err(err).Str("route", r.Pattern).Msg("a request failed")
		}
		_ = reply(w, status, map[string]string{"error": why}) // strings always encode
	})
}

var errMethod = message.Phrase{JA: "このメソッドは使えません", EN: "this route does not take that method"}

// badRequest is a fault in a request's parameters.
type badRequest struct{ error }

// Explain gives an error its HTTP status, and words for the user.
func Explain(err error) (status int, why string) {
	_, invalid := errors.AsType[engine.InvalidError](err)
	_, malformed := errors.AsType[badRequest](err)
	_, conflict := errors.AsType[engine.ConflictError](err)
	tooLarge, isTooLarge := errors.AsType[*http.MaxBytesError](err)
	switch {
	case invalid || malformed:
		return http.StatusBadRequest, err.Error()
	case errors.Is(err, errMethod):
		return http.StatusMethodNotAllowed, err.Error()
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
	case errors.Is(err, auth.ErrThrottled):
		return http.StatusTooManyRequests, message.Phrase{JA: "失敗が続いたため、1分ほど待ってからやり直してください", EN: "too many failures; try again in a minute"}.String()
	case errors.Is(err, engine.ErrForbidden):
		return http.StatusForbidden, message.Phrase{JA: "この役割か機関には、許可されていない操作です", EN: "your role or body does not allow that"}.String()
	case errors.Is(err, store.ErrNotFound):
		return http.StatusNotFound, message.Phrase{JA: "見つかりません", EN: "not found"}.String()
	case errors.Is(err, channels.ErrBusy):
		return http.StatusTooManyRequests, message.Phrase{JA: "送信が多すぎます。1分後に送り直してください", EN: "too many messages; try again in a minute"}.String()
	}
	return http.StatusServiceUnavailable, message.Phrase{
		JA: "保存または読み出しができません。ディスクの空きかデータベースを確認し、やり直してください", EN: "the store failed; check the disk or the database, and try again",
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
