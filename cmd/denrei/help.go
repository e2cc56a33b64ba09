package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

const introduction = `

はじめての方は / New here?
  denrei demo    架空の県で試す / try it on a fictional prefecture
  denrei init    自分の機関用に設定する / set up your own`

// groups orders the help as a newcomer meets the commands.
var groups = []struct{ title, commands string }{
	{"はじめる / Getting started", "demo init check doctor serve kit"},
	{"送る・答える / Sending and answering", "status inbox send ack forward escalate ask cancel fetch"},
	{"災害の全体 / The incident", "incident picture export drill"},
	{"紙・口頭・伝令 / Paper, voice and runners", "tasks print template code runner"},
	{"回線と他のゲートウェイ / Links and other gateways", "key peer ports ping"},
	{"読み取りと経路を試す / Trying a report or a route", "parse route"},
	{"管理 / Administration", "account token service backup restore verify purge move"},
	{"このプログラム / This program", "version completion help"},
}

// arrangeHelp puts each command in its group. Cobra lists any other at the end.
func arrangeHelp(root *cobra.Command) {
	root.Long = root.Short + introduction
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	commands := slices.Clone(root.Commands())
	var order []string
	for _, group := range groups {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title + ":"})
		names := strings.Fields(group.commands)
		for _, c := range commands {
			if slices.Contains(names, c.Name()) {
				c.GroupID = group.title
			}
		}
		order = append(order, names...)
	}
	for _, c := range commands {
		c.Short = cmp.Or(cobrasOwn[c.Name()], c.Short)
	}
	slices.SortStableFunc(commands, func(a, b *cobra.Command) int { return slices.Index(order, a.Name()) - slices.Index(order, b.Name()) })
	root.RemoveCommand(commands...)
	root.AddCommand(commands...)
}

var cobrasOwn = map[string]string{
	"help":       "コマンドの説明を表示する / Explain a command",
	"completion": "シェルの補完を書き出す / Write shell completion for bash, zsh, fish or powershell",
}

func init() { cobra.EnableCommandSorting = false }

// completeWith lets the shell offer a flag's values.
func completeWith(c *cobra.Command, flag string, values []string) {
	_ = c.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveDefault)) // it fails only for an unknown flag
}
