package satellite

import (
	"context"
	"encoding/binary"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"denrei/channels"
)

const (
	sessionWait = 90 * time.Second
	signalWait  = time.Minute
)

var (
	sessionReply = regexp.MustCompile(`\+SBDIX:(-?\d{1,5}),-?\d+,(-?\d{1,5}),(-?\d{1,5}),-?\d+,(-?\d{1,5})`)
	signalReply  = regexp.MustCompile(`\+CSQF?:(\d)`)
)

// sessionResult is the modem's account of one satellite session.
type sessionResult struct {
	status   int // of what we sent
	mailbox  int // 0 empty, 1 a message came, 2 it could not be read
	number   int // the MTMSN
	stillDue int // messages that wait at Iridium
}

func checksum(payload []byte) []byte {
	var sum uint16
	for _, b := range payload {
		sum += uint16(b)
	}
	return binary.BigEndian.AppendUint16(nil, sum)
}

// load puts a payload into the outgoing buffer or, if there is none, empties
// it: the modem would send the last message again.
func (h *hayes) load(ctx context.Context, payload []byte) error {
	if len(payload) == 0 {
		_, err := h.expectOK(ctx, "AT+SBDD0", commandWait)
		return err
	}
	const tries, wrongSize = 3, "3"
	for range tries {
		r, err := h.command(ctx, "AT+SBDWB="+strconv.Itoa(len(payload)), commandWait)
		if err == nil && r.result == "READY" {
			if err = h.conn.Write(ctx, slices.Concat(payload, checksum(payload))); err == nil {
				r, err = h.reply(ctx, sessionWait)
			}
			if r.result == "OK" && strings.HasSuffix(r.text, "0") {
				return nil
			}
		}
		if err != nil {
			return err
		}
		if strings.HasSuffix(r.text, wrongSize) {
			return errTooLargeForModem
		}
	}
	return errModemNoisy
}

var errTooLargeForModem = channels.Failure(channels.TooLarge, "モデムが受け付けない大きさです。mo_size を確認してください", "the modem refuses that size; check mo_size")

// session sends what is loaded, and fetches at most one message.
func (h *hayes) session(ctx context.Context) (sessionResult, error) {
	// Old firmware hangs in a session that it starts before it has heard the network's time.
	clock, err := h.command(ctx, "AT-MSSTM", commandWait)
	if err != nil || strings.Contains(strings.ToLower(clock.text), "nonetwork") {
		return sessionResult{status: statusNoNetwork}, err
	}
	r, err := h.command(ctx, "AT+SBDIX", sessionWait)
	if err != nil {
		return sessionResult{}, err
	}
	fields := sessionReply.FindStringSubmatch(r.text)
	if fields == nil {
		return sessionResult{}, channels.Failure(channels.Unanswered, "モデムの返事を読めません（%s）", "the modem's account of the session is unreadable (%s)", r.result)
	}
	var numbers [4]int
	for i := range numbers {
		numbers[i], _ = strconv.Atoi(fields[i+1]) // five digits fit
	}
	return sessionResult{numbers[0], numbers[1], numbers[2], numbers[3]}, nil
}

// fetch reads the incoming buffer, by count and not by line. It stays there until it is cleared.
func (h *hayes) fetch(ctx context.Context) ([]byte, error) {
	const tries = 3
	for range tries {
		h.discard()
		if err := h.conn.Write(ctx, []byte("AT+SBDRB\r")); err != nil {
			return nil, err
		}
		payload, intact, err := h.counted(ctx, time.Now().Add(commandWait))
		if err != nil {
			return nil, err
		}
		if _, err = h.reply(ctx, commandWait); err != nil || intact {
			return payload, err
		}
	}
	return nil, errModemNoisy
}

func (h *hayes) counted(ctx context.Context, deadline time.Time) (payload []byte, intact bool, err error) {
	for ; err == nil; err = h.fill(ctx, deadline) {
		// A length is under 2048, so it starts with a byte that no echo or ring alert holds.
		start := slices.IndexFunc(h.pending, func(b byte) bool { return b < 8 })
		if start < 0 || len(h.pending) < start+2 {
			continue
		}
		end := start + 2 + int(binary.BigEndian.Uint16(h.pending[start:]))
		if len(h.pending) < end+2 {
			continue
		}
		payload, sum := h.pending[start+2:end], h.pending[end:end+2]
		intact = slices.Equal(sum, checksum(payload))
		h.alerted = h.alerted || ringAlert.Match(h.pending[:end+2])
		h.pending = h.pending[end+2:]
		return payload, intact, nil
	}
	return nil, false, err
}

// bars returns the signal's strength, from 0 to 5.
func (h *hayes) bars(ctx context.Context) (int, error) {
	text, err := h.expectOK(ctx, "AT+CSQ", signalWait)
	if err != nil {
		return 0, err
	}
	if digit := signalReply.FindStringSubmatch(text); digit != nil {
		return strconv.Atoi(digit[1])
	}
	return 0, errModemNoisy
}
