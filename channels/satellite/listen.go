package satellite

import (
	"context"
	"net"
	"sync"
	"time"

	"denrei/channels/fair"
)

// maxConnections is above the number of gateways in a prefecture.
const maxConnections = 512

// startListening binds an address and starts the channel. serve runs for each
// connection, which is closed when it returns or the channel closes.
func (b *base) startListening(address string, serve func(context.Context, net.Conn), loops ...func(context.Context)) error {
	// TCP's own keep-alives would be paid for on a satellite link.
	listener, err := (&net.ListenConfig{KeepAlive: -1}).Listen(context.Background(), "tcp", address)
	if err != nil {
		return err
	}
	listener = fair.Listener(listener, maxConnections)
	err = b.monitor.Start(b.host, append(loops, func(ctx context.Context) {
		var serving sync.WaitGroup
		defer serving.Wait()
		serving.Go(func() {
			<-ctx.Done()
			_ = listener.Close()
		})
		for ctx.Err() == nil {
			conn, err := listener.Accept()
			if err != nil {
				time.Sleep(10 * time.Millisecond) // it is closing
				continue
			}
			serving.Go(func() {
				defer func() { _ = conn.Close() }()
				defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
				serve(ctx, conn)
			})
		}
	})...)
	if err != nil {
		_ = listener.Close()
	}
	return err
}
