package web

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"embed"
	"html/template"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/access"
	"denrei/gateway/internal/api"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
)

//go:embed pages assets
var files embed.FS

// assetVersion changes with the assets, so that a browser on a slow link may keep them for good.
var assetVersion = func() string {
	style, _ := files.ReadFile("assets/style.css") // both are embedded
	script, _ := files.ReadFile("assets/live.js")
	return message.DeriveID(style, script).String()
}()

func serveAsset(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "max-age=31536000, immutable")
	http.ServeFileFS(w, r, files, "assets/"+r.PathValue("file")) //nolint:gosec // an embedded folder, and one path segment
}

var templates = map[language]func() *template.Template{
	japanese: sync.OnceValue(func() *template.Template { return parse(japanese) }),
	english:  sync.OnceValue(func() *template.Template { return parse(english) }),
}

func parse(l language) *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"t": l.pick, "p": l.phrase, "left": l.left, "ago": l.ago, "summary": l.summary, "standing": l.standing, "role": l.role,
		"lang":     func() language { return l },
		"version":  func() string { return assetVersion },
		"proof":    view.ProofWords,
		"clock":    func(t time.Time) string { return t.Format("1/2 15:04") },
		"seconds":  func(t time.Time) string { return t.Format("1/2 15:04:05") },
		"past":     func(t time.Time) bool { return time.Until(t) < 0 },
		"troubled": func(summary string) bool { return strings.HasPrefix(summary, "★") },
		"opened":   func(what string) string { return openedWords[what] },
		"pages":    pagesOf,
		"has":      slices.Contains[[]int],
		"nonce":    rand.Text,
	}).ParseFS(files, "pages/*.html"))
}

// frame is what every page shows around its content.
type frame struct {
	Page   string
	Desk   access.Desk
	Status view.Status
	Now    time.Time
	// Here is the page's own address, and Form what was sent to it, so that a refusal loses nothing.
	Here string
	Form url.Values
	// Urgent lists the messages of priority S that need a person, and Alarms counts the alarms. More of either makes a sound.
	Urgent  []string
	Alarms  int
	Refusal string
	Posted  bool
	code    int
}

func (f frame) status() int { return f.code }

// Operates reports whether they may change anything.
func (f frame) Operates() bool { return f.Desk.May(auth.Operator) }

// Clerk reports whether they may change what concerns the gateway itself.
func (f frame) Clerk() bool { return f.Operates() && f.Desk.Whole() }

// NameOf gives a body's name.
func (f frame) NameOf(id string) string { return f.Desk.Site().Directory.NameOf(id) }

// RollForm is the form that a silent facility's report is entered on.
func (f frame) RollForm() string {
	return append(slices.Clone(f.Desk.Site().Region.RollCall().Forms), "")[0]
}

// With is the page's address with one parameter changed.
func (f frame) With(name, value string) string {
	here, _ := url.Parse(f.Here) // it came from a parsed request
	query := here.Query()
	if query.Set(name, value); value == "" {
		query.Del(name)
	}
	here.RawQuery = query.Encode()
	return here.String()
}

func (v visit) bare(refusal error) frame {
	f := frame{Desk: v.desk, Now: time.Now().In(message.Japan), Here: v.URL.RequestURI(), Form: v.Form, Posted: v.Method == http.MethodPost, code: http.StatusOK}
	if v.URL.Query().Has("done") { // it tells the script to forget a draft, once
		f.Here = f.With("done", "")
	}
	if refusal != nil {
		f.code, f.Refusal = api.Explain(refusal)
		if ja, en, both := strings.Cut(f.Refusal, " / "); both && !strings.Contains(en, " / ") {
			f.Refusal = v.language().pick(ja, en)
		}
	}
	return f
}

// frame also says why a form was refused, if it was. here is the page's address if the request's is not.
func (v visit) frame(page, here string, refusal error) (frame, error) {
	f := v.bare(refusal)
	if f.Page = page; v.Method != http.MethodGet {
		f.Here = cmp.Or(here, f.Here)
	}
	urgent, _, errUrgent := v.desk.Headings(v.Context(), store.Filter{Priority: message.S, Attention: new(true), Limit: pageLength})
	for _, m := range urgent {
		f.Urgent = append(f.Urgent, m.ID.String())
	}
	var err error
	f.Status, err = v.desk.Status(v.Context())
	for alarm, n := range f.Status.Alarms {
		f.Alarms += n + f.Status.Drill.Alarms[alarm]
	}
	return f, cmp.Or(err, errUrgent)
}

func render(v visit, name string, page interface{ status() int }) error {
	var written bytes.Buffer
	if err := templates[v.language()]().ExecuteTemplate(&written, name+".html", page); err != nil {
		return err
	}
	v.w.Header().Set("Content-Type", "text/html; charset=utf-8")
	v.w.WriteHeader(page.status())
	_, _ = written.WriteTo(v.w) // a browser that has gone cannot be told
	return nil
}
