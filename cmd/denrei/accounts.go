package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"denrei/codecs/message"
	"denrei/gateway"
)

func (a *app) tokenCommand() *cobra.Command {
	token, _ := a.accessCommand("token", "API のトークンを管理する / Manage tokens for the API", true)
	return token
}

func (a *app) accountCommand() *cobra.Command {
	account, add := a.accessCommand("account", "画面のアカウントを管理する / Manage accounts for the pages", false)
	reset := a.siteCommand("reset NAME", "パスワードを作り直して表示する / Print a new password", cobra.ExactArgs(1), func(ctx context.Context, g *gateway.Gateway, args []string) error {
		return a.withPassword(func(password string) (string, error) { return g.ResetPassword(ctx, args[0], password) })
	})
	for _, c := range []*cobra.Command{add, reset} {
		c.Flags().BoolVar(&a.passwordOnStdin, "password-stdin", false, "パスワードを標準入力から読む / read the password instead of making one")
	}
	account.AddCommand(reset)
	return account
}

// withPassword prints a secret only if it was made here.
func (a *app) withPassword(set func(password string) (string, error)) error {
	var typed []byte
	if a.passwordOnStdin {
		var err error
		if typed, err = a.readInput("-"); err != nil {
			return err
		}
	}
	given := strings.TrimRight(string(typed), "\r\n")
	secret, err := set(given)
	if err != nil || given != "" {
		return err
	}
	return a.print(secret)
}

func (a *app) accessCommand(name, short string, isToken bool) (parent, add *cobra.Command) {
	parent = command(name, short, cobra.NoArgs, func(context.Context, []string) error {
		return usageError{message.Phrase{JA: "add・list・remove のどれかを指定してください", EN: "name add, list or remove"}}
	})
	wanted := gateway.Access{Token: isToken}
	add = a.siteCommand("add NAME", "作って、その秘密を表示する / Make one, and print its secret", cobra.ExactArgs(1), func(ctx context.Context, g *gateway.Gateway, args []string) error {
		wanted.Name = args[0]
		return a.withPassword(func(password string) (string, error) { return g.Grant(ctx, wanted, password) })
	})
	add.Flags().StringVar(&wanted.Role, "role", "", "役割 / viewer, operator or administrator")
	add.Flags().StringVar(&wanted.Body, "body", "", "この機関の伝達だけを見せる / show only this body's messages")
	var long bool
	list := a.siteCommand("list", "名前を並べる / List their names", cobra.NoArgs, func(ctx context.Context, g *gateway.Gateway, _ []string) error {
		all, err := g.Granted(ctx)
		for _, granted := range all {
			if line := granted.Name; err == nil && granted.Token == isToken {
				if long {
					line = strings.TrimSpace(line + "\t" + granted.Role + "\t" + granted.Body)
				}
				err = a.print(line)
			}
		}
		return err
	})
	list.Flags().BoolVarP(&long, "long", "l", false, "役割と機関も示す / with role and body")
	parent.AddCommand(add, list, a.siteCommand("remove NAME", "無効にする / Revoke one", cobra.ExactArgs(1), func(ctx context.Context, g *gateway.Gateway, args []string) error {
		return g.Revoke(ctx, args[0], isToken)
	}))
	return parent, add
}
