package main

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/creack/pty"

	"denrei/channels/channeltest"
)

func TestInitThenCheckAndDoctor(t *testing.T) {
	t.Chdir(t.TempDir())
	expect(t, "init honbu --region tokyo --listen "+channeltest.FreeAddress(t)+" --mail-listen "+channeltest.FreeAddress(t), 0, "denrei serve --config honbu")
	expect(t, "init honbu", 1, "never overwritten")
	t.Setenv("DENREI_CONFIG", "honbu/denrei.yaml")
	expect(t, "check", 0, "valid")
	expect(t, "account list -l", 0, "admin\tadministrator")
	for _, line := range []string{"init x --for school", "init -c x.yaml", "kit", "kit sakura --all -o x"} {
		expect(t, line, 2, "usage")
	}

	var stdout bytes.Buffer
	var report struct {
		OK       bool
		Findings []finding
	}
	status := run(t.Context(), []string{"doctor", "--json", "-c", "missing.yaml"}, nil, &stdout, io.Discard)
	if err := json.Unmarshal(stdout.Bytes(), &report); err != nil || status != 1 || report.OK || !strings.Contains(report.Findings[0].ReasonEN, "missing.yaml") {
		t.Error(status, err, &stdout)
	}
	// The status is left alone: it depends on this machine's disk and clock.
	if run(t.Context(), []string{"doctor"}, nil, &stdout, io.Discard); !strings.Contains(stdout.String(), "[正常 ok] channels.mail.listening") {
		t.Error(&stdout)
	}
}

func TestInitAsksAtATerminal(t *testing.T) {
	t.Chdir(t.TempDir())
	keyboard, terminal, err := pty.Open()
	if err != nil {
		t.Skip("no pseudo-terminal:", err)
	}
	defer func() { _, _ = keyboard.Close(), terminal.Close() }()
	answer := func(typed string) int {
		if _, err := io.WriteString(keyboard, typed); err != nil {
			t.Fatal(err)
		}
		return run(t.Context(), []string{"init"}, terminal, io.Discard, io.Discard)
	}
	if status := answer("1\n\x04"); status != 1 {
		t.Error("Ctrl-D gave", status)
	}
	status := answer("２\nosaka\nKyoto\nきた病院\n\n")
	if settings, _ := os.ReadFile("denrei.yaml"); status != 0 || !bytes.Contains(settings, []byte("region: kyoto\n")) {
		t.Fatalf("%d %s", status, settings)
	}
	expect(t, "route --from きた病院 --topic damage", 0, "あおい区")
}

func TestHelpGroupsEveryCommand(t *testing.T) {
	help := expect(t, "--help", 0, "Getting started:\n  demo")
	if _, ungrouped, found := strings.Cut(help, "Additional Commands"); found {
		t.Error("add these to groups:", ungrouped)
	}
	if flag, command := expect(t, "--version", 0, "go1."), expect(t, "version", 0, "denrei "); flag != command {
		t.Error(flag, command)
	}
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		expect(t, "completion "+shell, 0, "__complete")
	}
	if offered := strings.Fields(expect(t, "__complete init --region k", 0, "")); !slices.Contains(offered, "kyoto") {
		t.Error(offered)
	}
}
