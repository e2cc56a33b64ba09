// Package configs holds the region profiles and examples built into the binary.
package configs

import (
	"embed"
	"io/fs"
	"strings"
)

//go:embed regions/*.yaml examples/directory.csv
var files embed.FS

// Region returns the built-in profile of that name.
func Region(name string) (profile []byte, found bool) {
	profile, err := files.ReadFile("regions/" + name + ".yaml")
	return profile, err == nil
}

// Regions names the built-in profiles.
func Regions() []string {
	names, _ := fs.Glob(files, "regions/*.yaml") // the pattern is well formed
	for i, name := range names {
		names[i] = strings.TrimSuffix(strings.TrimPrefix(name, "regions/"), ".yaml")
	}
	return names
}

// ExampleDirectory returns the directory of a fictional prefecture, as CSV.
func ExampleDirectory() []byte {
	directory, _ := files.ReadFile("examples/directory.csv") // embedded above
	return directory
}
