package page

import (
	"regexp"
	"strings"
)

// look is what styles say of whether words count.
type look uint8

const (
	gone   look = 1 << iota // nothing inside can undo it
	struck                  // nor this
	unseen
	seen // undoes unseen
	tiny
	sized // undoes tiny
	preformatted
)

// inside returns the look of an element with styles own, within one of look l.
func (l look) inside(own look) look {
	if own&seen != 0 {
		l &^= unseen
	}
	if own&sized != 0 {
		l &^= tiny
	}
	return l | own&^(seen|sized)
}

func (l look) hidden() bool { return l&(gone|unseen|tiny) != 0 }

// readStyle reads declarations in lower case.
func readStyle(declarations string) (l look) {
	clipped, flat := false, false
	for declaration := range strings.SplitSeq(declarations, ";") {
		property, value, _ := strings.Cut(declaration, ":")
		value, _, _ = strings.Cut(value, "!")
		value = strings.TrimSpace(value)
		zero := strings.Contains(value, "0") && strings.Trim(strings.TrimRight(value, "ptxrem%"), "0.") == ""
		switch property = strings.TrimSpace(property); {
		case property == "display" && value == "none", property == "mso-hide" && value == "all", property == "opacity" && zero:
			l |= gone
		case strings.HasPrefix(property, "text-decoration") && strings.Contains(value, "line-through"), property == "text-line-through" && value != "none":
			l |= struck
		case property == "visibility" && value == "visible":
			l |= seen
		case property == "visibility" && (value == "hidden" || value == "collapse"):
			l |= unseen
		case property == "font-size" && zero:
			l |= tiny
		case property == "font-size":
			l |= sized
		case property == "white-space" && strings.HasPrefix(value, "pre"):
			l |= preformatted
		case property == "overflow":
			clipped = value == "hidden"
		case property == "height" || property == "max-height":
			flat = flat || zero
		}
	}
	if clipped && flat {
		l |= gone
	}
	return l
}

var (
	styleComment   = regexp.MustCompile(`(?s)/\*.*?\*/|<!--|-->`)
	simpleSelector = regexp.MustCompile(`^[a-z0-9]*(?:[.#][^\s.#:\[>+~]+)?$`)
)

// readSheets returns the looks that a page's style sheets give, by selector:
// Excel and Word strike out by class. A selector's ancestors are not checked.
func readSheets(source string) map[string]look {
	looks := map[string]look{}
	_, rest, _ := strings.Cut(strings.ToLower(source), "<style")
	for element := range strings.SplitSeq(rest, "<style") {
		_, sheet, _ := strings.Cut(element, ">")
		sheet, _, _ = strings.Cut(sheet, "</style")
		readRules(styleComment.ReplaceAllString(sheet, ""), looks)
	}
	return looks
}

func readRules(sheet string, looks map[string]look) {
	depth := 0 // of @media and the like, whose rules hold only on some screens
	for rule := range strings.SplitSeq(sheet, "}") {
		selectors, declarations, _ := strings.Cut(rule, "{")
		outermost := depth == 0
		if depth = max(depth+strings.Count(rule, "{")-1, 0); !outermost || depth > 0 {
			continue
		}
		l := readStyle(declarations)
		if l == 0 {
			continue
		}
		for selector := range strings.SplitSeq(selectors[strings.LastIndexByte(selectors, ';')+1:], ",") {
			steps := strings.Fields(selector)
			if len(steps) == 0 {
				continue
			}
			if last := steps[len(steps)-1]; simpleSelector.MatchString(last) && (len(steps) == 1 || strings.ContainsAny(last, ".#")) {
				looks[last] |= l
			}
		}
	}
}
