package satellite

import (
	"bytes"
	"context"
	"errors"
	"regexp"
	"strings"
	"time"

	"denrei/channels"
	"denrei/channels/port"
)

const (
	commandWait = 10 * time.Second
	// No reply is as long as this, so it is noise.
	longestReply = 4 << 10
)

var (
	// An SBD modem says this whenever it likes, even inside another reply.
	ringAlert  = regexp.MustCompile(`SBDRING\r\n`)
	resultCode = regexp.MustCompile(`(?:^|[\r\n])(OK|ERROR|\+CM[ES] ERROR[^\r\n]*|READY|CONNECT[^\r\n]*|NO CARRIER|BUSY|NO ANSWER|NO DIAL ?TONE)\r\n`)

	errModemSilent = channels.Failure(channels.Unreachable, "モデムが応答しません。電源・ケーブル・baud を確認してください", "the modem does not answer; check its power, cable and baud")
	errModemNoisy  = channels.Failure(channels.Unreachable, "モデムから意味のないデータが来ます。baud と配線を確認してください", "the modem's port is full of noise; check its baud and cable")
)

// hayes talks to a modem that is in command mode. Echo may be on or off.
type hayes struct {
	conn    *port.Conn
	pending []byte
	alerted bool // SBDRING has been seen
}

// reply is what a modem said to one command.
type reply struct {
	// text has no white space, which a ring alert may have left anywhere.
	text   string
	result string
}

// command sends one line. Only the port's failure, silence and noise are errors.
func (h *hayes) command(ctx context.Context, line string, wait time.Duration) (reply, error) {
	h.discard()
	if err := h.conn.Write(ctx, []byte(line+"\r")); err != nil {
		return reply{}, err
	}
	return h.reply(ctx, wait)
}

func (h *hayes) discard() {
	h.alerted, h.pending = h.alerted || bytes.Contains(h.pending, []byte("SBDRING")), nil
}

func (h *hayes) reply(ctx context.Context, wait time.Duration) (reply, error) {
	for deadline := time.Now().Add(wait); ; {
		if ringAlert.Match(h.pending) {
			h.alerted, h.pending = true, ringAlert.ReplaceAll(h.pending, nil)
		}
		if at := resultCode.FindSubmatchIndex(h.pending); at != nil {
			r := reply{text: strings.Join(strings.Fields(string(h.pending[:at[0]])), ""), result: string(h.pending[at[2]:at[3]])}
			h.pending = h.pending[at[1]:]
			return r, nil
		}
		if err := h.fill(ctx, deadline); err != nil {
			return reply{}, err
		}
	}
}

func (h *hayes) fill(ctx context.Context, deadline time.Time) error {
	if len(h.pending) > longestReply {
		return errModemNoisy
	}
	data, err := h.conn.Read(ctx, time.Until(deadline))
	h.pending = append(h.pending, data...)
	if !errors.Is(err, port.ErrSilent) {
		return err
	}
	if bytes.ContainsFunc(h.pending, func(r rune) bool { return r > '~' || r < ' ' && r != '\r' && r != '\n' }) {
		return errModemNoisy
	}
	return errModemSilent
}

// listen waits for the modem to speak unasked, or for a signal.
func (h *hayes) listen(ctx context.Context, wait time.Duration, wake signal) error {
	data, err := h.conn.ReadUnless(ctx, wait, wake)
	const kept = 64 // more than any unprompted word
	h.pending = append(h.pending[max(len(h.pending)-kept, 0):], data...)
	if ringAlert.Match(h.pending) {
		h.discard()
	}
	if errors.Is(err, port.ErrSilent) {
		return nil
	}
	return err
}

// prepare gets the modem's attention and gives it commands, which it must accept.
func (h *hayes) prepare(ctx context.Context, commands ...string) error {
	// The first line may be joined to half of one from before, so its answer proves nothing.
	const attention = 2 * time.Second
	if _, err := h.command(ctx, "AT", attention); err != nil && !errors.Is(err, errModemSilent) && !errors.Is(err, errModemNoisy) {
		return err
	}
	// Word results, no echo, and the settings for a three-wire cable, which not every modem has.
	for _, optional := range []string{"ATV1", "ATE0", "AT&D0", "AT&K0"} {
		if _, err := h.command(ctx, optional, 2*attention); err != nil {
			return err
		}
	}
	for _, command := range commands {
		if _, err := h.expectOK(ctx, command, commandWait); err != nil {
			return err
		}
	}
	return nil
}

func (h *hayes) expectOK(ctx context.Context, command string, wait time.Duration) (string, error) {
	r, err := h.command(ctx, command, wait)
	if err == nil && r.result != "OK" {
		name, _, _ := strings.Cut(command, "=") // the rest might be a PIN
		err = channels.Failure(channels.Unreachable, "モデムが %s に %s と答えました", "the modem answered %s with %s", name, r.result)
	}
	return r.text, err
}
