package main

import (
	"cmp"
	"context"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
)

// release is set by the linker in a release. Other builds have the version that Go derives from git.
var release string

func version() string {
	built := "(devel)"
	if info, known := debug.ReadBuildInfo(); known {
		built = cmp.Or(info.Main.Version, built)
	}
	return strings.TrimPrefix(cmp.Or(release, built), "v") + " " + runtime.GOOS + "/" + runtime.GOARCH + " " + runtime.Version()
}

func (a *app) versionCommand() *cobra.Command {
	return command("version", "バージョンを表示する / Print the version", cobra.NoArgs, func(context.Context, []string) error {
		return a.print("denrei " + version())
	})
}
