package store

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"sync"
	"testing"
	"time"

	"denrei/codecs/message"
)

// together makes all the writes wait for one commit, and returns their errors.
func together(t *testing.T, s *Store, writes ...Work) []error {
	return togetherBy(t, s, func(i int) error { return s.Write(t.Context(), writes[i]) }, len(writes))
}

func togetherBy(t *testing.T, s *Store, write func(i int) error, count int) []error {
	holding, release := make(chan struct{}), make(chan struct{})
	var all sync.WaitGroup
	all.Go(func() {
		_ = s.Write(t.Context(), func(context.Context, *Tx) error { close(holding); <-release; return nil })
	})
	<-holding
	faults := make([]error, count)
	for i := range count {
		all.Go(func() { faults[i] = write(i) })
		for len(s.writer.jobs) <= i {
			time.Sleep(time.Millisecond)
		}
	}
	close(release)
	all.Wait()
	return faults
}

func writesShareACommitAndFailAlone(t *testing.T, s *Store) {
	var confirmed []string
	write := func(name string, then func(context.Context) error) Work {
		return func(ctx context.Context, tx *Tx) error {
			tx.OnCommit(func() { confirmed = append(confirmed, name) })
			return errors.Join(tx.PutMemo(ctx, name, "kept"), then(ctx))
		}
	}
	faults := together(t, s,
		write("first", func(context.Context) error { return nil }),
		write("fails", func(context.Context) error { return errors.New("no") }),
		write("panics", func(context.Context) error { panic("no") }),
		write("last", func(ctx context.Context) error {
			if seen, _ := s.Memo(ctx, "first"); seen != "" {
				return errors.New("the first write had a commit of its own")
			}
			return nil
		}))
	for i, name := range []string{"first", "fails", "panics", "last"} {
		if value, err := s.Memo(t.Context(), name); err != nil || (value == "kept") != (faults[i] == nil) {
			t.Errorf("%s: stored %q, and Write said %v", name, value, faults[i])
		}
	}
	if fmt.Sprint(confirmed) != "[first last]" {
		t.Error(confirmed, faults)
	}
}

func TestAFullDiskFailsOnlyWhatDoesNotFitAndMends(t *testing.T) {
	s := fresh(t)
	original := func(size int) Work {
		return func(ctx context.Context, tx *Tx) error {
			_, err := tx.AddOriginal(ctx, Original{ID: message.NewID(), Data: make([]byte, size)})
			return err
		}
	}
	check(t, run(t, s, "PRAGMA max_page_count = 100"))
	if faults := together(t, s, original(10), original(1<<20)); faults[0] != nil || faults[1] == nil || s.Failure() == nil {
		t.Fatal(faults, s.Failure())
	}
	check(t, run(t, s, "PRAGMA max_page_count = 100000"))
	if s.Failure() == nil {
		t.Fatal("a commit of nothing cleared the failure")
	}
	check(t, s.Write(t.Context(), original(1<<20)))
	check(t, s.Failure())
}

// Each round mixes writes of both kinds that succeed, fail at once, fail late or panic.
func repeatableWritesFailAlone(t *testing.T, s *Store) {
	random, errNo, lines, repeats := rand.New(rand.NewPCG(1, 2)), errors.New("no"), 0, 0
	for round := range 40 {
		type write struct {
			name                 string
			repeatable           bool
			fate, runs, confirms int
		}
		writes := make([]write, 1+random.IntN(6))
		for i := range writes {
			writes[i] = write{name: strconv.Itoa(100*round + i), repeatable: random.IntN(3) > 0, fate: random.IntN(8)}
		}
		faults := togetherBy(t, s, func(i int) error {
			w, by := &writes[i], s.Write
			if w.repeatable {
				by = s.WriteRepeatable
			}
			return by(t.Context(), func(ctx context.Context, tx *Tx) error {
				w.runs++
				tx.OnCommit(func() { w.confirms++ })
				if w.fate == 0 {
					return errNo
				}
				err := errors.Join(tx.PutMemo(ctx, w.name, "kept"), tx.Append(ctx, Entry{Kind: w.name}))
				if w.fate == 1 {
					panic(errNo)
				}
				return errors.Join(err, map[int]error{2: errNo}[w.fate])
			})
		}, len(writes))
		for i, w := range writes {
			succeeds := w.fate > 2
			if kept := sure(s.Memo(t.Context(), w.name)) != ""; kept != succeeds || (faults[i] == nil) != succeeds || w.confirms != bit(succeeds) || w.runs > 1+bit(w.repeatable) {
				t.Fatalf("%+v of %+v: kept %t, and Write said %v", w, writes, kept, faults[i])
			}
			lines, repeats = lines+bit(succeeds), repeats+w.runs-1
		}
	}
	if a := audit(t, s.Queries, nil); a.FaultCount > 0 || a.Lines != int64(lines) || repeats == 0 != s.Shared() {
		t.Errorf("%+v after %d writes and %d repeats", a, lines, repeats)
	}
}

func TestALatecomerWithoutASavepointUndoesNoEarlierWrite(t *testing.T) {
	s, runs, late := fresh(t), 0, make(chan error)
	check(t, s.Write(t.Context(), func(ctx context.Context, tx *Tx) error {
		if runs++; runs > 1 {
			return nil
		}
		s.writer.commitTook = time.Hour // so that the latecomer joins
		go func() {
			late <- s.WriteRepeatable(t.Context(), func(ctx context.Context, tx *Tx) error {
				return fmt.Errorf("saw %q, %w", sure(s.Memo(ctx, "first")), errors.Join(tx.PutMemo(ctx, "late", "kept"), errClosed))
			})
		}()
		for len(s.writer.jobs) == 0 {
			time.Sleep(time.Millisecond)
		}
		return tx.PutMemo(ctx, "first", "kept")
	}))
	reads(t, fmt.Sprint(<-late, runs, sure(s.Memos(t.Context(), ""))), `saw "", store: closed 1 map[first:kept]`)
}
