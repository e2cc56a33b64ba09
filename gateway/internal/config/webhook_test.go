package config

import (
	"strings"
	"testing"
)

// Nothing here is opened, so nothing is posted.
func TestAWebhooksSettings(t *testing.T) {
	const secret, url = ", secret: hidden-0123456789", `url: "https://ops.pref.example/in"`
	for settings, fault := range map[string]string{
		url + secret + ", timeout: 5s":                                       "",
		url + ", secret: whsec_MDEyMzQ1Njc4OWFiY2RlZg==":                     "",
		`url: "http://127.0.0.1:9000"` + secret:                              "",
		`url: "http://[::1]:9000"` + secret:                                  "",
		`url: "http+insecure://ops.pref.example"` + secret:                   "",
		`url: "http://a:hidden@ops.pref.example/?hidden"` + secret:           "write http+insecure://",
		`url: "http://localhost.pref.example"` + secret:                      "write http+insecure://",
		`url: "https://a:hidden@ops.pref.example:x/?hidden"` + secret:        "channels.ops.url",
		`url: "ftp://ops.pref.example"` + secret:                             "channels.ops.url",
		`url: "http://127.0.0.1", tls: {server_name: pref.example}` + secret: "channels.ops.tls",
		secret[2:]:                     "channels.ops.url",
		url:                            "at least 16 bytes",
		url + ", secret: hidden":       "at least 16 bytes",
		url + ", secret: {file: none}": "cannot open the file",
		url + ", secret: whsec_hiddenhiddenhidden00": "at least 16 bytes",
		url + ", secret: whsec_hidden-hidden-hidden": "base64",
	} {
		_, built, err := load(t, required+"channels:\n  ops: {type: webhook, "+settings+"}")
		if fault == "" && (err != nil || built[0].Announcer() == nil || built[0].CarriesMessages()) {
			t.Errorf("%s: %v", settings, err)
		}
		if fault != "" && (err == nil || !strings.Contains(err.Error(), fault) || strings.Contains(err.Error(), "hidden")) {
			t.Errorf("%s: %v", settings, err)
		}
	}
}

func TestAWebhookIsNoRungOfTheLadder(t *testing.T) {
	_, _, err := load(t, required+"channels:\n  ops: {type: webhook}\npolicy: {ladder: [ops]}")
	if err == nil || !strings.Contains(err.Error(), "carries only events") {
		t.Fatal(err)
	}
}
