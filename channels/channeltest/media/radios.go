package media

import (
	"bytes"
	"fmt"
	"strings"
	"sync/atomic"
	"time"
)

// TNC adds a KISS modem that behaves as Direwolf does by default.
func (a *Air) TNC() *Radio {
	escape := strings.NewReplacer("\xc0", "\xdb\xdc", "\xdb", "\xdb\xdd")
	r := a.join(func(r *Radio, frame []byte) { r.say("\xc0\x00" + escape.Replace(string(frame)) + "\xc0") })
	queue := make(chan []byte, 100) // past that, it drops frames and says nothing
	var txDelay atomic.Int64
	txDelay.Store(int64(3 * a.options.Slot))
	go func() {
		unescape := strings.NewReplacer("\xdb\xdc", "\xc0", "\xdb\xdd", "\xdb")
		for a.ctx.Err() == nil {
			// Each frame needs an opening delimiter of its own, and text outside one is answered.
			if outside := r.readThrough(0xc0); bytes.Contains(outside, []byte("\r")) {
				r.say("\r\ncmd:")
			}
			frame := r.readThrough(0xc0)
			for len(frame) == 1 {
				frame = r.readThrough(0xc0)
			}
			frame = []byte(unescape.Replace(string(bytes.TrimSuffix(frame, []byte{0xc0}))))
			switch {
			case len(frame) == 2 && frame[0] == 1:
				txDelay.Store(int64(frame[1]) * int64(10*time.Millisecond))
			case len(frame) > 15 && frame[0] == 0:
				select {
				case queue <- frame[1:]:
				default:
				}
			}
		}
	}()
	go func() {
		for {
			select {
			case <-a.ctx.Done():
				return
			case frame := <-queue:
				r.transmitFrames(frame, queue, time.Duration(txDelay.Load()))
			}
		}
	}()
	return r
}

func (r *Radio) transmitFrames(frame []byte, queue chan []byte, txDelay time.Duration) {
	const persistence = 0.25
	a := r.air
	for sleep(a.ctx, a.options.Slot) && (r.senses() || r.access.Float64() >= persistence) {
		continue
	}
	defer r.key()()
	sleep(a.ctx, txDelay)
	r.send(frame, hdlcBits(frame))
	for !a.options.Unbundled && len(queue) > 0 {
		frame = <-queue
		r.send(frame, hdlcBits(frame))
	}
	sleep(a.ctx, a.options.Slot) // the tail
}

// hdlcBits counts a frame's bits with its CRC, a flag, and a zero after each five ones.
func hdlcBits(frame []byte) int {
	bits, ones := 8*(len(frame)+3), 0
	for _, b := range frame {
		for i := range 8 {
			if ones++; b>>i&1 == 0 {
				ones = 0
			} else if ones == 5 {
				bits, ones = bits+1, 0
			}
		}
	}
	return bits
}

// sendLoRa transmits one packet, unless the frequency is still busy after so many looks.
func (r *Radio) sendLoRa(packet []byte, looks int) bool {
	const preambleAndHeader = 23
	for ; r.senses(); looks-- {
		if looks <= 1 || !sleep(r.ctx, r.air.options.Slot+time.Duration(r.access.Int64N(int64(4*r.air.options.Slot)+1))) {
			return false
		}
	}
	defer r.key()()
	r.send(packet, 8*(len(packet)+preambleAndHeader))
	return true
}

// E220 adds a transparent modem that cuts its input into sub-packets of 200
// bytes and appends a signal byte to each that it hears. In fixed mode it takes
// the first three bytes of each write for an address and a channel.
func (a *Air) E220(fixed bool) *Radio {
	r := a.join(func(r *Radio, packet []byte) { r.say(string(packet) + "\xa7") })
	go func() {
		const subPacket, patient = 200, 1000
		for a.ctx.Err() == nil {
			data := r.take(forever)
			if fixed {
				data = data[min(3, len(data)):]
			}
			for ; len(data) > 0; data = data[min(subPacket, len(data)):] {
				r.sendLoRa(data[:min(subPacket, len(data))], patient)
			}
		}
	}()
	return r
}

// ES920 adds a module that answers each packet of up to 50 bytes with OK, or
// with NG if it is too long or the frequency is busy. It puts header before what it hears.
func (a *Air) ES920(ascii bool, header string) *Radio {
	tell := func(r *Radio, words string) {
		if ascii {
			r.say(words + "\r\n")
		} else {
			r.say(string([]byte{byte(len(words) & 0xff)}) + words)
		}
	}
	r := a.join(func(r *Radio, packet []byte) { tell(r, header+string(packet)) })
	go func() {
		for a.ctx.Err() == nil {
			var packet []byte
			most := 50
			if ascii {
				packet, most = bytes.TrimSuffix(r.readThrough('\n'), []byte("\r\n")), 48
			} else if packet = r.read(forever, func(data []byte) int { return 1 + int(data[0]) }); packet != nil {
				packet = packet[1:]
			}
			// What each number means is not documented; these two are our own choice.
			const tooLong, busy = 100, 102
			switch {
			case len(packet) == 0:
			case len(packet) > most:
				tell(r, fmt.Sprint("NG ", tooLong))
			case !r.sendLoRa(packet, 1):
				tell(r, fmt.Sprint("NG ", busy))
			default:
				tell(r, "OK")
			}
		}
	}()
	return r
}
