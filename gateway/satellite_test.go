package gateway_test

import (
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"denrei/channels/channeltest"
	"denrei/channels/channeltest/media"
	"denrei/codecs/form"
	"denrei/configs"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

func (d *daemon) awaitState(m view.Message, state routing.State) {
	d.t.Helper()
	channeltest.Eventually(d.t, "it is "+string(state), func() bool {
		return call[view.Message](d, http.MethodGet, "/messages/"+m.ID.String(), "").State == state
	})
}

func (d *daemon) shows(path string, pieces ...string) {
	d.t.Helper()
	_, page := d.fetch(d.client, http.MethodGet, path, "")
	for _, piece := range pieces {
		if !strings.Contains(page, piece) {
			d.t.Errorf("%s lacks %s:\n%s", path, piece, page)
		}
	}
}

func TestWhatWaitsForAnIPTerminalGoesWhenItConnects(t *testing.T) {
	address := channeltest.FreeAddress(t)
	hq := newDaemon(t, "hq", "", fmt.Sprintf("channels: {sat: {type: satellite, mode: ip, listen: %q}}\npolicy: {receipt_within: 1h}", address))
	minato := newDaemon(t, "minato", "", fmt.Sprintf("channels: {bgan: {type: satellite, mode: ip, connect: %q, daily: {bytes: 5MB}}}", address))
	exchangeKeys(hq, minato)
	order := hq.start().post(`{"text": "指示①", "to": "minato"}`)
	minato.start()
	hq.awaitState(order, routing.Delivered)
	channeltest.Eventually(t, "headquarters is told the hospital's channels", func() bool {
		return len(call[view.Status](hq, http.MethodGet, "/status", "").Gateways) == 1
	})
	minato.shows("/metrics", `denrei_channel_limit{channel="bgan",resource="bytes"} 5e+06`, `denrei_channel_used{channel="bgan",resource="bytes"} `)
	minato.shows("/api/v1/channels", `"usage":[{"resource":"bytes","used":`)
}

func TestAFullForm2IsOneSBDMessageAndItsCaptureCanBeParsed(t *testing.T) {
	listen := func() net.Listener {
		return must((&net.ListenConfig{}).Listen(t.Context(), "tcp", channeltest.FreeAddress(t)))
	}
	address, gateway, modem := channeltest.FreeAddress(t), listen(), listen()
	sky := media.NewIridium(t.Context(), 10*time.Millisecond, media.DirectIP(t.Context(), address))
	sky.ServeDirectIP(gateway)
	sky.Unit("300000000000001").Serve(modem)
	hq := newDaemon(t, "hq", "", fmt.Sprintf("channels: {sat: {type: satellite, mode: directip, listen: %q, gateway: %q}}", address, gateway.Addr()))
	minato := newDaemon(t, "minato", "", fmt.Sprintf("channels: {sat: {type: satellite, port: 'tcp://%s', mo_size: 270, poll: off}}", modem.Addr()))
	exchangeKeys(hq, minato)
	hq.start()

	var fields []string
	profile, _ := configs.Region("kochi")
	for _, f := range must(routing.ReadRegion(profile)).Forms().Find("kochi/2").Fields {
		switch f.Type {
		case form.Flag:
			fields = append(fields, fmt.Sprintf("%q: true", f.ID))
		case form.Count:
			fields = append(fields, fmt.Sprintf("%q: 999", f.ID))
		case form.Choice:
			fields = append(fields, fmt.Sprintf("%q: %q", f.ID, f.Options[0].ID))
		default:
		}
	}
	report := minato.start().post(`{"form": "kochi/2", "to": "hq", "reported_at": "2026-12-21T09:40:00+09:00", "fields": {` + strings.Join(fields, ",") + "}}")
	minato.awaitState(report, routing.Delivered)
	sent := slices.DeleteFunc(sky.Log(), func(b media.Burst) bool { return len(b.Payload) == 0 })
	if t.Logf("%d items in %d bytes", len(fields), len(sent[0].Payload)); len(sent) != 1 {
		t.Fatalf("it took %d messages", len(sent))
	}
	var parsed view.Message
	if check(t, json.Unmarshal(must(hq.Parse(t.Context(), "", sent[0].Capture())), &parsed)); parsed.ID != report.ID || len(parsed.Fields) != len(fields) {
		t.Fatalf("%+v", parsed)
	}
}
