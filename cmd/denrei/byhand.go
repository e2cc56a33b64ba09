package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"mime"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"denrei/cmd/denrei/internal/client"
	"denrei/codecs/message"
	"denrei/gateway"
)

// save returns once the file is on its disk: a runner pulls the stick at once.
func save(path string, data []byte) error {
	file, err := os.OpenFile(filepath.Clean(path), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if info, errStat := file.Stat(); errStat == nil && info.Mode().IsRegular() {
		err = errors.Join(err, file.Sync())
	}
	return errors.Join(err, file.Close())
}

func (a *app) warn(warning string) {
	_, _ = fmt.Fprintln(a.stderr, printable("注意 / warning: "+warning))
}

// stored fetches something about a message that the running gateway holds.
func (a *app) stored(ctx context.Context, id, what string) ([]byte, error) {
	daemon, err := a.connect()
	if err != nil {
		return nil, err
	}
	return daemon.Get(ctx, "/messages/"+url.PathEscape(strings.TrimSpace(id))+"/"+what)
}

var errOneSource = usageError{message.Phrase{JA: "FILE・--id・--blank（print のみ）のどれか一つを指定します", EN: "give one of FILE, --id and, to print, --blank"}}

func (a *app) printCommand() *cobra.Command {
	var output, id string
	var blank, facilities []string
	c := a.siteCommand("print [FILE] --output OUT.pdf", "伝達を用紙にする。記入用の用紙も作る / Print a message as a sheet, or blank sheets", cobra.MaximumNArgs(1),
		func(ctx context.Context, g *gateway.Gateway, args []string) (err error) {
			var pdf []byte
			var warnings []message.Phrase
			switch {
			case len(args)+min(len(id), 1)+min(len(blank), 1) != 1, len(facilities) > 0 && len(blank) == 0:
				return errOneSource
			case id != "":
				pdf, err = a.stored(ctx, id, "sheet")
			case len(blank) > 0:
				pdf, warnings, err = g.PrintBlank(blank, facilities)
			default:
				var raw []byte
				if raw, err = a.readInput(args[0]); err == nil {
					pdf, warnings, err = g.Print(ctx, args[0], raw)
				}
			}
			if err != nil {
				return err
			}
			for _, warning := range warnings {
				a.warn(warning.String())
			}
			return save(output, pdf)
		})
	c.Flags().StringVarP(&output, "output", "o", "", "書き出す PDF / the PDF to write")
	c.Flags().StringVar(&id, "id", "", "受信箱にある伝達 / a message in the inbox")
	c.Flags().StringSliceVar(&blank, "blank", nil, "記入用の様式。all ですべて / forms to print blank, or all")
	c.Flags().StringSliceVar(&facilities, "for", nil, "記入する機関。all ですべて / the facilities that will fill them in, or all")
	_ = c.MarkFlagRequired("output") // the flag was just defined
	return c
}

func (a *app) codeCommand() *cobra.Command {
	var id string
	c := a.withJSON(a.siteCommand("code [FILE]", "伝達を、読み上げる数字と原稿にする / Print a message as digits and a script to read aloud", cobra.MaximumNArgs(1),
		func(ctx context.Context, g *gateway.Gateway, args []string) (err error) {
			var document []byte
			switch {
			case len(args)+min(len(id), 1) != 1:
				return errOneSource
			case id != "":
				document, err = a.stored(ctx, id, "voice")
			default:
				if document, err = a.readInput(args[0]); err == nil {
					document, err = g.Code(ctx, args[0], document)
				}
			}
			if err != nil {
				return err
			}
			return show(a, document, func(v client.Voice) []string {
				for _, warning := range v.Warnings {
					a.warn(warning)
				}
				return []string{v.Code, "", strings.TrimSpace(v.Script)}
			})
		}))
	c.Flags().StringVar(&id, "id", "", "受信箱にある伝達 / a message in the inbox")
	return c
}

func (a *app) tasksCommand() *cobra.Command {
	return a.remoteCommand("tasks", "口頭か伝令で届けるもの、未報告の機関を並べる / List what must go by voice or runner, and who is silent", cobra.NoArgs, func(ctx context.Context, daemon *client.Client, _ []string) error {
		tasks, err := daemon.Get(ctx, "/tasks")
		if err != nil {
			return err
		}
		return show(a, tasks, describeTasks)
	})
}

func describeTasks(list client.Tasks) (lines []string) {
	if len(list.Tasks) == 0 {
		return []string{"人の手で届けるものはありません / nothing needs to be carried or read out"}
	}
	for _, task := range list.Tasks {
		lines = append(lines, strings.TrimSpace(task.Name+"へ / To "+task.Body+"  "+strings.Join(slices.Concat(task.Fax, task.Radio, task.Satellite), "  ")))
		for _, errand := range task.Errands {
			line := fmt.Sprintf("  %s  %s  %s%s  %s", errand.ID, errand.Priority, drillMark(errand.Drill), errand.FromName, errand.Title)
			if errand.Answer != "" {
				line += "  回答を伝える / tell them: " + strings.ReplaceAll(errand.Answer, "\n", " ")
			}
			if errand.Silent {
				line += "  未報告。電話か訪問で確認し、代行入力 / has not reported; phone or visit, then: denrei send --for " + task.Body
			}
			lines = append(lines, line)
		}
		lines = append(lines,
			"  口頭 / by voice:   denrei code --id ID;  denrei ack ID --for "+task.Body,
			"  伝令 / by runner:  denrei runner export "+task.Body+map[bool]string{false: " --sheets"}[task.Gateway], "")
	}
	return lines
}

func (a *app) runnerCommand() *cobra.Command {
	runner := command("runner", "人が運ぶファイルや用紙を書き出す・取り込む / Export and import what a person carries", cobra.NoArgs, func(context.Context, []string) error {
		return usageError{message.Phrase{JA: "export か import を指定してください", EN: "name export or import"}}
	})
	runner.AddCommand(a.exportCommand(), a.importCommand())
	return runner
}

// Sheets take a second a page to print or to read.
const runnerPatience = 5 * time.Minute

func (a *app) exportCommand() *cobra.Command {
	var output string
	var sheets bool
	c := a.remoteCommand("export PEER", "相手あてに待っているものを書き出す / Write out what waits for a body", cobra.ExactArgs(1), func(ctx context.Context, daemon *client.Client, args []string) error {
		file, header, err := daemon.Patient(runnerPatience).Download(ctx, "/runner/export", client.Export{Peer: args[0], Sheets: sheets})
		if err != nil {
			return err
		}
		if info, err := os.Stat(output); err == nil && info.IsDir() {
			_, named, _ := mime.ParseMediaType(header.Get("Content-Disposition")) // the gateway always names it
			output = filepath.Join(output, filepath.Base(named["filename"]))
		}
		if err := save(output, file); err != nil {
			return err
		}
		items, left := header.Get("Denrei-Items"), header.Get("Denrei-Left")
		if a.json {
			return json.NewEncoder(a.stdout).Encode(struct {
				File  string      `json:"file"`
				Items json.Number `json:"items"`
				Left  json.Number `json:"left"`
			}{output, json.Number(items), json.Number(left)})
		}
		if left != "0" {
			a.warn(message.Phrasef("%s 件は入っていません（大きすぎるか、用紙にできない添付や通知）", "%s items are not in it: too large, or attachments and notices that paper cannot take", left).String())
		}
		return a.print(message.Phrasef("%[1]s 件を %[2]s に書き出しました", "wrote %[1]s items to %[2]s", items, output).String())
	})
	c.Flags().StringVarP(&output, "output", "o", ".", "書き出すファイルかフォルダー / the file or folder to write")
	c.Flags().BoolVar(&sheets, "sheets", false, "用紙（PDF）にする / as sheets, in PDF")
	return c
}

func (a *app) importCommand() *cobra.Command {
	return a.remoteCommand("import FILE", "運ばれたファイルや用紙のスキャンを取り込む / Take in a runner's file, or a scan of sheets", cobra.ExactArgs(1), func(ctx context.Context, daemon *client.Client, args []string) error {
		file, err := a.readInput(args[0])
		if err != nil {
			return err
		}
		result, err := daemon.Patient(runnerPatience).Upload(ctx, "/runner/import", file)
		if err != nil {
			return err
		}
		return show(a, result, func(r client.Imported) []string {
			for _, warning := range r.Warnings {
				a.warn(warning)
			}
			if r.Repeat {
				return []string{"取り込み済みです。何も変わりません / it has been imported before; nothing changed"}
			}
			return []string{
				fmt.Sprintf("%d 件を取り込みました / imported %[1]d items", r.Items),
				"伝令が帰る前に、denrei runner export で受領の通知を持たせてください / before the runner leaves, export the receipts",
			}
		})
	})
}
