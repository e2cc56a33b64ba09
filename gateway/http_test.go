package gateway_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"denrei/configs"
	"denrei/gateway"
	"denrei/routing"
)

func TestTheAPIsAnswers(t *testing.T) {
	d := newDaemon(t, "hq", "tls: {cert: cert.pem, key: key.pem}", "").start()
	own, order := "/messages/"+d.post(`{"text": "自機関あて"}`).ID.String(), "/messages/"+d.post(`{"text": "指示", "to": "うみべ市"}`).ID.String()
	for _, c := range []struct {
		request, body string
		status        int
		reply         string
	}{
		{"POST /messages", `{"form": "kochi/6", "fields": {"items": [{"name": "毛布", "quantity": 0}]}, "subject": "至急", "to": ["umibe"]}`, 201, `"priority":"S"`},
		{"POST /messages", `{"text": "様式1\n電気: 無", "priority": "ｂ", "drill": true}`, 201, `"fields":{"power_supplied":false}`},
		{"POST /messages", `{"text": "x", "priorty": "S"}`, 400, "priorty"},
		{"POST /messages", `{"text": "x", "priority": "Z"}`, 400, "S, A, B, C"},
		{"POST /messages", `{"text": "x", "to": ["atlantis"]}`, 400, "atlantis"},
		{"POST /messages", `{"text": 5}`, 400, "text"},
		{"POST /messages", `{"form": "kochi/9", "fields": {"a": 1}}`, 400, "kochi/9"},
		{"POST /messages", `{"form": "kochi/1", "fields": {"power": false}}`, 400, "power"},
		{"POST /messages", `{"form": "kochi/2", "fields": {"power": "solar"}}`, 400, "outage | generator | normal"},
		{"POST /messages", `{"form": "kochi/2", "fields": {"beds_in_service": -1}}`, 400, "beds_in_service"},
		{"POST /messages", `{"form": "kochi/2", "fields": {"beds_in_service": 1.5}}`, 400, "beds_in_service"},
		{"POST /messages", `{"form": "kochi/6", "fields": {"items": [{"name": [{}]}]}}`, 400, "name"},
		{"POST /messages", `{}`, 400, "give text"},
		{"POST /messages", "{\"text\": \"\x93d\"}", 400, "UTF-8"},
		{"POST /messages", `{"text": "` + strings.Repeat("x", 1<<20) + `"}`, 413, "1 MiB"},
		{"GET /messages?limit=501", "", 400, "limit"},
		{"GET /messages?cursor=x", "", 400, "cursor"},
		{"GET /messages?state=lost", "", 400, "lost"},
		{"GET /messages?alarm=true", "", 200, `"alarm":"unreachable"`},
		{"GET /messages/0000000000000000", "", 404, "error"},
		{"GET /messages/nonsense", "", 404, "error"},
		{"GET " + own, "", 200, `"form":null,"from":"hq","to":["hq"]`},
		{"GET " + own + "/attachments/0", "", 404, "error"},
		{"GET " + strings.Replace(own, "messages", "originals", 1), "", 200, `{"text": "自機関あて"}`},
		{"POST " + own + "/acknowledge", "", 200, `"state":"acknowledged"`},
		{"POST " + own + "/acknowledge", "{}", 200, `"state":"acknowledged"`},
		{"POST " + own + "/answer", `{"response": "escalated"}`, 400, "response"},
		{"POST " + own + "/assign", `{"from": "minato"}`, 409, "review"},
		{"POST " + order + "/acknowledge", "{}", 409, "its own message"},
		{"POST " + order + "/answer", `{"response": "declined", "body": "umibe"}`, 200, `"state":"answered"`},
		{"GET " + order + "/chronology", "", 200, `"kind":"declined"`},
		{"GET /channels", "", 200, `{"channels":[]}`},
		{"GET /status", "", 200, `"answered":1`},
	} {
		method, route, _ := strings.Cut(c.request, " ")
		if status, reply := d.fetch(d.client, method, "/api/v1"+route, c.body); status != c.status || !strings.Contains(reply, c.reply) {
			t.Errorf("%s %.80s: %d %s", c.request, c.body, status, reply)
		}
	}
	if _, metrics := d.fetch(d.client, http.MethodGet, "/metrics", ""); !strings.Contains(metrics, `denrei_messages{state="answered"} 1`) {
		t.Error(metrics)
	}
}

