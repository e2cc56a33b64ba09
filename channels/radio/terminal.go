package radio

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"golang.org/x/text/encoding/japanese"

	"denrei/channels"
	"denrei/channels/link"
	"denrei/channels/port"
	"denrei/codecs/message"
)

// Text is a person at a plain terminal, on a cable or behind a transparent modem.
type Text struct {
	// ShiftJIS is what we write in until someone has typed Japanese; after that we write as they did.
	ShiftJIS bool
}

// letterBytes is about twelve seconds at 1200 bit/s.
const letterBytes = 1500

const (
	helpText = "1行目に DE とコールサイン、続けて報告を書き、最後に「以上」だけの行を送ります。\n" +
		"Type DE and your call sign, then the report, then a line with only a full stop."
	storedText  = "受信しました。読み取った内容が続いて届かなければ、発信元を確認できていません。\nStored. If no receipt follows, we could not tell who you are."
	refusedText = "保存できませんでした。もう一度送ってください。\nIt was NOT stored. Send it again."
)

func (Text) profile(Options) (link.Profile, int) {
	const most = 1024
	return link.Profile{Bitrate: 1200, Packet: 200, Overhead: 20, Lead: 400 * time.Millisecond, Turnaround: time.Second}, most
}

// terminal is the session of a Text channel.
type terminal struct {
	*Channel
	conn *port.Conn
	wake chan struct{}

	mu       sync.Mutex
	queue    []*speech
	lastKey  time.Time
	shiftJIS bool
	ended    error
}

type speech struct {
	channels.Outbound
	result chan error
}

func newTerminal(c *Channel, conn *port.Conn) *terminal {
	settings, _ := c.options.Framing.(Text)
	return &terminal{Channel: c, conn: conn, wake: make(chan struct{}, 1), shiftJIS: settings.ShiftJIS}
}

func (t *terminal) listen(ctx context.Context) error {
	var keys typing
	for {
		data, err := t.conn.Read(ctx, keys.patience())
		reports := keys.feed(data)
		if err != nil { // even when the cable is pulled, what was typed is kept
			reports = keys.idle()
		}
		t.mu.Lock()
		if err == nil && !keys.ours {
			t.lastKey = time.Now()
		}
		if keys.shiftJIS != nil {
			t.shiftJIS = *keys.shiftJIS
		}
		t.mu.Unlock()
		if keys.junk > 0 {
			t.monitor.Junk(keys.junk)
			keys.junk = 0
		}
		for _, report := range reports {
			t.enqueue(channels.Outbound{To: cmp.Or(report.callSign, "CQ"), Letter: channels.Letter{Text: t.take(context.WithoutCancel(ctx), report)}, Urgent: true})
		}
		if err != nil && !errors.Is(err, port.ErrSilent) {
			return err
		}
	}
}

// take stores a report, and returns what to tell its writer.
func (t *terminal) take(ctx context.Context, report typed) string {
	if !report.unfinished {
		t.monitor.Proven(message.Phrase{JA: "端末から入力がありました", EN: "someone has typed at a terminal"})
	}
	switch {
	case report.help:
		return helpText
	case t.host.Receive(ctx, channels.Inbound{Format: channels.Text, Data: []byte(report.text), Address: report.callSign, Truncated: report.unfinished}) != nil:
		return refusedText
	case report.unfinished:
		return storedText + "\n" + helpText
	}
	return storedText
}

func (t *terminal) enqueue(out channels.Outbound) *speech {
	const most = 256
	s := &speech{out, make(chan error, 1)}
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case t.ended != nil:
		s.result <- t.ended
	case len(t.queue) >= most:
		s.result <- channels.Failure(channels.Deferred, "送信待ちが多すぎます", "too much is waiting")
	default:
		t.queue = append(t.queue, s)
	}
	select {
	case t.wake <- struct{}{}:
	default:
	}
	return s
}

// Send returns nil once the letter has been written out. Nothing tells whether anyone read it.
func (t *terminal) Send(ctx context.Context, out channels.Outbound) error {
	switch {
	case out.Frame != nil:
		return channels.Failure(channels.Rejected, "この回線は人あての文だけを運びます", "this channel carries only letters")
	case ctx.Err() != nil:
		return &channels.Error{Cause: channels.Deferred, Err: ctx.Err()}
	}
	s := t.enqueue(out)
	select {
	case err := <-s.result:
		return err
	case <-ctx.Done():
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.queue = slices.DeleteFunc(t.queue, func(other *speech) bool { return other == s })
	return &channels.Error{Cause: channels.Interrupted, Err: ctx.Err()}
}

// speak writes the queued letters, the most urgent first, until ctx ends.
func (t *terminal) speak(ctx context.Context) {
	for ctx.Err() == nil {
		s, shiftJIS, wait := t.next()
		if s != nil {
			s.result <- t.write(ctx, s.Outbound, shiftJIS)
			continue
		}
		select {
		case <-ctx.Done():
		case <-t.wake:
		case <-time.After(wait):
		}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.ended = channels.Classify(context.Cause(ctx))
	for _, s := range t.queue {
		s.result <- t.ended
	}
}

func (t *terminal) next() (s *speech, shiftJIS bool, wait time.Duration) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.queue) == 0 {
		return nil, false, time.Hour
	}
	// While we transmit we are deaf, so we do not talk over someone who is typing.
	if wait = t.profile.Turnaround - time.Since(t.lastKey); wait > 0 {
		return nil, false, wait
	}
	s = slices.MinFunc(t.queue, func(a, b *speech) int { return cmp.Compare(a.Rank, b.Rank) })
	t.queue = slices.DeleteFunc(t.queue, func(other *speech) bool { return other == s })
	return s, t.shiftJIS, 0
}

func (t *terminal) write(ctx context.Context, out channels.Outbound, shiftJIS bool) error {
	calls := out.To + " DE " + cmp.Or(t.options.CallSign, t.options.Node)
	packets := wholeLines(forTerminal(strings.Join([]string{openingLine, calls, strings.TrimSpace(out.Letter.Text), closingLine, ""}, "\n"), shiftJIS), t.profile.Packet)
	var airtime time.Duration
	for _, packet := range packets {
		airtime += t.profile.OnAir(len(packet))
	}
	if err := t.monitor.Allow(out.Urgent, 0, airtime); err != nil {
		return err
	}
	for _, packet := range packets {
		t.monitor.Spend(link.Use{Bytes: int64(len(packet)), Airtime: t.profile.OnAir(len(packet))})
		if err := t.conn.Write(ctx, packet); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
		case <-time.After(t.profile.OnAir(len(packet)) + t.profile.Pause):
		}
	}
	return nil
}

// wholeLines ends packets between lines where it can, so that a lost one cannot join an item to another's value.
func wholeLines(text []byte, size int) (packets [][]byte) {
	for len(text) > size {
		end := cmp.Or(bytes.LastIndexByte(text[:size], '\n')+1, size)
		packets, text = append(packets, text[:end]), text[end:]
	}
	return append(packets, text)
}

// forTerminal drops the control characters that would drive a terminal or a TNC.
func forTerminal(words string, shiftJIS bool) (out []byte) {
	encoder := japanese.ShiftJIS.NewEncoder()
	for _, r := range words {
		letter := string(r)
		switch {
		case r == '\n':
			letter = "\r\n"
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			letter = " "
		case shiftJIS:
			var err error
			if letter, err = encoder.String(strings.ReplaceAll(letter, "〜", "～")); err != nil {
				letter = "\x81\xac" // 〓, the printer's mark for a missing character
			}
		}
		out = append(out, letter...)
	}
	return out
}
