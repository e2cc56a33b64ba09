package main

import (
	"context"
	"io"
	"os"
	"strings"
	"testing"

	"denrei/channels/channeltest"
)

func TestServiceRunLogsToAFileEvenIfItCannotStart(t *testing.T) {
	enterSite(t)
	logged := func(words string) bool {
		log, _ := os.ReadFile("logs/denrei.log")
		return strings.Contains(string(log), words)
	}
	if expect(t, "service run --config missing.yaml", 1, "missing.yaml"); !logged("missing.yaml") {
		t.Error("the log does not say why it did not start")
	}
	expect(t, "service run --log denrei.yaml/log", 1, "denrei.yaml")

	ctx, stop := context.WithCancel(t.Context())
	exited := make(chan int)
	go func() { exited <- run(ctx, []string{"service", "run"}, nil, io.Discard, io.Discard) }()
	channeltest.Eventually(t, "it logs its start", func() bool { return logged(`"serving"`) })
	stop()
	if status := <-exited; status != 0 || !logged(`"stopped"`) || !logged("missing.yaml") {
		t.Error("exit", status)
	}
}

func TestServiceSIDIsThatOfWindows(t *testing.T) {
	if sid := serviceSID("TrustedInstaller"); sid != "S-1-5-80-956008885-3418522649-1831038044-1853292631-2271478464" {
		t.Error(sid)
	}
}
