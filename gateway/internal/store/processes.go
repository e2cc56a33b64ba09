package store

import (
	"context"
	"errors"
	"time"
)

// What is here needs a shared store. It runs outside the writers' turns, since
// a process may die in its own.

// Process is one daemon among those that share a database.
type Process struct {
	ID, Host string
	// Beat changes for as long as it is alive.
	Beat int64
	// Clock is the time that its deadlines ran on at that beat, and Report what it says of itself.
	Clock  time.Time
	Report string
}

// Roll is who shares the database.
type Roll struct {
	Processes []Process
	// Leases gives the id of each one's holder.
	Leases map[string]string
}

// Process is this one's id, which is new at each start. It is empty on SQLite.
func (s *Store) Process() string { return s.process }

// Now reads the database's clock, which is the one that all processes have in common.
func (s *Store) Now(ctx context.Context) (time.Time, error) {
	return one(ctx, s.sql, column[time.Time], `SELECT clock_timestamp()`)
}

// Beat shows that this process is alive, joining it to the others if it is new or was expelled.
func (s *Store) Beat(ctx context.Context, host string, clock time.Time, report string) (Roll, error) {
	// A report that has not changed is not written to the server's log again.
	err := s.beats.exec(ctx, `INSERT INTO processes (id, host, beat, clock, report) VALUES ($1, $2, 1, $3, $4) ON CONFLICT (id) DO UPDATE SET
		beat = processes.beat + 1, clock = excluded.clock, report = CASE WHEN processes.report = excluded.report THEN processes.report ELSE excluded.report END`,
		s.process, host, clock.UnixMilli(), report)
	if err != nil {
		return Roll{}, away(err)
	}
	roll := Roll{Leases: map[string]string{}}
	roll.Processes, err = all(ctx, s.beats, func(rows row) (p Process, err error) {
		var clock int64
		err = rows.Scan(&p.ID, &p.Host, &p.Beat, &clock, &p.Report)
		p.Clock = time.UnixMilli(clock)
		return p, err
	}, `SELECT id, host, beat, clock, report FROM processes ORDER BY id`)
	leases, errLeases := all(ctx, s.beats, func(rows row) (lease [2]string, err error) {
		err = rows.Scan(&lease[0], &lease[1])
		return lease, err
	}, `SELECT name, process FROM leases`)
	for _, lease := range leases {
		roll.Leases[lease[0]] = lease[1]
	}
	return roll, away(errors.Join(err, errLeases))
}

// Lease takes a lease if nobody has it. It lasts until this process leaves or is expelled.
func (s *Store) Lease(ctx context.Context, name string) (taken bool, err error) {
	return s.beats.change(ctx, `INSERT INTO leases (name, process) VALUES ($1, $2) ON CONFLICT DO NOTHING`, name, s.process)
}

// Expel removes a process that has not beaten again, with its leases. It also
// ends that one's sessions: a machine that loses power in its turn to write does not hang up.
func (s *Store) Expel(ctx context.Context, p Process) (expelled bool, err error) {
	errEnd := s.beats.exec(ctx, `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
		WHERE application_name = $1 AND EXISTS (SELECT 1 FROM processes WHERE id = $2 AND beat = $3)`, sessionName(p.ID), p.ID, p.Beat)
	expelled, err = s.beats.change(ctx, `DELETE FROM processes WHERE id = $1 AND beat = $2`, p.ID, p.Beat)
	return expelled, errors.Join(err, errEnd)
}

// Leave lets the others take over at once.
func (s *Store) Leave(ctx context.Context) error {
	return s.beats.exec(ctx, `DELETE FROM processes WHERE id = $1`, s.process)
}
