package engine_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"denrei/channels"
	"denrei/channels/radio"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	site "denrei/gateway"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/engine"
	"denrei/routing"
)

// office is a gateway with a folder, a directory and a key file of its own, which its commands work on.
type office struct {
	*gateway
	folder string
}

func (p *prefecture) office(id string) office {
	o := office{p.gateways[id], p.t.TempDir()}
	want(p.t, "error", auth.WriteKeys(o.data(), o.key), nil)
	return o.restart()
}

func (o office) restart() office {
	shared := o.p.directory
	if own, err := os.ReadFile(filepath.Join(o.folder, "directory.csv")); err == nil {
		o.p.directory = string(own)
	}
	o.p.folder = o.folder
	o.p.start(o.id)
	o.p.directory = shared
	return o
}

func (o office) data() string     { return filepath.Join(o.folder, o.id) }
func (o office) settings() string { return filepath.Join(o.folder, o.id+".yaml") }

func (o office) commands() *site.Gateway { return must(site.Load(o.settings())) }

// noticed is long enough for a daemon to reload its files.
const noticed = 5 * time.Second

func (o office) rotate(stolen bool) string {
	defer wait(noticed)
	return must(o.commands().RotateKey(o.p.t.Context(), stolen))
}

func (o office) addPeer(id, key string, revokeOld bool) {
	must(o.commands().AddPeer(o.p.t.Context(), id, key, revokeOld))
	wait(noticed)
}

// talk shows that each end gets a message through at once, and has refused no frame.
func talk(t *testing.T, a, b office) {
	t.Helper()
	for _, ends := range [][2]office{{a, b}, {b, a}} {
		m := ends[0].post(`{"text": "連絡", "to": ["` + ends[1].id + `"]}`)
		want(t, "state", ends[0].now(m).State, routing.Delivered)
		for _, held := range ends[1].inbox() {
			if held.State == routing.Review {
				t.Fatalf("%s refused a frame: %v", ends[1].id, held.Problems)
			}
		}
	}
}

func TestARotationLosesNothingThoughThePeerLearnsLate(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		minato, umibe := p.office("minato"), p.office("umibe")
		p.setFate(lose(func(sending) bool { return true }))
		up, down := minato.submit(map[string]string{"text": request}), umibe.post(`{"text": "給水車が向かいます", "to": ["minato"]}`)
		stickUp, stickDown := must(minato.Export(t.Context(), "umibe", false, "test")), must(umibe.Export(t.Context(), "minato", false, "test"))
		p.setFate(nil)

		key := minato.rotate(false)
		talk(t, minato, umibe)
		talk(t, minato.restart(), umibe)
		has(t, minato.commands().RetireKey(t.Context(), false).Error(), "umibe has not yet used the new key")
		_, err := minato.commands().RotateKey(t.Context(), false)
		has(t, err.Error(), "retire first")

		umibe.addPeer("minato", key, false)
		talk(t, minato, umibe)
		want(t, "items sealed by the old key", must(umibe.Import(t.Context(), stickUp.File)).Items, 1)
		want(t, "items sealed for the old key", must(minato.Import(t.Context(), stickDown.File)).Items, 1)
		want(t, "state", minato.now(up).State, routing.Delivered)
		want(t, "state", umibe.now(down).State, routing.Delivered)

		wait(noticed)
		has(t, minato.story(message.ID{}), "umibe now uses this gateway's new key")
		want(t, "error", minato.commands().RetireKey(t.Context(), false), nil)
		umibe.addPeer("minato", key, true)
		talk(t, minato, umibe)
	}, "minato", "umibe")
}

func TestBothEndsRotateAtOnce(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		minato, umibe := p.office("minato"), p.office("umibe")
		shareASecret := func() {
			t.Helper()
			ours, theirs := p.host("minato", "broker").Secrets("umibe"), p.host("umibe", "broker").Secrets("minato")
			known := func(secret []byte, among [][]byte) (found bool) {
				for _, other := range among {
					found = found || string(other) == string(secret)
				}
				return found
			}
			want(t, "each knows the secret that the other answers a call with", known(ours[0], theirs) && known(theirs[0], ours), true)
			talk(t, minato, umibe)
		}
		minatoKey, umibeKey := minato.rotate(false), umibe.rotate(false)
		shareASecret()
		umibe.addPeer("minato", minatoKey, false)
		shareASecret()
		minato.addPeer("umibe", umibeKey, false)
		shareASecret()
	}, "minato", "umibe")
}

