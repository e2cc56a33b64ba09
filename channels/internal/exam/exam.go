// Package exam holds what the channels' examinations share.
package exam

import (
	"context"
	"errors"
	"net"

	"denrei/channels"
	"denrei/channels/port"
	"denrei/codecs/message"
)

// Ping is the advice for a link that only a transmission can prove.
var Ping = message.Phrase{JA: "起動後に denrei ping 相手 --via 回線名 で確かめられます", EN: "once it is serving, denrei ping PEER --via CHANNEL tries the whole way"}

// Listener tries whether an address can be bound. A running gateway has shown that already.
func Listener(ctx context.Context, e channels.Examination, address string) []channels.Finding {
	if e.Running {
		return nil
	}
	listener, err := (&net.ListenConfig{}).Listen(ctx, "tcp", address)
	if err == nil {
		err = listener.Close()
	}
	if err != nil {
		return []channels.Finding{{
			Side: channels.Listening, State: channels.Down, Why: message.Phrasef("%[1]s で待ち受けできません", "cannot listen on %[1]s (%[2]s)", address, err.Error()),
			Fix: message.Phrase{JA: "そのポートを使っているプログラムを止めるか、listen を変えます。1024 未満には権限が要ります", EN: "stop the program that has the port, or change listen; ports under 1024 need a privilege"},
		}}
	}
	return []channels.Finding{{Side: channels.Listening, State: channels.Up, Why: message.Phrasef("%s で待ち受けできます", "it can listen on %s", address)}}
}

// Server words the outcome of talking to one. good is what success has shown.
func Server(side channels.Side, address string, err error, good message.Phrase) channels.Finding {
	if err == nil {
		return channels.Finding{Side: side, State: channels.Up, Why: about(address, good)}
	}
	failure := channels.Classify(err)
	fix := message.Phrase{JA: "ホスト名とポート、ネットワーク、ファイアウォールを確認します", EN: "check the host and port, the network and the firewall"}
	switch failure.Cause {
	case channels.Insecure:
		fix = message.Phrase{JA: "url の方式とポート、この端末の時計を確認します。独自の認証局なら tls.ca に指定します", EN: "check the url's scheme and port, and this clock; name a private authority under tls.ca"}
	case channels.Denied:
		fix = message.Phrase{JA: "username と password（または oauth）、そのアカウントの権限を確認します", EN: "check the username, the password or oauth, and what that account may do"}
	case channels.Deferred, channels.Rejected:
		fix = message.Phrase{JA: "上の応答をサーバーの管理者に伝えます", EN: "show that answer to the server's administrator"}
	default:
	}
	return channels.Finding{Side: side, State: channels.Down, Why: about(address, failure.Phrase()), Fix: fix}
}

func about(address string, p message.Phrase) message.Phrase {
	return message.Phrase{JA: address + " " + p.JA, EN: p.EN}
}

// Device opens a port for use, unless a running gateway has it.
func Device(ctx context.Context, e channels.Examination, open port.Opener, use func(*port.Conn) (channels.Finding, error)) []channels.Finding {
	if e.Running {
		return nil
	}
	var found channels.Finding
	device, err := open(ctx)
	if err == nil {
		conn := port.Attach(device)
		found, err = use(conn)
		conn.Close()
	}
	if errors.Is(err, context.DeadlineExceeded) {
		err = channels.Failure(channels.Unreachable, "時間内に応答がありません", "no answer came in time")
	}
	if err != nil {
		found = channels.Finding{State: channels.Down, Why: channels.Classify(err).Phrase(), Fix: message.Phrase{
			JA: "電源とケーブル、port と baud を確認します。候補は denrei ports にあります", EN: "check the power, the cable, port and baud; denrei ports lists the devices",
		}}
	}
	found.Side = channels.Sending
	return []channels.Finding{found}
}
