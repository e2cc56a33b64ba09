package main

import (
	"io"
	"os"

	"github.com/mattn/go-isatty"
)

func isTerminal(stream io.Reader) bool {
	file, isFile := stream.(*os.File)
	return isFile && (isatty.IsTerminal(file.Fd()) || isatty.IsCygwinTerminal(file.Fd()))
}
