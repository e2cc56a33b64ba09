package view

import (
	"cmp"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/store"
)

// Incident is a disaster or a drill.
type Incident struct {
	ID        message.ID `json:"id"`
	Name      string     `json:"name"`
	Drill     bool       `json:"drill"`
	Phase     *string    `json:"phase"`
	PhaseName string     `json:"phase_name"`
	Since     *time.Time `json:"since"`
	OpenedAt  *time.Time `json:"opened_at"`
	ClosedAt  *time.Time `json:"closed_at"`
}

// Incident shows a stored one.
func (s Site) Incident(i store.Incident) *Incident {
	return &Incident{i.ID, i.Name, i.Drill, orNull(i.Phase), s.PhaseName(i.Phase), Time(i.Since), Time(i.OpenedAt), Time(i.ClosedAt)}
}

// PhaseName is a phase's label, or its id if this region lacks it.
func (s Site) PhaseName(id string) string {
	if phase, known := s.Region.Phase(id); known && id != "" {
		return phase.Label.JA
	}
	return id
}

// Bulletin is what came of an earthquake bulletin.
type Bulletin struct {
	// Result is opened, called, closed, review or noted.
	Result   string    `json:"result"`
	Reason   string    `json:"reason"`
	ReasonEN string    `json:"reason_en"`
	Incident *Incident `json:"incident"`
}

// ownTitle heads a message that a gateway wrote itself; it is empty for any other.
func (s Site) ownTitle(r *store.Record) string {
	switch i := r.Incident; {
	case r.Call != nil && r.Call.Duty != "":
		label := r.Call.Duty
		for _, duty := range s.Region.Periodic() {
			if duty.ID == label {
				label = cmp.Or(duty.Label.JA, label)
			}
		}
		return "定時報告の依頼 " + label
	case r.Call != nil:
		return "状況報告の依頼"
	case i == nil:
		return ""
	case i.Closed:
		return "災害対応の終了 " + i.Name
	case i.Serial > 1:
		return "フェーズの変更 " + i.Name + "（" + s.PhaseName(i.Phase) + "）"
	default:
		return "災害対応の開始 " + i.Name
	}
}

func ownTitleEN(r *store.Record) string {
	switch {
	case r.Unchanged:
		return "No change"
	case r.Call != nil:
		return "Call for a report"
	case r.Incident != nil:
		return "Incident notice: " + r.Incident.Name
	}
	return ""
}
