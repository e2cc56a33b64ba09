package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/routing"
)

// suite is what both engines must do alike.
func suite(t *testing.T, fresh func(*testing.T) *Store) {
	for name, test := range map[string]func(*testing.T, *Store){
		"writes share a commit and fail alone": writesShareACommitAndFailAlone,
		"repeatable writes fail alone":         repeatableWritesFailAlone,
		"the chronology is append-only":        theChronologyIsAppendOnly,
		"stray bytes are stored":               strayBytesAreStored,
		"messages":                             messagesAreKept,
		"lists":                                listsAreChosenAndCounted,
		"search":                               searchFindsPhrases,
		"timers":                               timersAreInOrder,
		"outbox":                               theOutboxGivesTheMostUrgent,
		"turns":                                sendersTakeTurns,
		"announcements":                        aChangedAnnouncementStays,
		"scans":                                scansWaitTheirTurn,
		"reports":                              aDroppedReportUncoversTheOlder,
		"reports that stay current":            onlyNeededReportsStayCurrent,
		"accounts":                             accountsAndSessions,
		"purge and verify":                     aPurgeLeavesTheChainWhole,
		"a restore":                            aRestoreRaisesTheFloor,
		"site":                                 smallStateIsKept,
	} {
		t.Run(name, func(t *testing.T) { test(t, fresh(t)) })
	}
}

func TestTheSuiteOnSQLite(t *testing.T) { suite(t, fresh) }

var noon = time.Date(2026, 12, 21, 12, 0, 0, 0, message.Japan)

func numbered(n byte) message.ID { return message.ID{n} }

// given writes, and fails the test at any of the errors.
func given(t *testing.T, s *Store, work func(context.Context, *Tx) []error) {
	t.Helper()
	check(t, s.Write(t.Context(), func(ctx context.Context, tx *Tx) error { return errors.Join(work(ctx, tx)...) }))
}

func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error { return err }

func reads[T any](t *testing.T, got T, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func each[T, U any](list []T, part func(T) U) (parts []U) {
	for _, item := range list {
		parts = append(parts, part(item))
	}
	return parts
}

func firstBytes(ids []message.ID) []byte { return each(ids, func(id message.ID) byte { return id[0] }) }

func putListed(ctx context.Context, tx *Tx, r *Record, l Listing) error {
	r.ReceivedAt = noon
	return errors.Join(tx.PutMessage(ctx, r), tx.PutCase(ctx, r.ID, &routing.Case{}), tx.PutListing(ctx, r.ID, l))
}

func chosen(t *testing.T, s *Store, f Filter) []byte {
	f.Limit = 10
	return each(sure(s.Messages(t.Context(), f)), func(m Tracked) byte { return m.ID[0] })
}

func strayBytesAreStored(t *testing.T, s *Store) {
	const stray = "a\x00b\xff\\x"
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		return []error{
			putListed(ctx, tx, &Record{Message: message.Message{ID: numbered(1), Text: "a\x00b"}, Desk: stray}, Listing{State: routing.Review}),
			tx.Append(ctx, Entry{Kind: "automatic", Phrase: message.Phrase{JA: stray}}), tx.AddAttachment(ctx, numbered(1), 0, []byte(stray)),
		}
	})
	reads(t, sure(s.Message(t.Context(), numbered(1))).Text, "a\x00b")
	reads(t, string(sure(s.Attachment(t.Context(), numbered(1), 0))), stray)
	reads(t, chosen(t, s, Filter{Desk: stray}), "[1]")
	reads(t, errorOf(s.CredentialNamed(t.Context(), stray)), ErrNotFound.Error())
}

