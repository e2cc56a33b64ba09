package gateway

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rs/zerolog"
	"golang.org/x/sync/errgroup"

	"denrei/codecs/message"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/store"
)

var (
	storedMessages = flag.Int("messages", 100_000, "how many messages BenchmarkConsole stores first")
	keptSite       = flag.String("site", "", "a folder in which BenchmarkConsole keeps them, to run it again")
)

// largePrefecture has 5 branches, 30 cities and 300 hospitals. No deadline passes while it is measured.
func largePrefecture(folder string) (*Gateway, error) {
	rows := "id,name,kind,parent\nhq,県医療本部,headquarters,\n"
	for i := range 300 {
		rows += fmt.Sprintf("h%d,第%[1]d病院,relief-hospital,c%d\n", i, i%30)
		if i < 30 {
			rows += fmt.Sprintf("c%d,第%[1]d市,municipality,b%d\n", i, i%5)
		}
		if i < 5 {
			rows += fmt.Sprintf("b%d,第%[1]d支部,branch,hq\n", i)
		}
	}
	const settings = "node: hq\nregion: kochi\ndirectory: directory.csv\nlimits: {per_sender: 0}\npolicy: {acknowledge_within: {S: 99h, A: 99h}, answer_within: {S: 99h, A: 99h}}\n"
	path := filepath.Join(folder, "denrei.yaml")
	if err := errors.Join(os.WriteFile(filepath.Join(folder, "directory.csv"), []byte(rows), 0o600), os.WriteFile(path, []byte(settings), 0o600)); err != nil {
		return nil, err
	}
	return Load(path)
}

// fill stores status reports, requests and free text as 6 to 3 to 1. One in twenty still needs a person.
func fill(ctx context.Context, e *engine.Engine, count int) error {
	var group errgroup.Group
	group.SetLimit(64)
	for i := range count {
		group.Go(func() error {
			content := fmt.Sprintf(`"form": "kochi/1", "fields": {"power_supplied": %t, "water_supplied": true, "medical_gas_short": %t, "staff_short": false}`, i%7 > 0, i%11 == 0)
			if kind := i / 300 % 10; kind == 9 {
				content = fmt.Sprintf(`"text": "透析の患者が%d名います。橋が落ち、迂回路を使っています。"`, i)
			} else if kind >= 6 {
				content = fmt.Sprintf(`"form": "kochi/6", "fields": {"items": [{"name": "酸素ボンベ", "quantity": %d}, {"name": "毛布", "quantity": 20}]}`, i+1)
			}
			m, err := e.Submit(ctx, fmt.Appendf(nil, `{"from": "h%d", "to": "hq", %s}`, i%300, content), "benchmark")
			if err == nil && i%20 > 0 {
				_, err = e.Respond(ctx, m.ID, engine.Response{Response: message.Accepted}, "benchmark")
			}
			return err
		})
	}
	return group.Wait()
}

func BenchmarkConsole(b *testing.B) {
	ctx, folder := b.Context(), *keptSite
	if folder == "" {
		folder = b.TempDir()
	}
	stop := func(err error) {
		if b.Helper(); err != nil {
			b.Fatal(err)
		}
	}
	g, err := largePrefecture(folder)
	stop(err)
	s, err := store.Open(ctx, g.site.Data)
	stop(err)
	e, err := engine.Start(ctx, engine.Options{Site: g.site, Store: s, Log: zerolog.Nop()})
	stop(err)
	defer func() { stop(errors.Join(e.Stop(ctx), s.Close())) }()
	if stored, _, _ := e.Messages(ctx, store.Filter{Limit: 1}); len(stored) == 0 {
		stop(fill(ctx, e, *storedMessages))
	}
	for done := false; !done; stop(err) {
		_, _, _ = e.Messages(ctx, store.Filter{Text: "索引", Limit: 1}) // each search indexes some more
		done, err = s.AllSearchable(ctx)
	}
	gate, err := auth.NewGate(s, g.site.Data)
	stop(err)
	handler := g.handler(ctx, e, gate, zerolog.Nop())
	search := func(words string) string { return "/?q=" + url.QueryEscape(words) }
	for _, c := range [][3]string{
		{"inbox", "", "/"}, {"inbox-filtered", "", "/?state=delivered&form=kochi/6"}, {"inbox-of-a-hospital", "h7", "/"}, {"api-list", "", "/api/v1/messages"},
		{"search-common", "", search("酸素")}, {"search-rare", "", search("2700名")}, {"search-one-letter", "", search("橋")}, {"search-nothing", "", search("津波")},
		{"search-of-a-hospital", "h7", search("酸素")}, {"situation", "", "/situation"}, {"chronology", "", "/chronology"},
	} {
		token, err := auth.Add(ctx, s, auth.Principal{Name: message.NewID().String(), Role: auth.Operator, Body: c[1], IsToken: true}, "")
		stop(err)
		signIn, form := httptest.NewRecorder(), httptest.NewRequestWithContext(ctx, http.MethodPost, "/sign-in", strings.NewReader("token="+token))
		form.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		handler.ServeHTTP(signIn, form)
		b.Run(c[0], func(b *testing.B) {
			for b.Loop() {
				request, reply := httptest.NewRequestWithContext(ctx, http.MethodGet, c[2], nil), httptest.NewRecorder()
				request.Header = http.Header{"Cookie": {signIn.Header().Get("Set-Cookie")}, "Authorization": {"Bearer " + token}, "Accept-Encoding": {"gzip"}}
				if handler.ServeHTTP(reply, request); reply.Code != http.StatusOK {
					b.Fatal(reply.Code)
				}
			}
		})
	}
}
