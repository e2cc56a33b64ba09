package gateway_test

import (
	"context"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"denrei/channels/channeltest"
	"denrei/configs"
	"denrei/gateway"
	"denrei/gateway/internal/view"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, folder, name, content string) string {
	t.Helper()
	path := filepath.Join(folder, name)
	check(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

// writeCertificate leaves cert.pem and key.pem, good for 127.0.0.1, in a folder.
func writeCertificate(t *testing.T, folder string) {
	server, _ := channeltest.TLS()
	own := server.Certificates[0]
	write(t, folder, "cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: own.Certificate[0]})))
	write(t, folder, "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(own.PrivateKey))})))
}

// daemon is a whole gateway on loopback.
type daemon struct {
	*gateway.Gateway
	t              *testing.T
	node           string
	folder, config string
	url            string
	client         *http.Client
	stop           func()
}

// storeSettings, if set, gives each daemon another store than SQLite.
var storeSettings func(t *testing.T, settings string) string

// newDaemon writes the settings. http holds further keys of the http section.
func newDaemon(t *testing.T, node, http, settings string) *daemon {
	d := &daemon{t: t, node: node, folder: t.TempDir()}
	if storeSettings != nil {
		settings = storeSettings(t, settings)
	}
	writeCertificate(t, d.folder)
	write(t, d.folder, "directory.csv", string(configs.ExampleDirectory()))
	d.config = write(t, d.folder, "denrei.yaml",
		fmt.Sprintf("node: %s\nregion: kochi\ndirectory: directory.csv\nhttp: {listen: %q, %s}\n%s", node, channeltest.FreeAddress(t), http, settings))
	d.Gateway = must(gateway.Load(d.config))
	return d
}

// withKey is a directory with a key on one body's row.
func withKey(directory, id, key string) string {
	return regexp.MustCompile(`(?m)^`+id+`,.*`).ReplaceAllString(directory, "${0}"+key)
}

func exchangeKeys(daemons ...*daemon) {
	directory := string(configs.ExampleDirectory())
	for _, d := range daemons {
		directory = withKey(directory, d.node, must(d.PublicKey()))
	}
	for _, d := range daemons {
		write(d.t, d.folder, "directory.csv", directory)
	}
}

func (d *daemon) start() *daemon {
	d.Gateway = must(gateway.Load(d.config))
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error, 1)
	go func() { ended <- d.Serve(ctx, io.Discard) }()
	d.stop = sync.OnceFunc(func() { cancel(); check(d.t, <-ended) })
	d.t.Cleanup(d.stop)
	channeltest.Eventually(d.t, "the gateway is healthy", func() bool {
		var err error
		if d.url, d.client, err = d.Local(); err != nil {
			return len(ended) > 0
		}
		status, _ := d.fetch(d.client, http.MethodGet, "/healthz", "")
		return status == http.StatusOK || len(ended) > 0
	})
	if len(ended) > 0 {
		d.stop()
	}
	return d
}

// fetch returns 0 if there is no answer. headers are names and values in turn.
func (d *daemon) fetch(client *http.Client, method, path, body string, headers ...string) (status int, reply string) {
	request := must(http.NewRequestWithContext(d.t.Context(), method, d.url+path, strings.NewReader(body)))
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := client.Do(request)
	if err != nil {
		return 0, err.Error()
	}
	defer func() { _ = response.Body.Close() }()
	return response.StatusCode, string(must(io.ReadAll(response.Body)))
}

func call[T any](d *daemon, method, route, body string) (value T) {
	d.t.Helper()
	status, reply := d.fetch(d.client, method, "/api/v1"+route, body)
	if status/100 != 2 {
		d.t.Fatalf("%s %s: %d %s", method, route, status, reply)
	}
	check(d.t, json.Unmarshal([]byte(reply), &value))
	return value
}

type page struct {
	Messages []view.Message `json:"messages"`
	Next     *string        `json:"next"`
}

func (d *daemon) post(body string) view.Message {
	d.t.Helper()
	return call[view.Message](d, http.MethodPost, "/messages", body)
}

func (d *daemon) inbox() []view.Message {
	d.t.Helper()
	return call[page](d, http.MethodGet, "/messages?limit=500", "").Messages
}
