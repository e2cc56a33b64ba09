package demo

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"denrei/channels/channeltest/media"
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

// prefecture is three gateways, and bodies that have only mail. Headquarters
// runs the broker. The radios and the satellite are simulated.
type prefecture struct {
	hq, city, hospital *site
	post               *postOffice
	air                *media.Air
	token, password    string
	// cut takes away one of the hospital's channels, by its name.
	cut map[string]func()

	running sync.WaitGroup
	stop    context.CancelCauseFunc
}

const settings = `node: %s
region: kochi
directory: ../directory.csv
http: {listen: "%s"}
channels:                       # tried in this order
  broker: {type: mqtt, %s}
  mail: {type: email, address: %s, listen: "%s", relay: "smtp://%s"}
  %s
policy:
  receipt_within: 2s
  acknowledge_within: {S: 3s}   # 10m by default; shortened for the story
`

// build starts the prefecture in folder. stop is told if a gateway fails.
func (p *prefecture) build(ctx context.Context, folder string) error {
	ports, err := reserve(ctx, 16)
	if err != nil {
		return err
	}
	p.hq, p.city, p.hospital, p.cut = &site{id: "hq"}, &site{id: "umibe"}, &site{id: "minato"}, map[string]func(){}
	sites, listeners := []*site{p.hq, p.city, p.hospital}, map[string]string{}
	for _, s := range sites {
		s.config, s.http, s.smtp = filepath.Join(folder, s.id, "denrei.yaml"), ports.release(), ports.release()
		listeners[s.address()] = s.smtp
	}
	p.post = openPostOffice(ports.take(), listeners)
	throughCable := func(channel, server string) string {
		listener := ports.take()
		p.cut[channel] = lay(ctx, listener, server)
		return listener.Addr().String()
	}
	broker, password, directIP := ports.release(), rand.Text(), ports.release()
	p.air = media.NewAir(ctx, media.AirOptions{Bitrate: 1200, Slot: 100 * time.Millisecond})
	sky := media.NewIridium(ctx, 500*time.Millisecond, media.DirectIP(ctx, directIP))
	const radio = `vhf: {type: radio, port: "tcp://%s", bitrate: 1200, peers: [%s], probe: off}`
	for s, own := range map[*site]struct{ broker, relay, others string }{
		p.hq: {
			fmt.Sprintf(`broker: {listen: "%s", users: {umibe: %s, minato: %[2]s}}`, broker, password), p.post.address,
			fmt.Sprintf(`iridium: {type: satellite, mode: directip, listen: "%s", gateway: "%s"}`, directIP, ports.serve(sky.ServeDirectIP)),
		},
		p.city: {
			fmt.Sprintf(`url: "tcp://%s", username: umibe, password: %s`, broker, password), p.post.address,
			fmt.Sprintf(radio, ports.serve(p.air.TNC().Serve), "minato"),
		},
		p.hospital: {
			fmt.Sprintf(`url: "tcp://%s", username: minato, password: %s`, throughCable("broker", broker), password), throughCable("mail", p.post.address),
			fmt.Sprintf(radio+"\n  "+`iridium: {type: satellite, mode: sbd, port: "tcp://%s", daily: {messages: 100}}`,
				throughCable("vhf", ports.serve(p.air.TNC().Serve)), "umibe", ports.serve(sky.Unit(hospitalIMEI).Serve)),
		},
	} {
		written := fmt.Sprintf(settings, s.id, s.http, own.broker, s.address(), s.smtp, own.relay, own.others)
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

// hospitalIMEI is the one in the example directory.
const hospitalIMEI = "300000000000001"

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
		var errAccount error
		p.password, errAccount = g.Grant(ctx, gateway.Access{Name: "demo", Role: "administrator"}, "")
		p.token, err = g.AddToken(ctx, "demo-api")
		err = errors.Join(err, errAccount)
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
