package fax_test

import (
	"context"
	"testing"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/channels/fax"
	"denrei/codecs/message"
)

type mailer struct {
	channels.Channel
	host channels.Host
	sent channels.Outbound
}

func (m *mailer) Open(host channels.Host) error { m.host = host; return nil }
func (m *mailer) Close() error                  { return nil }

func (m *mailer) Send(_ context.Context, out channels.Outbound) error {
	m.sent = out
	return nil
}

func TestTheAddressOfANumber(t *testing.T) {
	for template, want := range map[string]string{
		"{number}@fax.example": "0100000004@fax.example", "FAX={international}@gw.example": "FAX=+81100000004@gw.example", "{digits}@fax.example": "81100000004@fax.example",
		"fax@gw.example": "", "{number}": "", "{number}{nmber}@fax.example": "",
	} {
		carrier := &mailer{}
		c, _, err := fax.New(fax.Options{To: template}, carrier)
		if err == nil {
			to := c.Addresses(channels.Peer{ID: "minato", Fax: []string{"内線 204", "０１０（０００）０００４\r\nBcc: x"}})[0].To
			err = c.Send(t.Context(), channels.Outbound{To: to, Reference: "REF", Letter: channels.Letter{Subject: "患者", Text: "患者", Attachments: make([]message.Attachment, 1)}})
		}
		if sent := carrier.sent; sent.To != want || (err == nil) != (want != "") || err == nil && sent.Letter.Subject+sent.Letter.Text != "Denrei REF" {
			t.Errorf("%s: %+v, %v", template, sent, err)
		}
	}
}

func TestItIsDownWithItsMailButNotUpWithIt(t *testing.T) {
	var mailHost, faxHost channeltest.Host
	carrier := &mailer{}
	c, shared, err := fax.New(fax.Options{To: "{number}@fax.example"}, carrier)
	if err != nil {
		t.Fatal(err)
	}
	mailHost.Open(t, shared)
	carrier.host.Report(channels.Evidence{Side: channels.Sending, State: channels.Down})
	if faxHost.Open(t, c); faxHost.State("sending") != channels.Down {
		t.Fatal(faxHost.State("sending"))
	}
	if carrier.host.Report(channels.Evidence{Side: channels.Sending, State: channels.Up}); faxHost.State("sending") != channels.Unknown || mailHost.State("sending") != channels.Up {
		t.Fatal(faxHost.State("sending"))
	}
}
