//go:build interop

package testbed

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"denrei/channels/channeltest"
)

// Build makes the binary as it is shipped.
func Build(t testing.TB) string {
	binary := filepath.Join(t.TempDir(), "denrei")
	build := exec.CommandContext(t.Context(), "go", "build", "-ldflags=-s -w", "-o", binary, "denrei/cmd/denrei") //nolint:gosec // our own package
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("go build: %v\n%s", err, output)
	}
	return binary
}

// Denrei is a process of the real binary.
type Denrei struct {
	*Program
	Folder     string
	HTTP, SMTP string
}

// NewDenrei writes the settings, in which {smtp} stands for a free address.
func NewDenrei(t testing.TB, binary, folder, directory, settings string) *Denrei {
	d := &Denrei{Folder: folder, HTTP: channeltest.FreeAddress(t), SMTP: channeltest.FreeAddress(t)}
	d.Program = newProgram(t, filepath.Join(t.TempDir(), "denrei.log"), nil, binary, "serve", "--config", filepath.Join(folder, "denrei.yaml"))
	Check(t, os.WriteFile(filepath.Join(folder, "directory.csv"), []byte(directory), 0o600))
	d.Set(settings)
	return d
}

// Set replaces them.
func (d *Denrei) Set(settings string) {
	settings = fmt.Sprintf("region: kochi\ndirectory: directory.csv\nhttp: {listen: %q}\n%s", d.HTTP, strings.ReplaceAll(settings, "{smtp}", d.SMTP))
	Check(d.t, os.WriteFile(filepath.Join(d.Folder, "denrei.yaml"), []byte(settings), 0o600))
}

// Launch starts the daemon and does not wait.
func (d *Denrei) Launch() { d.start() }

// Start returns when the daemon is healthy.
func (d *Denrei) Start() *Denrei {
	d.start()
	Within(d.t, Patience, "denrei is healthy", d.Healthy)
	return d
}

// Healthy asks /healthz.
func (d *Denrei) Healthy() bool {
	status, _ := d.Fetch(http.MethodGet, "/healthz", "")
	return status == http.StatusOK
}

// Run runs a command with the same settings, and returns all that it printed.
func (d *Denrei) Run(args ...string) (string, error) {
	output, err := exec.CommandContext(d.t.Context(), d.command[0], append(args, d.command[2:]...)...).CombinedOutput() //nolint:gosec // the test's own
	return strings.TrimSpace(string(output)), err
}

// Fetch returns 0 if there is no answer.
func (d *Denrei) Fetch(method, path, body string) (status int, reply string) {
	request, err := http.NewRequestWithContext(d.t.Context(), method, "http://"+d.HTTP+path, strings.NewReader(body))
	Check(d.t, err)
	token, _ := os.ReadFile(filepath.Join(d.Folder, "data", "local.token")) // there is none before the first start
	request.Header.Set("Authorization", "Bearer "+strings.TrimSpace(string(token)))
	response, err := (&http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: Patience}).Do(request)
	if err != nil {
		return 0, err.Error()
	}
	defer func() { _ = response.Body.Close() }()
	read, err := io.ReadAll(response.Body)
	Check(d.t, err)
	return response.StatusCode, string(read)
}

// Call asks the API, which must agree.
func Call[T any](d *Denrei, method, route, body string) (value T) {
	d.t.Helper()
	status, reply := d.Fetch(method, "/api/v1"+route, body)
	if status/100 != 2 {
		d.t.Fatalf("%s %s: %d %s", method, route, status, reply)
	}
	Check(d.t, json.Unmarshal([]byte(reply), &value))
	return value
}
