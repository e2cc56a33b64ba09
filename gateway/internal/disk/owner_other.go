//go:build !unix

package disk

import "io/fs"

// A new file inherits its folder's rights here.
func giveTo(fs.FileInfo, string) {}
