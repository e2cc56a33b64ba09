package main

import (
	"context"
	"strconv"

	"github.com/spf13/cobra"

	"denrei/codecs/message"
	"denrei/gateway"
)

func (a *app) moveCommand() *cobra.Command {
	return a.siteCommand("move", "SQLite のデータを PostgreSQL へ移す / Move the SQLite data into the PostgreSQL of the settings", cobra.NoArgs,
		func(ctx context.Context, g *gateway.Gateway, _ []string) error {
			move, err := g.MoveToDatabase(ctx)
			if err != nil {
				return err
			}
			var rows int64
			for _, n := range move.Rows {
				rows += n
			}
			return a.print(message.Phrasef("伝達 %[1]s 件（全 %[2]s 行）を移し、照合しました。元のファイルは %[3]s です",
				"moved and compared %[1]s messages (%[2]s rows in all); the old file is now %[3]s",
				strconv.FormatInt(move.Rows["messages"], 10), strconv.FormatInt(rows, 10), move.Kept).String())
		})
}
