// Package carry lets one channel travel as mail on another.
package carry

import (
	"context"

	"denrei/channels"
)

// Passenger is the channel that is carried.
type Passenger struct {
	// Claim, if set, is offered each of the carrier's inputs first.
	Claim func(context.Context, channels.Inbound) (claimed bool, err error)
	// Sending is told whether the carrier can send.
	Sending func(channels.Evidence)
}

// Share returns the channel that the gateway must use in the carrier's place.
func Share(carrier channels.Channel, p Passenger) channels.Channel { return shared{carrier, p} }

type shared struct {
	channels.Channel
	passenger Passenger
}

func (s shared) Open(h channels.Host) error { return s.Channel.Open(host{h, s.passenger}) }

type host struct {
	channels.Host
	passenger Passenger
}

func (h host) Receive(ctx context.Context, in channels.Inbound) error {
	if h.passenger.Claim != nil {
		if claimed, err := h.passenger.Claim(ctx, in); claimed {
			return err
		}
	}
	return h.Host.Receive(ctx, in)
}

func (h host) Report(e channels.Evidence) {
	if h.Host.Report(e); e.Peer == "" && e.Side == channels.Sending {
		h.passenger.Sending(e)
	}
}
