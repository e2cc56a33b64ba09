package engine_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"denrei/channels"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/text"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/letter"
	"denrei/routing"
)

func TestARequestIsReceiptedForwardedEscalatedAndAnswered(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		m := hq.receive(written(hospital, "【至急】物資", request))
		has(t, p.letters(hospital)[0].Letter.Text, "受け付けました", "品名 酸素ボンベ ／ 数量 10", p.letters(hospital)[0].Reference)
		has(t, p.letters(city)[0].Letter.Text, "酸素ボンベ", "返信期限: 12月21日 10:10")
		want(t, "letters to the sender's other address", len(p.letters("minato..toutyoku.@keitai.example")), 0)
		want(t, "state", hq.now(m).State, routing.Sending)

		wait(10 * time.Minute)
		has(t, p.letters(city)[1].Letter.Subject, "【督促】")
		has(t, p.letters(hospital)[1].Letter.Text, "東医療支部にも届けます")
		hq.reply(p.letters(branch)[0], branch, "応諾します。\n15時に届けます。")
		has(t, p.letters(hospital)[2].Letter.Text, "「応諾」", "15時に届けます")
		has(t, p.letters(city)[2].Letter.Subject, "【応諾】")
		want(t, "who answered", hq.now(m).Holders[1].Answered.Person, branch)

		hq.reply(p.letters(hospital)[2], hospital, "済")
		wait(2 * time.Hour)
		want(t, "state", hq.now(m).State, routing.Done)
		want(t, "messages", len(hq.inbox()), 1)
		want(t, "letters to headquarters' desk", len(p.letters("desk@pref.example")), 0)
		has(t, hq.story(m.ID), `"received"`, `"taken"`, `"reminded"`, `"escalated"`, `"accepted"`, `"done"`)

		// A mailer that copies our letter into a reply without any mark must not answer for its user.
		for _, s := range p.sends(func(sending) bool { return true }) {
			want(t, "a response in "+s.Letter.Text, text.ReadReply(letter.Above(s.Letter.Text)).Response, "")
			reply := text.ReadReply(letter.Above("応諾\n" + s.Letter.Text))
			want(t, "a response above it", string(reply.Response)+reply.Note, "accepted")
			want(t, "a wrong format", strings.Contains(s.Letter.Text, "%!"), false)
		}
	}, "hq")
}

func TestTheSenderIsToldWhenTheTopIsSilentToo(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		m := p.start("hq").receive(written("er@chuo.example", "至急", request))
		wait(30 * time.Minute)
		want(t, "alarm", *p.gateways["hq"].now(m).Alarm, routing.Overdue)
		want(t, "the letter and three reminders to the desk", len(p.letters("desk@pref.example")), 4)
		has(t, p.letters("er@chuo.example")[1].Letter.Text, "県医療本部でも期限を過ぎました")
	}, "hq")
}

func TestWhichRepliesCount(t *testing.T) {
	for name, c := range map[string]struct {
		from, text, header string
		state              routing.State
		becomes            routing.State // the reply, if it is a message of its own
	}{
		"the addressee":          {city, "了解", "X: x", routing.Acknowledged, ""},
		"a colleague":            {"yakan@umibe.example", "了解", "X: x", routing.Acknowledged, ""},
		"a refusal":              {city, "不可です", "X: x", routing.Answered, ""},
		"an automatic reply":     {city, "了解", "Auto-Submitted: auto-replied", routing.Sending, ""},
		"another gateway":        {city, "了解", "X-Denrei: 1", routing.Sending, ""},
		"a machine":              {city, "了解", "Auto-Submitted: auto-generated", routing.Sending, routing.Review},
		"a body it was sent on":  {"hama@umibe.example", "了解", "X: x", routing.Sending, routing.Review},
		"a stranger":             {"x@elsewhere.example", "了解", "X: x", routing.Sending, routing.Review},
		"a qualified acceptance": {city, "応諾。ただし明日以降", "X: x", routing.Acknowledged, routing.Review},
		"a question":             {city, "どこへ届けますか", "X: x", routing.Sending, routing.Sending},
		"a report of its own":    {city, status, "X: x", routing.Sending, routing.Sending},
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, func(t *testing.T, p *prefecture) {
				hq := p.start("hq")
				m := hq.receive(written(hospital, "物資", request))
				newest := hq.reply(p.letters(city)[0], c.from, c.text, c.header)
				want(t, "state", hq.now(m).State, c.state)
				want(t, "it is a message of its own", newest.ID != m.ID, c.becomes != "")
				if c.becomes != "" {
					want(t, "the reply's state", newest.State, c.becomes)
					want(t, "what it replies to", *newest.ReplyTo, m.ID)
				}
				if c.becomes != routing.Sending {
					want(t, "letters to the city", len(p.letters(city)), 1)
				}
			}, "hq")
		})
	}
}

