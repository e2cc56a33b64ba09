package mail

import (
	"strings"

	"golang.org/x/text/width"
)

// foldWidth copies no text that has nothing to fold. All that folds is the wide space, or opens with the byte EF.
func foldWidth(s string) string {
	if strings.IndexByte(s, 0xef) < 0 && !strings.Contains(s, "\u3000") {
		return s
	}
	return width.Fold.String(s)
}
