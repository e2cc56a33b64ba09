// Package port opens the serial devices and TCP ports that modems hang on, and
// opens them again when they come back.
package port

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"net"
	"strings"
	"time"

	"go.bug.st/serial"

	"denrei/channels"
	"denrei/channels/internal/retry"
	"denrei/codecs/message"
)

// Opener opens a port afresh each time, so a device may be replugged between two calls.
type Opener func(context.Context) (io.ReadWriteCloser, error)

// Named returns the opener of a device, of usb:VID:PID[:SERIAL], or of tcp://HOST:PORT.
func Named(name string, baud int) Opener {
	return func(ctx context.Context) (io.ReadWriteCloser, error) {
		if address, isTCP := strings.CutPrefix(name, "tcp://"); isTCP {
			const patience = 20 * time.Second
			conn, err := (&net.Dialer{Timeout: patience}).DialContext(ctx, "tcp", address)
			if err != nil {
				return nil, channels.Failure(channels.Unreachable, "%[1]s が応答しません", "%[1]s does not answer: %[2]s", name, err.Error())
			}
			return conn, nil
		}
		path, err := resolve(name)
		if err != nil {
			return nil, &channels.Error{Cause: channels.Unreachable, Err: err}
		}
		device, err := serial.Open(path, &serial.Mode{BaudRate: baud})
		if err != nil {
			return nil, &channels.Error{Cause: channels.Unreachable, Err: explain(name, err)}
		}
		return device, nil
	}
}

func explain(name string, err error) message.Phrase {
	code := serial.PortErrorCode(-1)
	if known, ok := errors.AsType[*serial.PortError](err); ok {
		code = known.Code()
	}
	switch {
	case code == serial.PortNotFound, errors.Is(err, fs.ErrNotExist):
		return unplugged(name)
	case code == serial.PortBusy:
		return message.Phrasef("%s は別のプログラムが使っています", "another program is using %s", name)
	case code == serial.PermissionDenied:
		return message.Phrasef("%s を開く権限がありません。Linux では dialout グループに入れます", "no permission to open %s; on Linux, join the group dialout", name)
	}
	return message.Phrasef("%[1]s をシリアルポートとして開けません", "cannot open %[1]s as a serial port: %[2]s", name, err.Error())
}

func unplugged(name string) message.Phrase {
	return message.Phrasef("%s がありません。ケーブルと denrei ports を確認してください", "%s is not there; check the cable and denrei ports", name)
}

// Keep runs use on the open port until ctx ends. Whenever the port cannot be
// opened, or use returns, it tells lost why and tries again.
func Keep(ctx context.Context, open Opener, use func(context.Context, *Conn) error, lost func(*channels.Error)) {
	retry.Until(ctx, func() bool {
		device, err := open(ctx)
		if err == nil {
			conn := Attach(device)
			err = use(ctx, conn)
			conn.Close()
		}
		if ctx.Err() == nil && err != nil {
			lost(channels.Classify(err))
		}
		return false
	})
}
