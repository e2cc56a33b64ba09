package main

import (
	"context"
	"net/url"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/width"

	"denrei/cmd/denrei/internal/client"
	"denrei/codecs/message"
)

func speakerFlags(c *cobra.Command, s *client.Speaker) {
	c.Flags().StringVar(&s.Body, "for", "", "口頭で伝えてきた機関 / the body that said so by voice")
	c.Flags().StringVar(&s.Person, "person", "", "その人 / who it was")
	c.Flags().StringVar(&s.Note, "note", "", "ひとこと / a remark")
}

// act posts to a message's route, and shows how the message then stands.
func (a *app) act(ctx context.Context, daemon *client.Client, id, route string, request client.Request) error {
	changed, err := daemon.Post(ctx, "/messages/"+url.PathEscape(strings.TrimSpace(id))+"/"+route, request)
	if err != nil {
		return err
	}
	return show(a, changed, func(m client.Message) []string { return append([]string{headline(m)}, tally(m)...) })
}

func (a *app) ackCommand() *cobra.Command {
	var r client.Response
	var accept, decline, done bool
	var items []string
	c := a.remoteCommand("ack ID", "了解する。応諾・不可・済も記録できる / Acknowledge a message, or answer it", cobra.ExactArgs(1),
		func(ctx context.Context, daemon *client.Client, args []string) (err error) {
			switch r.Response = message.Acknowledged; {
			case accept || len(items) > 0:
				r.Response = message.Accepted
			case decline:
				r.Response = message.Declined
			case done:
				r.Response = message.Done
			}
			if r.Items, err = readItems(items); err != nil {
				return err
			}
			return a.act(ctx, daemon, args[0], "answer", r)
		})
	c.Flags().BoolVar(&accept, "accept", false, "応諾 / accept the request")
	c.Flags().StringSliceVar(&items, "item", nil, "一部の応諾。番号か、番号=数量 / accept only these: N, or N=QUANTITY")
	c.Flags().BoolVar(&decline, "decline", false, "不可 / decline it")
	c.Flags().BoolVar(&done, "done", false, "済 / close it")
	speakerFlags(c, &r.Speaker)
	c.MarkFlagsMutuallyExclusive("accept", "decline", "done")
	c.MarkFlagsMutuallyExclusive("item", "decline", "done")
	return c
}

func readItems(written []string) (items []client.Item, err error) {
	for _, entry := range written {
		number, quantity, counted := strings.Cut(width.Fold.String(entry), "=")
		var item client.Item
		if item.Item, err = strconv.Atoi(strings.TrimSpace(number)); err == nil && counted {
			var n uint64
			n, err = strconv.ParseUint(strings.TrimSpace(quantity), 10, 32)
			item.Quantity = &n
		}
		if err != nil {
			return nil, usageError{message.Phrasef("--item「%s」は、1=3 のように番号と数量で書きます", "--item %q must be a number, or a number and a quantity such as 1=3", entry)}
		}
		items = append(items, item)
	}
	return items, nil
}

func (a *app) handOnCommands() []*cobra.Command {
	handOn := func(use, short string, args cobra.PositionalArgs) *cobra.Command {
		var h client.Handover
		route, _, _ := strings.Cut(use, " ")
		c := a.remoteCommand(use, short, args, func(ctx context.Context, daemon *client.Client, args []string) error {
			h.To = args[1:]
			return a.act(ctx, daemon, args[0], route, h)
		})
		speakerFlags(c, &h.Speaker)
		return c
	}
	return []*cobra.Command{
		handOn("forward ID BODY", "別の機関へ転送する / Hand a message to another body", cobra.ExactArgs(2)),
		handOn("escalate ID", "期限を待たずに上位へ上げる / Send it up now", cobra.ExactArgs(1)),
		handOn("ask ID [BODY...]", "候補に順番に照会する / Ask candidates in turn; by default the region's", cobra.MinimumNArgs(1)),
		handOn("cancel ID", "発信元として取り消す / Take a message back, as its sender", cobra.ExactArgs(1)),
	}
}