func messagesAreKept(t *testing.T, s *Store) {
	ctx := t.Context()
	report := func(n byte, text string) *Record {
		return &Record{Message: message.Message{ID: numbered(n), From: "minato", Form: "kochi/1", Text: text}, Content: []byte{0, n}}
	}
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		first, again := sure(tx.AddOriginal(ctx, Original{ID: numbered(1), Format: channels.Mail})), sure(tx.AddOriginal(ctx, Original{ID: numbered(1)}))
		reads(t, []bool{first, again}, "[true false]")
		reference := sure(tx.ReferenceFor(ctx, numbered(1), "umibe"))
		reads(t, sure(tx.ReferenceFor(ctx, numbered(1), "umibe")), string(reference))
		reads(t, sure(tx.Referent(ctx, reference)).Body, "umibe")
		return []error{putListed(ctx, tx, report(1, "停電"), Listing{}), putListed(ctx, tx, report(2, "断水"), Listing{}), putListed(ctx, tx, report(1, "復電"), Listing{})}
	})
	reads(t, fmt.Sprintf("%s%d", sure(s.Message(ctx, numbered(1))).Text, sure(s.Message(ctx, numbered(1))).Content), "復電[0 1]")
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		return []error{tx.PutListing(ctx, numbered(1), Listing{State: routing.Sending}), tx.Enqueue(ctx, queued(1, message.A)), tx.Enqueue(ctx, queued(2, message.A))}
	})
	reads(t, sure(s.Original(ctx, numbered(1))).Format, "mail")
	reads(t, []bool{sure(s.HasOriginal(ctx, numbered(1))), sure(s.HasOriginal(ctx, numbered(2)))}, "[true false]")
	reads(t, sure(s.Unlisted(ctx)), "[]")
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		reads(t, sure(tx.UnsentFrom(ctx, "minato", "kochi/1", false)), "[{0100000000000000  vhf}]")
		reads(t, sure(tx.UnsentFrom(ctx, "minato", "kochi/1", true)), "[]")
		err := tx.PutListing(ctx, numbered(1), Listing{State: routing.Sending, Alarm: routing.Unreachable})
		reads(t, len(sure(tx.UnsentFrom(ctx, "minato", "kochi/1", true))), "1")
		return []error{err}
	})

	alike, late, changed := report(3, "断水"), report(4, "断水"), report(5, "断水")
	for _, r := range []*Record{alike, late, changed} {
		r.Foresee(*r)
	}
	changed.Text, changed.To = "浸水", []string{"umibe"}
	given(t, s, func(ctx context.Context, tx *Tx) (faults []error) {
		for _, r := range []*Record{late, alike, changed} { // late is stored with an old time, and must not hide the second message
			since := map[bool]time.Time{true: noon.Add(time.Second), false: noon}[r == late]
			faults = append(faults, tx.PutLinked(ctx, r, since), tx.PutCase(ctx, r.ID, &routing.Case{}))
		}
		return faults
	})
	reads(t, each([]byte{3, 4, 5}, func(n byte) string {
		m := sure(s.Message(ctx, numbered(n)))
		return fmt.Sprint(m.SimilarTo[0], m.Text, m.To)
	}), "[2断水[] 0断水[] 0浸水[umibe]]")

	// The last 8,192 are searched wherever the store ends, and no more than twice as many.
	for _, c := range []struct{ end, n, like byte }{{1, 6, 1}, {3, 7, 0}} {
		given(t, s, func(ctx context.Context, tx *Tx) []error {
			r := report(c.n, "復電")
			err := tx.sql.exec(ctx, `INSERT INTO messages (seq, id, received_at, sender, form, likeness, record) VALUES ($1, $2, 0, '', '', '', '')`, 8192*int(c.end), fmt.Sprint(c.n))
			err = errors.Join(err, tx.PutLinked(ctx, r, time.Time{}))
			reads(t, r.SimilarTo[0], fmt.Sprint(c.like))
			return []error{err}
		})
	}
}

