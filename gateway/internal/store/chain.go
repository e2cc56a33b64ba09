package store

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"strconv"
)

// Head is the end of the chronology's hash chain. Its hash vouches for every line up to it.
type Head struct {
	Line int64
	Hash []byte
}

// line is a row of the chronology as it is stored. How it is hashed is a stored format.
type line struct {
	seq, at                                   int64
	caseID, kind, from, to, channel, original string
	ja, en, action, owner                     string
	drill                                     int
	hash, salt, digest                        []byte
	// misfiled is true if its message column would hide it from its own message.
	misfiled bool
}

// A person writes the from and to of this kind of line, so they count among its words.
const manualKind = "manual"

func hashOf(parts ...string) []byte {
	joined := make([]byte, 0, 512)
	for _, part := range parts {
		joined = append(binary.AppendUvarint(joined, uint64(len(part))), part...)
	}
	sum := sha256.Sum256(joined)
	return sum[:]
}

// wordsDigest is salted, so that erased words cannot be found by trying names.
func (l *line) wordsDigest() []byte {
	if l.digest != nil {
		return l.digest
	}
	return hashOf(string(l.salt), l.from, l.to, l.ja, l.en, l.action)
}

func (l *line) hashAfter(previous []byte) []byte {
	from, to := l.from, l.to
	if l.kind == manualKind {
		from, to = "", ""
	}
	return hashOf(string(previous), strconv.FormatInt(l.seq, 10), strconv.FormatInt(l.at, 10), l.caseID, l.kind, from, to,
		l.channel, l.original, l.owner, strconv.Itoa(l.drill), string(l.wordsDigest()))
}

func (l *line) chain(previous []byte) {
	l.salt = make([]byte, 16)
	_, _ = rand.Read(l.salt) // crypto/rand never returns an error
	l.hash = l.hashAfter(previous)
}

const selectLines = `SELECT seq, at, case_id, kind, from_body, to_body, channel, original, ja, en, drill, action, owner, hash, salt, digest,
	message <> 0 AND NOT EXISTS (SELECT 1 FROM messages m WHERE m.seq = message AND m.id = case_id) FROM chronology `

func scanLine(rows row) (l line, err error) {
	err = rows.Scan(&l.seq, &l.at, &l.caseID, &l.kind, &l.from, &l.to, &l.channel, &l.original, &l.ja, &l.en, &l.drill, &l.action, &l.owner, &l.hash, &l.salt, &l.digest, &l.misfiled)
	return l, err
}

// eachLine visits the lines up to last, in order.
func (q Queries) eachLine(ctx context.Context, last int64, visit func(line) error) error {
	for after := int64(-1); ; {
		page, err := all(ctx, q.sql, scanLine, selectLines+`WHERE seq > $1 AND seq <= $2 ORDER BY seq LIMIT 1000`, after, last)
		if err != nil || len(page) == 0 {
			return err
		}
		for _, l := range page {
			if err := visit(l); err != nil {
				return err
			}
			after = l.seq
		}
	}
}

// Head returns the end of the chain. Its hash is nil while no line is chained.
func (q Queries) Head(ctx context.Context) (Head, error) {
	return one(ctx, q.sql, func(rows row) (h Head, err error) {
		err = rows.Scan(&h.Line, &h.Hash)
		return h, err
	}, `SELECT seq, hash FROM chronology_head`)
}

// chainedHead first chains the lines that are older than the chain, if there are any.
func (tx *Tx) chainedHead(ctx context.Context) (Head, error) {
	if tx.head != nil {
		return *tx.head, nil
	}
	head, err := tx.Head(ctx)
	if err != nil || head.Hash != nil || head.Line == 0 {
		return head, err
	}
	// A line that was slipped in after the chain began stays out of it, for Verify to find.
	if begun, err := exists(ctx, tx.sql, `SELECT 1 FROM chronology WHERE hash IS NOT NULL LIMIT 1`); begun || err != nil {
		return head, err
	}
	err = tx.eachLine(ctx, head.Line, func(l line) error {
		l.chain(head.Hash)
		head.Hash = l.hash
		return tx.sql.exec(ctx, `UPDATE chronology SET hash = $1, salt = $2 WHERE seq = $3`, l.hash, l.salt, l.seq)
	})
	return head, err
}
