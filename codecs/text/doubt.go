package text

import (
	"regexp"
	"strings"

	"denrei/codecs/message"
)

// A heading under which items may not be today's own.
var otherOccasion = regexp.MustCompile(`^[^。]{0,4}(?:昨日|前日|前回|記入例|記載例)[^。]{0,8}$`)

// doubt looks through words that no item took. They cannot be read, but they
// may take back an item that says all is well: 電気: 有, and below it
// その後、停電しました. Such a report goes to a person.
func (s *sheet) doubt() {
	doubted := map[*slot]bool{}
	for _, words := range s.loose {
		if otherOccasion.MatchString(words) && s.items > 0 {
			s.problem("", message.Phrasef("「%s」とあり、現在の状況でない項目があるかもしれません", "under %q, some items may not be the present state", excerpt(words)))
		}
		for at := range words {
			meanings, length := s.layout.labels.match(words[at:])
			for _, m := range meanings {
				if m.slot == nil || m.slot.Trouble == nil || doubted[m.slot] || s.Fields[m.slot.ID] != message.Flag(!*m.slot.Trouble) {
					continue
				}
				if m.sense == opposite || strings.ContainsRune("はがも", firstRune(words[at+length:])) {
					doubted[m.slot] = true
					s.problem(m.slot.ID, message.Phrasef("「%[1]s」について、文中にも記載があります: %[3]s", "%[2]s is also spoken of in: %[3]s", m.slot.Name().JA, m.slot.Label.EN, excerpt(words)))
				}
			}
		}
	}
}
