package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"golang.org/x/text/encoding/japanese"

	"denrei/channels/channeltest"
	"denrei/channels/channeltest/media"
	"denrei/configs"
)

// enterSite changes to a folder that holds a headquarters' settings.
func enterSite(t *testing.T) {
	t.Chdir(t.TempDir())
	settings := "node: hq\nregion: kochi\ndirectory: directory.csv\nhttp: {listen: '" + channeltest.FreeAddress(t) + "'}\n"
	report, err := japanese.ShiftJIS.NewEncoder().String("共通様式１\r\n医療機関名：みなと病院\r\n電気の通常の供給：無\r\n")
	burst := media.Burst{IMEI: "300000000000001", Payload: []byte("断水")}
	if err = errors.Join(err, os.WriteFile("denrei.yaml", []byte(settings), 0o600), os.WriteFile("report.txt", []byte(report), 0o600),
		os.WriteFile("capture", burst.Capture(), 0o600), os.WriteFile("capture.eml", burst.Mail("service@sbd.example"), 0o600), os.WriteFile("text.sbd", []byte(report), 0o600),
		os.WriteFile("empty.sbd", media.Burst{IMEI: burst.IMEI}.Capture(), 0o600), os.WriteFile("directory.csv", configs.ExampleDirectory(), 0o600)); err != nil {
		t.Fatal(err)
	}
}

// expect runs a command line. A result must be on standard output, and a cause on standard error.
func expect(t *testing.T, line string, status int, said string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	got := run(t.Context(), strings.Fields(line), strings.NewReader("標準入力の連絡"), &stdout, &stderr)
	output := map[bool]string{true: stdout.String(), false: stderr.String()}[status == 0]
	if got != status || !strings.Contains(output, said) || status != 0 && stdout.Len() > 0 {
		t.Errorf("denrei %s: exit %d, want %d and %q\n%s%s", line, got, status, said, &stdout, &stderr)
	}
	return output
}

func TestCommandsThatNeedNoDaemon(t *testing.T) {
	enterSite(t)
	expect(t, "check", 0, "valid (7 bodies)")
	expect(t, "parse report.txt --json", 0, `"power_supplied": false`)
	expect(t, "parse report.txt", 0, "★ 電気の通常の供給: 無")
	expect(t, "parse capture --json", 0, `"from": "minato"`)
	expect(t, "parse capture.eml", 0, "| 断水")
	expect(t, "ports --json", 0, `"ports": [`)
	expect(t, "route --from takasaki --form kochi/4 --json", 0, `{"to":["higashi"],"why":"`)
	expect(t, "route --from みなと病院 --topic drugs", 0, "うみべ市災害対策本部")
	digits, _, _ := strings.Cut(expect(t, "code report.txt", 0, "こちらはみなと救護病院"), "\n")
	if err := errors.Join(os.WriteFile("code.txt", []byte(digits), 0o600), os.WriteFile("slip.txt", []byte("9"+digits[1:]), 0o600)); err != nil {
		t.Fatal(err)
	}
	expect(t, "parse code.txt --json", 0, `"power_supplied": false`)
	expect(t, "parse slip.txt", 1, "line 1 of the code")
	for _, what := range []string{"report.txt", "--blank kochi/1,kochi/6 --for hama,みなと病院"} {
		expect(t, "print --output sheet.pdf "+what, 0, "")
		if pdf, err := os.ReadFile("sheet.pdf"); !bytes.HasPrefix(pdf, []byte("%PDF")) || errors.Join(err, os.Remove("sheet.pdf")) != nil {
			t.Errorf("print %s wrote no PDF", what)
		}
	}
	if _, err := os.Stat("data"); err == nil {
		t.Error("those commands stored something")
	}
	expect(t, "key", 0, expect(t, "key", 0, "dk1"))
	expect(t, "token add 当直", 0, "dt_")
	expect(t, "token list", 0, "当直")

	for line, cause := range map[string]string{
		"token add 当直": "already", "token remove nobody": "no token", "check --config missing.yaml": "missing.yaml", "parse missing.txt": "missing.txt",
		"route --from nobody --form kochi/1": "nobody", "route --from hama --form kochi/9": "kochi/18-1", "route --from hama --topic cats": "dialysis", "status": "not running",
		"print --blank kochi/9 -o x": "kochi/18-1", "parse text.sbd": "not a DirectIP message", "parse empty.sbd": "only checked its mailbox",
	} {
		expect(t, line, 1, cause)
	}
	for _, line := range []string{"", "frobnicate", "parse", "check --colour", "token", "token frob", "route --from hama", "route --from hama --form a --topic b", "print report.txt", "print -o x", "code", "runner", "ping umibe", "ping umibe --via vhf --timeout 1h", "ack", "ack x --accept --decline"} {
		expect(t, line, 2, "usage")
	}
}

func TestCommandsAgainstADaemon(t *testing.T) {
	enterSite(t)
	ctx, stop := context.WithCancel(t.Context())
	exited := make(chan int)
	go func() { exited <- run(ctx, []string{"serve"}, nil, io.Discard, io.Discard) }()
	channeltest.Eventually(t, "the daemon answers", func() bool { return run(ctx, []string{"status"}, nil, io.Discard, io.Discard) == 0 })

	id := strings.Fields(expect(t, "send report.txt --to umibe --priority S", 0, "電気の通常の供給: 無"))[0]
	expect(t, "send", 0, "標準入力の連絡")
	expect(t, "send --text \x1b[2J", 0, "\ufffd[2J")
	expect(t, "inbox --alarm", 0, id)
	expect(t, "status", 0, "送る手段なし")
	expect(t, "tasks", 0, "denrei runner export umibe --sheets")
	expect(t, "code --id "+id, 0, "至急、至急")
	expect(t, "runner export umibe", 1, "export sheets")
	expect(t, "runner export umibe --sheets", 0, "wrote 1 items to denrei-umibe-")
	expect(t, "runner import report.txt", 1, "neither a runner's file")
	expect(t, "send --for hama --text 断水", 0, "はま小学校救護所")
	expect(t, "ack "+id, 1, "its own message")
	expect(t, "ack "+id+" --accept --for umibe --note 届けます", 0, "answered")
	expect(t, "inbox "+id, 0, "届けます")
	expect(t, "fetch "+id, 1, "no attachment")
	expect(t, "ping umibe --via vhf", 1, "no channel")
	expect(t, "serve", 1, "in use by another denrei")

	stop()
	if status := <-exited; status != 0 {
		t.Errorf("a clean shutdown exited %d", status)
	}
	expect(t, "inbox", 1, "not running")
}

func TestTheDemosStoryHappens(t *testing.T) {
	expect(t, "demo --once", 0, "All three stories happened")

	interrupted, interrupt := context.WithCancel(t.Context())
	interrupt()
	if status := run(interrupted, []string{"demo", "--once"}, nil, io.Discard, io.Discard); status != 1 {
		t.Errorf("a story that was cut short exited %d", status)
	}
}
