package gateway

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	stdlog "log"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/klauspost/compress/gzhttp"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/rs/zerolog"

	"denrei/channels/fair"
	"denrei/codecs/faximage"
	"denrei/gateway/internal/access"
	"denrei/gateway/internal/api"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/web"
)

const (
	// How long requests and sends that have begun may take to finish at shutdown.
	shutdownGrace  = 3 * time.Second
	maxConnections = 512
)

// Serve runs the gateway until ctx ends, then shuts it down cleanly and
// returns nil. It writes its log to logs, as JSON lines.
func (g *Gateway) Serve(ctx context.Context, logs io.Writer) (err error) {
	level, err := zerolog.ParseLevel(g.site.LogLevel)
	if err != nil {
		return err
	}
	log := zerolog.New(zerolog.SyncWriter(logs)).Level(level).With().Timestamp().Str("node", g.site.Node.ID).Logger()
	channels, errChannels := g.site.Channels()
	secure, errTLS := g.site.HTTPTLS()
	if err := errors.Join(errChannels, errTLS); err != nil {
		return err
	}

	s, err := g.openStore(ctx, log)
	if errors.Is(err, context.Canceled) {
		return nil
	} else if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	if err := g.lockAndShareKeys(context.WithoutCancel(ctx), s, g.site.Node); err != nil {
		return err
	}
	key, errKey := auth.Key(g.site.Data)
	gate, errGate := auth.NewGate(s, g.site.Data)
	if err := errors.Join(errKey, errGate); err != nil {
		return err
	}
	if g.checkKey() != nil { // mail from people still works, so this does not stop the gateway
		log.Warn().Msg("the directory's key for this gateway is not its own; other gateways will refuse its frames")
	}

	listener, err := (&net.ListenConfig{}).Listen(context.WithoutCancel(ctx), "tcp", g.site.Listen)
	if err != nil {
		return fmt.Errorf("http.listen: %w", err)
	}
	defer func() { _ = listener.Close() }() // the server has closed it, unless the engine failed to start
	faximage.KeepEngineIn(g.site.PDFEngine())
	options := engine.Options{Site: g.site, Channels: channels, Key: key, Store: s, Log: log}
	if g.site.DKIM {
		options.LookupTXT = net.DefaultResolver.LookupTXT
	}
	e, err := engine.Start(context.WithoutCancel(ctx), options)
	if err != nil {
		return err
	}
	server := &http.Server{
		Handler: g.handler(ctx, e, gate, log), ErrorLog: stdlog.New(io.Discard, "", 0), MaxHeaderBytes: 4 << 10, // and 4 KiB that net/http adds
		ReadHeaderTimeout: 20 * time.Second, ReadTimeout: 2 * time.Minute, WriteTimeout: 15 * time.Minute, IdleTimeout: 2 * time.Minute,
	}
	limited := fair.Listener(listener, maxConnections)
	if secure != nil {
		limited = tls.NewListener(limited, secure)
	}
	serving, stopAides := context.WithCancel(ctx)
	var aides sync.WaitGroup
	aides.Go(func() { g.followKeys(serving, s, log) })
	aides.Go(func() { restWhenIdle(serving, s) })
	defer aides.Wait()
	defer stopAides()
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(limited) }()
	log.Info().Str("http", g.url()).Int("channels", len(channels)).Msg("serving")

	select {
	case err = <-failed:
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
	defer cancel()
	if server.Shutdown(grace) != nil {
		_ = server.Close() // it only repeats the listener's error
	}
	err = errors.Join(err, e.Stop(grace))
	log.Info().Msg("stopped")
	return err
}

func (g *Gateway) handler(serving context.Context, e *engine.Engine, gate *auth.Gate, log zerolog.Logger) http.Handler {
	mux, office := http.NewServeMux(), access.NewOffice(e, gate, log)
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		if e.Away() != nil { // so that a load balancer passes this process over
			http.Error(w, "the database is away", http.StatusServiceUnavailable)
			return
		}
		_, _ = io.WriteString(w, "ok\n")
	})
	mux.Handle("GET /metrics", promhttp.HandlerFor(e.Metrics(), promhttp.HandlerOpts{MaxRequestsInFlight: 2}))
	mux.Handle("/api/v1/", api.New(office, log))
	mux.Handle("/", web.New(serving, office, g.site.Node.ID, log))
	compressed := gzhttp.GzipHandler(bodiesInTurn(mux))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self'; img-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "same-origin")
		w.Header().Set("Cache-Control", "no-store")
		compressed.ServeHTTP(w, r)
	})
}

// url is where the gateway's own machine reaches it.
func (g *Gateway) url() string {
	host, port, _ := net.SplitHostPort(g.site.Listen) // checked by Load
	if net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	if g.site.ServesTLS {
		return "https://" + net.JoinHostPort(host, port)
	}
	return "http://" + net.JoinHostPort(host, port)
}

// Local returns how a program on the same machine reaches the running daemon.
// The client adds the token that the daemon leaves in its data folder.
func (g *Gateway) Local() (url string, client *http.Client, err error) {
	token, err := auth.LocalToken(g.site.Data)
	if err != nil {
		return "", nil, err
	}
	secure, err := g.site.HTTPTLS()
	transport := &http.Transport{DisableKeepAlives: true}
	if secure != nil && err == nil {
		// Trust exactly the daemon's own certificate, under a name that it bears.
		own, roots := secure.Certificates[0].Leaf, x509.NewCertPool()
		roots.AddCert(own)
		transport.TLSClientConfig = &tls.Config{MinVersion: tls.VersionTLS12, RootCAs: roots}
		if len(own.DNSNames) > 0 {
			transport.TLSClientConfig.ServerName = strings.Replace(own.DNSNames[0], "*", "any", 1)
		} else if len(own.IPAddresses) > 0 {
			transport.TLSClientConfig.ServerName = own.IPAddresses[0].String()
		}
	}
	return g.url(), &http.Client{Transport: bearer{token, transport}, Timeout: time.Minute}, err
}

type bearer struct {
	token string
	next  http.RoundTripper
}

func (b bearer) RoundTrip(r *http.Request) (*http.Response, error) {
	r = r.Clone(r.Context())
	r.Header.Set("Authorization", "Bearer "+b.token)
	return b.next.RoundTrip(r)
}
