package web

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/picture"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
)

type situationPage struct {
	frame
	picture.Picture
	Requests list
}

// Open is the incident of this picture, if it has not been closed.
func (p situationPage) Open() *view.Incident {
	if p.Incident == nil || p.Incident.ClosedAt != nil {
		return nil
	}
	return p.Incident
}

// Total adds up all the facilities.
func (p situationPage) Total() picture.Tier { return append(slices.Clone(p.Tiers), picture.Tier{})[0] }

// Answered counts the facilities that have reported, and are not being called again.
func (p situationPage) Answered() (n int) {
	for _, f := range p.Facilities {
		if f.Condition != picture.Unreported && !f.Called {
			n++
		}
	}
	return n
}

// Under lists the facilities straight beneath a tier, those that need support first and the silent next.
func (p situationPage) Under(tier string) (facilities []picture.Facility) {
	for _, condition := range []picture.Condition{picture.NeedsSupport, picture.Unreported, picture.Normal} {
		for i := range p.Facilities {
			if f := &p.Facilities[i]; f.Condition == condition && (f.Parent == tier || f.Body == tier && tier == p.Desk.Own()) {
				facilities = append(facilities, *f)
			}
		}
	}
	return facilities
}

type shortage struct {
	Facility string
	picture.Supply
}

// RunningOut lists the supplies that end within a day, the soonest first.
func (p situationPage) RunningOut() (short []shortage) {
	for _, f := range p.Facilities {
		for _, supply := range f.Supplies {
			if time.Until(supply.RunsOutAt) <= 24*time.Hour {
				short = append(short, shortage{f.Name, supply})
			}
		}
	}
	slices.SortStableFunc(short, func(a, b shortage) int { return a.RunsOutAt.Compare(b.RunsOutAt) })
	return short
}

type room struct {
	Label message.Phrase
	Total uint64
	// Most lists the facilities with the most of it.
	Most []string
}

// Room lists the places for patients that have been reported.
func (p situationPage) Room() (rooms []room) {
	const named = 4
	for _, field := range slices.Compact(p.Desk.Site().Region.CapacityFields()) {
		places := func(f picture.Facility) message.Count {
			n, _ := f.Fields[field].Value.(message.Count)
			return n
		}
		with := slices.DeleteFunc(slices.Clone(p.Facilities), func(f picture.Facility) bool { return f.Fields[field].Value == nil })
		if len(with) == 0 {
			continue
		}
		slices.SortStableFunc(with, func(a, b picture.Facility) int { return cmp.Compare(places(b), places(a)) })
		r := room{Label: message.Phrase{JA: with[0].Fields[field].Label, EN: with[0].Fields[field].LabelEN}, Total: p.Total().Capacity[field]}
		for _, f := range with[:min(len(with), named)] {
			r.Most = append(r.Most, f.Name+" "+strconv.FormatUint(uint64(places(f)), 10))
		}
		rooms = append(rooms, r)
	}
	return rooms
}

// drill says whether a page is the drill's. Unless asked, it is so only while nothing real is open.
func (v visit) drill() bool {
	if drill, err := strconv.ParseBool(v.FormValue("drill")); err == nil {
		return drill
	}
	open := map[bool]bool{}
	for _, incident := range v.desk.Incidents() {
		open[incident.Drill] = open[incident.Drill] || incident.ClosedAt == nil
	}
	return open[true] && !open[false]
}

func (v visit) situation(refusal error) error {
	const mostRequests = 20
	var page situationPage
	var errFrame, errPicture, err error
	drill := v.drill()
	page.frame, errFrame = v.frame("situation", "/situation?drill="+strconv.FormatBool(drill), refusal)
	page.Picture, errPicture = v.desk.Picture(v.Context(), drill)
	page.Requests, err = v.list(store.Filter{Wanting: true, Drill: &drill, Limit: mostRequests})
	if err = cmp.Or(err, errFrame, errPicture); err != nil {
		return err
	}
	return render(v, "situation", page)
}

func (v visit) changeIncident() error {
	action, order := engine.IncidentAction(v.PathValue("action")), engine.IncidentOrder{Drill: v.drill(), Name: v.PostFormValue("name"), Phase: v.PostFormValue("phase")}
	var err error
	switch {
	case !slices.Contains([]engine.IncidentAction{engine.OpenIncident, engine.ChangePhase, engine.CallAgain, engine.CloseIncident}, action):
		return store.ErrNotFound
	case action != engine.ChangePhase && v.PostFormValue("sure") == "":
		err = engine.Invalid(message.Phrase{JA: "確認の欄に印を付けてください", EN: "tick the box to confirm"})
	default:
		_, err = v.desk.ChangeIncident(v.Context(), action, order)
	}
	if err != nil {
		return v.situation(err)
	}
	v.redirect("/situation?drill=" + strconv.FormatBool(order.Drill))
	return nil
}
