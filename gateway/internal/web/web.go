// Package web is the console. Every page works without script and loads no
// outside asset; the script adds live updates, sound, keys and drafts.
package web

import (
	"context"
	"errors"
	"net"
	"net/http"

	"github.com/rs/zerolog"

	"denrei/codecs/message"
	"denrei/gateway/internal/access"
	"denrei/gateway/internal/api"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/engine"
)

type console struct {
	office  *access.Office
	log     zerolog.Logger
	cookie  string
	stopped <-chan struct{}
	readers readers
}

// visit is one request. Its desk is the zero value until someone has signed in.
type visit struct {
	*http.Request
	*console
	w    http.ResponseWriter
	desk access.Desk
}

// New returns the handler of the pages. node keeps the cookies of two gateways
// on one host apart, since a cookie knows no port. Waiting pages are let go when serving ends.
func New(serving context.Context, office *access.Office, node string, log zerolog.Logger) http.Handler {
	c, mux := &console{office: office, log: log, cookie: "denrei-" + message.DeriveID([]byte(node)).String(), stopped: serving.Done()}, http.NewServeMux()
	file := func(serve func(http.ResponseWriter, *http.Request, access.Desk) error) func(visit) error {
		return func(v visit) error { return serve(v.w, v.Request, v.desk) }
	}
	for pattern, handle := range map[string]func(visit) error{
		"GET /{$}":    visit.inbox,
		"GET /review": visit.review,
		"GET /pulse":  visit.pulse,

		"GET /messages/{id}":                              func(v visit) error { return v.message(nil) },
		"POST /messages/{id}/{action}":                    visit.act,
		"GET /messages/{id}/voice":                        visit.voice,
		"GET /messages/{id}/transcribe":                   visit.transcribe,
		"POST /messages/{id}/transcribe":                  visit.transcribe,
		"GET /messages/{id}/sheet":                        file(api.ServeSheet),
		"GET /messages/{id}/attachments/{n}":              file(api.ServeAttachment),
		"GET /messages/{id}/attachments/{n}/pages/{page}": file(api.ServePage),
		"GET /originals/{id}":                             file(api.ServeOriginal),
		"GET /compose":                                    visit.compose,
		"POST /compose":                                   visit.compose,

		"GET /situation":          func(v visit) error { return v.situation(nil) },
		"POST /incident/{action}": visit.changeIncident,
		"GET /chronology":         func(v visit) error { return v.chronology(nil) },
		"POST /chronology":        visit.writeLine,
		"GET /exports/{file}":     file(api.ServeTable),

		"GET /channels":       func(v visit) error { return v.channels(channelsPage{}, nil) },
		"POST /channels/ping": visit.ping,
		"POST /runner/export": visit.export,
		"POST /runner/import": visit.importFile,

		"GET /account":           func(v visit) error { return v.account(accountPage{}, nil) },
		"POST /account/{action}": visit.manage,
		"POST /sign-out":         visit.signOut,
	} {
		mux.Handle(pattern, c.serve(handle, true))
	}
	mux.Handle("GET /sign-in", c.serve(func(v visit) error { return v.signInPage(nil) }, false))
	mux.Handle("POST /sign-in", c.serve(visit.signIn, false))
	mux.Handle("GET /language", c.serve(visit.setLanguage, false))
	mux.HandleFunc("GET /assets/{file}", serveAsset)
	const maxForm = 1 << 20
	limited := http.NewServeMux()
	limited.Handle("/", http.MaxBytesHandler(mux, maxForm))
	limited.Handle("/runner/import", http.MaxBytesHandler(mux, engine.MaxImport+maxForm))
	return http.NewCrossOriginProtection().Handler(limited)
}

func (c *console) serve(handle func(visit) error, private bool) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		v := visit{Request: r, console: c, w: w}
		err := r.ParseForm()
		if _, tooLarge := errors.AsType[*http.MaxBytesError](err); err != nil && !tooLarge {
			err = engine.Invalid(message.Phrase{JA: "送信内容を読めません", EN: "the request is malformed"})
		}
		if private && err == nil {
			var principal auth.Principal
			principal, err = c.office.Session(r.Context(), v.cookieValue(c.cookie))
			v.desk = c.office.Desk(principal)
		}
		if err == nil {
			err = handle(v)
		}
		if errors.Is(err, auth.ErrRefused) {
			v.redirect(signInPath(r))
		} else if err != nil {
			v.fail(err)
		}
	})
}

func (v visit) fail(err error) {
	status, _ := api.Explain(err)
	if status == http.StatusServiceUnavailable && v.Context().Err() == nil {
		v.log.Error().Err(err).Str("route", v.Pattern).Msg("a page failed")
	}
	if err := render(v, "error", v.bare(err)); err != nil {
		v.log.Error().Err(err).Msg("the error page failed")
	}
}

func (v visit) cookieValue(name string) string {
	if cookie, err := v.Cookie(name); err == nil {
		return cookie.Value
	}
	return ""
}

func (v visit) setCookie(name, value string, seconds int) {
	http.SetCookie(v.w, &http.Cookie{Name: name, Value: value, Path: "/", MaxAge: seconds, HttpOnly: true, Secure: v.TLS != nil, SameSite: http.SameSiteLaxMode}) //nolint:gosec // plain HTTP is the default on loopback
}

func (v visit) redirect(path string) { http.Redirect(v.w, v.Request, path, http.StatusSeeOther) } //nolint:gosec // callers give our own paths, or pass one through local

// address is where the request came from.
func (v visit) address() string {
	host, _, _ := net.SplitHostPort(v.RemoteAddr) // the server sets it
	return host
}
