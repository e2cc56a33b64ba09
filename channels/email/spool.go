package email

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"sync"

	"denrei/channels/fair"
)

const (
	// Every connection may hold a mail of this size in memory. Larger ones wait on disk.
	smallMail = 128 << 10
	// The large mails that are being read and stored may come to this, or to one mail.
	largeInMemory = 16 << 20
	mostSpooled   = 256 << 20
	mostPerSource = mostSpooled / 2
)

var errNoRoom = errors.New("email: no room for another large mail")

// spool keeps large mails out of memory while they arrive, which may take minutes.
type spool struct {
	folder string
	memory *fair.Turns

	mu    sync.Mutex
	used  map[string]int64 // by source
	total int64
}

func newSpool(folder string) (*spool, error) {
	s := &spool{folder: folder, memory: fair.NewTurns(largeInMemory), used: map[string]int64{}}
	if folder == "" {
		return s, nil
	}
	return s, os.RemoveAll(folder) // what a crash left was never confirmed
}

// arrival is a mail that has come whole.
type arrival struct {
	spool  *spool
	source string
	start  bytes.Buffer
	rest   *os.File
	size   int64 // of rest
}

// receive reads a mail to its end. The arrival must be discarded, even after an error.
func (s *spool) receive(source string, r io.Reader) (*arrival, error) {
	a := &arrival{spool: s, source: source}
	a.start.Grow(3 * bytes.MinRead) // a typed report then needs no second buffer
	if n, err := a.start.ReadFrom(io.LimitReader(r, smallMail)); err != nil || n < smallMail {
		return a, err
	}
	_, err := io.Copy(a, r)
	return a, err
}

// Write adds to the part on disk.
func (a *arrival) Write(p []byte) (n int, err error) {
	if !a.spool.charge(a.source, int64(len(p))) {
		return 0, errNoRoom
	}
	if a.size += int64(len(p)); a.rest == nil {
		a.rest, err = a.spool.create()
	}
	if err == nil {
		n, err = a.rest.Write(p)
	}
	if err != nil {
		return n, errors.Join(errNoRoom, err)
	}
	return n, nil
}

func (s *spool) create() (*os.File, error) {
	if s.folder != "" {
		if err := os.MkdirAll(s.folder, 0o700); err != nil {
			return nil, err
		}
	}
	file, err := os.CreateTemp(s.folder, "denrei-mail-")
	if err == nil {
		_ = os.Remove(file.Name()) // Windows refuses this until it is closed
	}
	return file, err
}

func (s *spool) charge(source string, size int64) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.total+size > mostSpooled || s.used[source]+size > mostPerSource {
		return false
	}
	s.total += size
	if s.used[source] += size; s.used[source] == 0 {
		delete(s.used, source)
	}
	return true
}

// use gives the mail to f, once there is memory for it.
func (a *arrival) use(ctx context.Context, f func(raw []byte) error) error {
	if a.rest == nil {
		return f(a.start.Bytes())
	}
	done, err := a.spool.memory.Take(ctx, a.source, smallMail+a.size)
	if err != nil {
		return errors.Join(errNoRoom, err)
	}
	defer done()
	raw := make([]byte, smallMail+a.size)
	if _, err := a.rest.ReadAt(raw[copy(raw, a.start.Bytes()):], 0); err != nil {
		return err
	}
	return f(raw)
}

func (a *arrival) length() int64 { return int64(a.start.Len()) + a.size }

func (a *arrival) discard() {
	if a.rest != nil {
		_ = a.rest.Close() // its content is no longer wanted
		_ = os.Remove(a.rest.Name())
	}
	a.spool.charge(a.source, -a.size)
}
