package store

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"strings"
	"unicode"

	"denrei/codecs/text"
)

// letters is a text as it is searched: width, case, kana and variant characters do not count.
func letters(s string) []rune {
	return []rune(strings.Map(func(r rune) rune {
		switch {
		case 'ァ' <= r && r <= 'ヶ':
			return r - 'ァ' + 'ぁ'
		case unicode.IsLetter(r) || unicode.IsNumber(r):
			return r
		}
		return -1
	}, text.Fold(s)))
}

func pairs(run []rune) []string {
	var all []string
	for i := 0; i+1 < len(run); i++ {
		all = append(all, string(run[i:i+2]))
	}
	return all
}

// words is what a search asks for: all of them. Only letters and digits reach it.
type words [][]rune

func searchWords(typed string) (w words) {
	const mostWords, longestWord = 8, 40
	for word := range strings.FieldsSeq(typed) {
		if run := letters(word); len(run) > 0 && len(w) < mostWords {
			w = append(w, run[:min(len(run), longestWord)])
		}
	}
	return w
}

// match is SQLite's query: each word as a phrase of pairs, or as the letter that one starts with.
func (w words) match() string {
	phrases := make([]string, len(w))
	for i, run := range w {
		if phrases[i] = `"` + strings.Join(pairs(run), " ") + `"`; len(run) == 1 {
			phrases[i] = `"` + string(run) + `"*`
		}
	}
	return strings.Join(phrases, " ")
}

// require asks PostgreSQL the same, of search s.
func (w words) require(c *conditions) {
	for _, run := range w {
		phrase := strings.Join(pairs(run), " ")
		c.when(len(run) > 1, `string_to_array(s.pairs, ' ') @> string_to_array(?, ' ')`, phrase)
		c.when(true, `strpos(' ' || s.pairs, ?) > 0`, " "+cmp.Or(phrase, string(run)))
	}
}

// Unsearchable lists some messages that are new or have changed since they were indexed.
// They are few, since other writes wait while they are.
func (q Queries) Unsearchable(ctx context.Context) ([]*Record, error) {
	return all(ctx, q.sql, func(rows row) (*Record, error) {
		r, document := &Record{}, []byte{}
		err := rows.Scan(&r.Seq, &document, &r.Content)
		return r, errors.Join(err, json.Unmarshal(document, r))
	}, `SELECT seq, record, content FROM messages WHERE searchable = 0 ORDER BY seq LIMIT 20`)
}

// AllSearchable reports whether there are none.
func (q Queries) AllSearchable(ctx context.Context) (bool, error) {
	waiting, err := exists(ctx, q.sql, `SELECT 1 FROM messages WHERE searchable = 0 LIMIT 1`)
	return !waiting, err
}

// Index makes a message findable by some texts.
func (tx *Tx) Index(ctx context.Context, seq int64, texts []string) error {
	const most = 20_000 // letters of each; the writer must not be held up by a log pasted into a mail
	var tokens []string
	for _, s := range texts {
		if run := letters(s[:min(len(s), 3*most)]); len(run) > 0 {
			tokens = append(append(tokens, pairs(run)...), string(run[len(run)-1]))
		}
	}
	put := `INSERT OR REPLACE INTO search (rowid, pairs) VALUES ($1, $2)`
	if tx.Shared() {
		put = `INSERT INTO search (rowid, pairs) VALUES ($1, $2) ON CONFLICT (rowid) DO UPDATE SET pairs = excluded.pairs`
	}
	if err := tx.sql.exec(ctx, put, seq, strings.Join(tokens, " ")); err != nil {
		return err
	}
	return tx.sql.exec(ctx, `UPDATE messages SET searchable = 1 WHERE seq = $1`, seq)
}
