package gateway

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"slices"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/gateway/internal/doctor"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
)

// Finding is the outcome of one of Doctor's checks.
type Finding struct {
	// Check is settings, directory, gateway, http, disk, store, clock, font, ocr, pdf, or channels.NAME with perhaps a side.
	Check string
	// Verdict is ok, warning, failed, or untested where only a real message could tell.
	Verdict  string
	Why, Fix message.Phrase
}

// Doctor tries the settings at path, the machine and each channel, whether or
// not the gateway is running, and reports each finding as it comes. It sends
// no message to anyone, and spends no airtime and no money.
func Doctor(ctx context.Context, path string, report func(Finding)) {
	tell := func(findings ...doctor.Finding) {
		for _, f := range findings {
			report(Finding{f.Check, string(f.Verdict), f.Why, f.Fix})
		}
	}
	g, err := Load(path)
	if err != nil {
		tell(doctor.Settings(nil, err)...)
		return
	}
	tell(doctor.Settings(g.Check())...)
	tell(doctor.Directory(g.site.Directory))
	status, locked := g.askDaemon(ctx), doctor.Locked(g.site.Data)
	tell(doctor.Daemon(ctx, g.site, status, locked))
	if secure, err := g.site.HTTPTLS(); err == nil {
		tell(doctor.Pages(g.site.Listen, secure, time.Now()))
	}
	tell(doctor.Clock(g.site.Data, time.Now()), doctor.Disk(g.site.Data))
	misowned, mayOpen := doctor.Owner(g.site.Data)
	if tell(misowned...); mayOpen {
		granted, err := g.Granted(ctx)
		tell(doctor.Accounts(len(slices.DeleteFunc(granted, func(a Access) bool { return a.Token })), err))
	}
	tell(doctor.Font(g.site), doctor.OCR(ctx, g.site.OCR))
	if mayOpen {
		tell(doctor.PDF(ctx, g.site))
	}

	// With a secret missing, which has been reported, a login could only fail and lock the account.
	built, errSecrets := g.site.Channels()
	trials := make([]chan []doctor.Finding, len(built))
	for i, c := range built {
		trials[i] = make(chan []doctor.Finding, 1)
		if errSecrets != nil || c.Host != "" && c.Host != g.site.Host { // another machine's port cannot be tried from here
			close(trials[i])
			continue
		}
		e := channels.Examination{Host: memos{gateway: g, channel: c.Name, mayOpen: mayOpen}, Running: status != nil || locked}
		go func() { trials[i] <- doctor.Channel(ctx, c, g.site.Directory, e) }()
	}
	for i, c := range built {
		if tell(<-trials[i]...); status != nil {
			tell(doctor.Evidence(c.Name, status))
		}
	}
}

// askDaemon returns nil if no gateway answers.
func (g *Gateway) askDaemon(ctx context.Context) (status *view.Status) {
	url, client, err := g.Local()
	if err != nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url+"/api/v1/status", nil)
	if err != nil {
		return nil
	}
	answer, err := client.Do(request)
	if err != nil {
		return nil
	}
	defer func() { _ = answer.Body.Close() }()
	if answer.StatusCode != http.StatusOK || json.NewDecoder(io.LimitReader(answer.Body, 32<<20)).Decode(&status) != nil {
		return nil
	}
	return status
}

// memos shares a channel's state with the gateway. A provider may replace the
// refresh token at each login, and the gateway would be locked out if the new one were lost.
type memos struct {
	channels.Host
	gateway *Gateway
	channel string
	mayOpen bool
}

var errNoMemos = message.Phrase{JA: "OAuth は、一度起動した後にサービスと同じユーザーで試せます", EN: "OAuth can be tried once the gateway has run, and as its user"}

func (m memos) Recall(ctx context.Context, key string) (value string, err error) {
	if !m.mayOpen {
		return "", errNoMemos
	}
	err = m.gateway.withStore(ctx, func(s *store.Store) error {
		value, err = s.Memo(ctx, "channel/"+m.channel+"/"+key)
		return err
	})
	return value, err
}

func (m memos) Remember(ctx context.Context, key, value string) error {
	if !m.mayOpen {
		return errors.ErrUnsupported
	}
	ctx = context.WithoutCancel(ctx)
	return m.gateway.withStore(ctx, func(s *store.Store) error {
		return s.Write(ctx, func(ctx context.Context, tx *store.Tx) error {
			return tx.PutMemo(ctx, "channel/"+m.channel+"/"+key, value)
		})
	})
}
