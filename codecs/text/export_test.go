package text

import "fmt"

// CompareShortcuts reads each printed answer under each label of its field, both with and without the shortcut.
func (r *Reader) CompareShortcuts() (compared int, differences []string) {
	var walk func(node *lexicon[label])
	walk = func(node *lexicon[label]) {
		for _, b := range node.next {
			walk(b.node)
		}
		for _, under := range node.meanings {
			if !under.slot.isState() {
				continue
			}
			for written := range under.slot.printed() {
				for _, under.past = range []bool{false, true} {
					if compared++; under.slot.read(written, under) != under.slot.readAnew(written, under) {
						differences = append(differences, fmt.Sprintf("%s: %s under %+v", under.slot.ID, written, under))
					}
				}
			}
		}
	}
	for _, l := range r.forms {
		walk(&l.labels)
	}
	return compared, differences
}
