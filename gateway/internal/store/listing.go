package store

import (
	"context"
	"errors"
	"math"
	"strconv"
	"strings"

	"denrei/codecs/message"
	"denrei/routing"
)

// Listing is what lists are chosen and sorted by.
type Listing struct {
	State    routing.State
	Alarm    routing.Alarm
	Drill    bool
	Priority int
	Deadline int64 // Unix seconds; the largest if there is none
	// Attention is true while it needs a person at this gateway, and Wanting while a request is not met.
	Attention, Wanting bool
}

// PutListing stores how a message stands.
func (tx *Tx) PutListing(ctx context.Context, id message.ID, l Listing) error {
	seq, err := tx.seqOf(ctx, id)
	if err != nil || seq == 0 {
		return err
	}
	if l.Alarm != "" {
		tx.alarms = possible
	}
	return tx.sql.exec(ctx, `INSERT INTO listing (seq, state, alarm, drill, priority, deadline, attention, wanting) VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
		ON CONFLICT (seq) DO UPDATE SET state = excluded.state, alarm = excluded.alarm, drill = excluded.drill, priority = excluded.priority,
			deadline = excluded.deadline, attention = excluded.attention, wanting = excluded.wanting`,
		seq, string(l.State), string(l.Alarm), bit(l.Drill), l.Priority, l.Deadline, bit(l.Attention), bit(l.Wanting))
}

// PutParty lets a body see a message, and says whether a response is wanted from it.
func (tx *Tx) PutParty(ctx context.Context, id message.ID, body string, awaited bool) error {
	seq, err := tx.seqOf(ctx, id)
	if err != nil || seq == 0 {
		return err
	}
	return tx.sql.exec(ctx, `INSERT INTO parties (body, seq, awaited) VALUES ($1, $2, $3) ON CONFLICT (body, seq) DO UPDATE SET awaited = excluded.awaited`, body, seq, bit(awaited))
}

// IsParty reports whether a body may see a message.
func (q Queries) IsParty(ctx context.Context, id message.ID, body string) (bool, error) {
	return exists(ctx, q.sql, `SELECT 1 FROM messages m JOIN parties p ON p.seq = m.seq WHERE m.id = $1 AND p.body = $2`, id.String(), body)
}

// Unlisted returns some messages from before there were listings, oldest first.
func (q Queries) Unlisted(ctx context.Context) ([]Tracked, error) {
	return all(ctx, q.sql, scanTracked, selectTracked+`WHERE m.seq > (SELECT COALESCE(MAX(seq), 0) FROM listing) ORDER BY m.seq LIMIT 500`)
}

// Filter chooses messages. The zero value of a field chooses all.
type Filter struct {
	Before   int64 // a Seq
	State    routing.State
	Priority message.Priority
	Alarmed  bool
	// Drill chooses only drills, or only what is real. NoCalls leaves out the calls for reports.
	Drill                  *bool
	NoCalls                bool
	From, Form, Desk, Text string
	// Party is the body whose view it is.
	Party string
	// Attention chooses only what needs a person, the most urgent first, or only the rest.
	Attention *bool
	// Wanting chooses the requests that are not met, and Doubtful what a person has yet to check.
	Wanting, Doubtful bool
	Limit             int
}

// conditions gathers a WHERE clause and its arguments.
type conditions struct {
	clauses []string
	args    []any // database/sql's
}

func (c *conditions) when(applies bool, clause string, args ...any) {
	if !applies {
		return
	}
	for _, arg := range args {
		c.args = append(c.args, arg)
		clause = strings.Replace(clause, "?", "$"+strconv.Itoa(len(c.args)), 1)
	}
	c.clauses = append(c.clauses, clause)
}

func (c *conditions) String() string { return " WHERE " + strings.Join(c.clauses, " AND ") }

