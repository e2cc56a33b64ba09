package gateway

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"denrei/codecs/message"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/setup"
)

// Setup describes a new site. Whatever is left out takes a default with which the site runs.
type Setup struct {
	// Hospital is false for a headquarters.
	Hospital bool
	// Region is a built-in one, kochi by default, or the path of a profile to copy.
	Region string
	// Directory is the path of one to copy. Without it, a workbook of fictional bodies is made.
	Directory string
	// Node and Name are the id and the name of the gateway's own body.
	Node, Name string
	// Mail is the gateway's address, MailListen where it is delivered, and Relay the URL to send through.
	Mail, MailListen, Relay string
	// Listen is where the pages are served, and Data the data folder.
	Listen, Data string
	// Account is the first administrator, admin by default. An empty Password is made up.
	Account, Password string
}

// Created is what Init has made.
type Created struct {
	Settings, Directory string // paths
	Account, Password   string
	URL                 string
}

// Init makes a new site in a folder: commented settings, a directory and the
// first account. It overwrites nothing, and leaves nothing behind if it fails.
func Init(ctx context.Context, folder string, s Setup) (created Created, err error) {
	if s.Data != "" { // the settings would take it as relative to themselves
		if s.Data, err = filepath.Abs(s.Data); err != nil {
			return created, err
		}
	}
	files, err := setup.Draft(setup.Wishes{
		Hospital: s.Hospital, Region: s.Region, Directory: s.Directory, Node: s.Node, Name: s.Name,
		Mail: s.Mail, MailListen: s.MailListen, Relay: s.Relay, Listen: s.Listen, Data: s.Data,
	})
	if err != nil {
		return created, err
	}
	created = Created{Settings: filepath.Join(folder, setup.SettingsName), Directory: filepath.Join(folder, files[0].Name), Account: cmp.Or(s.Account, "admin")}
	if _, err := os.Lstat(created.Settings); err == nil {
		return Created{}, errExists(created.Settings)
	}
	var made undo
	defer func() {
		if err != nil {
			created, err = Created{}, errors.Join(err, made.run())
		}
	}()
	if err := made.folder(folder, 0o750); err != nil {
		return created, err
	}
	for _, file := range files {
		path := filepath.Join(folder, file.Name)
		if sameFile(path, s.Directory) || sameFile(path, s.Region) {
			continue
		}
		if err := made.file(path, file.Content); err != nil {
			return created, err
		}
	}
	g, err := Load(created.Settings)
	if err != nil {
		return created, err
	}
	// A directory that names a key for this body must wait for that key, which does not stop the rest.
	_, errChannels := g.site.Channels()
	if err := errors.Join(errChannels, g.checkRoutes()); err != nil {
		return created, err
	}
	if err := made.emptyFolder(g.site.Data); err != nil {
		return created, err
	}
	created.URL = g.url()
	created.Password, err = g.Grant(ctx, Access{Name: created.Account, Role: string(auth.Administrator)}, s.Password)
	return created, err
}

func errExists(path string) error {
	return message.Phrasef("%s がすでにあります。上書きはしません。別のフォルダーを指定してください", "%s is there already, and is never overwritten; name another folder", path)
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

// undo makes files and folders, and remembers how to take away only those.
type undo []func() error

func (u *undo) run() (err error) {
	for _, step := range slices.Backward(*u) {
		err = errors.Join(err, step())
	}
	return err
}

func (u *undo) folder(path string, mode fs.FileMode) error {
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) || filepath.Dir(path) == path {
		return err
	}
	if err := u.folder(filepath.Dir(filepath.Clean(path)), 0o750); err != nil {
		return err
	}
	if err := os.Mkdir(path, mode); err != nil {
		return err
	}
	*u = append(*u, func() error { return os.Remove(path) })
	return nil
}

// emptyFolder takes one that a package has prepared, but not another site's data.
func (u *undo) emptyFolder(path string) error {
	if err := u.folder(path, 0o700); err != nil {
		return err
	}
	if entries, err := os.ReadDir(path); err != nil {
		return err
	} else if slices.ContainsFunc(entries, func(entry fs.DirEntry) bool { return entry.Name() != "lost+found" }) {
		return errExists(path)
	}
	*u = append(*u, func() error {
		entries, err := os.ReadDir(path)
		for _, entry := range entries {
			if !entry.IsDir() {
				err = errors.Join(err, os.Remove(filepath.Join(path, entry.Name())))
			}
		}
		return err
	})
	return nil
}

func (u *undo) file(path string, content []byte) error {
	file, err := os.OpenFile(filepath.Clean(path), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o640) //nolint:gosec // the service's group reads them
	if errors.Is(err, fs.ErrExist) {
		return errExists(path)
	} else if err != nil {
		return err
	}
	*u = append(*u, func() error { return os.Remove(path) })
	_, err = file.Write(content)
	return errors.Join(err, file.Sync(), file.Close())
}