func listsAreChosenAndCounted(t *testing.T, s *Store) {
	of := func(n byte, from, form string) *Record {
		return &Record{Message: message.Message{ID: numbered(n), From: from, Form: form}}
	}
	doubted := of(3, "hama", "")
	doubted.Desk, doubted.Problems = "物資", []message.Problem{{}}
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		return []error{
			putListed(ctx, tx, of(1, "minato", "kochi/1"), Listing{State: routing.Review}),
			tx.PutListing(ctx, numbered(1), Listing{State: routing.Sending, Priority: 1, Deadline: 5, Attention: true}),
			putListed(ctx, tx, of(2, "minato", "kochi/6"), Listing{State: routing.Sending, Priority: 1, Deadline: NoDeadline, Attention: true, Wanting: true, Alarm: routing.Unreachable}),
			putListed(ctx, tx, doubted, Listing{State: routing.Review, Drill: true}),
			tx.PutParty(ctx, numbered(1), "umibe", false), tx.PutParty(ctx, numbered(1), "umibe", true), tx.PutParty(ctx, numbered(3), "umibe", false),
			tx.Append(ctx, Entry{Case: numbered(1), Kind: "received"}), tx.Append(ctx, Entry{Case: numbered(2), Kind: "attempt"}),
		}
	})
	for want, filters := range map[string][]Filter{
		"[3 2 1]": {{}, {NoCalls: true}},
		"[2 1]":   {{From: "minato"}, {State: routing.Sending}, {Attention: new(true)}, {Drill: new(false)}, {Before: sure(s.Message(t.Context(), numbered(3))).Seq}},
		"[2]":     {{Alarmed: true}, {Wanting: true}, {Form: "kochi/6"}},
		"[3]":     {{Desk: "物資"}, {Doubtful: true}, {Party: "umibe", Attention: new(false)}},
		"[3 1]":   {{Party: "umibe"}},
		"[1]":     {{Party: "umibe", Attention: new(true)}},
	} {
		for _, f := range filters {
			reads(t, chosen(t, s, f), want)
		}
	}
	counted := func(party string) []string {
		return slices.Sorted(slices.Values(each(sure(s.Tallies(t.Context(), party)), func(tally Tally) string { return fmt.Sprint(tally) })))
	}
	reads(t, counted(""), "[{review  true false 1} {sending  false true 1} {sending unreachable false true 1}]")
	reads(t, counted("umibe"), "[{review  true false 1} {sending  false true 1}]")
	reads(t, sure(s.Desks(t.Context())), "[物資]")
	reads(t, sure(s.IsParty(t.Context(), numbered(2), "umibe")), "false")
	kinds := func(f Lines) []string {
		f.Limit = 10
		return each(sure(s.Chronology(t.Context(), f)), func(e Entry) string { return e.Kind })
	}
	reads(t, kinds(Lines{Backward: true, Drill: new(false)}), "[attempt received]")
	reads(t, [][]string{kinds(Lines{Main: true}), kinds(Lines{Party: "umibe"}), kinds(Lines{Case: numbered(2)})}, "[[received] [received] [attempt]]")
}

func searchFindsPhrases(t *testing.T, s *Store) {
	given(t, s, func(ctx context.Context, tx *Tx) (faults []error) {
		for i, text := range []string{"酸素ボンベが不足", "酸素と素ボンの橋", "ＡＢＣ病院"} {
			faults = append(faults, putListed(ctx, tx, &Record{Message: message.Message{ID: numbered(byte(i + 1)), From: "minato", Text: text}}, Listing{State: routing.Review}))
		}
		for _, m := range sure(tx.Unsearchable(ctx)) {
			faults = append(faults, tx.Index(ctx, m.Seq, []string{"津波"}), tx.Index(ctx, m.Seq, []string{m.Text}))
		}
		return faults
	})
	for typed, want := range map[string]string{"酸素": "[2 1]", "酸素ぼんべ": "[1]", "酸素ボン": "[1]", "酸素 橋": "[2]", "abc": "[3]", "足": "[1]", "津波": "[]", `"%`: "[]"} {
		reads(t, chosen(t, s, Filter{Text: typed}), want)
		reads(t, chosen(t, s, Filter{Text: typed, From: "minato"}), want)
	}
	reads(t, sure(s.Unsearchable(t.Context())), "[]")
}

func timersAreInOrder(t *testing.T, s *Store) {
	given(t, s, func(ctx context.Context, tx *Tx) (faults []error) {
		for n, minutes := range []time.Duration{2, 1, 9} {
			id := numbered(byte(n + 1))
			faults = append(faults, tx.PutCase(ctx, id, &routing.Case{}), tx.Postpone(ctx, id, noon.Add(minutes*time.Minute)))
		}
		return append(faults, tx.PutCase(ctx, numbered(4), &routing.Case{}), tx.NoteRunner(ctx, "umibe", numbered(5), noon), tx.NoteRunner(ctx, "hama", numbered(6), noon))
	})
	reads(t, firstBytes(sure(s.DueCases(t.Context(), noon.Add(2*time.Minute)))), "[2 1]")
	reads(t, sure(s.NextDue(t.Context())).Sub(noon), "1m0s")
	reads(t, sure(s.StalledCases(t.Context())), "[]")
	reads(t, slices.Sorted(slices.Values(firstBytes(sure(s.RunnerCases(t.Context(), "umibe", noon))))), "[1 2 3 5]")
}