func (f Filter) query(shared bool) (string, []any) {
	// The join starts from whichever table narrows the choice most, and walks it in the order that is wanted.
	from, key := `listing l CROSS JOIN messages m ON m.seq = l.seq`, "l.seq"
	words := searchWords(f.Text)
	match := words.match()
	urgent := f.Attention != nil && *f.Attention
	var c conditions
	switch {
	case f.Party != "":
		from, key = `parties p CROSS JOIN listing l ON l.seq = p.seq CROSS JOIN messages m ON m.seq = l.seq`, "p.seq"
		c.when(true, `p.body = ?`, f.Party)
	case urgent || f.Alarmed || f.Wanting:
	case f.From != "" || f.Desk != "" || f.Doubtful || f.Form != "" && match == "":
		from, key = `messages m CROSS JOIN listing l ON l.seq = m.seq`, "m.seq"
	case match != "":
		from, key = `search s CROSS JOIN listing l ON l.seq = s.rowid CROSS JOIN messages m ON m.seq = l.seq`, "s.rowid"
	}
	switch {
	case match == "":
	case shared:
		if key != "s.rowid" {
			from += ` JOIN search s ON s.rowid = l.seq`
		}
		words.require(&c)
	case key == "s.rowid":
		c.when(true, `s.search MATCH ?`, match)
	default:
		c.when(true, `+l.seq IN (SELECT rowid FROM search WHERE search MATCH ?)`, match)
	}
	c.when(f.Text != "" && match == "", `1 = 0`)
	c.when(f.Before > 0, key+` < ?`, f.Before)
	c.when(true, `l.state <> ''`)
	c.when(f.State != "", `l.state = ?`, string(f.State))
	c.when(f.Priority != "", `l.priority = ?`, f.Priority.Rank())
	c.when(f.Alarmed, `l.alarm <> ''`)
	c.when(f.Wanting, `l.wanting = 1`)
	c.when(f.Drill != nil, `l.drill = ?`, bit(f.Drill != nil && *f.Drill))
	c.when(f.NoCalls, `m.is_call = 0`)
	c.when(f.From != "", `m.sender = ?`, f.From)
	c.when(f.Form != "", `m.form = ?`, f.Form)
	c.when(f.Desk != "", `m.desk <> '' AND m.desk = ?`, f.Desk)
	c.when(f.Doubtful, `m.doubt = 1 AND l.state <> 'done'`)
	c.when(f.Attention != nil && f.Party == "", `l.attention = `+strconv.Itoa(bit(urgent)))
	c.when(f.Attention != nil && f.Party != "", `(p.awaited = 1 OR l.alarm <> '') = ?`, urgent)
	order := key + ` DESC`
	if urgent {
		order = `l.drill, l.priority, (l.alarm = ''), l.deadline, l.seq`
	}
	return `SELECT l.seq FROM ` + from + c.String() + ` ORDER BY ` + order + ` LIMIT $` + strconv.Itoa(len(c.args)+1), append(c.args, f.Limit)
}

// Messages lists messages, newest first unless the filter says otherwise.
func (q Queries) Messages(ctx context.Context, f Filter) (found []Tracked, err error) {
	query, args := f.query(q.Shared())
	seqs, err := all(ctx, q.sql, column[int64], query, args...)
	for _, seq := range seqs {
		t, errOne := one(ctx, q.sql, scanTracked, selectTracked+`WHERE m.seq = $1`, seq)
		if err = errors.Join(err, errOne); errOne == nil {
			found = append(found, t)
		}
	}
	return found, err
}

// NoDeadline sorts after every deadline.
const NoDeadline = math.MaxInt64

// Tally is how many messages stand alike.
type Tally struct {
	State            routing.State
	Alarm            routing.Alarm
	Drill, Attention bool
	Count            int
}

// Tallies counts the messages that a body may see, or with "" all.
func (q Queries) Tallies(ctx context.Context, party string) ([]Tally, error) {
	scan := func(rows row) (t Tally, err error) {
		err = rows.Scan(&t.State, &t.Alarm, &t.Drill, &t.Attention, &t.Count)
		return t, err
	}
	if party == "" {
		return all(ctx, q.sql, scan, `SELECT state, alarm, drill, attention, n FROM tallies WHERE n > 0`)
	}
	return all(ctx, q.sql, scan, `SELECT l.state, l.alarm, l.drill, (p.awaited = 1 OR l.alarm <> ''), COUNT(*)
		FROM parties p CROSS JOIN listing l ON l.seq = p.seq WHERE p.body = $1 GROUP BY 1, 2, 3, 4`, party)
}

// Desks lists those that messages have been given to.
func (q Queries) Desks(ctx context.Context) ([]string, error) {
	return all(ctx, q.sql, column[string], `SELECT DISTINCT desk FROM messages WHERE desk <> '' ORDER BY desk LIMIT 100`)
}
