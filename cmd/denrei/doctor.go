package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"denrei/codecs/message"
	"denrei/gateway"
)

// finding is a gateway.Finding as JSON.
type finding struct {
	Check    string `json:"check"`
	Verdict  string `json:"verdict"`
	Reason   string `json:"reason"`
	ReasonEN string `json:"reason_en"`
	Fix      string `json:"fix"`
	FixEN    string `json:"fix_en"`
}

var verdictMarks = map[string]string{"ok": "[正常 ok]", "untested": "[未確認 untested]", "warning": "[注意 warning]", "failed": "[異常 FAILED]"}

func (a *app) doctorCommand() *cobra.Command {
	c := a.withJSON(command("doctor", "回線と端末を点検し、直し方を示す / Try the channels and this machine, and say what to fix", cobra.NoArgs, func(ctx context.Context, _ []string) (err error) {
		var findings []finding
		failed := 0
		gateway.Doctor(ctx, a.config, func(f gateway.Finding) {
			findings = append(findings, finding{f.Check, f.Verdict, f.Why.JA, cmp.Or(f.Why.EN, f.Why.JA), f.Fix.JA, cmp.Or(f.Fix.EN, f.Fix.JA)})
			if f.Verdict == "failed" {
				failed++
			}
			if !a.json {
				err = errors.Join(err, a.print(describeFinding(f)...))
			}
		})
		if a.json {
			err = json.NewEncoder(a.stdout).Encode(struct {
				OK       bool      `json:"ok"`
				Findings []finding `json:"findings"`
			}{failed == 0, findings})
		}
		if err == nil && failed > 0 {
			return message.Phrasef("異常が %s 件あります", "checks that failed: %s", strconv.Itoa(failed))
		}
		return err
	}))
	c.Long = c.Short + "\n\n動作中でも停止中でも使えます。誰にも送信せず、電波も衛星の料金も使いません。\nIt works whether or not the gateway is running. It sends nothing to anyone, and spends no airtime and no money."
	return c
}

func describeFinding(f gateway.Finding) []string {
	const indent = "    "
	lines := []string{verdictMarks[f.Verdict] + " " + f.Check, indent + strings.ReplaceAll(f.Why.String(), "\n", "\n"+indent)}
	if f.Fix.JA != "" {
		lines = append(lines, indent+"→ "+f.Fix.String())
	}
	return lines
}