func TestPagingIsNewestFirstAndAKeyMakesARepeatHarmless(t *testing.T) {
	d := newDaemon(t, "hq", "", "").start()
	for i := range 10 {
		d.post(fmt.Sprintf(`{"text": "%d", "key": "k"}`, i/2))
	}
	d.stop()
	d.start()
	var texts string
	for route := "/messages?limit=2"; ; {
		got := call[page](d, http.MethodGet, route, "")
		for _, m := range got.Messages {
			texts += m.Text
		}
		if got.Next == nil {
			break
		}
		route = "/messages?limit=2&cursor=" + *got.Next
	}
	if texts != "43210" {
		t.Error(texts)
	}
}

func TestSigningIn(t *testing.T) {
	d := newDaemon(t, "hq", "", "").start()
	const hostile = `<script>alert(1)</script>`
	path := "/messages/" + d.post(`{"text": "`+hostile+`", "subject": "`+hostile+`"}`).ID.String()
	browser := &http.Client{Jar: must(cookiejar.New(nil))}
	visit := func(method, path, form string, wantStatus int, wantText string, headers ...string) {
		t.Helper()
		status, text := d.fetch(browser, method, path, form, append(headers, "Content-Type", "application/x-www-form-urlencoded")...)
		if status != wantStatus || !strings.Contains(text, wantText) || strings.Contains(text, hostile) && !strings.HasPrefix(path, "/api") {
			t.Fatalf("%s %s: %d\n%s", method, path, status, text)
		}
	}
	for _, private := range []string{"/", "/channels", path, strings.Replace(path, "messages", "originals", 1)} {
		visit("GET", private, "", 200, `name="token"`)
	}
	for _, route := range []string{"/messages", "/channels", "/nothing"} {
		visit("GET", "/api/v1"+route, "", 401, "token")
	}
	visit("POST", "/sign-in", "token=", 401, "トークンが違います")

	token := must(d.AddToken(t.Context(), "当直"))
	visit("GET", "/api/v1/channels", "", 200, "channels", "Authorization", "Bearer "+token)
	visit("POST", "/sign-in", "token="+token, 200, "&lt;script&gt;")
	visit("GET", "/channels", "", 200, "回線")
	visit("POST", path+"/respond", "response=acknowledged", 403, "", "Sec-Fetch-Site", "cross-site")
	if d.inbox()[0].State != routing.Delivered {
		t.Fatal("another site's form acknowledged it")
	}
	visit("POST", path+"/respond", "response=acknowledged", 200, "✓ 当直")

	check(t, d.Revoke(t.Context(), "当直", true))
	visit("GET", "/", "", 200, `name="token"`)
	visit("GET", "/api/v1/channels", "", 401, "token", "Authorization", "Bearer "+token)
	for _, name := range must(filepath.Glob(filepath.Join(d.folder, "data", "denrei.db*"))) {
		if strings.Contains(string(must(os.ReadFile(name))), token) {
			t.Error("the token itself is stored")
		}
	}
}

func TestASecondDaemonIsRefused(t *testing.T) {
	d := newDaemon(t, "hq", "", "").start()
	if err := d.Serve(t.Context(), io.Discard); err == nil || !strings.Contains(err.Error(), "in use by another denrei") {
		t.Fatal(err)
	}
}

func TestCheckComparesTheKeyWithTheDirectory(t *testing.T) {
	d, other := newDaemon(t, "hq", "", ""), newDaemon(t, "hq", "", "")
	for key, valid := range map[string]bool{must(d.PublicKey()): true, must(other.PublicKey()): false} {
		write(t, d.folder, "directory.csv", withKey(string(configs.ExampleDirectory()), "hq", key))
		if _, err := must(gateway.Load(d.config)).Check(); (err == nil) != valid {
			t.Errorf("valid %v: %v", valid, err)
		}
	}
}