func TestOnlyTheReferenceSentToThatBodyCounts(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		m := hq.receive(written(hospital, "物資", request))
		want(t, "a bare 了解", hq.receive(written(city, "了解 "+m.ID.String(), "了解")).State, routing.Review)
		hq.reply(p.letters(hospital)[0], hospital, "了解")
		hq.reply(p.letters(hospital)[0], city, "了解")
		want(t, "state", hq.now(m).State, routing.Sending)
		hq.receive(written(city, "件名を消しました", "了解", "In-Reply-To: <"+p.letters(city)[0].Reference+".1@hq.example>"))
		want(t, "state", hq.now(m).State, routing.Acknowledged)
	}, "hq")
}

func TestAutomaticMailIsRoutedOrHeldButNeverAnswered(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		want(t, "a hospital system's report", hq.receive(written(hospital, "定時", status, "Auto-Submitted: auto-generated")).State, routing.Sending)
		want(t, "an absence notice", hq.receive(written(hospital, "不在", "不在です", "Auto-Submitted: auto-replied")).State, routing.Review)
		want(t, "another gateway's letter", hq.receive(written(hospital, "連絡", status, "X-Denrei: 1")).State, routing.Review)
		wait(2 * time.Hour)
		want(t, "letters in return", len(p.letters(hospital)), 0)
	}, "hq")
}

func TestALoopWithAnUnmarkedAutoresponderEnds(t *testing.T) {
	for name, c := range map[string]struct {
		subject func(sending) string
		most    int
	}{
		"that quotes our subject": {func(s sending) string { return "Re: " + s.Letter.Subject }, 20},
		"that does not":           {func(sending) string { return "お問い合わせ" }, 100},
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, func(t *testing.T, p *prefecture) {
				hq := p.start("hq")
				hq.receive(written(hospital, "物資", request))
				letters := func() []sending { return p.sends(func(s sending) bool { return s.To == city || s.To == hospital }) }
				for answered := 0; answered < len(letters()); answered++ {
					want(t, "it goes on", answered > c.most, false)
					s := letters()[answered]
					hq.receive(written(s.To, c.subject(s), "メールを承りました。"))
				}
			}, "hq")
		})
	}
}

func TestABounceFailsTheChannelAndADelayDoesNot(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		m := hq.receive(written(hospital, "物資", request))
		hq.bounce(p.letters(city)[0], "delayed")
		want(t, "alarm", hq.now(m).Alarm, nil)
		want(t, "health", hq.peer("mail", "umibe"), channels.Degraded)
		hq.bounce(p.letters(city)[0], "failed")
		want(t, "alarm", *hq.now(m).Alarm, routing.Unreachable)
		want(t, "health", hq.peer("mail", "umibe"), channels.Down)
		has(t, hq.story(m.ID), "a bounce 5.1.1")

		hq.respond(m, engine.Response{Response: message.Accepted, Speaker: engine.Speaker{Body: "うみべ市", Person: "当直"}})
		want(t, "alarm after an answer by voice", hq.now(m).Alarm, nil)
		want(t, "who", hq.now(m).Holders[0].Answered.Person, "当直 代行入力: test")
	}, "hq")
}

