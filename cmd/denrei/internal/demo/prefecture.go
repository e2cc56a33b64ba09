package demo

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"denrei/cmd/denrei/internal/client"
	"denrei/configs"
	"denrei/gateway"
)

// site is one real gateway, with its own folder, key and listeners.
type site struct {
	id, config string
	http, smtp string
	*client.Client
}

func (s *site) address() string { return "gateway@" + s.id + ".example" }

// prefecture is three gateways, and bodies that have only mail. Headquarters runs the broker.
type prefecture struct {
	hq, city, hospital *site
	post               *postOffice
	token              string
	cutHospitalLine    func()

	running sync.WaitGroup
	stop    context.CancelCauseFunc
}

const settings = `node: %s
region: kochi
directory: ../directory.csv
http: {listen: "%s"}
channels:
  broker: {type: mqtt, %s}
  mail: {type: email, address: %s, listen: "%s", relay: "smtp://%s"}
policy:
  ladder: [broker, mail]
  receipt_within: 2s
  acknowledge_within: {S: 3s}   # 10m by default; shortened for the story
`

// build starts the prefecture in folder. stop is told if a gateway fails.
func (p *prefecture) build(ctx context.Context, folder string) error {
	// Every port is held until all are chosen, so that no two are the same.
	var ports []net.Listener
	for range 9 {
		listener, err := (&net.ListenConfig{}).Listen(ctx, "tcp", "127.0.0.1:0")
		if err != nil {
			return err
		}
		ports = append(ports, listener)
	}
	release := func(i int) string { _ = ports[i].Close(); return ports[i].Addr().String() }
	p.hq, p.city, p.hospital = &site{id: "hq"}, &site{id: "umibe"}, &site{id: "minato"}
	sites, listeners := []*site{p.hq, p.city, p.hospital}, map[string]string{}
	for i, s := range sites {
		s.config, s.http, s.smtp = filepath.Join(folder, s.id, "denrei.yaml"), release(2*i), release(2*i+1)
		listeners[s.address()] = s.smtp
	}
	broker, password := release(6), rand.Text()
	p.post, p.cutHospitalLine = openPostOffice(ports[7], listeners), lay(ctx, ports[8], broker)
	brokerSettings := map[*site]string{
		p.hq:       fmt.Sprintf(`broker: {listen: "%s", users: {umibe: %s, minato: %[2]s}}`, broker, password),
		p.city:     fmt.Sprintf(`url: "tcp://%s", username: umibe, password: %s`, broker, password),
		p.hospital: fmt.Sprintf(`url: "tcp://%s", username: minato, password: %s`, ports[8].Addr(), password),
	}
	for _, s := range sites {
		written := fmt.Sprintf(settings, s.id, s.http, brokerSettings[s], s.address(), s.smtp, p.post.address)
		if err := errors.Join(os.MkdirAll(filepath.Dir(s.config), 0o700), os.WriteFile(s.config, []byte(written), 0o600)); err != nil {
			return err
		}
	}
	if err := exchangeKeys(filepath.Join(folder, "directory.csv"), sites); err != nil {
		return err
	}
	for _, s := range sites {
		if err := p.start(ctx, s); err != nil {
			return err
		}
	}
	return nil
}

// exchangeKeys writes the directory that all share, with each gateway's key and address.
func exchangeKeys(path string, sites []*site) error {
	rows, err := csv.NewReader(bytes.NewReader(configs.ExampleDirectory())).ReadAll()
	if err = errors.Join(err, os.WriteFile(path, configs.ExampleDirectory(), 0o600)); err != nil {
		return err
	}
	email, key := slices.Index(rows[0], "email"), slices.Index(rows[0], "key")
	for _, s := range sites {
		g, err := gateway.Load(s.config)
		if err != nil {
			return err
		}
		row := rows[slices.IndexFunc(rows, func(row []string) bool { return row[0] == s.id })]
		if row[key], err = g.PublicKey(); err != nil {
			return err
		}
		row[email] = s.address() + ";" + row[email]
	}
	var written bytes.Buffer
	return errors.Join(csv.NewWriter(&written).WriteAll(rows), os.WriteFile(path, written.Bytes(), 0o600))
}

func (p *prefecture) start(ctx context.Context, s *site) error {
	g, err := gateway.Load(s.config)
	if err == nil && s == p.hq {
		p.token, err = g.AddToken(ctx, "demo")
	}
	if err != nil {
		return err
	}
	p.running.Go(func() {
		if err := g.Serve(ctx, io.Discard); err != nil {
			p.stop(fmt.Errorf("the gateway of %s: %w", s.id, err))
		}
	})
	return until(ctx, s.id+" to start", func() bool {
		if s.Client, err = client.Local(g); err != nil {
			return false
		}
		return s.channelIs(ctx, "broker", "up")
	})
}

func (p *prefecture) close() {
	p.stop(nil)
	p.running.Wait()
	if p.post != nil {
		_ = p.post.server.Close() // nothing in it is worth keeping
	}
}
