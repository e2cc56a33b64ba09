package message

import (
	"slices"
	"strings"

	"golang.org/x/text/width"
)

// Priority is the urgency scale of Kyoto's manual.
type Priority string

// The priorities, most urgent first.
const (
	S Priority = "S"
	A Priority = "A"
	B Priority = "B"
	C Priority = "C"
)

// Priorities lists them, most urgent first.
func Priorities() []Priority { return []Priority{S, A, B, C} }

// ParsePriority reads a letter in either case or width, or its Japanese name.
func ParsePriority(s string) (Priority, error) {
	typed := strings.ToUpper(strings.TrimSpace(width.Fold.String(s)))
	for _, p := range Priorities() {
		if typed == string(p) || typed == p.Phrase().JA {
			return p, nil
		}
	}
	return "", Phrasef("優先度「%s」は S・A・B・C のどれでもありません", "priority %q is none of S, A, B, C", s)
}

// Rank is 0 for S and 3 for C.
func (p Priority) Rank() int { return slices.Index(Priorities(), p) }

// Phrase names the priority for a person.
func (p Priority) Phrase() Phrase {
	switch p {
	case S:
		return Phrase{JA: "最優先", EN: "top priority"}
	case A:
		return Phrase{JA: "本日中", EN: "today"}
	case B:
		return Phrase{JA: "明日中", EN: "by tomorrow"}
	default:
		return Phrase{JA: "緊急性低", EN: "not urgent"}
	}
}
