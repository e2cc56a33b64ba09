package media

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Unit is an Iridium 9603. It echoes whatever it is told, keeps its outgoing
// buffer after sending it, and rings in the middle of its replies.
type Unit struct {
	*Device
	network *Iridium
	imei    string

	mu                 sync.Mutex
	mailbox            [][]byte
	outgoing, incoming []byte
	number             int
	script             []Session
	bars               int
	alerts, deaf       bool
	busy, ringDue      bool
}

// Session is how one satellite session is to go.
type Session struct {
	Status int
	// Arrives delivers the message even though Status is a failure.
	Arrives bool
}

// Unit adds a modem with a full signal.
func (n *Iridium) Unit(imei string) *Unit {
	u := &Unit{Device: newDevice(n.ctx), network: n, imei: imei, bars: 5}
	n.mu.Lock()
	defer n.mu.Unlock()
	n.units[imei] = u
	go func() {
		for n.ctx.Err() == nil {
			line := string(u.readThrough('\r'))
			if start := strings.Index(line, "AT"); start >= 0 {
				u.say(line)
				u.obey(strings.TrimSpace(line[start:]))
			}
		}
	}()
	return u
}

// Script sets how the next sessions go. Those after them succeed.
func (u *Unit) Script(sessions ...Session) { u.with(func() { u.script = sessions }) }

// SetSignal sets the signal, from 0 to 5. With none, there is no network.
func (u *Unit) SetSignal(bars int) { u.with(func() { u.bars = bars }) }

// MissRings makes the modem miss its ring alerts.
func (u *Unit) MissRings() { u.with(func() { u.deaf = true }) }

// Mailbox lists what waits for the unit at Iridium.
func (u *Unit) Mailbox() (waiting [][]byte) {
	u.with(func() { waiting = slices.Clone(u.mailbox) })
	return waiting
}

func (u *Unit) with(f func()) {
	u.mu.Lock()
	defer u.mu.Unlock()
	f()
}

func (u *Unit) ring() {
	if u.ringDue = u.busy; !u.busy {
		u.say("\r\nSBDRING\r\n")
	}
}

func (u *Unit) obey(command string) {
	u.with(func() { u.busy = true })
	var reply string
	switch {
	case strings.HasPrefix(command, "AT+SBDWB="):
		reply = u.write(strings.TrimPrefix(command, "AT+SBDWB="))
	case command == "AT+SBDIX":
		sleep(u.ctx, u.network.session)
		u.with(func() { reply = u.exchange() })
	case command == "AT+CSQ":
		sleep(u.ctx, u.network.session/4)
		u.with(func() { reply = fmt.Sprintf("\r\n+CSQ:%d\r\n\r\nOK\r\n", u.bars) })
	default:
		u.with(func() { reply = u.answer(command) })
	}
	u.with(func() {
		if u.ringDue {
			cut := min(9, len(reply)-len("\r\nOK\r\n"))
			reply = reply[:cut] + "SBDRING\r\n" + reply[cut:]
		}
		u.busy, u.ringDue = false, false
		u.say(reply)
	})
}

func sum(payload []byte) string {
	total := 0
	for _, b := range payload {
		total += int(b)
	}
	return string([]byte{byte(total >> 8 & 0xff), byte(total & 0xff)})
}

func (u *Unit) answer(command string) string {
	const ok = "\r\nOK\r\n"
	switch command {
	case "AT", "ATV1", "ATE0", "AT&D0", "AT&K0":
		return ok
	case "AT+SBDMTA=1":
		u.alerts = true
		return ok
	case "AT+SBDD0":
		u.outgoing = nil
		return "\r\n0\r\n" + ok
	case "AT+SBDD1":
		u.incoming = nil
		return "\r\n0\r\n" + ok
	case "AT+SBDRB":
		return string([]byte{byte(len(u.incoming) >> 8 & 0xff), byte(len(u.incoming) & 0xff)}) + string(u.incoming) + sum(u.incoming) + ok
	case "AT-MSSTM":
		if u.bars == 0 {
			return "\r\n-MSSTM: no network service\r\n" + ok
		}
		return "\r\n-MSSTM: 1a2b3c4d\r\n" + ok
	}
	return "\r\nERROR\r\n"
}

func (u *Unit) write(length string) string {
	status := 3
	if size, _ := strconv.Atoi(length); size >= 1 && size <= 340 {
		u.say("\r\nREADY\r\n")
		switch data := u.read(time.Minute, func([]byte) int { return size + 2 }); {
		case data == nil:
			status = 1
		case string(data[size:]) != sum(data[:size]):
			status = 2
		default:
			status = 0
			u.with(func() { u.outgoing = data[:size] })
		}
	}
	return fmt.Sprintf("\r\n%d\r\n\r\nOK\r\n", status)
}

func (u *Unit) exchange() string {
	const noNetwork, lastSuccess = 32, 4
	var s Session
	if u.bars == 0 {
		s.Status = noNetwork
	} else if len(u.script) > 0 {
		s, u.script = u.script[0], u.script[1:]
	}
	if s.Status <= lastSuccess || s.Arrives {
		u.number++
		u.network.Originate(Burst{u.imei, u.number, u.outgoing})
	}
	received := 2
	if u.incoming = nil; s.Status <= lastSuccess {
		if received = min(len(u.mailbox), 1); received == 1 {
			u.incoming, u.mailbox = u.mailbox[0], u.mailbox[1:]
		}
	}
	return fmt.Sprintf("\r\n+SBDIX: %d, %d, %d, -1, %d, %d\r\n\r\nOK\r\n", s.Status, u.number, received, len(u.incoming), len(u.mailbox))
}
