package link

import (
	"slices"

	"denrei/channels"
)

// spans is a set of bytes: in order, with a gap between any two spans.
type spans []channels.Span

func (s spans) with(add channels.Span) spans {
	if add.From >= add.To {
		return s
	}
	first := 0
	for first < len(s) && s[first].To < add.From {
		first++
	}
	end := first
	for ; end < len(s) && s[end].From <= add.To; end++ {
		add = channels.Span{From: min(add.From, s[end].From), To: max(add.To, s[end].To)}
	}
	return slices.Concat(s[:first], spans{add}, s[end:])
}

func (s spans) without(cuts ...channels.Span) spans {
	for _, cut := range cuts {
		var left spans
		for _, span := range s {
			if span.From < cut.From {
				left = append(left, channels.Span{From: span.From, To: min(span.To, cut.From)})
			}
			if span.To > cut.To {
				left = append(left, channels.Span{From: max(span.From, cut.To), To: span.To})
			}
		}
		s = left
	}
	return s
}

func (s spans) size() (bytes int) {
	for _, span := range s {
		bytes += span.To - span.From
	}
	return bytes
}

func (s spans) end() int {
	if len(s) == 0 {
		return 0
	}
	return s[len(s)-1].To
}
