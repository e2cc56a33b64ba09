package main

import (
	"context"
	"encoding/json"
	"strings"

	"github.com/spf13/cobra"

	"denrei/gateway"
	"denrei/routing"
)

func (a *app) routeCommand() *cobra.Command {
	var from, to string
	var matter routing.Matter
	c := a.withJSON(a.siteCommand("route", "最初の宛先とその理由を表示する / Show the first addressees, and why", cobra.NoArgs, func(_ context.Context, g *gateway.Gateway, _ []string) error {
		plan, onward, err := g.Plan(from, to, matter)
		if err != nil {
			return err
		}
		if a.json {
			return json.NewEncoder(a.stdout).Encode(struct {
				To     []string `json:"to"`
				Why    string   `json:"why"`
				WhyEN  string   `json:"why_en"`
				Copies []string `json:"copies"`
				Onward []string `json:"onward"`
			}{plan.To, plan.Why.JA, plan.Why.EN, append([]string{}, plan.Copies...), append([]string{}, onward...)})
		}
		var lines []string
		add := func(heading, between string, ids []string) {
			for i, id := range ids {
				ids[i] = g.Directory().NameOf(id) + " (" + id + ")"
			}
			if len(ids) > 0 {
				lines = append(lines, heading+": "+strings.Join(ids, between))
			}
		}
		add("宛先 / To", "、", plan.To)
		add("写し / Copies", "、", plan.Copies)
		add("その先 / Then", " → ", onward)
		return a.print(append(lines, "理由 / Why: "+plan.Why.String())...)
	}))
	c.Flags().StringVar(&from, "from", "", "発信元 / the sender's id or name")
	c.Flags().StringVar(&to, "to", "", "この機関に要請するときの道筋 / show the way to this body instead")
	c.Flags().StringVar(&matter.Form, "form", "", "様式 / a form, such as kochi/1")
	c.Flags().StringVar(&matter.Topic, "topic", "", "話題 / a topic, such as drugs")
	c.Flags().StringVar(&matter.Phase, "phase", "", "フェーズ。省くと最初のもの / a phase; by default the first")
	c.MarkFlagsMutuallyExclusive("form", "topic")
	c.MarkFlagsOneRequired("form", "topic")
	_ = c.MarkFlagRequired("from") // the flag was just defined
	return c
}
