package main

import (
	"context"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"denrei/codecs/message"
	"denrei/gateway"
)

func (a *app) purgeCommand() *cobra.Command {
	var days uint16
	var yes bool
	c := a.siteCommand("purge --days N", "保存期間を過ぎた個人情報を消去する / Remove personal details after a retention period", cobra.NoArgs, func(ctx context.Context, g *gateway.Gateway, _ []string) error {
		run := g.PlanPurge
		if yes {
			run = g.Purge
		}
		purged, err := ticking(a, func(p gateway.Progress) (gateway.Purged, error) {
			return run(ctx, time.Now().AddDate(0, 0, -int(days)), p)
		})
		if err != nil {
			return err
		}
		return showValue(a, purged, func(p gateway.Purged) []string { return describePurge(p, yes) })
	})
	c.Flags().Uint16Var(&days, "days", 0, "保存期間。最後の動きからの日数 / the retention period, in days since a message's last event")
	c.Flags().BoolVar(&yes, "yes", false, "実行する。なければ件数を示すだけ / do it; without this it only says what it would do")
	_ = c.MarkFlagRequired("days") // it is defined above
	return a.withJSON(c)
}

func describePurge(p gateway.Purged, done bool) []string {
	before := p.Before.In(message.Japan).Format("2006-01-02 15:04")
	lead := message.Phrasef("%s より前に終わったものから、氏名・自由記述・原本・添付を消去します。数は残します", "names, free text, originals and attachments would go from what ended before %s; counts stay", before)
	last := message.Phrase{JA: "まだ何も消していません。--yes で実行します。元には戻せません", EN: "nothing has been removed; --yes does it, for good"}
	if done {
		lead = message.Phrasef("%s より前に終わったものの個人情報を消去しました", "purged the personal details of what ended before %s", before)
		last = message.Phrase{JA: "以前のバックアップ、メールボックス、他のゲートウェイ、PostgreSQL のログ（WAL）は対象外です", EN: "earlier backups, mailboxes, other gateways and PostgreSQL's write-ahead log are beyond its reach"}
	}
	lines := []string{lead.String(), "  " + p.Phrase().String()}
	if n := len(p.Spared); n > 0 {
		const mostListed = 20
		lines = append(lines, message.Phrasef("終わっていない %s 件は残します。denrei ack ID --done で閉じられます", "%s that are still open are spared; denrei ack ID --done closes one", strconv.Itoa(n)).String())
		for _, id := range p.Spared[:min(n, mostListed)] {
			lines = append(lines, "  "+id.String())
		}
	}
	for _, folder := range p.Untouched {
		lines = append(lines, "注意 / warning: "+message.Phrasef("%s はデータの写しで、対象外です。手で消してください", "%s is a copy of the data that purge leaves alone; delete it by hand", folder).String())
	}
	return append(lines, last.String())
}
