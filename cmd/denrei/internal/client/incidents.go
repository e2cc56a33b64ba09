package client

import "time"

// IncidentOrder opens or changes an incident.
type IncidentOrder struct {
	Drill bool   `json:"drill"`
	Name  string `json:"name"`
	Phase string `json:"phase"`
}

func (IncidentOrder) isRequest() {}

// Incident is a disaster or a drill.
type Incident struct {
	Name      string    `json:"name"`
	Drill     bool      `json:"drill"`
	PhaseName string    `json:"phase_name"`
	OpenedAt  time.Time `json:"opened_at"`
	ClosedAt  time.Time `json:"closed_at"`
}

// Incidents lists them.
type Incidents struct {
	Incidents []Incident `json:"incidents"`
}

// Bulletin is what came of an earthquake bulletin.
type Bulletin struct {
	Reason   string    `json:"reason"`
	ReasonEN string    `json:"reason_en"`
	Incident *Incident `json:"incident"`
}

// Picture is how the facilities stand.
type Picture struct {
	Drill      bool       `json:"drill"`
	Incident   *Incident  `json:"incident"`
	Tiers      []Tier     `json:"tiers"`
	Facilities []Facility `json:"facilities"`
}

// Tier adds up the facilities beneath an office.
type Tier struct {
	Body         string `json:"body"`
	Name         string `json:"name"`
	Depth        int    `json:"depth"`
	NeedsSupport int    `json:"needs_support"`
	Normal       int    `json:"normal"`
	Unreported   int    `json:"unreported"`
}

// Facility is the latest that is known of one.
type Facility struct {
	Body        string    `json:"body"`
	Name        string    `json:"name"`
	Parent      string    `json:"parent"`
	Condition   string    `json:"condition"`
	AsOf        time.Time `json:"as_of"`
	NeedsReview bool      `json:"needs_review"`
	Trouble     []string  `json:"trouble"`
	Fields      map[string]struct {
		Label string `json:"label"`
		Shown string `json:"shown"`
	} `json:"fields"`
	Supplies []struct {
		Name      string `json:"name"`
		HoursLeft int    `json:"hours_left"`
	} `json:"supplies"`
}
