package routing

import (
	"errors"
	"reflect"
	"slices"
	"strings"

	"denrei/codecs/message"
	"denrei/codecs/sheet"
	"denrei/codecs/wire"
)

// cellChange is new text for the cell of a row in a column, from 0.
type cellChange struct {
	place
	column int
	text   string
}

// WithKeys returns a directory's file with one body's keys replaced, the newest
// first. It adds a key column if there is none, and leaves all else as it was.
func WithKeys(raw []byte, region *Region, id string, keys ...wire.PublicKey) ([]byte, error) {
	b, err := buildDirectory(raw, region)
	if err != nil {
		return nil, err
	}
	body := b.Body(id)
	if body == nil {
		return nil, message.Phrasef("「%s」は名簿にありません", "%q is not in the directory", id)
	}
	row := b.rows[body]
	var written []string
	for _, key := range keys {
		written = append(written, key.String())
	}
	body.setKeys(keys)
	drafts, err := withChanges(raw, row.list, row.list.keyChanges(row.place, strings.Join(written, ";")))
	// Only a file that reads back as was meant is good. That also settles a CSV file's encoding.
	for _, draft := range drafts {
		after, fault := ReadDirectory(draft, region)
		if fault == nil && reflect.DeepEqual(after.bodies, b.bodies) {
			return draft, nil
		}
		if err == nil {
			err = fault
		}
	}
	return nil, errors.Join(row.fault("この行の key を書き換えられません。手で「%s」にしてください", "cannot change this row's key; set it to %q by hand", strings.Join(written, ";")), err)
}

func (l *list) keyChanges(row place, text string) (changes []cellChange) {
	column := slices.IndexFunc(l.header, func(use columnUse) bool { return use.listColumn != nil && use.id == "key" })
	if column < 0 {
		for _, r := range l.rows {
			column = max(column, len(r.cells))
		}
		for _, r := range l.rows { // the header may come again on each printed page
			if sameCells(r.cells, l.rows[l.start-1].cells) {
				changes = append(changes, cellChange{r.place, column, "key"})
			}
		}
	}
	return append(changes, cellChange{row, column, text})
}

// withChanges returns the changed file, once for each encoding that it may be in.
func withChanges(raw []byte, l *list, changes []cellChange) (drafts [][]byte, err error) {
	if l.delimiter == 0 {
		for _, c := range changes {
			if raw, err = sheet.SetCell(raw, c.sheet, c.line, c.column, c.text); err != nil {
				return nil, err
			}
		}
		return [][]byte{raw}, nil
	}
	for _, layout := range textLayouts {
		draft := raw
		for _, c := range changes {
			draft = layout.withCell(draft, l.delimiter, c)
		}
		if draft != nil {
			drafts = append(drafts, draft)
		}
	}
	return drafts, nil
}
