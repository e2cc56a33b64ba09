package engine

import (
	"context"
	"errors"

	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/gateway/internal/dkim"
	"denrei/gateway/internal/store"
)

// queueSignature leaves DKIM until the mail has been routed, since DNS is among the first things to fail.
func (h host) queueSignature(ctx context.Context, tx *store.Tx, r *store.Record) error {
	if waiting, err := tx.Scans(ctx, store.Signature); err != nil || waiting >= mostScans {
		return err
	}
	return h.queueScan(ctx, tx, r, store.Signature)
}

var verdictWords = map[dkim.Verdict]message.Phrase{
	dkim.Pass:      {JA: "差出人のドメインの DKIM 署名を確認した", EN: "its DKIM signature is the From domain's"},
	dkim.Unaligned: {JA: "DKIM 署名は差出人とは別のドメインのもの", EN: "its DKIM signature is another domain's"},
	dkim.Unknown:   {JA: "DKIM 署名は確認できなかった（DNS の応答か鍵がない）", EN: "its DKIM signature could not be checked"},
	dkim.Fail:      {JA: "DKIM 署名が合いません。途中で書き換えられたか、なりすましのおそれがあります", EN: "its DKIM signature fails: it was changed on its way, or forged"},
}

func (h host) verifySignature(ctx context.Context, scan store.Scan) (store.Work, error) {
	original, err := h.store.Original(ctx, scan.ID)
	if err != nil {
		return nil, err
	}
	verdict := dkim.Unknown
	if h.lookupTXT != nil && scan.Tries <= mostTries {
		verdict = dkim.Verify(ctx, original.Data, mail.Domain(mail.Read(original.Data).From), h.lookupTXT).Verdict
	}
	return func(ctx context.Context, tx *store.Tx) error {
		if err := h.chronicle(ctx, tx, store.Entry{Case: original.Case, Kind: "dkim", Channel: h.channel, Original: scan.ID, Phrase: verdictWords[verdict]}); err != nil {
			return err
		}
		t, err := tx.Message(ctx, scan.ID)
		if errors.Is(err, store.ErrNotFound) { // a reply, which is no message: the one that it answered is flagged
			if verdict != dkim.Fail {
				return nil
			}
			return h.flag(ctx, tx, original.Case, message.Problemf("", "返信の %[1]s", "a reply: %[2]s", verdictWords[verdict].JA, verdictWords[verdict].EN))
		} else if err != nil {
			return err
		}
		if t.DKIM = string(verdict); verdict == dkim.Fail {
			t.Problems = append(t.Problems, message.Problem{Phrase: verdictWords[verdict]})
		}
		return tx.PutMessage(ctx, t.Record)
	}, nil
}

// flag adds what was found out about a message after it had been routed.
func (e *Engine) flag(ctx context.Context, tx *store.Tx, id message.ID, problems ...message.Problem) error {
	t, err := tx.Message(ctx, id)
	if errors.Is(err, store.ErrNotFound) || len(problems) == 0 {
		return nil
	} else if err != nil {
		return err
	}
	t.Problems = append(t.Problems, problems...)
	return tx.PutMessage(ctx, t.Record)
}
