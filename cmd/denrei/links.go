package main

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"denrei/channels/port"
	"denrei/cmd/denrei/internal/client"
	"denrei/codecs/message"
)

func (a *app) portsCommand() *cobra.Command {
	return a.withJSON(command("ports", "シリアル機器を並べる / List the serial devices", cobra.NoArgs, func(context.Context, []string) error {
		devices, err := port.List()
		if err != nil {
			return err
		}
		type listing struct {
			Ports []port.Device `json:"ports"`
		}
		document, err := json.Marshal(listing{devices})
		if err != nil {
			return err
		}
		return show(a, document, func(l listing) []string { return describePorts(l.Ports) })
	}))
}

func describePorts(devices []port.Device) (lines []string) {
	if len(devices) == 0 {
		return []string{"シリアル機器はありません。ケーブルとドライバーを確認してください / no serial device; check the cable and the driver"}
	}
	for _, d := range devices {
		lines = append(lines, strings.TrimSpace(d.Path+"  "+d.Product))
		for _, name := range d.Stable {
			lines = append(lines, "    挿し直しても変わらない名前 / survives replugging: "+name)
		}
	}
	return lines
}

func (a *app) pingCommand() *cobra.Command {
	const longest = 10 * time.Minute
	var via string
	var wait time.Duration
	c := a.remoteCommand("ping PEER --via CHANNEL", "相手のゲートウェイまで往復できるか試す / Test the link to another gateway", cobra.ExactArgs(1),
		func(ctx context.Context, daemon *client.Client, args []string) error {
			document, err := daemon.Patient(longest).Post(ctx, "/channels/"+url.PathEscape(via)+"/ping", client.Ping{Peer: args[0], Seconds: wait.Seconds()})
			var pong client.Pong
			if err == nil {
				err = json.Unmarshal(document, &pong)
			}
			if err == nil && (pong.Reached || a.json) {
				err = show(a, document, func(p client.Pong) []string {
					return []string{
						fmt.Sprintf("%[1]sが %[2]s で応答しました。往復 %.1[3]f 秒 / answered in %.1[3]f s", p.Gateway.Name, via, p.Seconds),
						"相手の回線 / its channels: " + peerChannels(p.Gateway),
					}
				})
			}
			if err == nil && !pong.Reached {
				return message.Phrase{JA: pong.Reason, EN: pong.ReasonEN}
			}
			return err
		})
	c.Flags().StringVar(&via, "via", "", "試す回線 / the channel to test")
	c.Flags().DurationVar(&wait, "timeout", 0, "待ち時間。省くと回線の速さに合わせる / how long to wait; by default it suits the channel")
	c.PreRunE = func(*cobra.Command, []string) error {
		if wait < 0 || wait > longest || via == "" {
			return message.Phrase{JA: "--via には回線名を、--timeout には10分までの時間を指定します", EN: "--via names a channel, and --timeout is at most 10m"}
		}
		return nil
	}
	return c
}

func (a *app) fetchCommand() *cobra.Command {
	return a.remoteCommand("fetch ID", "添付ファイルを無線や衛星でも送らせる / Let a message's attachments go by radio or satellite", cobra.ExactArgs(1),
		func(ctx context.Context, daemon *client.Client, args []string) error {
			asked, err := daemon.Post(ctx, "/messages/"+url.PathEscape(strings.TrimSpace(args[0]))+"/fetch", client.Nothing{})
			if err != nil {
				return err
			}
			return show(a, asked, func(m client.Message) []string {
				return []string{headline(m), "添付ファイルは、ほかの伝達の後に無線や衛星でも送られます / its attachments may now take a narrow link, after all messages"}
			})
		})
}
