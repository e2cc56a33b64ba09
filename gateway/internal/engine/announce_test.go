package engine_test

import (
	"context"
	"database/sql"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"denrei/channels"
	"denrei/gateway/internal/store"
)

func TestEventsBackOffAndOutliveAnOutage(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.gateways["hq"].channels = []string{"events"}
		hq, started, tries := p.start("hq"), time.Now(), make(chan time.Duration, 200)
		p.setFate(func(context.Context, sending) error {
			tries <- time.Since(started)
			return channels.Failure(channels.Unreachable, "不在", "away")
		})
		m := hq.submit(map[string]string{"text": "連絡"})
		wait(100 * time.Second)
		var times []time.Duration
		for len(tries) > 0 {
			times = append(times, <-tries)
		}
		want(t, "the tries", fmt.Sprint(times), "[0s 1s 3s 7s 15s 31s 1m1s 1m31s]")
		hq.stop()
		p.setFate(nil)
		p.start("hq")
		has(t, p.lastLetter("events").Letter.Text, m.ID.String())
	}, "hq")
}

func TestAnEventRefusedForGoodHoldsUpNoOther(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.gateways["hq"].channels = []string{"events"}
		hq := p.start("hq")
		p.setFate(func(_ context.Context, s sending) error {
			if strings.Contains(s.Letter.Text, "unwanted") {
				return channels.Failure(channels.Rejected, "HTTP 422", "HTTP 422")
			}
			return nil
		})
		refused, later := hq.submit(map[string]string{"text": "一", "key": "unwanted"}), hq.submit(map[string]string{"text": "二"})
		has(t, p.lastLetter("events").Letter.Text, later.ID.String())
		wait(time.Minute)
		has(t, hq.story(refused.ID), "HTTP 422")
		want(t, "lines about it", strings.Count(hq.story(refused.ID), `"unannounced"`), 1)
	}, "hq")
}

func TestTheEventOfADamagedMessageHoldsUpNoOther(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.gateways["hq"].channels = []string{"events"}
		hq := p.start("hq")
		p.setFate(func(context.Context, sending) error { return channels.Failure(channels.Unreachable, "不在", "away") })
		damaged, later := hq.submit(map[string]string{"text": "一"}), hq.submit(map[string]string{"text": "二"})
		db := must(sql.Open("sqlite", filepath.Join(p.folder, "hq", store.Files()[0])))
		must(db.ExecContext(t.Context(), `UPDATE messages SET record = '{' WHERE id = $1`, damaged.ID.String()))
		want(t, "error", db.Close(), nil)
		p.setFate(nil)
		wait(time.Minute)
		has(t, p.lastLetter("events").Letter.Text, later.ID.String())
	}, "hq")
}
