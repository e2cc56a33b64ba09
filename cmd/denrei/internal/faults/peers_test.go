//go:build interop && linux

package faults

import (
	"bytes"
	"crypto/rand"
	"slices"
	"strings"
	"testing"
	"time"

	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/wire"
)

func twoGateways(t *testing.T, s settings) (post *postOffice, branch, city *gateway) {
	post = newPostOffice(t)
	branch, city = newGateway(t, post, "higashi", s), newGateway(t, post, "umibe", s)
	introduce(branch, city)
	return post, branch, city
}

// losing loses all mail to one address, as a relay that says 250 and does nothing.
func losing(to string) rules {
	return rules{sort: func(l letter) []letter {
		return slices.DeleteFunc([]letter{l}, func(l letter) bool { return l.to == to })
	}}
}

func (p *postOffice) frames(to string) []letter {
	return p.taken(func(l letter) bool { return l.to == to && l.frame != nil })
}

func TestInteropOneWayLink(t *testing.T) {
	for name, deaf := range map[string]string{"messages are lost": umibe, "receipts are lost": higashi} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			post, branch, city := twoGateways(t, settings{policy: "receipt_within: 1s"})
			post.follow(losing(deaf))
			m := branch.send("umibe", "S", newMark())
			eventually(t, "the branch raises an alarm", func() bool { return branch.message(m.ID).Alarm == "unreachable" })
			if state := branch.message(m.ID).State; state != "sending" {
				t.Fatalf("with no receipt it is %s", state)
			}
			post.follow(rules{})
			branch.awaitState(m.ID, "delivered")
			if copies, frames := len(city.byMark()[m.Text]), len(post.frames(umibe)); copies != 1 || frames < 2 || branch.message(m.ID).Alarm != "" {
				t.Errorf("%d frames made %d messages, and the branch shows %+v", frames, copies, branch.message(m.ID))
			}
		})
	}
}

func TestInteropForgedReplayedAndTruncatedFrames(t *testing.T) {
	t.Parallel()
	post, branch, city := twoGateways(t, settings{rest: noRateLimit})
	post.follow(losing(higashi))
	read, unread := branch.send("umibe", "A", newMark()), branch.send("umibe", "A", newMark())
	city.awaitState(read.ID, "delivered")
	city.awaitState(unread.ID, "delivered")
	city.acknowledge(read.ID)
	eventually(t, "two receipts and a notice are held back", func() bool { return len(post.frames(higashi)) >= 3 })
	genuine := post.frames(higashi)

	var bad [][]byte
	for _, l := range genuine {
		for at := range l.frame {
			changed := bytes.Clone(l.frame)
			changed[at] ^= 1 << (at % 8)
			bad = append(bad, changed, l.frame[:at])
		}
		bad = append(bad, append(bytes.Clone(l.frame), 0), append(bytes.Clone(l.frame[:9]), rand.Text()...))
	}
	for _, own := range post.frames(umibe) { // the branch's own, as they are and turned round
		bad = append(bad, own.frame, slices.Concat(own.frame[:1], own.frame[5:9], own.frame[1:5], own.frame[9:]))
	}
	stranger := must(wire.NewPair(must(wire.GenerateKey()), must(wire.ParsePublicKey(branch.run("key")))))
	for _, inClear := range []bool{false, true} {
		header := wire.Header{From: wire.NameOf("umibe"), To: wire.NameOf("higashi"), Priority: message.A, Clear: inClear}
		bad = append(bad, stranger.Seal(header, wire.Receipt{Label: wire.Label{ID: must(message.ParseID(read.ID))}}))
	}
	for _, frame := range bad {
		branch.mustTake(umibe, framed(umibe, higashi, frame))
	}
	for _, m := range []shown{read, unread} {
		if state := branch.message(m.ID).State; state != "sending" {
			t.Errorf("%d bad frames made a message %s", len(bad), state)
		}
	}

	for range 3 {
		for _, l := range slices.Backward(slices.Concat(genuine, post.frames(umibe))) {
			map[string]*gateway{higashi: branch, umibe: city}[l.to].mustTake(l.from, framed(l.from, l.to, l.frame))
		}
		branch.kill()
		branch.start()
	}
	if branch.message(read.ID).State != "acknowledged" || branch.message(unread.ID).State != "delivered" || len(city.messages()) != 2 {
		t.Errorf("after replays the branch has %+v and %+v, and the city %d messages", branch.message(read.ID), branch.message(unread.ID), len(city.messages()))
	}
	t.Logf("%d bad frames", len(bad))
}

func TestInteropFalseAcknowledgementsByMail(t *testing.T) {
	t.Parallel()
	post := newPostOffice(t)
	g := newGateway(t, post, "higashi", settings{}).start()
	m, other := g.send("takasaki", "A", newMark()), g.send("hama", "A", newMark())
	l := post.await(takasaki, m.Text)
	guessed := string(mail.NewReference())
	for name, raw := range map[string][]byte{
		"no reference":          written(takasaki, "Re: 連絡", "了解"),
		"the message's id":      written(takasaki, "Re: "+m.ID, "了解"),
		"a guessed reference":   written(takasaki, "Re: "+guessed, "了解", "In-Reply-To: <"+guessed+".1@pref.example>"),
		"another's reference":   understood(post.await(hama, other.Text)),
		"an automatic reply":    understood(l, "Auto-Submitted: auto-replied"),
		"our own letter, back":  l.raw,
		"a reply with no words": written(takasaki, "Re: "+l.Subject, "", "Precedence: bulk"),
	} {
		if g.mustTake(takasaki, raw); g.message(m.ID).State != "sending" {
			t.Fatalf("%s counted", name)
		}
	}
	g.mustTake(takasaki, understood(l))
	g.awaitState(m.ID, "acknowledged")
}

// Each gateway takes the other's address for a person's, and every person's mail is forwarded to a gateway.
func TestInteropMailLoop(t *testing.T) {
	for name, forward := range map[string]func(letter) []byte{
		"as it is": func(l letter) []byte { return l.raw },
		"by a machine that strips its headers": func(l letter) []byte {
			return written(l.from, "Re: "+l.Subject, "> "+strings.ReplaceAll(l.Text, "\n", "\r\n> ")+"\r\nお問い合わせを承りました。")
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			post := newPostOffice(t)
			branch, city := newGateway(t, post, "higashi", settings{}), newGateway(t, post, "umibe", settings{})
			post.follow(rules{sort: func(l letter) []letter {
				return []letter{{from: l.from, to: map[string]string{higashi: umibe, umibe: higashi}[l.from], raw: forward(l)}}
			}})
			branch.start()
			city.start()
			m := branch.send("umibe", "A", newMark())
			city.mustTake(minato, written(minato, "連絡", newMark()))
			const most = 200
			mails, since := 0, time.Now()
			eventually(t, "the loop ends", func() bool {
				if now := len(post.taken(func(letter) bool { return true })); now != mails || now < 2 {
					mails, since = now, time.Now()
				}
				return mails > most || time.Since(since) > 2*time.Second
			})
			if t.Logf("%d mails", mails); mails > most || branch.message(m.ID).State != "sending" {
				t.Errorf("after %d mails the message is %s", mails, branch.message(m.ID).State)
			}
		})
	}
}
