package store

import (
	"context"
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

// searchQuery asks for every word, each as a phrase of pairs. Only letters and digits reach it.
func searchQuery(typed string) string {
	const mostWords, longestWord = 8, 40
	var phrases []string
	for word := range strings.FieldsSeq(typed) {
		switch run := letters(word); {
		case len(run) == 0 || len(phrases) == mostWords:
		case len(run) == 1:
			phrases = append(phrases, `"`+string(run)+`"*`)
		default:
			phrases = append(phrases, `"`+strings.Join(pairs(run[:min(len(run), longestWord)]), " ")+`"`)
		}
	}
	return strings.Join(phrases, " ")
}

// Unsearchable lists some messages that are new or have changed since they were indexed.
func (q Queries) Unsearchable(ctx context.Context) ([]Tracked, error) {
	return all(ctx, q.sql, scanTracked, selectTracked+`WHERE m.searchable = 0 ORDER BY m.seq LIMIT 100`)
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
	if err := tx.sql.exec(ctx, `INSERT OR REPLACE INTO search (rowid, pairs) VALUES ($1, $2)`, seq, strings.Join(tokens, " ")); err != nil {
		return err
	}
	return tx.sql.exec(ctx, `UPDATE messages SET searchable = 1 WHERE seq = $1`, seq)
}
