package mail

import (
	"crypto/rand"
	"slices"
	"strconv"
	"strings"

	"denrei/codecs/internal/pattern"
)

// Reference is the unguessable 整理番号 that one body is given for one
// message: 60 random bits, in letters that cannot be misread (no I, L, O or U).
type Reference string

const referenceAlphabet = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"

var mention = pattern.Of(`(?i)\b([0-9A-HJKMNP-TV-Z]{4}-[0-9A-HJKMNP-TV-Z]{4}-[0-9A-HJKMNP-TV-Z]{4})\b(?:\.(\d{1,9})@)?`)

// NewReference returns a new reference, such as 7K3M-9QXD-2B4F.
func NewReference() Reference {
	symbols := make([]byte, 12)
	_, _ = rand.Read(symbols) // crypto/rand never returns an error
	for i, random := range symbols {
		symbols[i] = referenceAlphabet[random%32]
	}
	return Reference(string(symbols[:4]) + "-" + string(symbols[4:8]) + "-" + string(symbols[8:]))
}

// Mention is a reference found in a mail.
type Mention struct {
	Reference Reference
	// Attempt is the number of the send whose Message-ID was quoted, or 0.
	Attempt int
}

// CutMentions returns the references in a text that has no subject to hold them, and the text without them.
func CutMentions(text string) (mentions []Mention, rest string) {
	if mentions = findMentions(text); len(mentions) == 0 {
		return nil, text
	}
	return mentions, strings.NewReplacer("整理番号:", "", "整理番号", "").Replace(mention.ReplaceAllString(foldWidth(text), ""))
}

func findMentions(places ...string) []Mention {
	const maxMentions, maxSearched = 20, 256 << 10
	var found []Mention
	for _, place := range places {
		if strings.Count(place, "-")+strings.Count(place, "－") < 2 {
			continue
		}
		for _, match := range mention.Regexp().FindAllStringSubmatch(foldWidth(place[:min(len(place), maxSearched)]), maxMentions) {
			attempt, _ := strconv.Atoi(match[2]) // absent is 0
			next := Mention{Reference(strings.ToUpper(match[1])), attempt}
			if i := slices.IndexFunc(found, func(m Mention) bool { return m.Reference == next.Reference }); i < 0 {
				found = append(found, next)
			} else if found[i].Attempt == 0 {
				found[i] = next
			}
		}
	}
	return found
}
