package gateway_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	"denrei/channels/channeltest"
	"denrei/gateway"
	"denrei/gateway/internal/api"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// description is the file that a daemon serves, made strict: a key that it does not list is an error.
func (d *daemon) description() *openapi3.T {
	d.t.Helper()
	_, file := d.fetch(d.client, http.MethodGet, "/api/v1/openapi.yaml", "")
	doc, err := openapi3.NewLoader().LoadFromData([]byte(file))
	check(d.t, err)
	check(d.t, doc.Validate(d.t.Context()))
	forbidsKeys := func(s *openapi3.Schema) bool {
		return s.AdditionalProperties.Has != nil && !*s.AdditionalProperties.Has
	}
	answers := []openapi3.Content{doc.Webhooks["event"].Post.RequestBody.Value.Content}
	for _, path := range doc.Paths.Map() {
		for _, operation := range path.Operations() {
			for _, response := range operation.Responses.Map() {
				answers = append(answers, response.Value.Content)
			}
		}
	}
	objects := map[*openapi3.Schema]bool{}
	for _, content := range answers {
		if media := content.Get("application/json"); media != nil {
			check(d.t, media.Schema.WalkSubtree(func(at string, s *openapi3.SchemaRef) error {
				if forbidsKeys(s.Value) {
					return fmt.Errorf("%s %s forbids the keys of later versions", media.Schema.Ref, at)
				}
				objects[s.Value] = len(s.Value.Properties) > 0
				return nil
			}))
		}
	}
	for schema, listsKeys := range objects {
		if listsKeys {
			schema.AdditionalProperties.Has = new(false)
		}
	}
	return doc
}

func validation(route *routers.Route, r *http.Request) *openapi3filter.RequestValidationInput {
	return &openapi3filter.RequestValidationInput{Request: r, Route: route, PathParams: map[string]string{}, Options: &openapi3filter.Options{
		IncludeResponseStatus: true, SkipSettingDefaults: true, AuthenticationFunc: openapi3filter.NoopAuthenticationFunc,
	}}
}

// described is a client that holds every exchange to the description.
type described struct {
	*daemon
	routes  *http.ServeMux
	byRoute map[string]*routers.Route
	untried map[string]bool
	tokens  map[string]string // by role; "outsider" is an operator of another body
}

var roles = []string{"viewer", "operator", "administrator"}

func describe(d *daemon) *described {
	c := &described{d, http.NewServeMux(), map[string]*routers.Route{}, map[string]bool{}, map[string]string{}}
	doc := d.description()
	for path, item := range doc.Paths.Map() {
		for method, operation := range item.Operations() {
			pattern := method + " " + path
			c.byRoute[pattern], c.untried[pattern] = &routers.Route{Spec: doc, Path: path, PathItem: item, Method: method, Operation: operation}, true
			c.routes.HandleFunc(pattern, func(http.ResponseWriter, *http.Request) {})
		}
	}
	for _, role := range roles {
		c.tokens[role] = must(d.Grant(d.t.Context(), gateway.Access{Name: role, Role: role, Token: true}, ""))
	}
	c.tokens["outsider"] = must(d.Grant(d.t.Context(), gateway.Access{Name: "outsider", Role: "operator", Body: "higashi", Token: true}, ""))
	return c
}

// input finds a request's operation. A path with no leading slash is under /api/v1.
func (c *described) input(request, body string) *openapi3filter.RequestValidationInput {
	c.t.Helper()
	method, path, _ := strings.Cut(request, " ")
	if path[0] != '/' {
		path = "/api/v1/" + path
	}
	r := must(http.NewRequestWithContext(c.t.Context(), method, c.url+path, strings.NewReader(body)))
	if c.routes.ServeHTTP(httptest.NewRecorder(), r); r.Pattern == "" {
		c.t.Fatalf("%s is not described", request)
	}
	in := validation(c.byRoute[r.Pattern], r)
	for _, parameter := range in.Route.Operation.Parameters {
		in.PathParams[parameter.Value.Name] = r.PathValue(parameter.Value.Name)
	}
	if described := in.Route.Operation.RequestBody; described != nil {
		for kind := range described.Value.Content {
			r.Header.Set("Content-Type", kind)
		}
	}
	return in
}

func (c *described) fits(in *openapi3filter.RequestValidationInput, status int, header http.Header, reply []byte) error {
	return openapi3filter.ValidateResponse(c.t.Context(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: in, Status: status, Header: header, Body: io.NopCloser(bytes.NewReader(reply)), Options: in.Options,
	})
}

// as makes one request, whose response must be as described and have one of the statuses.
func (c *described) as(who, request, body string, statuses ...int) []byte {
	c.t.Helper()
	in := c.input(request, body)
	in.Request.Header.Set("Authorization", "Bearer "+c.tokens[who])
	response, err := (&http.Client{Transport: &http.Transport{DisableKeepAlives: true}}).Do(in.Request)
	check(c.t, err)
	defer func() { _ = response.Body.Close() }()
	reply := must(io.ReadAll(response.Body))
	if !slices.Contains(statuses, response.StatusCode) {
		c.t.Fatalf("%s as %q: %d %.300s", request, who, response.StatusCode, reply)
	}
	if err := c.fits(in, response.StatusCode, response.Header, reply); err != nil {
		c.t.Errorf("%s: %.600v", request, err)
	}
	return reply
}

