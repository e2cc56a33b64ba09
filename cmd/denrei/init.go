package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/width"

	"denrei/codecs/message"
	"denrei/configs"
	"denrei/gateway"
)

func (a *app) initCommand() *cobra.Command {
	var s gateway.Setup
	var role string
	var c *cobra.Command
	c = command("init [FOLDER]", "設定・名簿・最初のアカウントを作る / Make the settings, a directory and the first account", cobra.MaximumNArgs(1), func(ctx context.Context, args []string) error {
		if c.Flags().Changed("config") {
			return usageError{message.Phrase{JA: "init には --config でなくフォルダーを指定します", EN: "init takes a folder, not --config"}}
		}
		if given := c.Flags().NFlag(); isTerminal(a.stdin) && (given == 0 || given == 1 && s.Data != "") {
			if err := a.interview(ctx, &role, &s); err != nil {
				return err
			}
		}
		if s.Hospital = role == "hospital"; !slices.Contains(roles, role) {
			return usageError{message.Phrase{JA: "--for は headquarters（本部）か hospital（病院）です", EN: "--for is headquarters or hospital"}}
		}
		if a.passwordOnStdin {
			typed, err := a.readInput("-")
			if err != nil {
				return err
			}
			s.Password = strings.TrimRight(string(typed), "\r\n")
		}
		created, err := gateway.Init(ctx, append(args, ".")[0], s)
		if err != nil {
			return err
		}
		return a.print(nextSteps(s, created)...)
	})
	c.Long = c.Short + "\n\n端末で、--data 以外のフラグなしに実行すると質問します。何も上書きしません。\nAt a terminal and with no flag but --data, it asks. It overwrites nothing."
	c.Example = "  denrei init\n  denrei init honbu --region tokyo --name 都災害対策本部 --mail saigai@tokyo.example\n  denrei init --for hospital --directory meibo.xlsx --node minato"
	flags := c.Flags()
	flags.SortFlags = false
	flags.StringVar(&role, "for", roles[0], "本部か病院か / headquarters or hospital")
	flags.StringVar(&s.Region, "region", "kochi", "地域 / "+strings.Join(configs.Regions(), ", ")+", or a profile's path")
	flags.StringVar(&s.Name, "name", "", "自機関の名称 / this body's name")
	flags.StringVar(&s.Node, "node", "", "自機関の ID / this body's id")
	flags.StringVar(&s.Directory, "directory", "", "すでにある名簿を写す / copy this directory instead of making one")
	flags.StringVar(&s.Mail, "mail", "", "報告を受けるアドレス / the address that takes reports")
	flags.StringVar(&s.MailListen, "mail-listen", "127.0.0.1:2525", "そのメールの届け先 / where that mail is delivered")
	flags.StringVar(&s.Relay, "relay", "", "送信サーバー / the mail relay, such as smtp://127.0.0.1:25")
	flags.StringVar(&s.Listen, "listen", "127.0.0.1:8080", "画面のアドレス / where the pages are served")
	flags.StringVar(&s.Data, "data", "", "記録の置き場 / the data folder (default FOLDER/data)")
	flags.StringVar(&s.Account, "account", "admin", "最初の管理者 / the first administrator")
	flags.BoolVar(&a.passwordOnStdin, "password-stdin", false, "パスワードを標準入力から読む / read the password instead of making one")
	completeWith(c, "for", roles)
	completeWith(c, "region", configs.Regions())
	return c
}

var roles = []string{"headquarters", "hospital"}

// interview asks for what has no good default.
func (a *app) interview(ctx context.Context, role *string, s *gateway.Setup) error {
	answers := bufio.NewScanner(a.stdin)
	for _, q := range []struct {
		question string
		choices  []string
		answer   *string
	}{
		{"本部（headquarters）ですか、病院（hospital）ですか / Which is this", roles, role},
		{"地域 / Region", configs.Regions(), &s.Region},
		{"機関の名称（後でも可） / This body's name, or later", nil, &s.Name},
		{"報告を受けるメールアドレス（後でも可） / The address that takes reports, or later", nil, &s.Mail},
	} {
		for answered := false; !answered; {
			_, _ = fmt.Fprintln(a.stderr, q.question)
			for i, choice := range q.choices {
				_, _ = fmt.Fprintf(a.stderr, "  %d. %s\n", i+1, choice)
			}
			_, _ = fmt.Fprintf(a.stderr, "[%s] > ", *q.answer)
			line, err := nextLine(ctx, answers)
			if err != nil {
				return message.Phrase{JA: "中止しました。何も作っていません", EN: "cancelled; nothing was made"}
			}
			line = cmp.Or(strings.TrimSpace(line), *q.answer)
			for i, choice := range q.choices {
				if typed := strings.ToLower(width.Fold.String(line)); typed == choice || typed == fmt.Sprint(i+1) {
					line = choice
				}
			}
			if answered = q.choices == nil || slices.Contains(q.choices, line); answered {
				*q.answer = line
			}
		}
	}
	return nil
}

// nextLine gives up at Ctrl-C, which a read from a terminal would not.
func nextLine(ctx context.Context, lines *bufio.Scanner) (string, error) {
	scanned := make(chan bool, 1)
	go func() { scanned <- lines.Scan() }()
	select {
	case <-ctx.Done():
		return "", ctx.Err()
	case more := <-scanned:
		if !more {
			return "", cmp.Or(lines.Err(), io.EOF)
		}
		return lines.Text(), nil
	}
}

func nextSteps(s gateway.Setup, created gateway.Created) []string {
	lines := []string{"作成しました / Created:", "  " + created.Settings, "  " + created.Directory, "", "アカウント / Account:  " + created.Account}
	if s.Password == "" {
		lines = append(lines, "パスワード / Password: "+created.Password, "  再表示できません。控えてください / It is not shown again; write it down.")
	}
	config := ""
	if created.Settings != defaultSettings() {
		config = " --config " + quoted(created.Settings)
	}
	start := "denrei serve" + config
	if created.Settings == packagedSettings {
		start = "sudo systemctl start denrei"
	}
	steps := [][2]string{{start, "起動して " + created.URL + "/ でサインインします / Start it, and sign in there."}}
	if s.Directory == "" {
		steps = append(steps, [2]string{created.Directory, "架空の機関を実際の機関に書き換えます / Replace the fictional bodies with yours."})
	}
	steps = append(steps,
		[2]string{created.Settings, "メールの送信サーバーと、ほかの回線を書きます / Fill in the mail relay and your other channels."},
		[2]string{"denrei doctor" + config, "回線と端末を点検します / Try the channels and this machine."})
	if s.Hospital {
		steps = append(steps, [2]string{"denrei peer add HQ KEY" + config, "本部の denrei key が示す鍵を登録します / Add the key that denrei key prints at headquarters."},
			[2]string{"denrei kit --output kit.pdf" + config, "災害時連絡ファイルを印刷します / Print your disaster folder."})
	} else {
		steps = append(steps, [2]string{"denrei kit --all --output kits" + config, "各施設に配るファイルを印刷します / Print each facility's disaster folder."})
	}
	lines = append(lines, "", "次にすること / Next:")
	for i, step := range steps {
		lines = append(lines, fmt.Sprintf("  %d. %s", i+1, step[0]), "     "+step[1])
	}
	return lines
}

// quoted keeps a path with spaces together, in the shells of Unix and Windows alike.
func quoted(path string) string {
	if strings.ContainsAny(path, " 　") {
		return `"` + path + `"`
	}
	return path
}