func queued(n byte, priority message.Priority) Outgoing {
	return Outgoing{Case: numbered(n), Send: routing.Send{Attempt: 1, Channel: "vhf", Next: "umibe", Priority: priority, Size: 10}}
}

func theOutboxGivesTheMostUrgent(t *testing.T, s *Store) {
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		return []error{tx.Enqueue(ctx, queued(1, message.B)), tx.Enqueue(ctx, queued(2, message.B)), tx.Enqueue(ctx, queued(3, message.S)), tx.Enqueue(ctx, queued(4, message.C))}
	})
	reads(t, sure(s.QueuedBytes(t.Context(), "vhf", queued(0, message.B).Rank())), "30")
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		first, second := Claimant{"gone", 1}, Claimant{"gone", 2}
		reads(t, sure(tx.Claim(ctx, first, "vhf", 9)).Case[0], "3")
		reads(t, errorOf(tx.Claim(ctx, first, "vhf", 1)), ErrNotFound.Error())
		reads(t, sure(tx.ClaimAbreast(ctx, first, "vhf", 9, 1, 1)).Case[0], "1")
		reads(t, sure(tx.ClaimAbreast(ctx, second, "vhf", 9, 1, 1)).Case[0], "4")
		reads(t, []bool{sure(tx.Dequeue(ctx, queued(3, ""))), sure(tx.Dequeue(ctx, queued(3, "")))}, "[true false]")
		return []error{tx.Withdraw(ctx, numbered(1), 1), tx.Withdraw(ctx, numbered(2), 1), tx.Unclaim(ctx, second)}
	})
	reads(t, each(sure(s.Abandoned(t.Context())), func(o Outgoing) byte { return o.Case[0] }), "[1]")
	reads(t, sure(s.Queues(t.Context())), "[{vhf umibe 2}]")
	reads(t, []bool{sure(s.HasWaiting(t.Context(), "vhf")), sure(s.HasWaiting(t.Context(), "mail"))}, "[true false]")
	waiting, _, err := s.Waiting(t.Context(), numbered(4))
	reads(t, len(sure(waiting, err)), "1")
}

func aChangedAnnouncementStays(t *testing.T, s *Store) {
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		faults := []error{tx.Announce(ctx, "hook", numbered(1)), tx.Announce(ctx, "hook", numbered(2))}
		first := sure(tx.NextAnnouncement(ctx, "hook"))
		faults = append(faults, tx.Announce(ctx, "hook", numbered(1)), tx.Announced(ctx, first))
		again := sure(tx.NextAnnouncement(ctx, "hook"))
		reads(t, again.ID[0], "1")
		return append(faults, tx.Announced(ctx, again))
	})
	reads(t, sure(s.NextAnnouncement(t.Context(), "hook")).ID[0], "2")
}

func scansWaitTheirTurn(t *testing.T, s *Store) {
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		faults := []error{tx.QueueScan(ctx, Scan{ID: numbered(1), Stage: OCR, Stranger: true}), tx.QueueScan(ctx, Scan{ID: numbered(2), Stage: OCR})}
		known := sure(tx.ClaimScan(ctx, OCR))
		reads(t, []int{int(known.ID[0]), known.Tries, int(sure(tx.ClaimScan(ctx, OCR)).ID[0])}, "[2 1 1]")
		faults = append(faults, tx.ReleaseScan(ctx, known))
		reads(t, sure(tx.ClaimScan(ctx, OCR)).Tries, "1")
		reads(t, []bool{sure(tx.EndScan(ctx, known)), sure(tx.EndScan(ctx, known))}, "[true false]")
		return faults
	})
	reads(t, sure(s.Scans(t.Context(), OCR)), "1")
}

