package main

import (
	"context"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"denrei/gateway"
)

func (a *app) templateCommand() *cobra.Command {
	var output, facility string
	c := a.siteCommand("template [FORM...]", "記入用の様式を、メール本文か Excel ブックにする / Write forms to fill in, as mail text or a workbook", cobra.ArbitraryArgs,
		func(_ context.Context, g *gateway.Gateway, forms []string) error {
			file, err := g.Template(forms, facility, strings.EqualFold(filepath.Ext(output), ".xlsx"))
			switch {
			case err != nil:
				return err
			case output == "":
				return a.print(strings.TrimRight(string(file), "\n"))
			}
			return save(output, file)
		})
	c.Flags().StringVarP(&output, "output", "o", "", "書き出すファイル。.xlsx ならブック / the file to write; a workbook if it ends in .xlsx")
	c.Flags().StringVar(&facility, "for", "", "記入する機関 / the facility that will fill it in")
	return c
}