// do makes a valid request with the least role described, after seeing that any less is refused.
func (c *described) do(request, body string) []byte {
	c.t.Helper()
	in := c.input(request, body)
	if err := openapi3filter.ValidateRequest(c.t.Context(), in); err != nil {
		c.t.Errorf("%s: %v", request, err)
	}
	delete(c.untried, in.Request.Pattern)
	security := *in.Route.Operation.Security
	if len(security) == 0 {
		return c.as("", request, body, http.StatusOK)
	}
	needs := security[0]["token"]
	c.as("", request, body, http.StatusUnauthorized)
	for _, lesser := range roles[:slices.Index(roles, needs[0])] {
		c.as(lesser, request, body, http.StatusForbidden)
	}
	if slices.Contains(needs, "own-staff") {
		c.as("outsider", request, body, http.StatusForbidden, http.StatusNotFound)
	} else if in.Route.Method == http.MethodGet {
		c.as("outsider", request, body, http.StatusOK, http.StatusNotFound)
	}
	return c.as(needs[0], request, body, http.StatusOK, http.StatusCreated)
}

// send returns the new message's path.
func (c *described) send(body string) string {
	c.t.Helper()
	var m view.Message
	check(c.t, json.Unmarshal(c.do("POST messages", body), &m))
	return "messages/" + m.ID.String()
}

func TestTheDescriptionListsEveryRoute(t *testing.T) {
	routes := []string{"GET /healthz", "GET /metrics"}
	for _, route := range api.Routes() {
		routes = append(routes, strings.Replace(route, " ", " /api/v1", 1))
	}
	slices.Sort(routes)
	if listed := slices.Sorted(maps.Keys(describe(newDaemon(t, "hq", "", "").start()).byRoute)); !slices.Equal(listed, routes) {
		t.Errorf("described: %q\nserved: %q", listed, routes)
	}
}

func TestAResponseThatIsNotAsDescribedIsCaught(t *testing.T) {
	c := describe(newDaemon(t, "hq", "", "").start())
	c.send(supplies)
	page, header := string(c.do("GET messages", "")), http.Header{"Content-Type": {"application/json"}}
	for old, changed := range map[string]string{
		`"next":`: `"new":1,"next":`, `"holders":[{`: `"holders":[{"new":1,`, `"needs":[{`: `"needs":[{"new":1,`, `"sender":{`: `"sender":{"new":1,`,
		`"drill":false,`: "", `"cancelled":false`: `"cancelled":null`, `"priority":"A"`: `"priority":"Z"`,
	} {
		if c.fits(c.input("GET messages", ""), http.StatusOK, header, []byte(strings.Replace(page, old, changed, 1))) == nil {
			t.Errorf("%s passes as %s", old, changed)
		}
	}
}

const (
	supplies = `{"form": "kochi/6", "from": "minato", "fields": {"items": [{"name": "酸素ボンベ", "quantity": 10}]}}`
	bulletin = `<Report xmlns="http://xml.kishou.go.jp/jmaxml1/"><Control><Title>震源・震度に関する情報</Title>
<DateTime>2031-01-01T18:09:20Z</DateTime><Status>試験</Status></Control>
<Head><EventID>20310102030405</EventID><InfoType>発表</InfoType></Head>
<Body><Earthquake><OriginTime>2031-01-02T03:04:00+09:00</OriginTime></Earthquake><Intensity><Observation><MaxInt>3</MaxInt></Observation></Intensity></Body></Report>`
)

func TestEveryOperationIsAsDescribed(t *testing.T) {
	broker := channeltest.FreeAddress(t)
	hq := newDaemon(t, "hq", "", fmt.Sprintf("channels: {broker: {type: mqtt, broker: {listen: %q, users: {chuo: secret}}}}", broker))
	peer := newDaemon(t, "chuo", "", fmt.Sprintf(`channels: {broker: {type: mqtt, url: "tcp://%s", username: chuo, password: secret}}`, broker))
	exchangeKeys(hq, peer)
	c := describe(hq.start())
	peer.start()

	for _, walk := range []func(*described){walkIncidents, walkRequests, walkPaper, walkLinks, walkRecords, walkRefusals} {
		walk(c)
	}
	if len(c.untried) > 0 {
		t.Errorf("never tried: %q", slices.Sorted(maps.Keys(c.untried)))
	}
}

