package radio

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	addressSize = 7
	ax25Header  = 2*addressSize + 2
	controlUI   = 0x03
	pollBit     = 0x10
	noLayer3    = 0xf0
	// unnamed stands in the address of a station that has no call sign.
	unnamed = "DENREI"
)

type callSign struct {
	base string
	ssid byte
}

var callSignPattern = regexp.MustCompile(`^([A-Z0-9]{1,6})(?:-(\d|1[0-5]))?$`)

func readCallSign(written string) (callSign, bool) {
	parts := callSignPattern.FindStringSubmatch(strings.ToUpper(written))
	if parts == nil {
		return callSign{base: unnamed}, false
	}
	ssid, _ := strconv.ParseUint(parts[2], 10, 8) // none is 0
	return callSign{parts[1], byte(ssid)}, true
}

func (c callSign) String() string {
	if c.ssid == 0 {
		return c.base
	}
	return c.base + "-" + strconv.Itoa(int(c.ssid))
}

// address is the call sign shifted left, then the SSID between the reserved bits and flags.
func (c callSign) address(flags byte) []byte {
	address := []byte((c.base + "      ")[:addressSize-1])
	for i := range address {
		address[i] <<= 1
	}
	return append(address, 0x60|c.ssid<<1|flags)
}

// uiFrame is a command frame with no digipeater.
func uiFrame(from, to callSign, information []byte) []byte {
	const command, last = 0x80, 0x01
	return slices.Concat(to.address(command), from.address(last), []byte{controlUI, noLayer3}, information)
}

// readFrame returns the source of any AX.25 frame, and its information if it is a plain UI frame.
func readFrame(frame []byte) (from callSign, information []byte, ok bool) {
	const mostAddresses = 10
	for n := 0; n < mostAddresses && len(frame) > addressSize; n++ {
		letters := make([]byte, addressSize-1)
		for i := range letters {
			letters[i] = frame[i] >> 1
		}
		call, valid := readCallSign(strings.TrimRight(string(letters), " "))
		flags := frame[addressSize-1]
		if frame = frame[addressSize:]; n == 1 {
			from = callSign{call.base, flags >> 1 & 0x0f}
		}
		switch isLast := flags&1 != 0; {
		case !valid, isLast && n == 0:
			return from, nil, false
		case isLast && len(frame) >= 2 && frame[0]&^pollBit == controlUI && frame[1] == noLayer3:
			return from, frame[2:], true
		case isLast:
			return from, nil, true
		}
	}
	return from, nil, false
}
