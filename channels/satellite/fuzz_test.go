package satellite

import (
	"bytes"
	"context"
	"io"
	"net"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/channels/internal/stream"
	"denrei/channels/port"
)

// parrot is a device that answers each thing it is told with the next of some replies, and then with nothing.
func parrot(script []byte) net.Conn {
	ours, device := net.Pipe()
	replies := make(chan []byte, len(script)+1)
	go func() {
		for reply := range replies {
			_, _ = device.Write(reply) // it may have been closed
		}
	}()
	go func() {
		defer close(replies)
		for reply := range bytes.SplitSeq(script, []byte("|")) {
			if _, err := device.Read(make([]byte, 4096)); err != nil {
				return
			}
			replies <- reply
		}
		_, _ = io.Copy(io.Discard, device)
	}()
	return ours
}

func FuzzModemReplies(f *testing.F) {
	const ok = "\r\nOK\r\n"
	f.Add([]byte("READY\r\n|0" + ok + "|-MSSTM: 0a" + ok + "|+SBDIX: 0, 1, 1, 7, 2, 0" + ok + "|\x00\x02hi\x00\xd1" + ok + "|+CSQ:4" + ok))
	f.Add([]byte("3" + ok + "|no network" + ok + "|SBDRING\r\n\x07\xff|\r\n+CME ERROR: 10\r\n"))
	f.Fuzz(func(t *testing.T, script []byte) {
		synctest.Test(t, func(t *testing.T) {
			h, began := &hayes{conn: port.Attach(parrot(script))}, time.Now()
			defer h.conn.Close()
			errLoad := h.load(t.Context(), []byte("payload"))
			_, errSession := h.session(t.Context())
			payload, errFetch := h.fetch(t.Context())
			bars, errBars := h.bars(t.Context())
			for _, err := range []error{errLoad, errSession, errFetch, errBars} {
				if err != nil && channels.Classify(err) != err { //nolint:errorlint // it must be the very error
					t.Errorf("no words for an operator: %v", err)
				}
			}
			if errFetch == nil && len(payload) >= 2048 || bars < 0 || bars > 9 || len(h.pending) > 3*longestReply || time.Since(began) > 10*time.Minute {
				t.Errorf("%d bytes fetched, %d bars, %d bytes held, after %v", len(payload), bars, len(h.pending), time.Since(began))
			}
		})
	})
}

// FuzzWhatAPhoneSays runs a whole channel, which must let nobody in without the key, and still close.
func FuzzWhatAPhoneSays(f *testing.F) {
	const ok = "\r\nOK\r\n|"
	ready := bytes.Repeat([]byte(ok), 5)
	hello := stream.Encode(slices.Concat([]byte{firstHello}, make([]byte, nonceSize), []byte("minato")))
	f.Add(slices.Concat(ready, []byte("+CREG: 0,1\r\nOK\r\n\r\nRING\r\n|\r\nCONNECT 9600\r\n"), hello, []byte("|\r\nNO CARRIER\r\n")))
	f.Add(slices.Concat(ready, []byte("+CREG: 0,2"+ok+"\r\nBUSY\r\n")))
	f.Fuzz(func(t *testing.T, script []byte) {
		synctest.Test(t, func(t *testing.T) {
			host := &channeltest.Host{}
			host.Open(t, NewCall(CallOptions{Options: Options{Node: "hq"}, Port: func(context.Context) (io.ReadWriteCloser, error) { return parrot(script), nil }}))
			if time.Sleep(2 * time.Minute); len(host.Received()) > 0 || host.State("minato") == channels.Up {
				t.Errorf("a stranger got in: %v", host.Received())
			}
		})
	})
}
