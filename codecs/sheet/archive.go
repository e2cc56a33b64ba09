package sheet

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"path"
	"strings"
)

// archive is the zip that an xlsx or a docx is (ECMA-376 part 2). excelize is
// not used for reading: it unpacks everything and fills in the rows a file claims.
type archive struct {
	budget
	parts map[string]*zip.File
}

func openArchive(data []byte) (*archive, error) {
	const maxParts = 10_000
	a := &archive{parts: map[string]*zip.File{}}
	if bytes.Count(data, []byte("PK\x01\x02")) > maxParts { // before zip makes a record of each
		return nil, errTooLarge
	}
	files, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errDamaged
	}
	for _, file := range files.File {
		a.parts[partKey(file.Name)] = file
	}
	return a, nil
}

func partKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

// open charges the declared size, which zip does not let a part exceed.
func (a *archive) open(name string) io.ReadCloser {
	const leastCharge = 1 << 10 // or an empty part could be opened without end
	file := a.parts[partKey(name)]
	if file == nil {
		a.fail(errDamaged)
		return nil
	}
	if !a.spend(&a.unzipped, leastCharge+int(min(file.UncompressedSize64, maxUnzipped)), maxUnzipped) {
		return nil
	}
	content, err := file.Open()
	if err != nil {
		a.fail(errDamaged)
		return nil
	}
	return content
}

// link is a relationship from one part to another.
type link struct{ id, kind, target string }

type links []link

func (a *archive) linksOf(part string) (found links) {
	folder, base := path.Split(part)
	name := folder + "_rels/" + base + ".rels"
	if a.parts[partKey(name)] == nil {
		return nil
	}
	a.scan(name, visitors{"Relationship": func(n *node) {
		target := n.attr("Target")
		if !strings.HasPrefix(target, "/") {
			target = path.Join(folder, target)
		}
		if n.attr("TargetMode") != "External" {
			found = append(found, link{n.attr("Id"), path.Base(n.attr("Type")), target})
		}
	}})
	return found
}

func (l links) targets(kind string) (parts []string) {
	for _, one := range l {
		if one.kind == kind {
			parts = append(parts, one.target)
		}
	}
	return parts
}

// scanLinked scans the one linked part of a kind, if there is one.
func (a *archive) scanLinked(l links, kind string, visit visitors) {
	if parts := l.targets(kind); len(parts) > 0 {
		a.scan(parts[0], visit)
	}
}

func (a *archive) mainPart() string {
	if parts := a.linksOf("").targets("officeDocument"); len(parts) > 0 {
		return parts[0]
	}
	return ""
}
