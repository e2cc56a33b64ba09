package main

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"denrei/gateway"
)

func (a *app) drillCommand() *cobra.Command {
	var seed uint64
	var html string
	c := a.withJSON(command("drill SCENARIO", "災害を模擬して計画を試す（nankai かファイル） / Test a plan in a simulated disaster: nankai, or a file", cobra.ExactArgs(1), func(ctx context.Context, args []string) error {
		// A drill makes much short-lived garbage, and has the process to itself.
		defer debug.SetGCPercent(debug.SetGCPercent(200))
		report, err := ticking(a, func(p gateway.Progress) (gateway.DrillReport, error) { return gateway.Drill(ctx, args[0], seed, p) })
		if err != nil {
			return err
		}
		if a.json {
			err = json.NewEncoder(a.stdout).Encode(report)
		} else {
			err = a.print(report.Summary()...)
		}
		if err != nil || html == "" {
			return err
		}
		var page bytes.Buffer
		if err := report.WriteHTML(&page); err != nil {
			return err
		}
		return os.WriteFile(html, page.Bytes(), 0o600)
	}))
	c.Flags().Uint64Var(&seed, "seed", 1, "乱数の種。同じ種なら同じ結果 / the same seed gives the same result")
	c.Flags().StringVar(&html, "html", "", "図入りの報告を書くファイル / also write the report as a page")
	return c
}
