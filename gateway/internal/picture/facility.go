// Package picture works out how each facility stands from what it has
// reported, and adds that up by tier. It reads no store and no clock.
package picture

import (
	"cmp"
	"slices"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// Condition is how a facility stands, in the words of the manuals.
type Condition string

// The conditions.
const (
	NeedsSupport Condition = "needs_support"
	Normal       Condition = "normal"
	Unreported   Condition = "unreported"
)

// Phrase names the condition for a person.
func (c Condition) Phrase() message.Phrase {
	return map[Condition]message.Phrase{
		NeedsSupport: {JA: "要支援", EN: "needs support"}, Normal: {JA: "正常", EN: "normal"}, Unreported: {JA: "未報告", EN: "has not reported"},
	}[c]
}

// Facility is the latest that is known of one hospital or aid station. Its JSON is promised.
type Facility struct {
	Body      string    `json:"body"`
	Name      string    `json:"name"`
	Parent    string    `json:"parent"`
	Condition Condition `json:"condition"`
	// AsOf is the time of its newest report, 変化なし included.
	AsOf      *time.Time     `json:"as_of"`
	EnteredBy *message.Proxy `json:"entered_by"`
	// NeedsReview is true if the newest report could not all be read. Called is true while a report is awaited.
	NeedsReview bool            `json:"needs_review"`
	Called      bool            `json:"called"`
	Fields      map[string]Item `json:"fields"`
	// Trouble lists the ids of the fields that call for help, in the forms' order.
	Trouble  []string `json:"trouble"`
	Supplies []Supply `json:"supplies"`
}

// Item is a field's latest value.
type Item struct {
	Value   message.Value `json:"value"`
	Label   string        `json:"label"`
	LabelEN string        `json:"label_en"`
	ShownEN string        `json:"shown_en"`
	Shown   string        `json:"shown"`
	AsOf    time.Time     `json:"as_of"`
	Message message.ID    `json:"message"`

	field   *form.Field
	trouble bool
	order   int // of its report, the newest last
}

// Supply is how long something lasts, counted down from when it was reported.
type Supply struct {
	Aspect    string    `json:"aspect"`
	Name      string    `json:"name"`
	HoursLeft int       `json:"hours_left"`
	RunsOutAt time.Time `json:"runs_out_at"`
}

var aspectNames = map[string]string{"power": "電気", "water": "水", "gas": "医療ガス", "food": "食糧", "drugs": "医薬品"}

// Of takes each field from the report with the latest as-of time, whatever the
// order in which they came. Only one that came since called answers the roll.
func Of(region *routing.Region, body *routing.Body, reports []store.Report, called, now time.Time) Facility {
	f := Facility{Body: body.ID, Name: body.Name, Parent: body.Parent, Condition: Unreported, Fields: map[string]Item{}, Trouble: []string{}, Supplies: []Supply{}}
	reports = slices.Clone(reports)
	slices.SortStableFunc(reports, func(a, b store.Report) int { return a.AsOf.Compare(b.AsOf) })
	capacity, hasStatus := region.CapacityFields(), false
	for order, r := range reports {
		definition := region.Forms().Find(r.Form)
		isStatus := definition != nil && (definition.Kind == form.Status || slices.Contains(region.RollCall().Forms, r.Form))
		if definition != nil {
			f.take(definition, r, order, func(id string) bool { return isStatus || slices.Contains(capacity, id) })
		}
		if hasStatus = hasStatus || isStatus && len(r.Fields) > 0; isStatus || r.Form == "" && hasStatus {
			f.AsOf, f.EnteredBy, f.NeedsReview = view.Time(r.AsOf), r.EnteredBy, r.Doubtful || r.Form == "" && f.NeedsReview
			if hasStatus && !r.ReceivedAt.Before(called) {
				f.Condition = Normal
			}
		}
	}
	f.dropOutdated()
	for _, definition := range region.Forms() {
		for _, field := range definition.Fields {
			if f.Fields[field.ID].trouble && !slices.Contains(f.Trouble, field.ID) {
				f.Trouble, f.Condition = append(f.Trouble, field.ID), NeedsSupport
			}
		}
	}
	f.countDown(now)
	return f
}

func (f *Facility) take(definition *form.Form, r store.Report, order int, counts func(id string) bool) {
	for i := range definition.Fields {
		field := &definition.Fields[i]
		if r.Fields[field.ID] == nil || field.Personal || field.Type == form.Rows || !counts(field.ID) {
			continue
		}
		line := (&form.Form{Fields: []form.Field{*field}}).Show(r.Fields)[0]
		f.Fields[field.ID] = Item{r.Fields[field.ID], line.Label.JA, line.Label.EN, line.ValueEN, line.Value, *view.Time(r.AsOf), r.Message, field, line.Trouble, order}
	}
}

// dropOutdated lets the newest word on a thing decide, whichever form it came
// on. An older estimate of the hours left stands only while the trouble lasts.
func (f *Facility) dropOutdated() {
	newest, inTrouble := map[string]int{}, map[string]bool{}
	for _, item := range f.Fields {
		newest[item.field.Aspect] = max(newest[item.field.Aspect], item.order)
	}
	for _, item := range f.Fields {
		if aspect := item.field.Aspect; item.order == newest[aspect] {
			hours, isEstimate := item.hours()
			inTrouble[aspect] = inTrouble[aspect] || item.trouble || isEstimate && hours > 0
		}
	}
	for id, item := range f.Fields {
		aspect := item.field.Aspect
		if aspect == "" || item.order == newest[aspect] {
			continue
		}
		if hours, isEstimate := item.hours(); !inTrouble[aspect] || isEstimate && hours == 0 || !isEstimate && !item.trouble {
			delete(f.Fields, id)
		}
	}
}

func (i Item) hours() (hours int, isEstimate bool) {
	if count, isCount := i.Value.(message.Count); isCount && i.field.Unit == "時間" {
		const year = 365 * 24
		return int(min(count, year)), true
	}
	for _, option := range i.field.Options {
		if message.Equal(i.Value, message.Text(option.ID)) && option.Hours != nil {
			return *option.Hours, true
		}
	}
	return 0, false
}

// countDown takes the newest estimate of each supply, and of two in one report the shorter.
func (f *Facility) countDown(now time.Time) {
	ends, orders := map[string]time.Time{}, map[string]int{}
	for _, item := range f.Fields {
		hours, isEstimate := item.hours()
		aspect, end := item.field.Aspect, item.AsOf.Add(time.Duration(hours)*time.Hour)
		if known, has := ends[aspect]; isEstimate && aspect != "" && (!has || item.order > orders[aspect] || item.order == orders[aspect] && end.Before(known)) {
			ends[aspect], orders[aspect] = end, item.order
		}
	}
	for aspect, end := range ends {
		f.Supplies = append(f.Supplies, Supply{aspect, cmp.Or(aspectNames[aspect], aspect), int(max(end.Sub(now), 0) / time.Hour), end})
		// Two days' worth was no trouble when it was reported, but is once half a day of it is left.
		if end.Sub(now) <= 12*time.Hour {
			f.Condition = NeedsSupport
		}
	}
	slices.SortFunc(f.Supplies, func(a, b Supply) int {
		return cmp.Or(a.RunsOutAt.Compare(b.RunsOutAt), cmp.Compare(a.Aspect, b.Aspect))
	})
}
