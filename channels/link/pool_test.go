package link

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"denrei/channels"
)

type testShelf struct {
	pieces []channels.Fragment
	full   bool
}

func (s *testShelf) Shelve(_ context.Context, piece channels.Fragment) error {
	if s.full {
		return errors.New("the disk is full")
	}
	s.pieces = append(s.pieces, piece)
	return nil
}

func (s *testShelf) Unshelve(_ context.Context, transfer uint32) {
	s.pieces = slices.DeleteFunc(s.pieces, func(piece channels.Fragment) bool { return piece.Transfer == transfer })
}

func pieceOf(frame []byte, from, to int) channels.Fragment {
	return channels.Fragment{Transfer: transferOf(frame), Offset: from, Data: frame[from:to], Last: to == len(frame)}
}

var sentence = []byte("Pieces of any size, in any order and overlapping, make one frame.")

func TestPiecesMakeAFrameAcrossRestarts(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		shelf, covered := &testShelf{}, make([]bool, len(sentence))
		for done := false; !done; {
			from := max(dice.IntN(len(sentence)+5)-5, 0)
			to := min(from+1+dice.IntN(12), len(sentence))
			pool := NewPool(shelf, shelf.pieces)
			held, frame, err := pool.Add(t.Context(), pieceOf(sentence, from, to))
			for i := from; i < to; i++ {
				covered[i] = true
			}
			for i, is := range covered {
				if is != slices.ContainsFunc(held, func(s channels.Span) bool { return s.From <= i && i < s.To }) {
					t.Fatalf("byte %d: held is %v", i, held)
				}
			}
			if done = !slices.Contains(covered, false); err != nil || done != bytes.Equal(frame, sentence) {
				t.Fatalf("%q, %v, with %v", frame, err, held)
			}
			if done {
				pool.Delivered(t.Context(), transferOf(sentence))
			}
		}
		if len(shelf.pieces) > 0 {
			t.Fatal("a delivered frame stays on disk")
		}
	}
}

func TestAPieceThatIsNotOnDiskIsNotHeld(t *testing.T) {
	pool := NewPool(&testShelf{full: true}, nil)
	if _, _, err := pool.Add(t.Context(), pieceOf(sentence, 0, 9)); err == nil || len(pool.frames) > 0 {
		t.Fatal(err)
	}
}

func TestAForgedPieceCostsOnlyARepeat(t *testing.T) {
	for _, forged := range []channels.Fragment{{Data: []byte("XX")}, {Offset: 3, Data: []byte("X"), Last: true}, {Offset: 5000, Data: []byte("X")}} {
		pool, tries := NewPool(nil, nil), 0
		forged.Transfer = transferOf(sentence)
		_, _, _ = pool.Add(t.Context(), forged)
		var frame []byte
		for ; frame == nil && tries < 2; tries++ {
			_, _, _ = pool.Add(t.Context(), pieceOf(sentence, 0, 2))
			_, frame, _ = pool.Add(t.Context(), pieceOf(sentence, 2, len(sentence)))
		}
		if !bytes.Equal(frame, sentence) {
			t.Errorf("after %+v: %q", forged, frame)
		}
	}
}

func TestMemoryAndDiskAreBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		shelf := &testShelf{}
		pool, large := NewPool(shelf, nil), make([]byte, 1<<20)
		add := func(piece channels.Fragment) {
			time.Sleep(time.Millisecond)
			if _, _, err := pool.Add(t.Context(), piece); err != nil || pool.bytes > poolBytes || len(pool.frames) > poolFrames {
				t.Fatalf("%v: %d bytes in %d frames", err, pool.bytes, len(pool.frames))
			}
		}
		for n := range uint32(60) {
			add(channels.Fragment{Transfer: n, Data: large})
		}
		for n := range uint32(poolFrames + 100) {
			add(channels.Fragment{Transfer: 100 + n, Offset: 30 << 20, Data: []byte{1}})
		}
		if len(shelf.pieces) != poolFrames {
			t.Fatalf("%d pieces on disk", len(shelf.pieces))
		}
		time.Sleep(keepUnfinished)
		for n := range poolSpans + 10 {
			add(channels.Fragment{Offset: 2 * n, Data: []byte{1}})
		}
		if len(shelf.pieces) != poolSpans || len(pool.frames) != 1 {
			t.Fatalf("%d pieces of %d frames are left", len(shelf.pieces), len(pool.frames))
		}
	})
}
