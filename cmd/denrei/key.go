package main

import (
	"context"

	"github.com/spf13/cobra"

	"denrei/gateway"
)

func (a *app) keyCommand() *cobra.Command {
	return a.siteCommand("key", "名簿に載せる公開鍵を表示する / Print this gateway's public key", cobra.NoArgs, func(_ context.Context, g *gateway.Gateway, _ []string) error {
		key, err := g.PublicKey()
		if err != nil {
			return err
		}
		return a.print(key)
	})
}
