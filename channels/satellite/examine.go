package satellite

import (
	"context"
	"strconv"

	"denrei/channels"
	"denrei/channels/internal/exam"
	"denrei/channels/port"
	"denrei/codecs/message"
)

// Examine implements channels.Examinable. It asks for the signal, which is free, and starts no session.
func (m *Modem) Examine(ctx context.Context, e channels.Examination) []channels.Finding {
	return exam.Device(ctx, e, m.options.Port, func(conn *port.Conn) (channels.Finding, error) {
		at := hayes{conn: conn}
		if err := at.prepare(ctx); err != nil {
			return channels.Finding{}, err
		}
		bars, err := at.bars(ctx)
		if bars == 0 {
			return channels.Finding{
				State: channels.Degraded, Why: message.Phrase{JA: "モデムは応答しますが、電波がありません（0/5）", EN: "the modem answers, but has no signal (0 of 5)"},
				Fix: message.Phrase{JA: "アンテナを空の広く見える所に置き、数分後にもう一度試します", EN: "give the antenna a wide view of the sky, and try again in a few minutes"},
			}, err
		}
		return channels.Finding{State: channels.Up, Why: message.Phrasef("衛星の電波 %s/5。契約が有効かは試していません", "signal %s of 5; the subscription was not tried", strconv.Itoa(bars))}, err
	})
}

// Examine implements channels.Examinable. It asks whether the phone is on the network, and dials nobody.
func (c *Call) Examine(ctx context.Context, e channels.Examination) []channels.Finding {
	return exam.Device(ctx, e, c.options.Port, func(conn *port.Conn) (channels.Finding, error) {
		at := hayes{conn: conn}
		if err := at.prepare(ctx, c.options.Init...); err != nil {
			return channels.Finding{}, err
		}
		r, err := at.command(ctx, "AT+CREG?", commandWait)
		const home, roaming = "1", "5"
		switch state := registration.FindStringSubmatch(r.text); {
		case state == nil:
			return channels.Finding{State: channels.Unknown, Why: message.Phrase{JA: "電話は応答しますが、圏内かは分かりません", EN: "the phone answers, but does not say whether it is on the network"}, Fix: exam.Ping}, err
		case state[1] != home && state[1] != roaming:
			return channels.Finding{
				State: channels.Down, Why: message.Phrase{JA: "圏外か、網に登録されていません", EN: "the phone is not on the network"},
				Fix: message.Phrase{JA: "アンテナの向き、SIM、PIN を確認します", EN: "check its antenna, SIM and PIN"},
			}, err
		}
		return channels.Finding{State: channels.Up, Why: message.Phrase{JA: "網に登録されています。発信はしていません", EN: "the phone is on the network; no call was made"}}, err
	})
}

// Examine implements channels.Examinable. It connects to Iridium over the ground, and queues nothing.
func (d *DirectIP) Examine(ctx context.Context, e channels.Examination) (findings []channels.Finding) {
	if d.options.Listen != "" {
		findings = exam.Listener(ctx, e, d.options.Listen)
	}
	if d.options.Gateway == "" {
		return findings
	}
	conn, err := d.dial(ctx)
	if err == nil {
		err = conn.Close()
	}
	return append(findings, exam.Server(channels.Sending, d.options.Gateway, err, message.Phrase{JA: "に接続できます。契約が有効かは試していません", EN: "it takes a connection; the subscription was not tried"}))
}

// Examine implements channels.Examinable. The end behind the terminal does not connect, since each byte is paid for.
func (c *IP) Examine(ctx context.Context, e channels.Examination) []channels.Finding {
	switch {
	case c.options.Connect == nil:
		return exam.Listener(ctx, e, c.options.Listen)
	case e.Running:
		return nil
	}
	return []channels.Finding{{Side: channels.Sending, State: channels.Unknown, Why: message.Phrase{JA: "通信料がかかるため、接続していません", EN: "not connected, since that is paid for"}, Fix: exam.Ping}}
}
