//go:build interop && linux

package faults

import "testing"

func TestInteropRestoreFromAnOldBackup(t *testing.T) {
	t.Parallel()
	post, branch, city := twoGateways(t, settings{policy: "receipt_within: 1s"})
	post.follow(losing(umibe))
	queued, asked := branch.send("umibe", "A", newMark()), branch.send("takasaki", "A", newMark())
	askedLetter := post.await(takasaki, asked.Text)
	backup := branch.path("old.backup")
	branch.run("backup", backup)

	post.follow(rules{})
	branch.awaitState(queued.ID, "delivered")
	forgotten, forgottenLetter := branch.send("umibe", "A", newMark()), post.await(takasaki, branch.send("takasaki", "A", newMark()).Text)
	city.awaitState(forgotten.ID, "delivered")
	branch.kill()
	// The city's frames for a branch that is down are lost, so it holds this through the restore.
	post.follow(losing(higashi))
	waiting := city.send("higashi", "A", newMark())
	branch.run("restore", backup, "--replace")
	branch.start()
	if held := branch.byMark(); len(held[forgotten.Text]) > 0 || len(held[queued.Text]) != 1 || held[queued.Text][0].State != "sending" {
		t.Fatalf("that is not the backup: %+v", held)
	}
	post.follow(rules{})

	fresh := branch.send("umibe", "A", newMark())
	city.acknowledge(forgotten.ID)
	branch.mustTake(takasaki, understood(forgottenLetter))
	for _, m := range []shown{queued, fresh, waiting} {
		branch.awaitState(m.ID, "delivered")
	}
	city.awaitState(waiting.ID, "delivered")
	held := city.byMark()
	for _, m := range []shown{queued, forgotten, fresh} {
		if len(held[m.Text]) != 1 {
			t.Errorf("the city has %s %d times", m.Text, len(held[m.Text]))
		}
	}
	inReview := 0
	for _, m := range branch.messages() {
		switch m.State {
		case "acknowledged":
			t.Errorf("a response to a forgotten message counted for %s", m.Text)
		case "review":
			inReview++
		}
	}
	if inReview != 1 {
		t.Errorf("%d messages wait in review; the reply to the forgotten letter should", inReview)
	}
	branch.mustTake(takasaki, understood(askedLetter))
	branch.awaitState(asked.ID, "acknowledged")
	branch.run("verify")
}
