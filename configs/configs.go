// Package configs holds the region profiles and examples built into the binary.
package configs

import (
	"embed"
	"io/fs"
	"strings"
)

//go:embed fields.yaml regions/*.yaml examples/*.csv examples/channels/*.yaml scenarios/*.yaml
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

// CommonFields returns the fields that regions share, as YAML.
func CommonFields() []byte {
	fields, _ := files.ReadFile("fields.yaml") // embedded above
	return fields
}

// Example returns a fictional directory for a built-in region, as CSV; nothing for another name.
func Example(region string) []byte {
	if region == "kochi" {
		return ExampleDirectory()
	}
	directory, _ := files.ReadFile("examples/" + region + ".csv")
	return directory
}

// ExampleDirectory returns the directory of a fictional prefecture, as CSV.
func ExampleDirectory() []byte {
	directory, _ := files.ReadFile("examples/directory.csv") // embedded above
	return directory
}

// ExampleChannel returns settings to put under channels, such as radio-kiss; nothing for an unknown name.
func ExampleChannel(name string) []byte {
	settings, _ := files.ReadFile("examples/channels/" + name + ".yaml")
	return settings
}

// Scenario returns the built-in drill of that name.
func Scenario(name string) (scenario []byte, found bool) {
	scenario, err := files.ReadFile("scenarios/" + name + ".yaml")
	return scenario, err == nil
}
