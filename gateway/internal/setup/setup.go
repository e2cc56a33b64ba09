// Package setup drafts a new site's files: commented settings and a directory workbook.
package setup

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/configs"
	"denrei/routing"
)

// The names of the files.
const (
	SettingsName = "denrei.yaml"
	workbookName = "directory.xlsx"
	profileName  = "region.yaml"
)

// Wishes is gateway.Setup, which describes each field.
type Wishes struct {
	Hospital                bool
	Region, Directory       string
	Node, Name              string
	Mail, MailListen, Relay string
	Listen, Data            string
}

// File is one to be written.
type File struct {
	Name    string
	Content []byte
}

// Draft returns the files, the directory first and the settings last. It writes nothing.
func Draft(w Wishes) ([]File, error) {
	w.Region, w.Data = cmp.Or(w.Region, "kochi"), cmp.Or(w.Data, "data")
	w.Listen, w.MailListen = cmp.Or(w.Listen, "127.0.0.1:8080"), cmp.Or(w.MailListen, "127.0.0.1:2525")
	if w.Mail == "" {
		w.Mail = map[bool]string{false: "gateway@pref.example", true: "gateway@hospital.example"}[w.Hospital]
	}
	if _, valid := mail.Canonical(w.Mail); !valid {
		return nil, message.Phrasef("「%s」はメールアドレスではありません", "%q is not a mail address", w.Mail)
	}
	region, ownProfile, err := w.readRegion()
	if err != nil {
		return nil, err
	}
	draft := w.exampleDirectory
	if w.Directory != "" {
		draft = w.givenDirectory
	}
	directory, node, err := draft(region)
	if err != nil {
		return nil, err
	}
	files := []File{directory}
	if ownProfile != nil {
		files, w.Region = append(files, File{profileName, ownProfile}), profileName
	}
	w.Node, w.Directory = node, directory.Name
	settings, err := w.settings()
	return append(files, File{SettingsName, settings}), err
}

// readRegion also returns the profile, unless it is built in.
func (w *Wishes) readRegion() (region *routing.Region, own []byte, err error) {
	profile, builtIn := configs.Region(strings.ToLower(w.Region))
	if builtIn {
		w.Region = strings.ToLower(w.Region)
	} else if own, err = readFile(w.Region); err != nil {
		return nil, nil, message.Phrasef("「%[1]s」は組み込みの地域（%[2]s）でも、読めるファイルでもありません",
			"%[1]q is neither a built-in region (%[2]s) nor a readable file", w.Region, strings.Join(configs.Regions(), ", "))
	} else {
		profile = own
	}
	if region, err = routing.ReadRegion(profile); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", w.Region, err)
	}
	return region, own, nil
}

// givenDirectory copies a directory that somebody keeps already.
func (w *Wishes) givenDirectory(region *routing.Region) (file File, node string, err error) {
	raw, err := readFile(w.Directory)
	if err != nil {
		return file, "", err
	}
	directory, err := routing.ReadDirectory(raw, region)
	if err != nil {
		return file, "", fmt.Errorf("%s: %w", w.Directory, err)
	}
	own := directory.Find(cmp.Or(w.Node, w.Name))
	if own == nil {
		return file, "", message.Phrasef("名簿にある自機関の ID か名称を指定してください（「%s」はありません）", "give this gateway's id or name as the directory has it; %q is not there", cmp.Or(w.Node, w.Name))
	}
	return File{"directory" + strings.ToLower(filepath.Ext(w.Directory)), raw}, own.ID, nil
}

func readFile(path string) ([]byte, error) {
	const limit = 16 << 20
	file, err := os.Open(filepath.Clean(path))
	if err != nil {
		return nil, err
	}
	raw, err := io.ReadAll(io.LimitReader(file, limit+1))
	if len(raw) > limit {
		err = message.Phrasef("%s は 16 MiB を超えています", "%s is over 16 MiB", path)
	}
	return raw, errors.Join(err, file.Close())
}
