package config

import (
	"fmt"
	"io/fs"
	"os"

	"denrei/codecs/message"
	"denrei/routing"
)

// Stamp tells one state of a file from another.
func Stamp(info fs.FileInfo, err error) string {
	if err != nil {
		return "missing"
	}
	return fmt.Sprint(info.ModTime().UnixNano(), info.Size())
}

func (site *Site) readDirectory() {
	f, path := site.file, site.file.resolve(site.settings.Directory)
	site.DirectoryPath, site.DirectoryStamp = path, Stamp(os.Stat(path))
	const maxDirectoryBytes = 32 << 20
	raw, err := readBounded(path, maxDirectoryBytes)
	if err != nil {
		f.wrap("directory", err)
		return
	}
	if site.Directory, err = routing.ReadDirectory(raw, site.Region); err != nil {
		f.faultsIn(path, err)
		return
	}
	if site.Node = site.Directory.Find(site.settings.Node); site.Node == nil && site.settings.Node != "" {
		f.fault("node", "「%s」は名簿にありません", "%q is not in the directory", site.settings.Node)
	}
	site.readAgreements()
}

// Reload returns the same site with its directory read again.
func (site *Site) Reload() (*Site, error) {
	fresh := *site
	fresh.file = &file{path: site.file.path, root: site.file.root}
	var err error
	if fresh.Region, err = routing.ReadRegion(site.profile); err != nil { // the agreements are made anew
		return nil, err
	}
	fresh.readDirectory()
	switch err := fresh.file.err(); {
	case err != nil:
		return nil, err
	case fresh.Node.ID != site.Node.ID:
		return nil, message.Phrasef("自機関の id（%s）が変わっています。再起動が必要です", "this gateway's own id (%s) has changed, which needs a restart", site.Node.ID)
	}
	return &fresh, nil
}

// Enforce makes this site's directory the one that its channels consult.
func (site *Site) Enforce() { site.inForce.Store(site.Directory) }

// unitOf names the body that has an IMEI, by the directory in force.
func (site *Site) unitOf(imei string) string {
	if users := site.inForce.Load().WithStation(imei); len(users) > 0 {
		return users[len(users)-1].ID
	}
	return ""
}
