//go:build !windows

package main

import (
	"context"

	"denrei/codecs/message"
)

var errOnlyWindows = message.Phrase{
	JA: "サービスの登録は Windows 用です。Linux では .deb の systemd ユニットを使います",
	EN: "only Windows registers a service this way; on Linux, use the .deb's systemd unit",
}

func (service) install(context.Context) error { return errOnlyWindows }

func (service) remove(context.Context) error { return errOnlyWindows }

func (s service) run(ctx context.Context) error { return s.serve(ctx) }
