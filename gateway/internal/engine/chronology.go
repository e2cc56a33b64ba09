package engine

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

func (e *Engine) chronicle(ctx context.Context, tx *store.Tx, entry store.Entry) error {
	entry.At = cmp.Or(entry.At, e.clock.wall())
	e.logOnCommit(tx, entry)
	tx.OnCommit(e.changes.bump)
	if entry.Kind == "health" && entry.To == "" {
		if err := tx.AddChange(ctx, entry.Channel, store.Change{At: entry.At, State: e.health.state(entry.Channel)}); err != nil {
			return err
		}
	}
	return tx.Append(ctx, entry)
}

func (e *Engine) chronicleDecision(ctx context.Context, tx *store.Tx, id message.ID, decision routing.Decision, because cause) error {
	var needs []form.Need
	if slices.ContainsFunc(decision.Entries, func(entry routing.Entry) bool { return entry.Fact.Shares != "" }) {
		t, err := tx.Message(ctx, id)
		if err != nil {
			return err
		}
		needs = e.view().Needs(t.Record)
	}
	for _, entry := range decision.Entries {
		// Receipts are the machines' own business, until one cannot be got through.
		if entry.Parcel == routing.Receipt && entry.Kind != routing.EntryAbandoned {
			continue
		}
		line := store.Entry{Case: id, Kind: string(entry.Kind), From: e.self, To: entry.To, Channel: entry.Channel, Phrase: e.word(entry, needs)}
		switch entry.Kind {
		case routing.EntryFailed, routing.EntryUnknown, routing.EntryBounced:
			line.JA, line.EN, line.Original = line.JA+": "+because.why.JA, line.EN+": "+because.why.EN, because.original
		case routing.EntryUnconfirmed:
			if because.why.JA != "" {
				line.JA, line.EN = line.JA+": "+because.why.JA, line.EN+": "+because.why.EN
			}
		case routing.EntryFact:
			line.Kind, line.To = string(entry.Fact.Kind), entry.Fact.Body
			if line.From = cmp.Or(entry.Fact.By, e.self); entry.Fact.IsResponse() {
				line.From, line.To, line.Channel, line.Original = entry.Fact.Body, e.self, because.channel, because.original
			}
		default:
		}
		if err := e.chronicle(ctx, tx, line); err != nil {
			return err
		}
	}
	return nil
}

var parcelWords = map[routing.ParcelKind]message.Phrase{
	routing.Copy:         {JA: "本文", EN: "the message"},
	routing.File:         {JA: "添付ファイル", EN: "an attachment"},
	routing.Notice:       {JA: "経過の通知", EN: "a notice"},
	routing.Receipt:      {JA: "受領の通知", EN: "a receipt"},
	routing.Confirmation: {JA: "受付の通知", EN: "the confirmation"},
	routing.Transit:      {JA: "中継分", EN: "a relayed frame"},
	routing.Rest:         {JA: "無線で送れない部分", EN: "what an open link may not carry"},
	routing.Want:         {JA: "添付ファイルの請求", EN: "the request for the attachments"},
}

// Each format may use 1 the body, 2 the parcel, 3 the channel and 4 the next hop.
var entryWords = map[routing.EntryKind]message.Phrase{
	routing.EntryRouted:      {JA: "宛先は%[1]s", EN: "routed to %[1]s"},
	routing.EntryHeld:        {JA: "%[1]sの確認待ちにした", EN: "held for review at %[1]s"},
	routing.EntryAttempt:     {JA: "%[1]sへの%[2]sを %[3]s の送信待ちに入れた", EN: "queued %[2]s for %[1]s on %[3]s"},
	routing.EntryTaken:       {JA: "%[1]sへの%[2]sを %[3]s が受け付けた", EN: "%[3]s took %[2]s for %[1]s"},
	routing.EntryFailed:      {JA: "%[1]sへの%[2]sを %[3]s で送れなかった", EN: "%[3]s did not take %[2]s for %[1]s"},
	routing.EntryUnknown:     {JA: "%[1]sへの%[2]sが %[3]s で送れたか不明", EN: "unknown whether %[3]s took %[2]s for %[1]s"},
	routing.EntryBounced:     {JA: "%[1]sへの%[2]sが %[3]s で不達になった", EN: "%[2]s for %[1]s bounced on %[3]s"},
	routing.EntryUnconfirmed: {JA: "%[1]sへの%[2]s（%[3]s）は受領が未確認", EN: "%[2]s for %[1]s is unconfirmed on %[3]s"},
	routing.EntryRelayed:     {JA: "%[1]sへの%[2]sを%[4]sが中継のため預かった", EN: "%[4]s stored %[2]s, to relay it to %[1]s"},
	routing.EntryStored:      {JA: "%[1]sのゲートウェイが%[2]sを保存した", EN: "the gateway of %[1]s stored %[2]s"},
	routing.EntryReminded:    {JA: "期限を過ぎたため%[1]sに督促した", EN: "overdue: reminded %[1]s"},
	routing.EntryUnreachable: {JA: "%[1]sへ%[2]sを送る手段がない。再試行を続ける", EN: "no way is left to get %[2]s to %[1]s; still trying"},
	routing.EntryOverdue:     {JA: "%[1]sでも期限を過ぎた。これより上位はない", EN: "overdue at %[1]s, and nobody stands higher"},
	routing.EntryAbandoned:   {JA: "%[1]sへの%[2]sは届かないまま打ち切った", EN: "gave up on getting %[2]s to %[1]s"},
}

func (e *Engine) word(entry routing.Entry, needs []form.Need) message.Phrase {
	name := e.directory().NameOf
	switch entry.Kind {
	case routing.EntryFact:
		return e.view().FactWords(entry.Fact, needs)
	case routing.EntryReplaced:
		return message.Phrase{JA: "未送信のまま、新しい報告に置き換えた", EN: "replaced, unsent, by a newer report"}
	default:
	}
	words, parcel := entryWords[entry.Kind], parcelWords[cmp.Or(entry.Parcel, routing.Copy)]
	phrase := message.Phrase{
		JA: fmt.Sprintf(words.JA, name(entry.To), parcel.JA, entry.Channel, name(entry.Next)),
		EN: fmt.Sprintf(words.EN, entry.To, parcel.EN, entry.Channel, entry.Next),
	}
	if entry.Next != "" && entry.Next != entry.To && entry.Kind != routing.EntryRelayed {
		phrase.JA, phrase.EN = phrase.JA+"（"+name(entry.Next)+"経由）", phrase.EN+" (by way of "+entry.Next+")"
	}
	return phrase
}
