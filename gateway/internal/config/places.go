package config

import (
	"cmp"
	"os"
	"slices"

	"go.yaml.in/yaml/v3"
)

// Places is where a settings file says that things are.
type Places struct {
	Node, Data string
	Shared     bool // the data is in PostgreSQL
	// Files lists the files that it names and that exist, as it writes them. Variables lists its secrets in the environment.
	Files, Variables []string
	// Resolve makes a path relative to the settings file.
	Resolve func(string) string
}

// ReadPlaces reads no more than that, so it works while the directory is broken or has yet to be restored.
func ReadPlaces(path string) (Places, error) {
	f, err := readFile(path)
	if err != nil {
		return Places{}, err
	}
	p := Places{Resolve: f.resolve}
	for key, value := range pairs(f.root) {
		switch key.Value {
		case "node":
			p.Node = value.Value
		case "data":
			p.Data = value.Value
		case "database":
			p.Shared = value.Value != "" || len(value.Content) > 0
		}
	}
	p.Data = f.resolve(cmp.Or(p.Data, "data"))
	p.gather(f.root)
	return p, nil
}

// gather need not follow an alias: its anchor is somewhere in the tree.
func (p *Places) gather(node *yaml.Node) {
	for _, inner := range node.Content {
		p.gather(inner)
	}
	for key, value := range pairs(node) {
		if value.Kind == yaml.AliasNode {
			value = value.Alias
		}
		switch key.Value {
		case "directory", "region", "file", "cert", "key", "ca", "font":
			if info, err := os.Stat(p.Resolve(value.Value)); err == nil && info.Mode().IsRegular() && !slices.Contains(p.Files, value.Value) {
				p.Files = append(p.Files, value.Value)
			}
		case "env":
			if !slices.Contains(p.Variables, value.Value) {
				p.Variables = append(p.Variables, value.Value)
			}
		}
	}
}
