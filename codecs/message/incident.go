package message

import "time"

// Incident is how a disaster, or a drill, stands according to the message's sender.
type Incident struct {
	ID    ID     `json:"id"`
	Name  string `json:"name"`
	Phase string `json:"phase,omitempty"`
	// Since is when its reports start to count.
	Since  time.Time `json:"since"`
	Closed bool      `json:"closed,omitempty"`
	Serial int       `json:"serial"` // grows with each change
}

// Call asks a facility for a report.
type Call struct {
	// Duty is the id of a periodic report that is overdue, and PeriodEnd the end of its period. A roll call has neither.
	Duty      string        `json:"duty,omitempty"`
	PeriodEnd time.Time     `json:"period_end,omitzero"`
	Form      string        `json:"form"`
	Within    time.Duration `json:"within"`
}

// Proxy is who entered a message for its sender (代行入力).
type Proxy struct {
	Body   string `json:"body"`
	Person string `json:"person"`
}
