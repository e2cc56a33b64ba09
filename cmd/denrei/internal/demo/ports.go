package demo

import (
	"context"
	"net"
)

// ports are all held until all are chosen, so that no two are the same.
type ports []net.Listener

func reserve(ctx context.Context, n int) (*ports, error) {
	var held ports
	for range n {
		listener, err := (&net.ListenConfig{}).Listen(ctx, "tcp", "127.0.0.1:0")
		if err != nil {
			return nil, err
		}
		held = append(held, listener)
	}
	return &held, nil
}

func (p *ports) take() net.Listener {
	listener := (*p)[0]
	*p = (*p)[1:]
	return listener
}

// release frees an address for a gateway to bind.
func (p *ports) release() string {
	return p.serve(func(listener net.Listener) { _ = listener.Close() })
}

func (p *ports) serve(server func(net.Listener)) (address string) {
	listener := p.take()
	server(listener)
	return listener.Addr().String()
}
