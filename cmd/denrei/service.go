package main

import (
	"context"
	"errors"
	"path/filepath"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"gopkg.in/natefinch/lumberjack.v2"

	"denrei/codecs/message"
	"denrei/gateway"
)

// service is a gateway as the system starts it. Its paths are absolute.
type service struct{ name, settings, data, log string }

func (a *app) serviceCommand() *cobra.Command {
	var s service
	locate := func() (err error) {
		if s.settings, err = filepath.Abs(a.config); s.log == "" {
			s.log = filepath.Join(filepath.Dir(s.settings), "logs", "denrei.log")
		}
		if err == nil {
			s.log, err = filepath.Abs(s.log)
		}
		return err
	}
	parent := command("service", "Windows のサービスとして動かす / Run as a Windows service", cobra.NoArgs, func(context.Context, []string) error {
		return usageError{message.Phrase{JA: "install・remove・run のどれかを指定してください", EN: "name install, remove or run"}}
	})
	parent.PersistentFlags().StringVar(&s.name, "name", "denrei", "サービス名 / the service's name")
	install := a.siteCommand("install", "登録して起動する。以後は端末と共に起動する / Register and start it; it then starts with the machine", cobra.NoArgs,
		func(ctx context.Context, g *gateway.Gateway, _ []string) (err error) {
			_, errCheck := g.Check()
			s.data, err = filepath.Abs(g.DataFolder())
			if err := errors.Join(errCheck, err, locate()); err != nil {
				return err
			}
			if err := s.install(ctx); err != nil {
				return err
			}
			return a.print(message.Phrasef("サービス %[1]s を起動しました。ログ: %[2]s", "the service %[1]s is running", s.name, s.log).String())
		})
	run := command("run", "ログをファイルに書いて動かす。システムが呼ぶ / Serve with the log in a file, as the system does", cobra.NoArgs, func(ctx context.Context, _ []string) error {
		if err := locate(); err != nil {
			return err
		}
		return s.run(ctx)
	})
	for _, c := range []*cobra.Command{install, run} {
		c.Flags().StringVar(&s.log, "log", "", "ログのファイル / the log file (default logs/denrei.log beside the settings)")
	}
	parent.AddCommand(install, command("remove", "止めて登録を消す。記録は残る / Stop and unregister it; the records stay", cobra.NoArgs, func(ctx context.Context, _ []string) error {
		return s.remove(ctx)
	}), run)
	return parent
}

// serve also logs why it could not start, since a service has no terminal.
func (s service) serve(ctx context.Context) error {
	const mebibytes, kept = 10, 5
	file := &lumberjack.Logger{Filename: s.log, MaxSize: mebibytes, MaxBackups: kept}
	if _, err := file.Write(nil); err != nil {
		return err
	}
	tuneRuntime()
	g, err := gateway.Load(s.settings)
	if err == nil {
		err = g.Serve(ctx, file)
	}
	if err != nil {
		log := zerolog.New(file)
		log.Error().Timestamp().Err(err).Msg("cannot serve")
	}
	return errors.Join(err, file.Close())
}
