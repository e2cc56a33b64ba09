package gateway_test

import (
	"compress/gzip"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"denrei/gateway"
	"denrei/gateway/internal/api"
)

// user is one principal, with a token for the API and a browser that has signed in with it.
type user struct {
	d       *daemon
	token   string
	browser *http.Client
}

func (d *daemon) user(name, role, body string) user {
	u := user{d, must(d.Grant(d.t.Context(), gateway.Access{Name: name, Role: role, Body: body, Token: true}, "")), &http.Client{Jar: must(cookiejar.New(nil))}}
	u.page("POST /sign-in", "token="+u.token)
	return u
}

func (u user) api(request, body string) (int, string) {
	method, route, _ := strings.Cut(request, " ")
	return u.d.fetch(http.DefaultClient, method, "/api/v1"+route, body, "Authorization", "Bearer "+u.token)
}

func (u user) page(request, form string) (int, string) {
	method, path, _ := strings.Cut(request, " ")
	return u.d.fetch(u.browser, method, path, form, "Content-Type", "application/x-www-form-urlencoded")
}

// expect checks a status, and that the reply has a text or, after a !, lacks it.
func expect(t *testing.T, wantStatus int, texts ...string) func(int, string) {
	return func(status int, reply string) {
		t.Helper()
		for _, text := range append(texts, "") {
			if absent, negated := strings.CutPrefix(text, "!"); status != wantStatus || strings.Contains(reply, absent) == negated {
				t.Errorf("want %d and %q, got %d: %.2000s", wantStatus, text, status, reply)
				return
			}
		}
	}
}

const transfer = `{"from": "takasaki", "form": "kochi/5", "fields": {"patients": [{"tag": "ひみつタグ", "name": "甲野一郎"}]}}`

func TestABodySeesOnlyItsOwnEverywhere(t *testing.T) {
	d := newDaemon(t, "hq", "", "").start()
	secret := d.post(transfer).ID.String()
	d.post(`{"from": "takasaki", "form": "kochi/1", "fields": {"note": "ひみつの備考", "power_supplied": false}}`)
	own := d.post(`{"from": "minato", "text": "みなとの連絡"}`).ID.String()
	order := d.post(`{"text": "一斉です", "group": "facilities"}`).ID.String()
	call[struct{}](d, "POST", "/messages/"+order+"/acknowledge", `{"body": "takasaki", "note": "ひみつの返事"}`)
	call[struct{}](d, "POST", "/chronology", `{"text": "ひみつの記録"}`)
	minato, branch := d.user("minato", "operator", "みなと病院"), d.user("higashi", "viewer", "higashi")

	// Every route about a message, present and future, answers as if there were none.
	fill := strings.NewReplacer("{id}", secret, "{n}", "0", "{page}", "1")
	for _, route := range api.Routes() {
		if strings.Contains(route, "{id}") {
			expect(t, 404, "!ひみつ")(minato.api(fill.Replace(route), ""))
		}
	}
	for _, path := range []string{"/messages/%s", "/messages/%s/sheet", "/messages/%s/voice", "/messages/%s/transcribe", "/messages/%s/attachments/0", "/originals/%s", "/compose?corrects=%s"} {
		expect(t, 404, "!ひみつ")(minato.page("GET "+fmt.Sprintf(path, secret), ""))
	}
	expect(t, 404)(minato.page("POST /messages/"+secret+"/respond", "response=accepted"))
	for _, route := range []string{
		"/messages", "/messages?q=" + url.QueryEscape("ひみつ"), "/messages?from=takasaki", "/messages/" + order, "/messages/" + order + "/chronology", "/chronology", "/picture", "/status",
		"/exports/chronology.csv", "/exports/requests.csv", "/exports/emis.csv",
	} {
		expect(t, 200, "!ひみつ", "!"+secret)(minato.api("GET "+route, ""))
	}
	for _, path := range []string{"/", "/?q=" + url.QueryEscape("タグ"), "/review", "/situation", "/chronology?all=1", "/messages/" + order, "/account"} {
		expect(t, 200, "!ひみつ", "!"+secret)(minato.page("GET "+path, ""))
	}
	expect(t, 200, own, order)(minato.page("GET /", ""))
	expect(t, 200, "甲野一郎")(branch.page("GET /messages/"+secret, ""))
	expect(t, 200, "ひみつの備考", "!中央医療センター")(branch.api("GET /exports/emis.csv", ""))

	expect(t, 201, `"from":"minato"`)(minato.api("POST /messages", `{"text": "自分から"}`))
	expect(t, 403)(minato.api("POST /messages", `{"from": "takasaki", "text": "なりすまし"}`))
	expect(t, 403)(minato.api("POST /messages/"+own+"/answer", `{"response": "accepted", "body": "umibe"}`))
	expect(t, 200, `"person":"minato"`)(minato.api("POST /messages/"+order+"/acknowledge", ""))
	for _, request := range []string{"GET /channels", "GET /reach", "GET /tasks", "GET /openings", "POST /incidents", "POST /bulletins", "POST /runner/export", "POST /messages/" + own + "/assign"} {
		expect(t, 403)(minato.api(request, ""))
	}
}

