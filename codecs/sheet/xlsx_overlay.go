package sheet

import (
	"cmp"
	"strings"
	"unicode/utf8"
)

// readOverlays reads what floats above the cells: controls, shapes and comments.
func (s *worksheet) readOverlays() {
	related := s.book.linksOf(s.tab.part)
	s.readControls(related)
	s.book.scanLinked(related, "drawing", visitors{"twoCellAnchor": s.readShape, "oneCellAnchor": s.readShape, "absoluteAnchor": s.readShape})
	s.book.scanLinked(related, "comments", visitors{"comment": func(n *node) {
		s.quote(noteComment+n.attr("ref"), readRichText(n.child("text")).inPlainCell)
	}})
}

func (s *worksheet) readShape(anchor *node) {
	corner := func(n *node) position {
		return position{min(whole(n.child("row").text()), lastRow), min(whole(n.child("col").text()), lastColumn)}
	}
	covered := area{corner(anchor.child("from")), corner(cmp.Or(anchor.child("to"), anchor.child("from")))}
	words := anchor.find("txBody").allText()
	switch {
	case isTrue(anchor.find("cNvPr").attr("hidden")) || anchor.find("compatExt") != nil || s.controlShapes[anchor.find("cNvPr").attr("id")]: // a control's twin
	case anchor.child("pic") != nil || anchor.child("graphicFrame") != nil:
		s.note(notePicture)
	case isRemark(words) && anchor.child("grpSp") == nil:
		s.quote(noteShapeText, words)
	default:
		s.drawn = true
		s.note(noteDrawn)
		s.quote(noteShapeText, words)
		s.markArea(covered, markDrawn)
	}
}

// isRemark tells a text box with something to say from one that holds a ○ or an answer.
func isRemark(words string) bool { return utf8.RuneCountInString(strings.TrimSpace(words)) > 3 }

// markArea marks the cells under something, or its corner if they are empty.
func (s *worksheet) markArea(covered area, mark string) {
	under := s.within(covered)
	if s.spendSteps(len(s.merges)) {
		for _, merged := range s.merges {
			if s.cells[merged.from] != "" && (merged.holds(covered.from) || merged.holds(covered.to)) {
				under = append(under, merged.from)
			}
		}
	}
	if len(under) == 0 && !s.isHidden(covered.from) {
		under = []position{covered.from}
	}
	for _, at := range under {
		s.mark(at, mark)
	}
}
