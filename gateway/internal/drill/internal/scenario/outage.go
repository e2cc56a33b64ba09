package scenario

import (
	"cmp"
	"slices"
	"sort"
	"time"
)

// Never is later than any time in a drill, and may still be added to.
const Never = time.Duration(1) << 60

// Span is the time from From up to To, counted from the start.
type Span struct{ From, To time.Duration }

// Outages is when something does not work: in order, and no two touch.
type Outages []Span

// UpAt returns the first moment from t on at which it works. That may be Never.
func (o Outages) UpAt(t time.Duration) time.Duration {
	if i := sort.Search(len(o), func(i int) bool { return o[i].To > t }); i < len(o) && o[i].From <= t {
		return o[i].To
	}
	return t
}

// Up reports whether it works at t.
func (o Outages) Up(t time.Duration) bool { return o.UpAt(t) == t }

// Merge returns when any of them is out.
func Merge(all ...Outages) (merged Outages) {
	spans := slices.Concat(all...)
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.From, b.From) })
	for _, span := range spans {
		span.To = min(span.To, Never)
		if last := len(merged) - 1; last >= 0 && span.From <= merged[last].To {
			merged[last].To = max(merged[last].To, span.To)
		} else if span.From < span.To {
			merged = append(merged, span)
		}
	}
	return merged
}
