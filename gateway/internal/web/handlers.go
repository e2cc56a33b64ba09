package web

import (
	"cmp"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/api"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

const pageLength = 50

// frame is what every signed-in page shows around its content.
type frame struct {
	Page, Operator string
	Status         view.Status
	Now            *time.Time
}

func (s *site) frame(v visit, page string) (frame, error) {
	status, err := s.engine.Status(v.Context())
	return frame{page, v.operator, status, view.Time(time.Now())}, err
}

func (s *site) inbox(v visit) error {
	var page struct {
		frame
		// Waiting need a person now, however old they are.
		Waiting, Latest []view.Message
		Next            int64
	}
	before, _ := strconv.ParseInt(v.FormValue("before"), 10, 64) // anything else is the first page
	var err error
	if page.frame, err = s.frame(v, "inbox"); err != nil {
		return err
	}
	if page.Latest, page.Next, err = s.engine.Messages(v.Context(), store.Filter{Before: max(before, 0), NoCalls: true, Limit: pageLength}); err != nil {
		return err
	}
	for _, filter := range []store.Filter{{Alarmed: true}, {State: routing.Delivered}, {State: routing.Acknowledged}, {State: routing.Answered}, {State: routing.Review}} {
		filter.Limit = pageLength
		found, _, err := s.engine.Messages(v.Context(), filter)
		if err != nil {
			return err
		}
		for _, m := range found {
			same := func(other view.Message) bool { return other.ID == m.ID }
			if before == 0 && needs(m, page.Status.Node) && !slices.ContainsFunc(page.Waiting, same) {
				page.Waiting, page.Latest = append(page.Waiting, m), slices.DeleteFunc(page.Latest, same)
			}
		}
	}
	slices.SortStableFunc(page.Waiting, func(a, b view.Message) int { return a.Priority.Rank() - b.Priority.Rank() })
	return render(v.w, http.StatusOK, "inbox", page)
}

// needs reports whether a message waits for someone at this gateway.
func needs(m view.Message, node string) bool {
	holds := slices.ContainsFunc(m.Holders, func(h view.Holder) bool { return h.Body == node && h.Awaited })
	return m.Alarm != nil || m.State == routing.Review || holds
}

// summary is the few words of a message that the inbox has room for: what calls for help, if anything does.
func summary(m view.Message) string {
	var trouble, all []string
	for _, line := range m.Lines {
		all = append(all, line.Label+" "+line.Value)
		if line.Trouble {
			trouble = append(trouble, "★"+line.Label+" "+line.Value)
		}
	}
	said := strings.Join(all, "、")
	switch {
	case len(trouble) > 0:
		said = strings.Join(trouble, " ")
	case said == "" && strings.TrimSpace(m.Text) == "" && len(m.Problems) > 0:
		said = m.Problems[0].Message
	case said == "":
		said = m.Text
	}
	const most = 70
	if runes := []rune(strings.Join(strings.Fields(said), " ")); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return said
}

func (s *site) channels(v visit) error {
	page, err := s.frame(v, "channels")
	if err != nil {
		return err
	}
	return render(v.w, http.StatusOK, "channels", page)
}

func (s *site) message(v visit) error {
	var page struct {
		frame
		view.Message
		Entries []view.Entry
		Bodies  []*routing.Body
		// Draft is set if the message has pages that may be transcribed.
		Draft *string
	}
	id, err := api.PathID(v.Request)
	if err != nil {
		return err
	}
	const longestStory = 500
	var errFrame, errEntries error
	page.frame, errFrame = s.frame(v, "message")
	page.Entries, _, errEntries = s.engine.Chronology(v.Context(), id, 0, longestStory)
	page.Message, err = s.engine.Message(v.Context(), id)
	if err = errors.Join(err, errFrame, errEntries); err != nil {
		return err
	}
	// Each attempt also has a line for how it ended, which is the one worth reading.
	page.Entries = slices.DeleteFunc(page.Entries, func(e view.Entry) bool { return e.Kind == string(routing.EntryAttempt) })
	if page.State == routing.Review {
		page.Bodies = s.engine.Bodies()
	}
	page.Draft = s.engine.Draft(page.Message)
	return render(v.w, http.StatusOK, "message", page)
}

func (s *site) respond(v visit) error {
	return v.change(func(id message.ID) (view.Message, error) {
		response := engine.Response{Response: message.Response(v.PostFormValue("response")), Speaker: v.speaker()}
		if response.Response == "part" {
			response.Response, response.Items = message.Accepted, []engine.Item{}
			for n, written := range v.PostForm["quantity"] {
				quantity, err := strconv.ParseUint(cmp.Or(strings.TrimSpace(written), "0"), 10, 32)
				if err != nil {
					return view.Message{}, api.BadRequest(message.Phrase{JA: "数量は0以上の整数です", EN: "a quantity is a whole number from 0"})
				}
				response.Items = append(response.Items, engine.Item{Item: n + 1, Quantity: new(uint32(quantity))})
			}
		}
		return s.engine.Respond(v.Context(), id, response, v.operator)
	})
}

func (v visit) speaker() engine.Speaker {
	return engine.Speaker{Body: v.PostFormValue("body"), Note: v.PostFormValue("note")}
}

func (s *site) assign(v visit) error {
	return v.change(func(id message.ID) (view.Message, error) {
		return s.engine.Assign(v.Context(), id, v.PostFormValue("from"), v.operator)
	})
}

func (s *site) fetch(v visit) error {
	return v.change(func(id message.ID) (view.Message, error) { return s.engine.Fetch(v.Context(), id, v.operator) })
}

// change acts on the message in the path, then shows it again.
func (v visit) change(act func(message.ID) (view.Message, error)) error {
	id, err := api.PathID(v.Request)
	if err == nil {
		_, err = act(id)
	}
	if err == nil {
		http.Redirect(v.w, v.Request, "/messages/"+id.String(), http.StatusSeeOther)
	}
	return err
}
