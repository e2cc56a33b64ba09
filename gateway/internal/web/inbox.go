package web

import (
	"cmp"
	"strconv"

	"denrei/codecs/message"
	"denrei/gateway/internal/api"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

const pageLength = 50

// list is some messages under a heading.
type list struct {
	Site     view.Site
	Messages []view.Message
	// Next is where the list goes on; 0 if it does not.
	Next int64
}

func (v visit) list(filter store.Filter) (l list, err error) {
	l.Site, filter.Limit = v.desk.Site(), cmp.Or(filter.Limit, pageLength)
	l.Messages, l.Next, err = v.desk.Headings(v.Context(), filter)
	return l, err
}

func (v visit) number(name string) int64 {
	n, _ := strconv.ParseInt(v.FormValue(name), 10, 64) // anything else is the first page
	return max(n, 0)
}

func (v visit) inbox() error {
	page := struct {
		frame
		Waiting, Rest list
		States        []routing.State
		Priorities    []message.Priority
		Desks         []string
		Filtered      bool
	}{States: routing.States(), Priorities: message.Priorities()}
	filter, refusal := api.Filter(v.Request, v.desk.Site())
	page.Filtered = filter != store.Filter{}
	var errFrame, errDesks, errWaiting, errRest error
	page.frame, errFrame = v.frame("inbox", "", refusal)
	page.Desks, errDesks = v.desk.Desks(v.Context())
	if waiting := filter; refusal == nil && v.number("before") == 0 {
		const most = 1000
		waiting.Attention, waiting.Limit = new(true), int(min(v.number("waiting"), most))
		page.Waiting, errWaiting = v.list(waiting)
	}
	if refusal == nil {
		filter.Attention, filter.Before, filter.NoCalls = new(false), v.number("before"), v.FormValue("calls") != "true"
		page.Rest, errRest = v.list(filter)
	}
	if err := cmp.Or(errFrame, errDesks, errWaiting, errRest); err != nil {
		return err
	}
	return render(v, "inbox", page)
}

func (v visit) review() error {
	var page struct {
		frame
		Held, Doubtful list
	}
	var errFrame, errHeld, err error
	page.frame, errFrame = v.frame("review", "", nil)
	page.Held, errHeld = v.list(store.Filter{State: routing.Review, Attention: new(true)})
	page.Doubtful, err = v.list(store.Filter{Doubtful: true, Before: v.number("before")})
	routed := page.Doubtful.Messages[:0]
	for _, m := range page.Doubtful.Messages {
		if m.State != routing.Review {
			routed = append(routed, m)
		}
	}
	if page.Doubtful.Messages = routed; cmp.Or(errFrame, errHeld, err) != nil {
		return cmp.Or(errFrame, errHeld, err)
	}
	return render(v, "review", page)
}
