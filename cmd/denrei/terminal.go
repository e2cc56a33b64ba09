package main

import (
	"fmt"
	"os"

	"github.com/mattn/go-isatty"
)

func isTerminal[Stream any](stream Stream) bool {
	file, isFile := any(stream).(*os.File)
	return isFile && (isatty.IsTerminal(file.Fd()) || isatty.IsCygwinTerminal(file.Fd()))
}

// progress tells a person who is waiting how far a command has come. A script gets nothing.
func (a *app) progress(done, total int, what string) {
	if isTerminal(a.stderr) {
		_, _ = fmt.Fprintf(a.stderr, "[%d/%d] %s\n", done, total, printable(what))
	}
}
