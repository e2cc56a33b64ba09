package demo

import (
	"context"
	"io"
	"net"
)

// lay joins a listener to a server, like a cable that can be cut. Cutting it
// closes every connection on it.
func lay(ctx context.Context, listener net.Listener, server string) (cut func()) {
	ctx, cut = context.WithCancel(ctx)
	context.AfterFunc(ctx, func() { _ = listener.Close() })
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			go splice(ctx, near, server)
		}
	}()
	return cut
}

func splice(ctx context.Context, near net.Conn, server string) {
	defer func() { _ = near.Close() }()
	far, err := (&net.Dialer{}).DialContext(ctx, "tcp", server)
	if err != nil {
		return
	}
	defer func() { _ = far.Close() }()
	ctx, ended := context.WithCancel(ctx)
	defer ended()
	go func() { _, _ = io.Copy(far, near); ended() }()
	go func() { _, _ = io.Copy(near, far); ended() }()
	<-ctx.Done()
}