func TestAViewerChangesNothingAndOpeningsAreLogged(t *testing.T) {
	d := newDaemon(t, "hq", "", "").start()
	id := d.post(transfer).ID.String()
	viewer, operator := d.user("wall", "viewer", ""), d.user("clerk", "operator", "")
	fill := strings.NewReplacer("{id}", id, "{name}", "mail")
	for _, route := range api.Routes() {
		if strings.HasPrefix(route, "POST") {
			expect(t, 403)(viewer.api(fill.Replace(route), ""))
		}
	}
	expect(t, 403)(viewer.page("POST /messages/"+id+"/respond", "response=done"))
	expect(t, 403)(operator.page("POST /account/add", "name=x&role=administrator"))

	for _, path := range []string{"/", "/situation", "/chronology"} {
		expect(t, 200, "ひみつタグ", "!甲野一郎")(operator.page("GET "+path, ""))
	}
	expect(t, 200, "!clerk")(d.fetch(d.client, "GET", "/api/v1/openings", ""))
	operator.page("GET /messages/"+id, "")
	expect(t, 200, `"who":"clerk","message":"`+id)(d.fetch(d.client, "GET", "/api/v1/openings", ""))
}

func TestPasswordsAreThrottledAndSessionsOutliveARestart(t *testing.T) {
	d := newDaemon(t, "hq", "", "").start()
	password := must(d.Grant(t.Context(), gateway.Access{Name: "Toutyoku"}, ""))
	must(d.Grant(t.Context(), gateway.Access{Name: "other"}, "another password"))
	u := user{d: d, browser: &http.Client{Jar: must(cookiejar.New(nil))}}
	expect(t, 200, "クロノロジー")(u.page("POST /sign-in", "back=/chronology&name="+url.QueryEscape("ＴＯＵＴＹＯＫＵ")+"&password="+password))
	d.stop()
	d.start()
	expect(t, 200, "対応が必要")(u.page("GET /", ""))
	expect(t, 400, "10字")(u.page("POST /account/password", "old="+password+"&new=short"))
	expect(t, 200, `name="password"`)(u.page("POST /account/password", "old="+password+"&new=a+longer+password"))
	for range 5 {
		expect(t, 401)(u.page("POST /sign-in", "name=toutyoku&password="+password))
	}
	expect(t, 429)(u.page("POST /sign-in", "name=toutyoku&password=a+longer+password"))
	expect(t, 200, "対応が必要")(u.page("POST /sign-in", "back=//elsewhere.example&name=other&password=another+password"))
	check(t, d.Revoke(t.Context(), "other", false))
	expect(t, 200, `name="password"`)(u.page("GET /", ""))
}