func aDroppedReportUncoversTheOlder(t *testing.T, s *Store) {
	report := func(n byte, facility string) Report {
		return Report{Message: numbered(n), Facility: facility, Form: "kochi/1", AsOf: noon.Add(time.Duration(n) * time.Minute), ReceivedAt: noon}
	}
	current := func() []byte {
		return each(sure(s.Reports(t.Context(), "", false, noon)), func(r Report) byte { return r.Message[0] })
	}
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		return []error{
			tx.PutReport(ctx, report(1, "minato"), false), tx.PutReport(ctx, report(2, "minato"), false), tx.PutReport(ctx, report(3, "Zaitaku"), false),
		}
	})
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		reads(t, sure(tx.Calls(ctx, "minato", false)), "[]")
		err := tx.AddCall(ctx, Call{Case: numbered(7), Facility: "minato"}, false)
		reads(t, len(sure(tx.Calls(ctx, "minato", false))), "1")
		return []error{err, tx.AddCall(ctx, Call{Case: numbered(8), Facility: "hama"}, false)}
	})
	reads(t, current(), "[3 2]")
	reads(t, []int{len(sure(s.Calls(t.Context(), "", false))), len(sure(s.Calls(t.Context(), "hama", false))), len(sure(s.Calls(t.Context(), "", true)))}, "[2 1 0]")
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		return []error{tx.DropReport(ctx, numbered(2), "minato", false), tx.EndCall(ctx, numbered(8))}
	})
	reads(t, current(), "[3 1]")
	reads(t, sure(s.Calls(t.Context(), "hama", false)), "[]")
}

func accountsAndSessions(t *testing.T, s *Store) {
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		add := func(c Credential) bool { return sure(tx.AddCredential(ctx, c, noon)) }
		reads(t, []bool{add(Credential{Name: "a", Secret: "1"}), add(Credential{Name: "B", Secret: "2", IsToken: true}), add(Credential{Name: "a", IsToken: true})}, "[true true false]")
		reads(t, []bool{sure(tx.SetPassword(ctx, "a", "3")), sure(tx.RemoveCredential(ctx, "a", true))}, "[true false]")
		return []error{
			tx.AddSession(ctx, "kept", "3", noon, noon.Add(time.Hour)), tx.AddSession(ctx, "ended", "3", noon, noon.Add(time.Hour)), tx.EndSession(ctx, "ended"),
			tx.AddOpening(ctx, Opening{At: noon, Who: "a"}), tx.AddOpening(ctx, Opening{At: noon, Who: "B"}),
		}
	})
	reads(t, sure(s.Credentials(t.Context())), "[{B 2   true} {a 3   false}]")
	reads(t, sure(s.CredentialWith(t.Context(), sure(s.SessionSecret(t.Context(), "kept", noon)))).Name, "a")
	reads(t, errorOf(s.SessionSecret(t.Context(), "kept", noon.Add(time.Hour))), ErrNotFound.Error())
	reads(t, errorOf(s.SessionSecret(t.Context(), "ended", noon)), ErrNotFound.Error())
	latest := sure(s.Openings(t.Context(), 0, 1))[0]
	reads(t, latest.Who+sure(s.Openings(t.Context(), latest.Seq, 1))[0].Who, "Ba")
}

func smallStateIsKept(t *testing.T, s *Store) {
	ctx := t.Context()
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		return []error{
			tx.PutMemo(ctx, "gateway/umibe", "1"), tx.PutMemo(ctx, "gateway/umibe", "2"), tx.PutMemo(ctx, "gateways", "3"),
			tx.PutHealth(ctx, Health{Channel: "vhf", State: channels.Down, Seen: noon}), tx.PutHealth(ctx, Health{Channel: "vhf", State: channels.Up, Seen: noon}),
			tx.AddChange(ctx, "vhf", Change{noon.Add(-2), channels.Unknown}), tx.AddChange(ctx, "vhf", Change{noon, channels.Down}), tx.AddChange(ctx, "vhf", Change{noon.Add(time.Hour), channels.Up}),
			tx.AddFragment(ctx, channels.Fragment{Transfer: 1<<32 - 1, Data: []byte{1}}), tx.AddFragment(ctx, channels.Fragment{Transfer: 1<<32 - 1, Offset: 1, Data: []byte{2}}),
			tx.AddFragment(ctx, channels.Fragment{Transfer: 2, Last: true}), tx.DropFragments(ctx, 2),
			tx.PutIncident(ctx, Incident{Event: "old"}), tx.PutIncident(ctx, Incident{Event: "new"}),
		}
	})
	reads(t, sure(s.Memos(ctx, "gateway/")), "map[gateway/umibe:2]")
	reads(t, sure(s.PeerHealth(ctx))[0].State, "up")
	reads(t, each(sure(s.Changes(ctx, "vhf", noon.Add(time.Minute))), func(c Change) channels.State { return c.State }), "[down up]")
	reads(t, []channels.State{sure(s.LastState(ctx, "vhf")), sure(s.LastState(ctx, "mail"))}, "[up ]")
	reads(t, len(sure(s.Fragments(ctx))), "2")
	reads(t, sure(s.FragmentsOf(ctx, 1<<32-1, []channels.Span{{To: 1}})), "[{4294967295 1 [2] false}]")
	reads(t, each(sure(s.Incidents(ctx)), func(i Incident) string { return i.Event }), "[new]")
}

