package engine

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/intake"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// callRoll asks every facility beneath that has not reported since the incident's CalledSince.
func (e *Engine) callRoll(ctx context.Context, tx *store.Tx, i *store.Incident) error {
	called, err := e.call(ctx, tx, i, e.region().RollCall(), i.CalledSince, time.Time{})
	what := message.Phrasef("%s 機関に状況報告を求めた", "called %s facilities for their status", strconv.Itoa(called))
	return errors.Join(err, e.putIncident(ctx, tx, *i), e.noteIncident(ctx, tx, i.Drill, message.ID{}, what))
}

// call asks for a report from each body that owes it, has not sent it since a time, and is not being called already.
func (e *Engine) call(ctx context.Context, tx *store.Tx, i *store.Incident, duty routing.Duty, since, periodEnd time.Time) (called int, err error) {
	for _, facility := range e.region().Owing(e.directory(), e.node(), duty, i.Phase) {
		reports, errReports := tx.Reports(ctx, facility, i.Drill, since)
		calls, errCalls := tx.Calls(ctx, facility, i.Drill)
		if err := errors.Join(errReports, errCalls); err != nil {
			return called, err
		}
		reported := slices.ContainsFunc(reports, func(r store.Report) bool { return slices.Contains(duty.Forms, r.Form) || r.Form == "" && duty.ID != "" })
		if reported || slices.ContainsFunc(calls, func(c store.Call) bool { return c.Duty == duty.ID || c.Duty == "" }) {
			continue
		}
		m := message.Message{ID: message.NewID(), To: []string{facility}, Drill: i.Drill, Call: &message.Call{Duty: duty.ID, PeriodEnd: periodEnd, Form: duty.Forms[0], Within: duty.Within}}
		if duty.ID == "" {
			m.Incident = new(i.Incident)
		}
		if err := e.issue(ctx, tx, m); err != nil {
			return called, err
		}
		called++
	}
	return called, nil
}

// watchPeriods chases the periodic reports that are overdue.
func (e *Engine) watchPeriods(ctx context.Context) {
	for alive := true; alive; alive = signal(nil).wait(ctx, time.Minute) {
		for _, drill := range []bool{false, true} {
			if i, open := e.incident(drill); !open || len(e.overdue(i)) == 0 {
				continue
			}
			if err := e.write(ctx, func(ctx context.Context, tx *store.Tx) error { return e.chase(ctx, tx, drill) }); err != nil && ctx.Err() == nil {
				e.log.Error().Err(err).Msg("cannot chase the periodic reports")
			}
		}
	}
}

// overdue lists the duties with a period that has not been chased. One that ended as the incident opened is not owed.
func (e *Engine) overdue(i store.Incident) []routing.Duty {
	return slices.DeleteFunc(slices.Clone(e.region().Periodic()), func(duty routing.Duty) bool {
		end := duty.LastEnd(e.clock.wall())
		return i.CalledSince.IsZero() || end.Equal(i.Checked[duty.ID]) || !end.After(i.OpenedAt.Add(duty.Within))
	})
}

func (e *Engine) chase(ctx context.Context, tx *store.Tx, drill bool) error {
	all, err := tx.Incidents(ctx)
	i, open := openIn(all, drill)
	if err != nil || !open {
		return err
	}
	for _, duty := range e.overdue(i) {
		end := duty.LastEnd(e.clock.wall())
		// A report that came while the period before was being chased belongs to that one.
		if _, err := e.call(ctx, tx, &i, duty, end.Add(min(2*duty.Within, duty.Every/2)-duty.Every), end); err != nil {
			return err
		}
		if i.Checked == nil {
			i.Checked = map[string]time.Time{}
		}
		i.Checked[duty.ID] = end
	}
	return e.putIncident(ctx, tx, i)
}

