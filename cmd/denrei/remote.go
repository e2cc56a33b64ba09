package main

import (
	"context"
	"errors"
	"io/fs"
	"net/url"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"denrei/cmd/denrei/internal/client"
	"denrei/codecs/message"
	"denrei/codecs/text"
	"denrei/gateway"
)

// remoteCommand makes a command that talks to a running daemon: the one that
// the settings describe, or the one at --url.
func (a *app) remoteCommand(use, short string, args cobra.PositionalArgs, do func(context.Context, *client.Client, []string) error) *cobra.Command {
	c := a.withJSON(command(use, short, args, func(ctx context.Context, args []string) error {
		daemon, err := a.connect()
		if err != nil {
			return err
		}
		return do(ctx, daemon, args)
	}))
	c.Flags().StringVar(&a.url, "url", "", "別の端末のゲートウェイ。トークンは DENREI_TOKEN / a gateway elsewhere; the token is in DENREI_TOKEN")
	return c
}

func (a *app) connect() (*client.Client, error) {
	if a.url != "" {
		token := os.Getenv("DENREI_TOKEN")
		if token == "" {
			return nil, usageError{message.Phrase{JA: "--url には環境変数 DENREI_TOKEN が必要です", EN: "--url needs a token in DENREI_TOKEN"}}
		}
		return client.Remote(a.url, token), nil
	}
	g, err := gateway.Load(a.config)
	if err != nil {
		return nil, err
	}
	daemon, err := client.Local(g)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, client.ErrNotRunning
	}
	return daemon, err
}

func (a *app) sendCommand() *cobra.Command {
	var s client.Submission
	c := a.remoteCommand("send [FILE]", "自機関からの伝達を送る / Send a message as this gateway's own body", cobra.MaximumNArgs(1),
		func(ctx context.Context, daemon *client.Client, args []string) error {
			if s.Text == "" {
				file := append(args, "-")[0]
				raw, err := a.readInput(file)
				if err != nil {
					return err
				}
				var clean bool
				if s.Text, clean = text.Decode(raw, ""); !clean {
					return message.Phrasef("%s はテキストとして読めません", "%s cannot be read as text", file)
				}
			} else if len(args) > 0 {
				return usageError{message.Phrase{JA: "FILE と --text はどちらか一つです", EN: "give FILE or --text, not both"}}
			}
			sent, err := daemon.Post(ctx, "/messages", s)
			if err != nil {
				return err
			}
			return show(a, sent, describe)
		})
	c.Long = c.Short + "\n\nFILE も --text もなければ標準入力を読みます / With neither FILE nor --text, it reads standard input.\n" +
		"読み上げられた数字も、そのまま入力できます / A spoken code may be typed in as it was heard."
	c.Flags().StringVar(&s.Text, "text", "", "本文 / the text")
	c.Flags().StringVar(&s.Subject, "subject", "", "件名 / the subject")
	c.Flags().StringSliceVar(&s.To, "to", nil, "宛先。省くと地域の経路に従う / addressees; by default the region's route")
	c.Flags().StringVar(&s.Priority, "priority", "", "優先度 / S, A, B or C")
	c.Flags().StringVar(&s.From, "for", "", "口頭で受けたとき、その発信元 / the body whose call this is")
	c.Flags().StringVar(&s.Topic, "topic", "", "話題。様式がないときの経路を決める / the topic that routes free text")
	c.Flags().StringSliceVar(&s.Group, "group", nil, "一斉連絡の区分 / an order to these kinds beneath, or all, or facilities")
	c.Flags().StringSliceVar(&s.Ask, "ask", nil, "順番に照会する機関 / candidates to ask in turn")
	c.Flags().StringVar(&s.Corrects, "corrects", "", "訂正する伝達のID / the message that this one replaces")
	c.Flags().BoolVar(&s.Drill, "drill", false, "訓練 / mark it as a drill")
	return c
}

func (a *app) inboxCommand() *cobra.Command {
	var state, search string
	var limit int
	var alarmed, calls bool
	c := a.remoteCommand("inbox [ID]", "伝達を新着順に並べる。ID があればその一件を示す / List messages, or show one", cobra.MaximumNArgs(1),
		func(ctx context.Context, daemon *client.Client, args []string) error {
			if len(args) == 1 {
				one, err := daemon.Get(ctx, "/messages/"+url.PathEscape(args[0]))
				if err != nil {
					return err
				}
				return show(a, one, describe)
			}
			query := url.Values{"limit": {strconv.Itoa(limit)}, "state": {state}, "q": {search}, "alarm": {strconv.FormatBool(alarmed)}, "calls": {strconv.FormatBool(alarmed || calls)}}
			page, err := daemon.Get(ctx, "/messages?"+query.Encode())
			if err != nil {
				return err
			}
			return show(a, page, list)
		})
	c.Flags().IntVar(&limit, "limit", 20, "件数 / how many, up to 500")
	c.Flags().StringVar(&state, "state", "", "この状態だけ / only this state")
	c.Flags().StringVar(&search, "search", "", "この語を含むものだけ / only those with these words")
	c.Flags().BoolVar(&calls, "calls", false, "報告の依頼も並べる / list the calls for reports too")
	c.Flags().BoolVar(&alarmed, "alarm", false, "警報中のものだけ / only those that need an operator")
	return c
}

func (a *app) statusCommand() *cobra.Command {
	return a.remoteCommand("status", "回線と警報の状況を示す / Show channels and alarms", cobra.NoArgs, func(ctx context.Context, daemon *client.Client, _ []string) error {
		status, err := daemon.Get(ctx, "/status")
		if err != nil {
			return err
		}
		return show(a, status, summarize)
	})
}
