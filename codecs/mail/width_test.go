package mail

import (
	"testing"

	"golang.org/x/text/width"
)

func TestNoCharacterThatFoldsIsPassedOver(t *testing.T) {
	for r := range rune(0x20000) {
		if s := string(r); foldWidth(s) != width.Fold.String(s) {
			t.Errorf("%U is not folded", r)
		}
	}
}
