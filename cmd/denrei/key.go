package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"denrei/codecs/message"
	"denrei/gateway"
)

func (a *app) keyCommand() *cobra.Command {
	key := a.siteCommand("key", "名簿に載せる公開鍵を表示する。鍵の交換も / Print this gateway's public key, or change it", cobra.NoArgs, func(_ context.Context, g *gateway.Gateway, _ []string) error {
		key, err := g.PublicKey()
		if err != nil {
			return err
		}
		return a.print(key)
	})
	var stolen, force bool
	rotate := a.siteCommand("rotate", "新しい鍵に替える / Change to a new key", cobra.NoArgs, func(ctx context.Context, g *gateway.Gateway, _ []string) error {
		if _, err := g.RotateKey(ctx, stolen); err != nil {
			return err
		}
		if stolen {
			return a.tellPeers(g, true, message.Phrase{JA: "前の鍵は失効しました。他の全ゲートウェイで次を実行するまで、そことは通信できません", EN: "the old key is revoked; no other gateway can talk to this one until it runs"})
		}
		return a.tellPeers(g, false, message.Phrase{
			JA: "鍵を替えました。他の全ゲートウェイで次を実行し、その後ここで denrei key retire を実行します",
			EN: "the key is changed; run this at every other gateway, and later denrei key retire here",
		})
	})
	rotate.Flags().BoolVar(&stolen, "stolen", false, "前の鍵を今すぐ捨てる / drop the old key at once")
	retire := a.siteCommand("retire", "前の鍵を捨てて、交換を終える / Drop the previous key, which ends a rotation", cobra.NoArgs, func(ctx context.Context, g *gateway.Gateway, _ []string) error {
		if err := g.RetireKey(ctx, force); err != nil {
			return err
		}
		return a.tellPeers(g, true, message.Phrase{JA: "前の鍵を捨てました。他のゲートウェイでは次で失効させます", EN: "the previous key is dropped; other gateways revoke it with"})
	})
	retire.Flags().BoolVar(&force, "force", false, "新しい鍵をまだ使わない相手がいても捨てる / even if a peer has not used the new key")
	key.AddCommand(rotate, retire)
	return key
}

// tellPeers prints the command that other gateways must run.
func (a *app) tellPeers(g *gateway.Gateway, revokeOld bool, lead message.Phrase) error {
	key, err := g.PublicKey()
	if err != nil {
		return err
	}
	line := fmt.Sprintf("  denrei peer add %s %s", g.Node(), key)
	if revokeOld {
		line += " --revoke-old"
	}
	return a.print(lead.String()+":", line)
}

func (a *app) peerCommand() *cobra.Command {
	peer := command("peer", "他のゲートウェイの鍵を管理する / Manage other gateways' keys", cobra.NoArgs, func(context.Context, []string) error {
		return usageError{message.Phrase{JA: "add か revoke を指定してください", EN: "name add or revoke"}}
	})
	var revokeOld bool
	add := a.siteCommand("add BODY KEY", "相手の鍵を名簿に入れる / Put a gateway's key in the directory", cobra.ExactArgs(2), func(ctx context.Context, g *gateway.Gateway, args []string) error {
		keptOld, err := g.AddPeer(ctx, args[0], args[1], revokeOld)
		if err != nil {
			return err
		}
		before := g.Directory().Find(args[0])
		done := message.Phrasef("%[1]sの鍵を名簿に入れました", "the directory has the key of %[2]s", before.Name, before.ID)
		switch {
		case keptOld:
			return a.print(done.String(), message.Phrase{JA: "前の鍵もまだ受け付けます。盗まれたのなら --revoke-old を付けてやり直してください", EN: "its old key is still accepted; if that was stolen, run this again with --revoke-old"}.String())
		case before.HasGateway():
			return a.print(done.String())
		}
		return a.tellPeers(g, false, message.Phrase{JA: done.JA + "。先方では、まだなら次を実行します", EN: done.EN + "; at that end, if they have not yet, run"})
	})
	add.Flags().BoolVar(&revokeOld, "revoke-old", false, "相手の前の鍵を失効させる / refuse its old key for good")
	peer.AddCommand(add, a.siteCommand("revoke BODY", "盗まれたゲートウェイの鍵を失効させる / Refuse a stolen gateway's key for good", cobra.ExactArgs(1), func(ctx context.Context, g *gateway.Gateway, args []string) error {
		if err := g.RevokePeer(ctx, args[0]); err != nil {
			return err
		}
		return a.print(message.Phrase{
			JA: "鍵を失効させました。他の全ゲートウェイでも同じコマンドを実行し、その端末が知っていたメールとブローカーのパスワードを替えてください",
			EN: "the key is revoked; run the same at every other gateway, and change the mail and broker passwords that the machine held",
		}.String())
	}))
	return peer
}