func TestRepeatsAreDroppedAndLookAlikesLinked(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		raw := written(hospital, "被害", status)
		first := p.start("hq").receive(raw)
		hq := p.start("hq")
		hq.receive(slices.Concat([]byte("Received: by another.example\r\n"), raw))
		want(t, "messages", len(hq.inbox()), 1)
		want(t, "receipts", len(p.letters(hospital)), 1)
		want(t, "a look-alike", *hq.receive(written(hospital, "被害", status)).SimilarTo, first.ID)
		hq.receive(append(raw, "職員の不足: 不足"...))
		want(t, "messages, after one that reuses a Message-ID", len(hq.inbox()), 3)
		want(t, "the original", string(must(hq.Original(t.Context(), first.ID)).Data), string(raw))
	}, "hq")
}

func TestAStrangersOrBrokenMailWaitsForReview(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		for _, raw := range []string{"", "\x00\xff\xfe\x01"} {
			want(t, "state", hq.receive([]byte(raw)).State, routing.Review)
		}
		m := hq.receive(written("nurse@keitai.example", "被害", "医療機関名: みなと病院\n"+status))
		want(t, "sender", m.From, nil)
		has(t, m.Problems[0].Message, "みなと救護病院")
		wait(time.Hour)
		want(t, "alarm", *hq.now(m).Alarm, routing.Overdue)
		want(t, "sends", len(p.sends(func(sending) bool { return true })), 0)

		m = must(hq.Assign(t.Context(), m.ID, "minato", "test"))
		want(t, "established by", *m.Sender.EstablishedBy, "operator")
		want(t, "letters to the city", len(p.letters(city)), 1)
	}, "hq")
}

func TestALoginNamesTheSenderUnlessItIsOurOwnRelays(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		for login, wanted := range map[string]string{"takasaki": "takasaki login", "hq": "minato address"} {
			want(t, "error", hq.offer(channels.Inbound{Format: channels.Mail, Data: written(hospital, "", status), Sender: login, LoggedIn: true}, "mail"), nil)
			m := hq.inbox()[0]
			want(t, "sender", *m.From+" "+string(*m.Sender.EstablishedBy), wanted)
		}
	}, "hq")
}

func TestTheRateLimitSparesOthersAndPriorityS(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.gateways["hq"].settings = "limits: {per_sender: 2}"
		hq := p.start("hq")
		hq.receive(written(hospital, "1", "連絡"))
		hq.receive(written(hospital, "2", "連絡"))
		third := written(hospital, "3", "連絡")
		want(t, "deferred", errors.Is(hq.offer(channels.Inbound{Format: channels.Mail, Data: third}, "mail"), channels.ErrBusy), true)
		hq.receive(written(hospital, "至急", "連絡"))
		hq.receive(written(city, "4", "連絡"))
		wait(30 * time.Second)
		want(t, "on its retry", hq.receive(third).Subject, "3")
	}, "hq")
}

func TestDeadlinesIgnoreTheSendersClockAndSurviveJumpsAndRestarts(t *testing.T) {
	for name, jump := range map[string]time.Duration{"ahead": 24 * time.Hour, "back": -24 * time.Hour} {
		t.Run(name, func(t *testing.T) {
			scenario(t, func(t *testing.T, p *prefecture) {
				hq := p.start("hq")
				hq.receive(written(hospital, "至急", "日時: 2026/12/1 9:00\n"+request, "Date: Tue, 1 Dec 2026 09:00:00 +0900"))
				wait(3 * time.Minute)
				hq.skew.Store(int64(jump))
				wait(3 * time.Minute)
				p.start("hq")
				wait(4*time.Minute - time.Second)
				want(t, "escalations a second early", len(p.letters(branch)), 0)
				wait(time.Second)
				want(t, "escalations", len(p.letters(branch)), 1)
				has(t, hq.story(message.ID{}), "the clock jumped")
			}, "hq")
		})
	}
}

func TestAClockThatWakesInThePastDoesNotSilenceTheTimers(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		hq.receive(written(hospital, "至急", request))
		wait(5 * time.Minute)
		hq.stop()
		hq.skew.Store(int64(-50 * 365 * 24 * time.Hour))
		p.start("hq")
		wait(6 * time.Minute)
		want(t, "escalations", len(p.letters(branch)), 1)
	}, "hq")
}

