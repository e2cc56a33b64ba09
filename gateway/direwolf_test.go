//go:build interop

package gateway_test

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"denrei/channels/channeltest"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

var direwolfTerminal = regexp.MustCompile(`Virtual KISS TNC is available on (/dev/pts/\d+)`)

// startDirewolves joins two modems by 1200 bit/s audio through named pipes, and
// returns their terminals and what each has printed. The audio is not paced, so
// this tries the framing and the modulation, and not the timing.
func startDirewolves(t *testing.T, callSigns [2]string) (ports [2]string, log func(int) string) {
	folder, sound := serverFolder(t), "pcm.null { type null }\n"
	file := func(i int, kind string) string { return filepath.Join(folder, callSigns[i]+"."+kind) }
	for i := range callSigns {
		check(t, syscall.Mkfifo(file(i, "audio"), 0o600))
		sound += fmt.Sprintf("pcm.to%d { type file slave.pcm null format raw file %q }\n", i, file(i, "audio"))
	}
	log = func(i int) string { return string(must(os.ReadFile(file(i, "log")))) }
	for i, call := range callSigns {
		settings := write(t, folder, call+".conf", fmt.Sprintf("ADEVICE stdin to%d\nARATE 44100\nMYCALL %s\nMODEM 1200\nFULLDUP ON\nAGWPORT 0\nKISSPORT 0\n", 1-i, call))
		input, output := must(os.OpenFile(file(i, "audio"), os.O_RDWR, 0)), must(os.Create(file(i, "log")))
		t.Cleanup(func() { _, _ = input.Close(), output.Close() })
		// stdbuf, because it would otherwise keep its terminal's name in its buffer.
		modem := exec.CommandContext(t.Context(), "stdbuf", "-oL", program(t, "direwolf"), "-t", "0", "-p", "-c", settings)
		modem.Stdin, modem.Stdout, modem.Stderr = input, output, output
		modem.Env = append(os.Environ(), "ALSA_CONFIG_PATH="+write(t, folder, "alsa.conf", sound))
		check(t, modem.Start())
		t.Cleanup(func() { _ = modem.Wait() })
		defer channeltest.Eventually(t, "Direwolf names its terminal", func() bool {
			if named := direwolfTerminal.FindStringSubmatch(log(i)); named != nil {
				ports[i] = named[1]
			}
			return ports[i] != ""
		})
	}
	return ports, log
}

func TestInteropReportsCrossTwoDirewolfModemsBothWays(t *testing.T) {
	ports, log := startDirewolves(t, [2]string{"N0MIN", "N0UMI"})
	site := func(node, port string) *daemon {
		return newDaemon(t, node, "", fmt.Sprintf("channels: {vhf: {type: radio, port: %s, framing: kiss, bitrate: 1200, txdelay: 200ms, probe: off}}", port))
	}
	minato, umibe := site("minato", ports[0]), site("umibe", ports[1])
	exchangeKeys(minato, umibe)
	minato.start()
	umibe.start()

	long := "①髙﨑〜ｱｲｳ𠮷"
	for i := range rune(400) {
		long += string(0x4e00 + i*i%0x5000) // several fragments, with every kind of byte in them
	}
	report := minato.post(`{"text": "共通様式1\n電気の通常の供給: 無\n備考: 髙﨑橋が通れません"}`)
	order := umibe.post(fmt.Sprintf(`{"text": %q, "to": "minato"}`, long))
	minato.awaitAll(2, routing.Delivered)
	umibe.awaitAll(2, routing.Delivered)
	got := call[view.Message](umibe, http.MethodPost, "/messages/"+report.ID.String()+"/acknowledge", "")
	if fmt.Sprint(got.Fields) != "map[note:髙﨑橋が通れません power_supplied:false]" || *got.Via != "vhf" {
		t.Errorf("the city has %v by %s", got.Fields, *got.Via)
	}
	if got = call[view.Message](minato, http.MethodPost, "/messages/"+order.ID.String()+"/acknowledge", ""); got.Text != long {
		t.Errorf("the hospital has %q", got.Text)
	}
	minato.awaitAll(2, routing.Acknowledged)
	umibe.awaitAll(2, routing.Acknowledged)
	if ping := call[view.Ping](minato, http.MethodPost, "/channels/vhf/ping", `{"peer": "umibe"}`); !ping.Reached {
		t.Error(ping.ReasonEN)
	}
	for i, heard := range []string{"N0UMI audio level", "N0MIN audio level"} {
		if !strings.Contains(log(i), heard) {
			t.Errorf("modem %d did not demodulate the other's call sign", i)
		}
	}
}
