package store

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"denrei/codecs/message"
)

// needed works out from all of a facility's reports, in the order in which they came, those that the picture rests on.
func needed(reports []Report) (ids []byte) {
	for i, r := range reports {
		stays := !slices.ContainsFunc(reports[i+1:], func(later Report) bool { return later.Form == r.Form })
		for _, field := range []string{"", "power", "water", "staff"} {
			has := func(r Report) bool { return field == "" || r.Fields[field] != nil }
			outdated := slices.ContainsFunc(reports, func(other Report) bool {
				return other.Form == r.Form && has(other) && (other.AsOf.After(r.AsOf) || other.AsOf.Equal(r.AsOf) && other.Message[0] > r.Message[0])
			})
			stays = stays || has(r) && !outdated
		}
		if stays {
			ids = append(ids, r.Message[0])
		}
	}
	return ids
}

func onlyNeededReportsStayCurrent(t *testing.T, s *Store) {
	random := rand.New(rand.NewPCG(3, 4))
	var reports []Report
	for n := range byte(80) {
		r := Report{Message: numbered(n + 1), Facility: "minato", Form: []string{"kochi/1", "kochi/2", ""}[random.IntN(3)], ReceivedAt: noon, Fields: message.Fields{}}
		r.AsOf = noon.Add(time.Duration(int(n)/4+random.IntN(6)) * time.Second / 4).In([]*time.Location{time.UTC, message.Japan}[random.IntN(2)])
		for _, field := range []string{"power", "water", "staff"} {
			if random.IntN(2) == 0 {
				r.Fields[field] = message.Flag(true)
			}
		}
		reports = append(reports, r)
		given(t, s, func(ctx context.Context, tx *Tx) []error {
			faults := []error{tx.PutMessage(ctx, &Record{Message: message.Message{ID: r.Message}}), tx.PutReport(ctx, r, false)}
			switch at := random.IntN(len(reports)); random.IntN(6) {
			case 0:
				faults = append(faults, tx.DropReport(ctx, reports[at].Message, "minato", false))
				reports = slices.Delete(reports, at, at+1)
			case 1: // as after an upgrade
				faults = append(faults, tx.sql.exec(ctx, `UPDATE reports SET outline = ''`))
			}
			return faults
		})
		if got := each(sure(s.Reports(t.Context(), "minato", false, noon)), func(r Report) byte { return r.Message[0] }); !slices.Equal(got, needed(reports)) {
			t.Fatalf("after %d: current %v, needed %v", n+1, got, needed(reports))
		}
	}
}