func (e *Engine) withdrawCalls(ctx context.Context, tx *store.Tx, drill bool) error {
	calls, err := tx.Calls(ctx, "", drill)
	for _, c := range calls {
		if _, errStep := e.step(ctx, tx, c.Case, routing.Responded{Body: e.self, Response: message.Cancelled}, cause{}); !errors.Is(errStep, routing.ErrNotInvolved) {
			err = errors.Join(err, errStep)
		}
	}
	return err
}

// observe does what follows from a routed message for the incident, the picture and the calls.
func (e *Engine) observe(ctx context.Context, tx *store.Tx, r *store.Record) error {
	if err := e.adopt(ctx, tx, r); err != nil || len(r.To) == 0 {
		return err
	}
	c, err := tx.Glance(ctx, r.ID)
	if err != nil || c.Cancelled() {
		return err
	}
	if r.Call != nil && c.State() != routing.Done {
		return tx.AddCall(ctx, store.Call{Case: r.ID, Facility: r.To[0], Duty: r.Call.Duty}, r.Drill)
	}
	if !e.reader().IsReport(r) || slices.ContainsFunc(r.Problems, func(p message.Problem) bool { return p.Field == intake.SenderField }) {
		return nil
	}
	report := store.Report{Message: r.ID, Facility: r.From, Form: r.Form, AsOf: r.ReceivedAt, ReceivedAt: r.ReceivedAt, Fields: r.Fields, Doubtful: r.NeedsReview(), EnteredBy: r.EnteredBy}
	// A time in the future is a wrong clock or a slip, and would outrank every later report.
	for _, claimed := range []time.Time{r.WrittenAt, r.ReportedAt} {
		if !claimed.IsZero() && claimed.Before(r.ReceivedAt) {
			report.AsOf = claimed
		}
	}
	return errors.Join(tx.PutReport(ctx, report, r.Drill), e.answerCalls(ctx, tx, r))
}

// answerCalls closes the calls that a report answers. 変化なし answers a roll call only after a report that it can refer to.
func (e *Engine) answerCalls(ctx context.Context, tx *store.Tx, r *store.Record) error {
	calls, err := tx.Calls(ctx, r.From, r.Drill)
	if err != nil || len(calls) == 0 {
		return err
	}
	incident, _ := e.incident(r.Drill)
	reports, err := tx.Reports(ctx, r.From, r.Drill, incident.Since)
	roll := e.region().RollCall()
	hasStatus := slices.ContainsFunc(reports, func(earlier store.Report) bool {
		return slices.Contains(roll.Forms, earlier.Form) && len(earlier.Fields) > 0
	})
	for _, c := range calls {
		answers := c.Duty == "" && hasStatus && (r.Unchanged || slices.Contains(roll.Forms, r.Form))
		for _, duty := range e.region().Periodic() {
			answers = answers || duty.ID == c.Duty && (r.Unchanged || slices.Contains(duty.Forms, r.Form))
		}
		if answers {
			event := routing.Responded{Body: r.From, Response: message.Done, Operator: true}
			if _, errStep := e.step(ctx, tx, c.Case, event, cause{channel: r.Via, original: r.ID}); !errors.Is(errStep, routing.ErrLimit) {
				err = errors.Join(err, errStep)
			}
		}
	}
	return err
}

// doubtUnmarked flags a report with no 訓練 on it from a facility that only a
// drill is calling. It still counts as real: a real one must never be taken for a drill.
func (e *Engine) doubtUnmarked(ctx context.Context, tx *store.Tx, r *store.Record) error {
	if _, open := e.incident(false); open || r.Drill || r.From == "" || !e.reader().IsReport(r) {
		return nil
	}
	calls, err := tx.Calls(ctx, r.From, true)
	if len(calls) > 0 {
		r.Problems = append(slices.Clip(r.Problems), message.Problemf("",
			"訓練中ですが【訓練】の印がないため、実際の報告として扱います。訓練なら取り消し、印を付けて送り直してください", "it is not marked 訓練, so it counts as real; if it was for the drill, cancel it and send it again marked"))
	}
	return err
}
