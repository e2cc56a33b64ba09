// Package web is the pages that an operator works in. They need no script
// and no outside asset.
package web

import (
	"bytes"
	"embed"
	"errors"
	"html/template"
	"net/http"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"denrei/codecs/message"
	"denrei/gateway/internal/api"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/view"
)

//go:embed pages
var files embed.FS

var pages = template.Must(template.New("").Funcs(template.FuncMap{
	"proof":   view.ProofWords,
	"clock":   func(t *time.Time) string { return t.Format("1/2 15:04") },
	"seconds": func(t *time.Time) string { return t.Format("1/2 15:04:05") },
	"summary": summary,
	"pages":   pagesOf,
	"has":     slices.Contains[[]int],
}).ParseFS(files, "pages/*.html"))

type site struct {
	engine   *engine.Engine
	sessions *auth.Sessions
	log      zerolog.Logger
	cookie   string
}

// visit is one request from someone who has signed in.
type visit struct {
	*http.Request
	w        http.ResponseWriter
	operator string
}

// New returns the handler of the pages. node keeps the cookies of two gateways
// on one host apart, since a cookie knows no port.
func New(e *engine.Engine, tokens *auth.Tokens, node string, log zerolog.Logger) http.Handler {
	s := &site{
		engine: e, sessions: auth.NewSessions(tokens), log: log,
		cookie: "denrei-" + message.DeriveID([]byte(node)).String(),
	}
	mux := http.NewServeMux()
	for pattern, handle := range map[string]func(visit) error{
		"GET /{$}":                                        s.inbox,
		"GET /channels":                                   s.channels,
		"GET /messages/{id}":                              s.message,
		"POST /messages/{id}/respond":                     s.respond,
		"POST /messages/{id}/assign":                      s.assign,
		"POST /messages/{id}/fetch":                       s.fetch,
		"GET /messages/{id}/attachments/{n}":              func(v visit) error { return api.ServeAttachment(v.w, v.Request, e) },
		"GET /originals/{id}":                             func(v visit) error { return api.ServeOriginal(v.w, v.Request, e) },
		"GET /messages/{id}/attachments/{n}/pages/{page}": func(v visit) error { return api.ServePage(v.w, v.Request, e) },
		"GET /messages/{id}/sheet":                        func(v visit) error { return api.ServeSheet(v.w, v.Request, e) },
		"GET /messages/{id}/voice":                        s.voice,
		"POST /messages/{id}/transcribe":                  s.transcribe,
		"GET /tasks":                                      s.tasks,
		"POST /calls":                                     s.takeCall,
		"POST /runner/export":                             s.export,
		"POST /runner/import":                             s.importFile,
		"POST /sign-out":                                  s.signOut,
	} {
		mux.Handle(pattern, s.signedIn(handle))
	}
	mux.HandleFunc("GET /sign-in", func(w http.ResponseWriter, _ *http.Request) { s.plainPage(w, http.StatusOK, "sign-in", "") })
	mux.HandleFunc("POST /sign-in", s.signIn)
	mux.HandleFunc("GET /style.css", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "max-age=3600") // the link may be slow
		http.ServeFileFS(w, r, files, "pages/style.css")
	})
	const maxForm = 256 << 10
	limited := http.NewServeMux()
	limited.Handle("/", http.MaxBytesHandler(mux, maxForm))
	limited.Handle("/runner/import", http.MaxBytesHandler(mux, engine.MaxImport+maxForm))
	return http.NewCrossOriginProtection().Handler(limited)
}

func (s *site) signedIn(handle func(visit) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		operator, err := s.sessions.Check(r.Context(), s.cookieOf(r))
		if err == nil {
			err = handle(visit{r, w, operator})
		}
		if errors.Is(err, auth.ErrRefused) {
			http.Redirect(w, r, "/sign-in", http.StatusSeeOther)
		} else if err != nil {
			status, why := api.Explain(err)
			if status == http.StatusServiceUnavailable {
				s.log.Error().Err(err).Str("route", r.Pattern).Msg("a page failed")
			}
			s.plainPage(w, status, "error", why)
		}
	})
}

func (s *site) cookieOf(r *http.Request) string {
	if cookie, err := r.Cookie(s.cookie); err == nil {
		return cookie.Value
	}
	return ""
}

// signIn needs no throttle: a token has too many random bits to guess.
func (s *site) signIn(w http.ResponseWriter, r *http.Request) {
	value, err := s.sessions.SignIn(r.Context(), r.PostFormValue("token"))
	if err != nil {
		status, why := api.Explain(err)
		s.plainPage(w, status, "sign-in", why)
		return
	}
	http.SetCookie(w, &http.Cookie{Name: s.cookie, Value: value, Path: "/", HttpOnly: true, Secure: r.TLS != nil, SameSite: http.SameSiteLaxMode}) //nolint:gosec // plain HTTP is the default on loopback
	http.Redirect(w, r, "/", http.StatusSeeOther)
}

func (s *site) signOut(v visit) error {
	s.sessions.SignOut(s.cookieOf(v.Request))
	return auth.ErrRefused
}

func (s *site) plainPage(w http.ResponseWriter, status int, name, why string) {
	if err := render(w, status, name, why); err != nil {
		s.log.Error().Err(err).Str("page", name).Msg("a page failed")
	}
}

func render[T any](w http.ResponseWriter, status int, name string, data T) error {
	var page bytes.Buffer
	if err := pages.ExecuteTemplate(&page, name+".html", data); err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = page.WriteTo(w) // a browser that has gone cannot be told
	return nil
}