func TestAPeerThatDropsTheOldKeyEarlySaysSo(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		minato, umibe := p.office("minato"), p.office("umibe")
		umibe.addPeer("minato", minato.rotate(false), true)
		m := minato.submit(map[string]string{"text": request})
		wait(3 * time.Minute)
		want(t, "state", minato.now(m).State, routing.Delivered)
	}, "minato", "umibe")
}

func TestAFrameHalfwayAcrossSurvivesARotation(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		air := p.onTheAir(radio.Options{}, []string{"radio"}, "minato", "umibe")
		minato, umibe := p.office("minato"), p.office("umibe")
		text := longText(4000)
		m := minato.submit(map[string]string{"text": text})
		wait(30 * time.Second)
		umibe.addPeer("minato", minato.rotate(false), false)
		want(t, "messages when the key changed", len(umibe.inbox()), 0)
		wait(90 * time.Second)
		want(t, "text", umibe.now(m).Text, text)
		want(t, "state", minato.now(m).State, routing.Delivered)
		size := len(must(umibe.Original(t.Context(), m.ID)).Data)
		want(t, "it crossed only once", len(aired(air)) < size*5/4, true)
	}, "minato", "umibe")
}

func TestAStolenGatewayIsRefusedAndItsMessagesGoAnotherWay(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		minato, umibe := p.office("minato"), p.office("umibe")
		oldDirectory := must(os.ReadFile(filepath.Join(minato.folder, "directory.csv")))
		p.setFate(lose(func(s sending) bool { return s.Frame != nil }))
		m := minato.submit(map[string]string{"text": request})
		want(t, "error", minato.commands().RevokePeer(t.Context(), "umibe"), nil)
		wait(noticed)

		thief := must(wire.NewPair(umibe.key, minato.key.Public()))
		accept := func(note string) {
			t.Helper()
			notice := wire.Notice{Label: wire.Label{ID: m.ID}, News: wire.Accepted, Addressee: wire.NameOf("umibe"), Body: wire.NameOf("umibe"), Note: note}
			frame := thief.Seal(wire.Header{From: wire.NameOf("umibe"), To: wire.NameOf("minato")}, notice)
			want(t, "error", minato.offer(channels.Inbound{Format: channels.Frame, Data: frame}, "broker"), nil)
			want(t, "state", minato.now(m).State, routing.Sending)
			has(t, minato.inbox()[0].Problems[0].MessageEN, "revoked")
		}
		accept("")
		wait(3 * time.Minute)
		has(t, p.lastLetter(city).Letter.Text, "酸素ボンベ")

		// Somebody hands out last year's directory.
		want(t, "error", os.WriteFile(filepath.Join(minato.folder, "directory.csv"), oldDirectory, 0o600), nil)
		wait(noticed)
		accept("again")
		_, err := minato.commands().AddPeer(t.Context(), "umibe", umibe.key.Public().String(), false)
		has(t, err.Error(), "revoked")
	}, "minato", "umibe")
}

func TestWhatWaitedForAStolenGatewayReachesItsReplacement(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		minato, umibe := p.office("minato"), p.office("umibe")
		p.setFate(func(context.Context, sending) error { return errLost })
		up, down := minato.submit(map[string]string{"text": request}), umibe.post(`{"text": "連絡", "to": ["minato"]}`)
		minato.addPeer("umibe", umibe.rotate(true), true)
		p.setFate(nil)
		wait(5 * time.Minute)
		umibe.respond(up, engine.Response{Response: message.Accepted})
		want(t, "state", minato.now(up).State, routing.Answered)
		want(t, "state", umibe.now(down).State, routing.Delivered)
		want(t, "the old secret is gone", strings.Contains(string(must(os.ReadFile(filepath.Join(umibe.data(), auth.KeyFile)))), umibe.key.Export()), false)
	}, "minato", "umibe")
}
