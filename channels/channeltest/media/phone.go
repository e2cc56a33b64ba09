package media

import (
	"context"
	"slices"
	"strings"
	"sync"
	"time"
)

// ExchangeOptions describes a satellite telephone network.
type ExchangeOptions struct {
	Bitrate int
	// SetUp is from dialling to ringing, Delay the one-way latency, and Guard the silence around +++.
	SetUp, Delay, Guard time.Duration
}

// Exchange connects data calls between its phones.
type Exchange struct {
	ctx     context.Context
	options ExchangeOptions

	mu     sync.Mutex
	phones map[string]*Phone
	calls  []*call
}

// Phone is a satellite phone on a three-wire cable: a dropped call shows only
// as NO CARRIER in the data, and the speed after CONNECT is not the call's.
type Phone struct {
	*Device
	exchange *Exchange
	// These are the exchange's to guard.
	call     *call
	away     bool
	escaped  bool
	dialling bool
}

type call struct {
	ends             [2]*Phone
	lines            [2]chan []byte
	connected, ended time.Time
	ctx              context.Context
	stop             context.CancelFunc
}

// NewExchange returns a network whose phones run until ctx ends.
func NewExchange(ctx context.Context, o ExchangeOptions) *Exchange {
	return &Exchange{ctx: ctx, options: o, phones: map[string]*Phone{}}
}

func (e *Exchange) with(f func()) {
	e.mu.Lock()
	defer e.mu.Unlock()
	f()
}

// Calls returns how long each connected call has lasted, and whether one is still up.
func (e *Exchange) Calls() (lengths []time.Duration, up bool) {
	e.with(func() {
		for _, c := range e.calls {
			end := c.ended
			if end.IsZero() {
				end, up = time.Now(), true
			}
			lengths = append(lengths, end.Sub(c.connected))
		}
	})
	return lengths, up
}

// Drop cuts every call, as a satellite that sets does.
func (e *Exchange) Drop() {
	e.with(func() {
		for _, c := range e.calls {
			c.end(nil)
		}
	})
}

// end tells both phones but the one that hung up.
func (c *call) end(by *Phone) {
	if c.ended.IsZero() {
		c.ended = time.Now()
		c.stop()
		for _, p := range c.ends {
			if p.call, p.escaped = nil, false; p != by {
				p.say("\r\nNO CARRIER\r\n")
			}
		}
	}
}

// Phone adds a phone that is on the network.
func (e *Exchange) Phone(number string) *Phone {
	p := &Phone{Device: newDevice(e.ctx), exchange: e}
	e.with(func() { e.phones[number] = p })
	go p.run()
	return p
}

// SetAway takes the phone off the network, or puts it back.
func (p *Phone) SetAway(away bool) { p.exchange.with(func() { p.away = away }) }

func (p *Phone) run() {
	e, echo, line := p.exchange, true, ""
	for last := time.Now(); e.ctx.Err() == nil; last = time.Now() {
		data := p.take(forever)
		var c *call
		e.with(func() {
			if p.call != nil && !p.call.connected.IsZero() && !p.escaped {
				c = p.call
			}
		})
		if c != nil {
			p.online(c, data, time.Since(last))
			continue
		}
		if line += string(data); echo {
			p.say(string(data))
		}
		for {
			command, rest, ended := strings.Cut(line, "\r")
			if !ended {
				break
			}
			line = rest
			if start := strings.Index(command, "AT"); start >= 0 {
				command = command[start:]
				echo = echo && command != "ATE0"
				p.obey(command)
			}
		}
	}
}

func (p *Phone) online(c *call, data []byte, silence time.Duration) {
	if guard := p.exchange.options.Guard; string(data) == "+++" && silence >= guard {
		if p.pending = p.take(guard); len(p.pending) == 0 {
			p.exchange.with(func() { p.escaped = p.call != nil })
			p.say("\r\nOK\r\n")
			return
		}
	}
	select {
	case c.lines[slices.Index(c.ends[:], p)] <- data:
	default:
	}
}

func (p *Phone) obey(command string) {
	e, reply := p.exchange, "OK"
	if number, dials := strings.CutPrefix(command, "ATD"); dials {
		p.dial(number)
		return
	}
	e.with(func() {
		switch {
		case command == "AT+CREG?" && p.away:
			reply = "+CREG:000,002\r\n\r\nOK"
		case command == "AT+CREG?":
			reply = "+CREG:000,001\r\n\r\nOK"
		case command == "ATH" && p.call != nil:
			p.call.end(p)
		case command == "ATA" && p.call != nil:
			e.connect(p.call)
			return
		case command == "ATA":
			reply = "NO CARRIER"
		case !slices.Contains([]string{"AT", "ATH", "ATV1", "ATE0", "AT&D0", "AT&K0", "AT+CBST=71,0,1"}, command):
			reply = "ERROR"
		}
		p.say("\r\n" + reply + "\r\n")
	})
}

func (p *Phone) dial(number string) {
	e := p.exchange
	e.with(func() { p.dialling = true })
	sleep(e.ctx, e.options.SetUp)
	e.with(func() {
		far := e.phones[number]
		switch p.dialling = false; {
		case p.away || far == nil || far.away:
			p.say("\r\nNO CARRIER\r\n")
		case far.call != nil || far.dialling:
			p.say("\r\nBUSY\r\n")
		default:
			c := &call{ends: [2]*Phone{p, far}, lines: [2]chan []byte{make(chan []byte, 256), make(chan []byte, 256)}}
			c.ctx, c.stop = context.WithCancel(e.ctx)
			p.call, far.call = c, c
			go e.ring(c)
		}
	})
}

func (e *Exchange) ring(c *call) {
	const rings = 20
	for n, waiting := 0, true; waiting; n++ {
		e.with(func() {
			switch waiting = c.connected.IsZero() && c.ended.IsZero(); {
			case waiting && n == rings:
				c.ends[0].say("\r\nNO ANSWER\r\n")
				c.end(c.ends[0])
			case waiting:
				c.ends[1].say("\r\nRING\r\n")
			}
		})
		waiting = waiting && sleep(c.ctx, max(e.options.SetUp/4, 100*time.Millisecond))
	}
}

func (e *Exchange) connect(c *call) {
	c.connected, e.calls = time.Now(), append(e.calls, c)
	for i, p := range c.ends {
		p.say("\r\nCONNECT 19200\r\n")
		go e.carry(c, c.lines[i], c.ends[1-i])
	}
}

// carry passes bytes on in small pieces, so that a drop falls inside a packet.
func (e *Exchange) carry(c *call, line chan []byte, to *Phone) {
	type piece struct {
		due  time.Time
		data []byte
	}
	inFlight := make(chan piece, 4096)
	go func() {
		for p := range inFlight {
			if sleep(c.ctx, time.Until(p.due)) {
				e.with(func() {
					if to.call == c && !to.escaped {
						to.say(string(p.data))
					}
				})
			}
		}
	}()
	defer close(inFlight)
	for {
		select {
		case <-c.ctx.Done():
			return
		case data := <-line:
			for chunk := range slices.Chunk(data, 64) {
				sleep(c.ctx, time.Duration(8*len(chunk))*time.Second/time.Duration(e.options.Bitrate))
				inFlight <- piece{time.Now().Add(e.options.Delay), chunk}
			}
		}
	}
}