func TestTwoClerksAndTwoPressesWithoutScript(t *testing.T) {
	d := newDaemon(t, "hq", "", "").start()
	first, second := d.user("first", "operator", ""), d.user("second", "operator", "")
	const form = "key=k&form=kochi/6&from=chuo&f.items.0.name=毛布&f.items.0.quantity="
	expect(t, 400, "たくさん", `value="毛布"`)(first.page("POST /compose", form+"たくさん"))
	expect(t, 200, "f.items.7.name")(first.page("POST /compose", form+"1&more="))
	for range 2 {
		expect(t, 200, "毛布")(first.page("POST /compose", form+"２０"))
	}
	if n := len(d.inbox()); n != 1 {
		t.Fatalf("%d messages", n)
	}
	respond := "POST /messages/" + d.inbox()[0].ID.String() + "/respond"
	expect(t, 200, "回答済み")(first.page(respond, "revision=0&response=accepted&quantity=5"))
	expect(t, 409, "別の人が回答", "first", ">私の添え書き</textarea>")(second.page(respond, "revision=0&response=accepted&note=私の添え書き"))
	if left := d.inbox()[0].Request.Needs[0].Left; left != 15 {
		t.Errorf("%d are left", left)
	}
}

func TestSearchFindsShortWordsHoweverTheyAreTyped(t *testing.T) {
	d := newDaemon(t, "hq", "", "").start()
	d.post(`{"from": "takasaki", "text": "透析の水とｲﾝｽﾘﾝが不足。ＡＥＤは2台"}`)
	d.post(`{"from": "minato", "form": "kochi/6", "fields": {"items": [{"name": "酸素ボンベ"}]}}`)
	for words, want := range map[string]int{
		"透析": 1, "水": 1, "台": 1, "いんすりん": 1, "aed": 1, "高崎": 1, "酸素 みなと": 1, "病院": 2, "酸素 透析": 0, "析透": 0, `" OR *`: 0, "!!": 0,
	} {
		if got := len(call[page](d, "GET", "/messages?q="+url.QueryEscape(words), "").Messages); got != want {
			t.Errorf("%s: %d, want %d", words, got, want)
		}
	}
}

func TestAFullInboxWithItsAssetsIsSmall(t *testing.T) {
	d := newDaemon(t, "hq", "", "limits: {per_sender: 0}").start()
	for i := range 110 {
		m := d.post(fmt.Sprintf(`{"from": "chuo", "text": "%s"}`, strings.Repeat(string(rune(0x4e00+i*97))+string(rune(0x5000+i*31))+"の件、", 30)))
		if i%2 == 0 {
			call[struct{}](d, "POST", "/messages/"+m.ID.String()+"/acknowledge", "")
		}
	}
	u, total := d.user("wall", "viewer", ""), 0
	for paths := []string{"/"}; len(paths) > 0; paths = paths[1:] {
		_, sent := d.fetch(u.browser, "GET", paths[0], "", "Accept-Encoding", "gzip")
		if total += len(sent); paths[0] == "/" {
			paths = append(paths, regexp.MustCompile(`/assets/[^"]+`).FindAllString(string(must(io.ReadAll(must(gzip.NewReader(strings.NewReader(sent)))))), -1)...)
		}
	}
	if t.Logf("%d bytes", total); total > 60_000 || total < 5000 {
		t.Error("that is not what an inbox may weigh")
	}
}

func TestRequestsThatNameNothingAreRefused(t *testing.T) {
	clerk := newDaemon(t, "hq", "", "").start().user("clerk", "operator", "")
	expect(t, http.StatusNotFound)(clerk.api("GET /messages/0000000000000000/chronology", ""))
	expect(t, http.StatusMethodNotAllowed)(clerk.api("DELETE /messages", ""))
}

func TestAChangedLineWithItsOldKeyIsANewLine(t *testing.T) {
	clerk := newDaemon(t, "hq", "", "").start().user("clerk", "operator", "")
	for _, action := range []string{"保留", "保留", "給水車を手配"} {
		expect(t, http.StatusCreated)(clerk.api("POST /chronology", `{"key": "k", "text": "断水の連絡", "action": "`+action+`"}`))
	}
	if _, lines := clerk.api("GET /chronology", ""); strings.Count(lines, "保留") != 1 || strings.Count(lines, "給水車を手配") != 1 {
		t.Error(lines)
	}
}
