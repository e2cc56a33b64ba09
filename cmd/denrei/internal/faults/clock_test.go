//go:build interop && linux

package faults

import (
	"database/sql"
	"fmt"
	"testing"
	"time"

	_ "modernc.org/sqlite" // the driver
)

// jumpWhileStopped does to a stopped gateway what setting the date would. A
// test may not set the machine's clock, so it moves the stored distance between
// that clock and the one on which deadlines run.
func (g *gateway) jumpWhileStopped(jump time.Duration) {
	db := must(sql.Open("sqlite", g.path("data/denrei.db")))
	defer func() { _ = db.Close() }()
	var stored string
	var offset, last int64
	check(g.t, db.QueryRowContext(g.t.Context(), `SELECT value FROM memos WHERE name = 'clock'`).Scan(&stored))
	must(fmt.Sscan(stored, &offset, &last))
	must(db.ExecContext(g.t.Context(), `UPDATE memos SET value = $1 WHERE name = 'clock'`, fmt.Sprint(offset+int64(jump), last)))
}

func TestInteropClockJumps(t *testing.T) {
	const day = 24 * time.Hour
	for name, c := range map[string]struct {
		jump   time.Duration
		within string
	}{"back, a deadline still comes": {-day, "3s"}, "ahead, it comes early": {day, "1h"}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			post := newPostOffice(t)
			g := newGateway(t, post, "higashi", settings{policy: "acknowledge_within: {A: " + c.within + ", B: 2h}"}).start()
			// The sender's clock is as wrong, and must not matter.
			routine := newMark()
			g.mustTake(minato, written(minato, "連絡", routine, "Date: "+time.Now().Add(c.jump).Format(time.RFC1123Z)))
			post.await(umibe, routine)
			m := g.send("hama", "A", newMark())
			post.await(hama, m.Text)
			g.kill()
			g.jumpWhileStopped(c.jump)
			g.start()
			post.await(umibe, m.Text) // Hama's parent
			g.mustTake(hama, understood(post.await(hama, m.Text)))
			g.awaitState(m.ID, "acknowledged")
			if held := g.byMark()[routine]; len(held) != 1 || held[0].Deadline.IsZero() {
				t.Errorf("the unanswered mail is now %+v", held)
			}
		})
	}
}
