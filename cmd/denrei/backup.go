package main

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"denrei/codecs/message"
	"denrei/gateway"
)

func (a *app) backupCommand() *cobra.Command {
	c := command("backup [FILE]", "動かしたまま、設定・鍵・データを一つのファイルに保存する / Save the settings, keys and data in one file", cobra.MaximumNArgs(1), func(ctx context.Context, args []string) error {
		output := append(args, ".")[0]
		if info, err := os.Stat(output); err == nil && info.IsDir() {
			output = filepath.Join(output, time.Now().In(message.Japan).Format("denrei-20060102-150405.zip"))
		}
		f, err := ticking(a, func(p gateway.Progress) (gateway.Findings, error) { return gateway.Backup(ctx, a.config, output, p) })
		if err != nil {
			return err
		}
		saved := message.Phrasef("%s に保存しました。秘密鍵と患者の情報が入っています", "saved to %s; it holds the private key and patients' details", output)
		if f.FaultCount > 0 {
			return errors.Join(saved, faultsOf(f))
		}
		return a.showFindings(f, saved)
	})
	c.Long = c.Short + "\n\nFILE がフォルダーか省略なら、日時の名前で作ります / If FILE is a folder or left out, the file is named by the time."
	return a.withJSON(c)
}

func (a *app) restoreCommand() *cobra.Command {
	var replace bool
	c := command("restore FILE", "バックアップから復元する / Put a backup back", cobra.ExactArgs(1), func(ctx context.Context, args []string) error {
		f, err := ticking(a, func(p gateway.Progress) (gateway.Findings, error) {
			return gateway.Restore(ctx, args[0], a.config, replace, p)
		})
		if err != nil {
			return err
		}
		return a.showFindings(f, message.Phrase{JA: "復元しました", EN: "restored"})
	})
	c.Flags().BoolVar(&replace, "replace", false, "今あるデータを脇へ移して復元する / set aside the data that is there")
	return a.withJSON(c)
}

func (a *app) verifyCommand() *cobra.Command {
	var hash string
	c := command("verify [FILE]", "データかバックアップと、クロノロの改変を検査する / Check the data or a backup, and the chronology's chain", cobra.MaximumNArgs(1), func(ctx context.Context, args []string) error {
		f, err := ticking(a, func(p gateway.Progress) (gateway.Findings, error) {
			if len(args) == 1 {
				return gateway.VerifyBackup(ctx, args[0], hash, p)
			}
			g, err := gateway.Load(a.config)
			if err != nil {
				return gateway.Findings{}, err
			}
			return g.Verify(ctx, hash, p)
		})
		switch {
		case err != nil:
			return err
		case f.FaultCount == 0:
			return a.showFindings(f, message.Phrase{JA: "異常はありません", EN: "no fault was found"})
		case a.json:
			err = a.showFindings(f, message.Phrase{})
		}
		return errors.Join(faultsOf(f), err)
	})
	c.Flags().StringVar(&hash, "hash", "", "以前に控えたクロノロのハッシュ / a hash of the chronology that was noted earlier")
	return a.withJSON(c)
}

func faultsOf(f gateway.Findings) error {
	err := error(message.Phrasef("異常が %s 件あります", "faults found: %s", strconv.Itoa(f.FaultCount)))
	for _, fault := range f.Faults {
		err = errors.Join(err, fault)
	}
	return err
}

func (a *app) showFindings(f gateway.Findings, verdict message.Phrase) error {
	return showValue(a, f, func(f gateway.Findings) []string {
		lines := []string{verdict.String()}
		if !f.Made.IsZero() {
			lines = append(lines, "  バックアップ / Backup: "+f.Node+" "+f.Made.In(message.Japan).Format("2006-01-02 15:04"))
		}
		if f.Lines > 0 {
			lines = append(lines, "  伝達 / Messages: "+strconv.FormatInt(f.Messages, 10), "  クロノロの行 / Lines of the chronology: "+strconv.FormatInt(f.Lines, 10))
		}
		if f.Hash != "" {
			lines = append(lines, "  クロノロのハッシュ / Its hash: "+f.Hash)
		}
		if f.FaultCount > 0 {
			lines = append(lines, strings.Split(faultsOf(f).Error(), "\n")...)
		}
		for _, note := range f.Notes {
			lines = append(lines, "注意 / note: "+note.String())
		}
		return lines
	})
}

// showValue is show for a result that did not come as JSON.
func showValue[T any](a *app, value T, words func(T) []string) error {
	document, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return show(a, document, words)
}