func aPurgeLeavesTheChainWhole(t *testing.T, s *Store) {
	ctx, id := t.Context(), numbered(1)
	audit := func() string {
		a := sure(s.Verify(ctx, nil, func(message.Phrase, int64, int64) {}))
		return fmt.Sprint(a.Messages, a.Lines, a.Erased, a.FaultCount)
	}
	record := &Record{Message: message.Message{ID: id, Text: "山田"}, Original: numbered(2)}
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		_ = tx.Try(ctx, func(ctx context.Context, tx *Tx) error { return errors.Join(tx.Append(ctx, Entry{}), ErrNotFound) }) // and leaves no gap
		return []error{
			putListed(ctx, tx, record, Listing{State: routing.Done}), tx.PutReport(ctx, Report{Message: id}, false), tx.AddAttachment(ctx, id, 0, []byte("山田")),
			errorOf(tx.AddOriginal(ctx, Original{ID: numbered(2), Case: id, Data: []byte("山田")})), tx.Enqueue(ctx, queued(1, message.A)),
			tx.Append(ctx, Entry{At: noon, Case: id, Kind: "reply", Original: numbered(2), Phrase: message.Phrase{JA: "山田\x00"}}),
			tx.Append(ctx, Entry{At: noon, Kind: manualKind, From: "山田"}),
		}
	})
	reads(t, audit(), "1 2 0 0")
	aged, held, cutoff := sure(s.AgedAfter(ctx, message.ID{}))[0], sure(s.HeldAfter(ctx, message.ID{}))[0], noon.Add(time.Hour)
	reads(t, fmt.Sprint(aged.Busy, aged.Purged, aged.Files, aged.Lines, held.Size, held.Stray, sure(s.OldManualLines(ctx, cutoff, 9))), "true false 1 1 6 false 1")
	cited, _, err := s.Citations(ctx, &Cursor{})
	reads(t, len(sure(cited, err)), "2")

	record.Text, record.Seq = "", sure(s.Message(ctx, id)).Seq
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		return []error{tx.ForgetCase(ctx, aged), tx.RewriteMessage(ctx, record), tx.EmptyOriginal(ctx, numbered(2)), errorOf(tx.EraseManualLines(ctx, cutoff, 9))}
	})
	reads(t, audit(), "1 2 2 1")
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		return []error{tx.Append(ctx, Entry{Kind: PurgeKind, Action: cutoff.Format(time.RFC3339)})}
	})
	if s.Shared() {
		check(t, s.ScrubShared(ctx))
	}
	reads(t, audit(), "1 3 2 0")
	reads(t, fmt.Sprint(sure(s.Aged(ctx, id)).Purged, sure(s.Aged(ctx, id)).Files, len(sure(s.Original(ctx, numbered(2))).Data)), "true 0 0")
}

func aRestoreRaisesTheFloor(t *testing.T, s *Store) {
	reads(t, sure(s.Floor(t.Context())), "0")
	given(t, s, func(ctx context.Context, tx *Tx) []error { return []error{tx.MarkRestored(ctx, noon, noon)} })
	reads(t, sure(s.Floor(t.Context())), "30596400")
}
