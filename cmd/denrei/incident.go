package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"denrei/cmd/denrei/internal/client"
	"denrei/codecs/message"
)

func (a *app) incidentCommand() *cobra.Command {
	incident := a.remoteCommand("incident", "災害対応の開始・フェーズ・終了 / Show, open, change and close incidents", cobra.NoArgs, func(ctx context.Context, daemon *client.Client, _ []string) error {
		all, err := daemon.Get(ctx, "/incidents")
		if err != nil {
			return err
		}
		return show(a, all, func(list client.Incidents) (lines []string) {
			for _, i := range list.Incidents {
				lines = append(lines, incidentLine(i))
			}
			if len(lines) == 0 {
				return []string{"災害対応はまだありません / there has been no incident"}
			}
			return lines
		})
	})
	var order client.IncidentOrder
	change := func(use, short, route string, args cobra.PositionalArgs, argument *string) *cobra.Command {
		c := a.remoteCommand(use, short, args, func(ctx context.Context, daemon *client.Client, args []string) error {
			if len(args) > 0 {
				*argument = args[0]
			}
			changed, err := daemon.Post(ctx, route, order)
			if err != nil {
				return err
			}
			return show(a, changed, func(i client.Incident) []string { return []string{incidentLine(i)} })
		})
		c.Flags().BoolVar(&order.Drill, "drill", false, "訓練 / the drill, not the real incident")
		return c
	}
	open := change("open [NAME]", "開始し、全医療機関に状況報告を求める / Open one, and call the roll", "/incidents", cobra.MaximumNArgs(1), &order.Name)
	open.Flags().StringVar(&order.Phase, "phase", "", "最初のフェーズ / the phase to start in")
	incident.AddCommand(open,
		change("phase PHASE", "フェーズを変える / Change the phase", "/incidents/current/phase", cobra.ExactArgs(1), &order.Phase),
		change("call", "もう一度、状況報告を求める / Call the roll again", "/incidents/current/call", cobra.NoArgs, nil),
		change("close", "終了する / Close it", "/incidents/current/close", cobra.NoArgs, nil),
		a.remoteCommand("bulletin FILE", "気象庁の地震情報（XML）を渡す / Give it a JMA earthquake bulletin", cobra.ExactArgs(1), a.bulletin))
	return incident
}

func (a *app) bulletin(ctx context.Context, daemon *client.Client, args []string) error {
	file, err := a.readInput(args[0])
	if err != nil {
		return err
	}
	result, err := daemon.Upload(ctx, "/bulletins", file)
	if err != nil {
		return err
	}
	return show(a, result, func(b client.Bulletin) []string {
		lines := []string{message.Phrase{JA: b.Reason, EN: b.ReasonEN}.String()}
		if b.Incident != nil {
			lines = append(lines, incidentLine(*b.Incident))
		}
		return lines
	})
}

func drillMark(drill bool) string { return map[bool]string{true: "【訓練】"}[drill] }

func incidentLine(i client.Incident) string {
	standing := strings.TrimSpace("対応中 / open " + i.PhaseName)
	if !i.ClosedAt.IsZero() {
		standing = clock(i.ClosedAt) + " 終了 / closed"
	}
	return fmt.Sprintf("%s%s  %s～ [%s]", drillMark(i.Drill), i.Name, clock(i.OpenedAt), standing)
}

func (a *app) pictureCommand() *cobra.Command {
	var drill bool
	c := a.remoteCommand("picture", "医療機関の状況を階層ごとに示す / Show how the facilities stand, by tier", cobra.NoArgs, func(ctx context.Context, daemon *client.Client, _ []string) error {
		picture, err := daemon.Get(ctx, "/picture?drill="+strconv.FormatBool(drill))
		if err != nil {
			return err
		}
		return show(a, picture, describePicture)
	})
	c.Flags().BoolVar(&drill, "drill", false, "訓練の状況 / the drill's")
	return c
}

func describePicture(p client.Picture) []string {
	lines := []string{drillMark(p.Drill) + "災害対応は開始されていません / no incident has been opened"}
	if p.Incident != nil {
		lines = []string{incidentLine(*p.Incident)}
	}
	for _, tier := range p.Tiers {
		indent := strings.Repeat("  ", tier.Depth)
		lines = append(lines, fmt.Sprintf("%s%s  要支援 %d ・ 正常 %d ・ 未報告 %d", indent, tier.Name, tier.NeedsSupport, tier.Normal, tier.Unreported))
		for _, f := range p.Facilities {
			if f.Parent == tier.Body && !slices.ContainsFunc(p.Tiers, func(t client.Tier) bool { return t.Body == f.Body }) || f.Body == tier.Body {
				lines = append(lines, indent+"  "+facilityLine(f))
			}
		}
	}
	return lines
}

func facilityLine(f client.Facility) string {
	words := []string{map[string]string{"needs_support": "★ 要支援", "normal": "・ 正常", "unreported": "? 未報告"}[f.Condition], f.Name}
	if !f.AsOf.IsZero() {
		words = append(words, "("+clock(f.AsOf)+" 時点)")
	}
	if f.NeedsReview {
		words = append(words, "[要確認]")
	}
	for _, id := range f.Trouble {
		words = append(words, f.Fields[id].Label+": "+f.Fields[id].Shown)
	}
	for _, supply := range f.Supplies {
		words = append(words, fmt.Sprintf("%s あと%d時間", supply.Name, supply.HoursLeft))
	}
	return strings.Join(words, "  ")
}

func (a *app) exportTableCommand() *cobra.Command {
	var output string
	var drill bool
	c := a.remoteCommand("export chronology|requests|emis", "クロノロ・要請記録・EMIS 入力用の一覧を書き出す / Write a record as CSV or xlsx",
		cobra.MatchAll(cobra.ExactArgs(1), cobra.OnlyValidArgs), func(ctx context.Context, daemon *client.Client, args []string) error {
			output = cmp.Or(output, args[0]+".xlsx")
			format := strings.ToLower(filepath.Ext(output))
			if format != ".csv" && format != ".xlsx" {
				return usageError{message.Phrase{JA: "--output は .csv か .xlsx で終わる名前です", EN: "--output ends in .csv or .xlsx"}}
			}
			file, err := daemon.Patient(runnerPatience).Get(ctx, "/exports/"+args[0]+format+"?drill="+strconv.FormatBool(drill))
			if err == nil {
				err = save(output, file)
			}
			if err != nil {
				return err
			}
			return a.print(message.Phrasef("%s に書き出しました", "wrote %s", output).String())
		})
	c.ValidArgs = []string{"chronology", "requests", "emis"}
	c.Flags().StringVarP(&output, "output", "o", "", "書き出す .xlsx か .csv / the .xlsx or .csv to write")
	c.Flags().BoolVar(&drill, "drill", false, "訓練の記録 / the drill's")
	return c
}