func TestASendCutOffByShutdownIsMadeAgain(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.setFate(func(ctx context.Context, _ sending) error {
			<-ctx.Done()
			return &channels.Error{Cause: channels.Interrupted, Err: ctx.Err()}
		})
		m := p.start("hq").receive(written(hospital, "物資", request))
		p.setFate(nil)
		hq := p.start("hq")
		want(t, "letters", len(p.letters(city)), 1)
		has(t, hq.story(m.ID), `"unknown"`)
	}, "hq")
}

func TestANewerStatusReplacesOnlyAStuckOneThatItCovers(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		relay := func(state channels.State) {
			p.host("hq", "mail").Report(channels.Evidence{Side: channels.Sending, State: state})
			wait(2 * time.Second)
		}
		relay(channels.Down)
		send := func(text string) func() routing.State {
			m := hq.receive(written(hospital, "報告", text))
			return func() routing.State { return hq.now(m).State }
		}
		kept := []func() routing.State{send(request), send(request), send(status + "職員の不足: 不足"), send(status + "裏山が崩れそうです。")}
		replaced := send(status)
		kept = append(kept, send("共通様式1\n電気の通常の供給: 有\n水の通常の供給: 有\n"))
		want(t, "the covered one", replaced(), routing.Done)
		for _, state := range kept {
			want(t, "another", state(), routing.Sending)
		}
		relay(channels.Up)
		want(t, "letters to the city", len(p.letters(city)), len(kept))
	}, "hq")
}

func TestNoPatientsNameReachesALogASubjectOrAnEvent(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		const name = "テストタロウ"
		p.gateways["hq"].channels = []string{"mail", "events"}
		hq := p.start("hq")
		m := hq.receive(written(hospital, name+"の搬送", "様式5\ntag,氏名,症状\n101,"+name+",赤 "+name+"\n備考: "+name))
		hq.reply(p.letters(city)[0], city, "応諾\n"+name)
		has(t, p.letters(city)[0].Letter.Text, name)
		events := p.letters("events")
		has(t, events[len(events)-1].Letter.Text, m.ID.String(), `{"tag":"101","triage":"red"}`, `"answered"`)
		hq.stop()
		for _, s := range p.sends(func(sending) bool { return true }) {
			want(t, "in a subject or event", strings.Contains(s.Letter.Subject, name) || s.To == "events" && strings.Contains(s.Letter.Text, name), false)
		}
		has(t, hq.log.String(), m.ID.String())
		want(t, "in the log", strings.Contains(hq.log.String(), name), false)
	}, "hq")
}

func TestJSONFromAnotherSystem(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		const good = `{"key": "r1", "form": "kochi/1", "fields": {"power_supplied": false, "staff_short": null}}`
		for _, c := range [][2]string{{"minato", good}, {"minato", good}, {"minato", `{"form": "kochi/1", "fields": {"power_supplied": "no"}}`}, {"nobody", good}} {
			want(t, "error", hq.offer(channels.Inbound{Format: channels.JSON, Sender: c[0], Data: []byte(c[1])}, "broker"), nil)
		}
		inbox := hq.inbox()
		want(t, "messages", len(inbox), 3)
		want(t, "fields", inbox[2].Fields.Equal(message.Fields{"power_supplied": message.Flag(false)}), true)
		want(t, "the others wait", inbox[0].State == routing.Review && inbox[1].State == routing.Review, true)
		has(t, inbox[1].Problems[0].Message, "power_supplied")
	}, "hq")
}

func withPicture(from string, picture []byte) []byte {
	raw := must(mail.Outgoing{From: from, To: from, Text: status, Attachments: []message.Attachment{{Name: "玄関.jpg", Type: "image/jpeg", Data: picture}}}.Bytes())
	return []byte(strings.NewReplacer("X-Denrei", "X-A", "Auto-Submitted", "X-B").Replace(string(raw)))
}

func TestALetterTooLargeForTheRelayGoesWithoutItsAttachment(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.setFate(func(_ context.Context, s sending) error {
			if len(s.Letter.Attachments) > 0 {
				return &channels.Error{Cause: channels.TooLarge, Err: errors.New("552")}
			}
			return nil
		})
		p.start("hq").receive(withPicture(hospital, []byte("large")))
		has(t, p.letters(city)[0].Letter.Text, "電気の通常の供給: 無", "付けられなかった添付")
	}, "hq")
}
