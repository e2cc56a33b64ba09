package gateway

import (
	"context"
	"errors"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/backup"
	"denrei/gateway/internal/purge"
	"denrei/gateway/internal/store"
)

// Purged is what a purge removed, or would.
type Purged struct {
	Before      time.Time `json:"before"`
	Messages    int       `json:"messages"`
	Originals   int       `json:"originals"`
	Attachments int       `json:"attachments"`
	Lines       int       `json:"lines"`
	// Spared lists the messages that are old enough, but still open.
	Spared []message.ID `json:"spared,omitempty"`
	// Untouched lists other copies of the database in the data folder.
	Untouched []string `json:"untouched,omitempty"`
}

// Phrase puts the counts into words.
func (p Purged) Phrase() message.Phrase {
	return purge.Counts{Messages: p.Messages, Originals: p.Originals, Attachments: p.Attachments, Lines: p.Lines}.Phrase()
}

// PlanPurge says what Purge would remove, and removes nothing.
func (g *Gateway) PlanPurge(ctx context.Context, before time.Time, progress Progress) (Purged, error) {
	return g.purge(ctx, before, progress, func(p purge.Purge) (purge.Counts, error) { return p.Plan(ctx) })
}

// Purge removes for good the personal details of every closed message to which
// nothing has happened since a time, and keeps its counts. The daemon may be
// running; its writes wait while the database is rewritten at the end.
func (g *Gateway) Purge(ctx context.Context, before time.Time, progress Progress) (Purged, error) {
	return g.purge(ctx, before, progress, func(p purge.Purge) (purge.Counts, error) {
		counts, err := p.Run(ctx, g.Node())
		if err != nil {
			return counts, err
		}
		progress.tell(message.Phrase{JA: "データベースを書き直しています", EN: "rewriting the database"}, 0, 0)
		if err := g.scrub(ctx, p.Store); err != nil {
			return counts, errors.Join(message.Phrase{
				JA: "消去した内容がファイルの空き領域に残っています。原因を除いて purge をやり直してください", EN: "what was purged is still in the file's free space; mend the cause and run purge again",
			}, err)
		}
		return counts, nil
	})
}

func (g *Gateway) purge(ctx context.Context, before time.Time, progress Progress, run func(purge.Purge) (purge.Counts, error)) (p Purged, err error) {
	if before = before.Truncate(time.Second); before.After(time.Now()) {
		return p, message.Phrase{JA: "消去の基準は過去の時刻です", EN: "a purge's cutoff lies in the past"}
	}
	err = g.withStore(ctx, func(s *store.Store) error {
		c, err := run(purge.Purge{Store: s, Forms: g.site.Region.Forms(), Cutoff: before, Progress: progress.tell})
		p = Purged{before, c.Messages, c.Originals, c.Attachments, c.Lines, c.Spared, backup.Copies(g.site.Data)}
		return err
	})
	return p, err
}

func (g *Gateway) scrub(ctx context.Context, s *store.Store) error {
	if s.Shared() {
		return s.ScrubShared(ctx)
	}
	file, err := store.OpenFile(g.site.Data)
	if err != nil {
		return err
	}
	return errors.Join(file.Scrub(ctx), file.Close())
}
