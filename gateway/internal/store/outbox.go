package store

import (
	"context"
	"encoding/json"
	"errors"

	"denrei/codecs/message"
	"denrei/routing"
)

// Outgoing is a row of the outbox.
type Outgoing struct {
	Case message.ID
	routing.Send
	// Origin is the sender of the message. Only Enqueue uses it.
	Origin string
}

func scanOutgoing(rows row) (o Outgoing, err error) {
	var id, send []byte
	if err = rows.Scan(&id, &send); err != nil {
		return o, err
	}
	err = errors.Join(o.Case.UnmarshalText(id), json.Unmarshal(send, &o.Send))
	return o, err
}

// Enqueue adds a send to its channel's queue: a turn after its origin's last
// of that rank or, if none waits, a turn after the one that is due.
func (tx *Tx) Enqueue(ctx context.Context, o Outgoing) error {
	seq, errSeq := tx.seqOf(ctx, o.Case)
	send, err := json.Marshal(o.Send)
	if err = errors.Join(err, errSeq); err != nil {
		return err
	}
	return tx.sql.exec(ctx, `INSERT INTO outbox (case_id, attempt, channel, urgency, size, send, peer, origin, message, turn) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, 1 + COALESCE(
			(SELECT MAX(turn) FROM outbox WHERE channel = $3 AND urgency = $4 AND origin = $8 AND started = 0),
			(SELECT MIN(turn) FROM outbox WHERE channel = $3 AND started = 0 AND urgency = $4), 0))`,
		o.Case.String(), o.Attempt, o.Channel, o.Rank(), o.Size, string(send), o.Next, o.Origin, seq)
}

// Withdraw takes a send out of the queue. One that another process may have started is marked, for that one to stop.
func (tx *Tx) Withdraw(ctx context.Context, id message.ID, attempt int) error {
	removed, err := tx.sql.change(ctx, `DELETE FROM outbox WHERE `+ofCase("$1")+` AND attempt = $2 AND started = 0`, id.String(), attempt)
	if removed || err != nil || !tx.Shared() {
		return err
	}
	return tx.sql.exec(ctx, `UPDATE outbox SET withdrawn = 1 WHERE `+ofCase("$1")+` AND attempt = $2`, id.String(), attempt)
}

// Withdrawn lists the sends that a process has under way and should stop.
func (q Queries) Withdrawn(ctx context.Context, process string) ([]Outgoing, error) {
	return all(ctx, q.sql, scanOutgoing, `SELECT case_id, send FROM outbox WHERE started = 1 AND process = $1 AND withdrawn = 1`, process)
}

// Claimant is one try by one process to take a send, which is then that process's for as long as it lives.
type Claimant struct {
	Process string
	Serial  int64
}

// Claim marks a channel's most urgent send as started and returns it, or
// ErrNotFound. Sends whose rank is above worstRank are left.
func (tx *Tx) Claim(ctx context.Context, by Claimant, channel string, worstRank int) (Outgoing, error) {
	return one(ctx, tx.sql, scanOutgoing, `UPDATE outbox SET started = 1, process = $3, claim = $4
		WHERE seq = (SELECT seq FROM outbox WHERE channel = $1 AND started = 0 AND urgency <= $2 ORDER BY urgency, turn, seq LIMIT 1)
		RETURNING case_id, send`, channel, worstRank, by.Process, by.Serial)
}

// ClaimAbreast is Claim, except that it leaves a send ranked after urgentRank
// while its peer has abreast others of that rank under way, and an urgent one
// while its origin has eight under way to that peer.
func (tx *Tx) ClaimAbreast(ctx context.Context, by Claimant, channel string, worstRank, urgentRank, abreast int) (Outgoing, error) {
	return one(ctx, tx.sql, scanOutgoing, `UPDATE outbox SET started = 1, process = $5, claim = $6
		WHERE seq = (SELECT o.seq FROM outbox o WHERE o.channel = $1 AND o.started = 0 AND o.urgency <= $2 AND (o.urgency < $3 OR o.urgency = $3 AND
			(SELECT COUNT(*) FROM outbox b WHERE b.channel = o.channel AND b.started = 1 AND b.urgency = o.urgency AND b.peer = o.peer AND b.origin = o.origin) < 8 OR
			(SELECT COUNT(*) FROM outbox b WHERE b.channel = o.channel AND b.started = 1 AND b.urgency = o.urgency AND b.peer = o.peer) < $4)
			ORDER BY o.urgency, o.turn, o.seq LIMIT 1)
		RETURNING case_id, send`, channel, worstRank, urgentRank, abreast, by.Process, by.Serial)
}

