package config

import (
	"strings"
	"testing"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/channels/email"
)

func TestWhoIsSentISO2022JP(t *testing.T) {
	address, relay := channeltest.FreeAddress(t), &channeltest.Host{}
	wanted := map[string]bool{"a..b.@keitai.example": true, "Old@minato.example": true, "new@minato.example": false, "a@notkeitai.example": false}
	relay.Open(t, email.New(email.Options{
		Address: "old@minato.example", Aliases: []string{"a..b.@keitai.example", "new@minato.example", "a@notkeitai.example"}, Listener: &email.Listener{Address: address},
	}))
	settings := required + "channels:\n  mail:\n    type: email\n    address: hq@pref.example\n    relay: smtp://" + address + "\n    iso_2022_jp: "
	_, built, err := load(t, settings+`["＠Keitai.example", OLD@minato.example]`)
	if err != nil {
		t.Fatal(err)
	}
	(&channeltest.Host{}).Open(t, built[0].Channel)
	for to, inJIS := range wanted {
		if err := built[0].Send(t.Context(), channels.Outbound{To: to, Letter: channels.Letter{Subject: "至急", Text: "電気\n"}}); err != nil {
			t.Fatal(err)
		}
		received := relay.Received()
		if raw := string(received[len(received)-1].Data); strings.Contains(raw, "\x1b$BEE5$\x1b(B") != inJIS {
			t.Errorf("%s: %s", to, raw)
		}
	}
	for _, wrong := range []string{"keitai.example", `"@"`, `"@a b"`} {
		if _, _, err := load(t, settings+"["+wrong+"]"); err == nil || !strings.Contains(err.Error(), "line 9: channels.mail.iso_2022_jp") {
			t.Errorf("%s: %v", wrong, err)
		}
	}
}
