//go:build interop

package main

import (
	"context"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"
)

// The README's commands run as written, in an empty home folder. Namespaces of
// their own give them the README's ports, and end the daemon with the shell.
func TestInteropReadme(t *testing.T) {
	readme, errRead := os.ReadFile("../../README.md")
	caches, errEnv := exec.CommandContext(t.Context(), "go", "env", "GOCACHE", "GOMODCACHE").Output()
	if errRead != nil || errEnv != nil {
		t.Fatal(errRead, errEnv)
	}
	script := "ip link set lo up\n"
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllSubmatch(readme, -1) {
		script += string(block[1])
	}
	// The demo would wait for Ctrl-C, and the tests are what is running.
	script = strings.NewReplacer("denrei demo", "denrei demo --once", "go test ./...", "").Replace(script)

	ctx, cancel := context.WithTimeout(t.Context(), 8*time.Minute)
	defer cancel()
	home := t.TempDir()
	shell := exec.CommandContext(ctx, "unshare", "--net", "--pid", "--mount-proc", "--kill-child", "bash", "-ec", script)
	build, modules, _ := strings.Cut(strings.TrimSpace(string(caches)), "\n")
	shell.Dir = "../.."
	shell.Env = append(os.Environ(), "HOME="+home, "GOCACHE="+build, "GOMODCACHE="+modules, "GOPATH=", "GOBIN=", "no_proxy=*")
	printed, err := shell.CombinedOutput()
	if err != nil || !strings.Contains(string(printed), "All three stories happened") || !regexp.MustCompile(`中央医療センター +共通様式1`).Match(printed) {
		t.Fatalf("%v\n%s", err, printed)
	}
}
