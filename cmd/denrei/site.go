package main

import (
	"context"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"denrei/cmd/denrei/internal/demo"
	"denrei/codecs/message"
	"denrei/gateway"
)

const packagedSettings = "/etc/denrei/denrei.yaml"

// defaultSettings is the file that commands read without --config.
func defaultSettings() string {
	const here = "denrei.yaml"
	if named := os.Getenv("DENREI_CONFIG"); named != "" {
		return named
	}
	// The package's folder may be closed to this user, who should then be told just that.
	if _, err := os.Stat(here); err != nil {
		if _, err := os.Stat(packagedSettings); err == nil || os.IsPermission(err) {
			return packagedSettings
		}
	}
	return here
}

func (a *app) demoCommand() *cobra.Command {
	var once bool
	c := command("demo", "架空の県をこの端末の中で動かす / Run a fictional prefecture on loopback", cobra.NoArgs, func(ctx context.Context, _ []string) error {
		return demo.Run(ctx, a.stdout, once)
	})
	c.Flags().BoolVar(&once, "once", false, "筋書きを一度演じて終わる / play the story and exit")
	return c
}

func (a *app) serveCommand() *cobra.Command {
	return a.siteCommand("serve", "ゲートウェイを動かす / Run the gateway", cobra.NoArgs, func(ctx context.Context, g *gateway.Gateway, _ []string) error {
		tuneRuntime()
		return g.Serve(ctx, a.stderr)
	})
}

func (a *app) checkCommand() *cobra.Command {
	return a.siteCommand("check", "設定・名簿・地域を検査する / Validate the settings, directory and region", cobra.NoArgs, func(_ context.Context, g *gateway.Gateway, _ []string) error {
		warnings, err := g.Check()
		if err != nil {
			return err
		}
		var lines []string
		for _, warning := range warnings {
			lines = append(lines, "注意 / warning: "+warning.String())
		}
		count := strconv.Itoa(len(g.Directory().Bodies()))
		return a.print(append(lines, message.Phrasef("設定に誤りはありません（%s 機関）", "the settings are valid (%s bodies)", count).String())...)
	})
}

func (a *app) parseCommand() *cobra.Command {
	return a.withJSON(a.siteCommand("parse FILE", "メール・文書・FAX・数字・DirectIP がどう読まれるかを表示する / Show the message that a file would become", cobra.ExactArgs(1),
		func(ctx context.Context, g *gateway.Gateway, args []string) error {
			raw, err := a.readInput(args[0])
			if err != nil {
				return err
			}
			parsed, err := g.Parse(ctx, args[0], raw)
			if err != nil {
				return err
			}
			return show(a, parsed, describe)
		}))
}
