package main

import (
	"cmp"
	"context"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"denrei/codecs/message"
	"denrei/gateway"
)

func (a *app) kitCommand() *cobra.Command {
	var output string
	var forms []string
	var all bool
	c := a.siteCommand("kit [FACILITY] --output OUT.pdf", "施設の災害時連絡ファイルを印刷する / Print a facility's disaster folder", cobra.MaximumNArgs(1),
		func(ctx context.Context, g *gateway.Gateway, args []string) error {
			switch {
			case all && len(args) > 0:
				return usageError{message.Phrase{JA: "FACILITY か --all のどちらか一つを指定します", EN: "give FACILITY or --all, not both"}}
			case all:
				return a.saveKits(ctx, g, forms, output)
			}
			return a.saveKit(g, append(args, "")[0], forms, output, true)
		})
	c.Long = c.Short + "\n\n連絡先と連絡手段、書き方と返事のしかた、記入用の用紙を一つの PDF にします。\nOne PDF holds whom to contact by which means, how to write and answer, and its blank sheets."
	c.Example = "  denrei kit みなと病院 --output minato.pdf\n  denrei kit --all --output kits"
	c.Flags().StringVarP(&output, "output", "o", "", "書き出す PDF。--all ならフォルダー / the PDF to write; with --all, a folder")
	c.Flags().StringSliceVar(&forms, "forms", nil, "この様式の用紙だけ / only these forms' sheets")
	c.Flags().BoolVar(&all, "all", false, "全施設の分を作る / one for each facility")
	_ = c.MarkFlagRequired("output") // it is defined above
	return c
}

func (a *app) saveKit(g *gateway.Gateway, facility string, forms []string, path string, warn bool) error {
	pdf, warnings, err := g.Kit(facility, forms)
	if err != nil {
		return err
	}
	for _, warning := range warnings {
		if warn {
			a.warn(warning.String())
		}
	}
	return save(path, pdf)
}

func (a *app) saveKits(ctx context.Context, g *gateway.Gateway, forms []string, folder string) error {
	facilities := g.Facilities()
	if len(facilities) == 0 {
		return message.Phrase{JA: "名簿に施設がありません", EN: "the directory lists no facility"}
	}
	if err := os.MkdirAll(folder, 0o750); err != nil {
		return err
	}
	_, err := ticking(a, func(progress gateway.Progress) (saved int, err error) {
		for ; err == nil && saved < len(facilities); saved++ {
			progress(message.Phrase{JA: "作成中", EN: "writing"}, int64(saved), int64(len(facilities)))
			// An id holds no separator. The warnings are about the gateway, so once is enough.
			id := facilities[saved]
			err = cmp.Or(ctx.Err(), a.saveKit(g, id, forms, filepath.Join(folder, id+".pdf"), saved == 0))
		}
		return saved, err
	})
	return err
}