// Unclaim puts back what a claim may have taken, when its claimant never heard whether it had.
func (tx *Tx) Unclaim(ctx context.Context, by Claimant) error {
	return tx.sql.exec(ctx, `UPDATE outbox SET started = 0 WHERE started = 1 AND process = $1 AND claim = $2`, by.Process, by.Serial)
}

// HasWaiting reports whether a channel has a send to be claimed.
func (q Queries) HasWaiting(ctx context.Context, channel string) (bool, error) {
	return exists(ctx, q.sql, `SELECT 1 FROM outbox WHERE channel = $1 AND started = 0 LIMIT 1`, channel)
}

// Dequeue removes a send that has ended, and reports false if that had been done.
func (tx *Tx) Dequeue(ctx context.Context, o Outgoing) (bool, error) {
	return tx.sql.change(ctx, `DELETE FROM outbox WHERE `+ofCase("$1")+` AND attempt = $2`, o.Case.String(), o.Attempt)
}

// Abandoned lists the started sends of processes that are gone. On SQLite that
// is all that are started, so it is asked before the first is claimed.
func (q Queries) Abandoned(ctx context.Context) ([]Outgoing, error) {
	if q.Shared() {
		return all(ctx, q.sql, scanOutgoing, `SELECT case_id, send FROM outbox o WHERE started = 1 AND NOT EXISTS (SELECT 1 FROM processes p WHERE p.id = o.process)`)
	}
	return all(ctx, q.sql, scanOutgoing, `SELECT case_id, send FROM outbox WHERE started = 1`)
}

// Waiting lists one case's sends that have not started, and reports whether any other has.
func (q Queries) Waiting(ctx context.Context, id message.ID) (waiting []Outgoing, underWay bool, err error) {
	waiting, err = all(ctx, q.sql, scanOutgoing, `SELECT case_id, send FROM outbox WHERE `+ofCase("$1")+` AND started = 0`, id.String())
	if err != nil {
		return nil, false, err
	}
	started, err := all(ctx, q.sql, scanOutgoing, `SELECT case_id, send FROM outbox WHERE `+ofCase("$1")+` AND started = 1`, id.String())
	for _, o := range started {
		underWay = underWay || o.Parcel.Kind == routing.Copy
	}
	return waiting, underWay, err
}

// Queue is what waits for one peer on one channel.
type Queue struct {
	Channel, Peer string
	Sends         int
}

// Queues lists the channels that have something to send.
func (q Queries) Queues(ctx context.Context) ([]Queue, error) {
	return all(ctx, q.sql, func(rows row) (queue Queue, err error) {
		err = rows.Scan(&queue.Channel, &queue.Peer, &queue.Sends)
		return queue, err
	}, `SELECT channel, peer, COUNT(*) FROM outbox GROUP BY channel, peer`)
}

// QueuedBytes is how much a channel must send before anything new of that rank.
func (q Queries) QueuedBytes(ctx context.Context, channel string, rank int) (int, error) {
	return one(ctx, q.sql, column[int], `SELECT COALESCE(SUM(size), 0) FROM outbox WHERE channel = $1 AND urgency <= $2`, channel, rank)
}

// Announcement is a message whose latest state other systems have not been told.
type Announcement struct {
	Channel string
	ID      message.ID
	version int
}

// Announce notes that a message has changed. There is one row a message, so a
// broker that is away for days costs nothing more.
func (tx *Tx) Announce(ctx context.Context, channel string, id message.ID) error {
	return tx.sql.exec(ctx, `INSERT INTO announcements (channel, message_id, version) VALUES ($1, $2, 1)
		ON CONFLICT (channel, message_id) DO UPDATE SET version = announcements.version + 1`, channel, id.String())
}

// NextAnnouncement returns a channel's oldest, or ErrNotFound.
func (q Queries) NextAnnouncement(ctx context.Context, channel string) (Announcement, error) {
	return one(ctx, q.sql, func(rows row) (Announcement, error) {
		a, id := Announcement{Channel: channel}, ""
		err := rows.Scan(&id, &a.version)
		if err == nil {
			a.ID, err = message.ParseID(id)
		}
		return a, err
	}, `SELECT message_id, version FROM announcements WHERE channel = $1 ORDER BY seq LIMIT 1`, channel)
}

// Announced removes an announcement, unless the message has changed again.
func (tx *Tx) Announced(ctx context.Context, a Announcement) error {
	return tx.sql.exec(ctx, `DELETE FROM announcements WHERE channel = $1 AND message_id = $2 AND version = $3`, a.Channel, a.ID.String(), a.version)
}
