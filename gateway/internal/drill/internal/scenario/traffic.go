package scenario

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/routing"
)

// Letter is a message that somebody writes.
type Letter struct {
	message.Message
	Author  *Site
	At      time.Duration
	Content []byte // as the wire packs it
	ByRoute bool   // the region chose its addressees
}

func (s *Scenario) write(d *draw, disaster *Disaster) {
	planned := 0
	for _, t := range s.traffic {
		authors, named := rows(t.from(d)), []int(nil)
		if t.to != nil {
			named = rows(t.to(d))
		}
		if t.count > 0 && len(authors) > 0 {
			drawn := make([]int, t.count)
			for i := range drawn {
				drawn[i] = authors[d.dice.IntN(len(authors))]
			}
			authors = drawn
		}
		for _, row := range authors {
			others := slices.DeleteFunc(slices.Clone(named), func(other int) bool { return other == row })
			author := disaster.Sites[row]
			for at := t.at.Draw(d.dice); at < min(s.Length, author.Left) && (t.to == nil || len(others) > 0); at += cmp.Or(t.every, Never) {
				if planned++; planned > mostMessages {
					t.fault("伝達は合わせて %s 通までです", "there may be at most %s messages in all", strconv.Itoa(mostMessages))
					return
				}
				l := &Letter{Author: author, At: at, Message: t.compose(d.dice)}
				l.ID, l.From, l.WrittenAt = message.DeriveID(fmt.Append(nil, disaster.Seed, planned)), author.ID, s.Start.Add(at)
				if t.to != nil {
					l.To = []string{disaster.Sites[others[d.dice.IntN(len(others))]].ID}
				} else {
					plan := s.region.Plan(disaster.Directory, author.Body, routing.Matter{Form: l.Form})
					l.To, l.Copies, l.Group, l.ByRoute = plan.To, plan.Copies, plan.Group, true
				}
				if len(l.To) == 0 {
					t.fault("%s の宛先が地域の経路にありません。to を書くか、from から外します", "the region has no route from %s; give to, or leave it out of from", author.ID)
					return
				}
				l.Content = wire.Pack(&l.Message, s.region.Forms())
				disaster.Letters = append(disaster.Letters, l)
			}
		}
	}
	slices.SortStableFunc(disaster.Letters, func(a, b *Letter) int { return cmp.Compare(a.At, b.At) })
}

func (t stream) compose(dice *rand.Rand) message.Message {
	m := message.Message{Priority: t.priority, Text: words(dice, t.text)}
	if t.form != nil {
		m.Form, m.Fields = t.form.ID, fill(t.form.Fields, dice)
	}
	return m
}

// fill answers every tick and count, a third of the free-text items, and one to three rows of a table.
func fill(fields []form.Field, dice *rand.Rand) message.Fields {
	values := message.Fields{}
	for _, f := range fields {
		switch f.Type {
		case form.Flag:
			values[f.ID] = message.Flag(dice.IntN(2) == 0)
		case form.Count:
			values[f.ID] = message.Count(1 + dice.Uint32N(40))
		case form.Choice:
			values[f.ID] = message.Text(f.Options[dice.IntN(len(f.Options))].ID)
		case form.Rows:
			table := make(message.Rows, 1+dice.IntN(3))
			for i := range table {
				table[i] = fill(f.Columns, dice)
			}
			values[f.ID] = table
		case form.Text:
			if dice.IntN(3) == 0 {
				values[f.ID] = message.Text(words(dice, 3+dice.IntN(10)))
			}
		}
	}
	return values
}

// words are drawn letter by letter, so that they pack no better than real ones.
func words(dice *rand.Rand, length int) string {
	alphabet := []rune("のにをはがでとしてますありいるないくださ患者搬送至急必要病院避難所断水停電燃料不足道路通行止重症名医師看護酸素透析受入可能確認連絡")
	written := make([]rune, length)
	for i := range written {
		written[i] = alphabet[dice.IntN(len(alphabet))]
	}
	return string(written)
}
