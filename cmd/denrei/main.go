// Command denrei gets a hospital's report or request to a person who must act
// on it, over whatever still works, and follows it until someone has answered.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	_ "time/tzdata" // Windows and small boards may have no zone files

	"github.com/spf13/cobra"

	"denrei/codecs/message"
	"denrei/gateway"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// failure is an error from a command that was used rightly.
type failure struct{ error }

// usageError is wrong usage that only the command itself can see.
type usageError struct{ message.Phrase }

// run returns the exit status: 0, 1 for a refusal or failure, 2 for wrong usage.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	app := &app{stdin: stdin, stdout: stdout, stderr: stderr}
	root := &cobra.Command{
		Use: "denrei", Short: "伝令: 災害医療の報告と要請を、応答があるまで届ける / Gets disaster-medicine messages through, until someone answers",
		Version: version(), SilenceErrors: true, SilenceUsage: true,
		RunE: func(c *cobra.Command, _ []string) error {
			_, _ = fmt.Fprint(stderr, c.UsageString())
			return usageError{message.Phrase{JA: "コマンドを指定してください", EN: "name a command"}}
		},
	}
	root.PersistentFlags().StringVarP(&app.config, "config", "c", defaultSettings(), "設定ファイル。DENREI_CONFIG でも可 / the settings file; or set DENREI_CONFIG")
	_ = root.MarkPersistentFlagFilename("config", "yaml", "yml") // it is defined above
	root.SetVersionTemplate("denrei {{.Version}}\n")
	root.AddCommand(app.initCommand(), app.doctorCommand(), app.kitCommand(), app.serviceCommand(), app.versionCommand())
	root.AddCommand(app.demoCommand(), app.serveCommand(), app.checkCommand(), app.keyCommand(), app.peerCommand(), app.tokenCommand(), app.accountCommand(), app.parseCommand(), app.routeCommand(),
		app.sendCommand(), app.inboxCommand(), app.ackCommand(), app.fetchCommand(), app.statusCommand(), app.portsCommand(), app.pingCommand(),
		app.templateCommand(), app.printCommand(), app.codeCommand(), app.tasksCommand(), app.runnerCommand(), app.incidentCommand(), app.pictureCommand(), app.exportTableCommand())
	root.AddCommand(app.handOnCommands()...)
	root.AddCommand(app.backupCommand(), app.restoreCommand(), app.verifyCommand(), app.purgeCommand())
	root.AddCommand(app.drillCommand(), app.moveCommand())
	root.SetArgs(append([]string{}, args...))
	root.SetOut(stdout)
	root.SetErr(stderr)
	arrangeHelp(root)

	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	_, _ = fmt.Fprintln(stderr, "denrei:", printable(err.Error()))
	if _, failed := errors.AsType[failure](err); failed {
		return 1
	}
	_, _ = fmt.Fprintf(stderr, "使い方 / usage: %s --help\n", command.CommandPath())
	return 2
}

// app is what the commands share.
type app struct {
	config          string
	json            bool
	url             string
	passwordOnStdin bool
	stdin           io.Reader
	stdout, stderr  io.Writer
}

// command makes a command whose errors are failures rather than wrong usage.
func command(use, short string, args cobra.PositionalArgs, do func(ctx context.Context, args []string) error) *cobra.Command {
	return &cobra.Command{Use: use, Short: short, Args: args, RunE: func(c *cobra.Command, args []string) error {
		err := do(c.Context(), args)
		if _, misused := errors.AsType[usageError](err); err != nil && !misused {
			return failure{err}
		}
		return err
	}}
}

// siteCommand makes a command that needs the settings.
func (a *app) siteCommand(use, short string, args cobra.PositionalArgs, do func(context.Context, *gateway.Gateway, []string) error) *cobra.Command {
	return command(use, short, args, func(ctx context.Context, args []string) error {
		g, err := gateway.Load(a.config)
		if err != nil {
			return err
		}
		return do(ctx, g, args)
	})
}

func (a *app) withJSON(c *cobra.Command) *cobra.Command {
	c.Flags().BoolVar(&a.json, "json", false, "JSON で出力 / print JSON")
	return c
}

// readInput reads a file, or standard input for "-".
func (a *app) readInput(name string) ([]byte, error) {
	const limit = 30 << 20
	in := a.stdin
	if name != "-" {
		file, err := os.Open(name) //nolint:gosec // the user names the file
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		in = file
	}
	raw, err := io.ReadAll(io.LimitReader(in, limit+1))
	switch {
	case err != nil:
		return nil, err
	case len(raw) > limit:
		return nil, message.Phrasef("%s は 30 MiB を超えています", "%s is over 30 MiB", name)
	case len(raw) == 0:
		return nil, message.Phrasef("%s は空です", "%s is empty", name)
	}
	return raw, nil
}