func walkIncidents(c *described) {
	c.do("POST incidents", `{"name": "架空灘の地震", "phase": "acute", "drill": false}`)
	c.send(`{"form": "kochi/2", "from": "minato", "fields": {"power": "generator", "beds_in_service": 5, "water": null}}`)
	c.send(`{"text": "様式1\n電気: たぶん\n水: 無", "from": "hama"}`)
	c.do("POST incidents/current/phase", `{"phase": "subacute"}`)
	c.do("POST incidents/current/call", "")
	c.do("POST bulletins", bulletin)
	c.do("GET picture", "")
	c.do("GET picture?drill=true", "")
	c.do("GET status", "")
	c.do("POST incidents/current/close", "")
	c.do("GET incidents", "")
}

func walkRequests(c *described) {
	request := c.send(supplies)
	c.do("POST "+request+"/acknowledge", `{"body": "umibe", "person": "防災係", "note": "確認中"}`)
	c.do("POST "+request+"/answer", `{"body": "umibe", "response": "accepted", "items": [{"item": 1, "quantity": 3}], "revision": 0}`)
	c.do("POST "+request+"/escalate", `{"body": "higashi"}`)
	c.do("POST "+request+"/ask", `{"to": ["takasaki"]}`)
	c.do("POST "+request+"/answer", `{"body": "takasaki", "response": "declined"}`)
	c.do("POST "+request+"/forward", `{"to": "hama"}`)
	c.do("POST "+request+"/desk", `{"desk": "物資班"}`)
	c.do("GET "+request, "")
	c.do("GET "+request+"/voice", "")
	c.do("GET "+request+"/chronology?limit=2", "")
	c.do("GET "+strings.Replace(request, "messages", "originals", 1), "")
	id := strings.TrimPrefix(request, "messages/")
	c.do("POST "+c.send(supplies)+"/link", `{"to": "`+id+`"}`)
	corrected := c.send(`{"text": "訂正", "from": "minato", "corrects": "` + id + `", "subject": "件名", "topic": "supplies", "priority": "B", "reported_at": "2026-12-01T09:00:00+09:00", "key": "k"}`)
	c.do("POST "+corrected+"/cancel", `{"body": "minato"}`)
	c.send(`{"text": "指示", "group": "municipality", "drill": true}`)
}

func walkPaper(c *described) {
	order := c.send(`{"text": "指示", "to": "umibe"}`)
	c.do("GET "+order+"/sheet", "")
	c.do("GET tasks", "")
	c.do("POST runner/export", `{"peer": "umibe", "sheets": true}`)
	c.do("POST runner/import", blankPage())
	scan := "messages/" + call[page](c.daemon, http.MethodGet, "/messages?state="+string(routing.Review), "").Messages[0].ID.String()
	c.do("GET "+scan+"/attachments/0", "")
	c.do("GET "+scan+"/attachments/0/pages/1", "")
	c.do("POST "+scan+"/assign", `{"from": "minato"}`)
	c.do("POST "+scan+"/confirm", "")
	c.do("POST "+scan+"/fetch", "")
	c.do("POST "+scan+"/transcribe", `{"form": "kochi/1", "fields": {"power_supplied": false}}`)
}

func blankPage() string {
	picture, file := image.NewGray(image.Rect(0, 0, 420, 594)), &strings.Builder{}
	draw.Draw(picture, picture.Rect, image.White, image.Point{}, draw.Src)
	return must(file, png.Encode(file, picture)).String()
}

func walkLinks(c *described) {
	channeltest.Eventually(c.t, "the peer answers", func() bool {
		return bytes.Contains(c.do("POST channels/broker/ping", `{"peer": "chuo", "seconds": 1}`), []byte(`"reached":true`))
	})
	for _, path := range []string{"channels", "reach", "status", "openapi.yaml", "/healthz", "/metrics"} {
		c.do("GET "+path, "")
	}
}

func walkRecords(c *described) {
	c.do("POST chronology", `{"from": "minato", "to": "当直", "text": "電話あり", "action": "折り返す", "drill": false, "key": "k"}`)
	for _, path := range []string{
		"messages?limit=500", "messages?limit=1&cursor=3", "messages?q=oxygen&state=done&priority=A&from=minato&form=kochi/6&desk=x&alarm=true&calls=false&drill=false",
		"chronology?limit=500", "chronology?limit=1&cursor=1&drill=true", "openings", "openings?limit=1",
	} {
		c.do("GET "+path, "")
	}
	for _, file := range c.byRoute["GET /api/v1/exports/{file}"].Operation.Parameters[0].Value.Schema.Value.Enum {
		c.do(fmt.Sprint("GET exports/", file, "?drill=false"), "")
	}
}

func walkRefusals(c *described) {
	c.as("operator", "POST messages", `{"text": "x", "priorty": "S"}`, http.StatusBadRequest)
	c.as("operator", "POST messages", strings.Repeat(" ", 1<<20+1), http.StatusRequestEntityTooLarge)
	c.as("operator", "POST incidents/current/close", "", http.StatusConflict)
	c.as("viewer", "GET messages/0000000000000000", "", http.StatusNotFound)
	c.as("viewer", "GET messages?limit=501", "", http.StatusBadRequest)
}
