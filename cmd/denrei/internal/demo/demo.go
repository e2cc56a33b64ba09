// Package demo runs a fictional prefecture of real gateways on loopback. Each
// line of its story is printed only after it has been seen to happen.
package demo

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"os"
	"path/filepath"
	"strings"
	"time"

	"denrei/channels"
	"denrei/cmd/denrei/internal/client"
	"denrei/codecs/message"
	"denrei/routing"
)

const statusReport = `共通様式1 発災直後情報
入院病棟の倒壊、または倒壊の恐れ: 無
電気の通常の供給: 無
水の通常の供給: 有
医療ガスの不足: 不足
医薬品・衛生資機材の不足: 充足
多数患者の受診: 有
職員の不足: 不足
`

const supplyRequest = "共通様式6 物資等供給要請書\n受渡し場所: 救急入口\n品名, 規格等, 数量\n酸素ボンベ, 500L, 10\n毛布, , 200\n"

type story struct {
	*prefecture
	out io.Writer
}

// Run plays the story. Unless once is set, it then keeps the prefecture
// running until ctx ends. It returns an error if the story did not happen.
func Run(parent context.Context, out io.Writer, once bool) error {
	folder, err := os.MkdirTemp("", "denrei-demo-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	ctx, stop := context.WithCancelCause(parent)
	s := story{&prefecture{stop: stop}, out}
	defer s.close()

	sample := filepath.Join(folder, "report.eml")
	for _, act := range []func(context.Context) error{
		func(ctx context.Context) error { return s.build(ctx, folder) },
		func(context.Context) error { return s.introduce(sample) },
		s.cutChannel,
		s.lastResorts,
		s.escalation,
		s.rollCall,
	} {
		if err := act(ctx); err != nil {
			if parent.Err() != nil && !once {
				return nil // stopped by the user
			}
			return err
		}
	}
	if once {
		s.say("\n三つとも筋書きどおりに進みました。", "All three stories happened.")
		return nil
	}
	s.say("\nこのまま動かしておきます。上の受信箱を開いてください。Ctrl-C で終わります。", "It keeps running: open the inbox above. Ctrl-C stops it.")
	for ctx.Err() == nil {
		if letter, found := s.post.take(func(posted) bool { return true }); found {
			s.print("  ✉ %s  %s", letter.to, letter.Subject)
		} else {
			time.Sleep(100 * time.Millisecond)
		}
	}
	if parent.Err() != nil {
		return nil
	}
	return context.Cause(ctx)
}

func (s story) print(format string, args ...any) { _, _ = fmt.Fprintf(s.out, format+"\n", args...) }

func (s story) say(ja, en string) { s.print("%s\n%s", ja, en) }

func (s story) saw(ja, en string) { s.print("  ✓ %s\n    %s", ja, en) }

func (s story) introduce(sample string) error {
	s.say("架空の県を起動しました。本部・うみべ市・みなと救護病院はゲートウェイを持ち、ほかはメールだけです。",
		"A fictional prefecture is running. Headquarters, a city and a hospital have gateways; the rest have only mail.")
	s.print("\n  本部の受信箱 / Inbox:   %s/\n  名前 / Name:            demo\n  パスワード / Password:  %s\n  トークン / API token:   %s", s.hq.URL, s.password, s.token)
	s.print("  報告を送る / Mail a report to %s at smtp://%s:", s.hq.address(), s.hq.smtp)
	s.print("    curl smtp://%s --mail-from er@chuo.example --mail-rcpt %s -T %s", s.hq.smtp, s.hq.address(), sample)
	plain := "From: er@chuo.example\nTo: " + s.hq.address() + "\nContent-Type: text/plain; charset=utf-8\n\n" + statusReport
	return os.WriteFile(sample, []byte(strings.ReplaceAll(plain, "\n", "\r\n")), 0o600)
}

func (s story) cutChannel(ctx context.Context) error {
	s.say("\n1. 回線が切れても報告は届く", "   Reports survive as channel after channel is cut")
	s.cut["broker"]()
	if err := until(ctx, "the hospital to see its broker down", func() bool { return s.hospital.channelIs(ctx, "broker", channels.Down) }); err != nil {
		return err
	}
	s.saw("みなと救護病院の MQTT 回線を切りました。病院の画面では「不通」です。", "The hospital's MQTT line is cut, and shows as down.")

	id, err := s.deliver(ctx, client.Submission{Text: statusReport}, "mail")
	if err != nil {
		return err
	}
	s.saw("病院の様式1（停電、医療ガス不足）は、暗号化されてメールでうみべ市に届きました。", "Its form 1 (no power, short of gas) reached the city by mail instead, encrypted.")

	if _, err := s.city.Post(ctx, "/messages/"+id+"/acknowledge", client.Response{}); err != nil {
		return err
	}
	if err := until(ctx, "the acknowledgement to come back", func() bool { return s.hospital.message(ctx, id).State == routing.Acknowledged }); err != nil {
		return err
	}
	s.saw("市が了解し、それが病院に伝わりました。", "The city acknowledged it, and the hospital knows.")
	return nil
}

func (s story) lastResorts(ctx context.Context) error {
	s.cut["mail"]()
	before := len(s.air.Log())
	if _, err := s.deliver(ctx, client.Submission{Form: "kochi/1", Fields: message.Fields{"power_supplied": message.Flag(false), "water_supplied": message.Flag(false)}}, "vhf"); err != nil {
		return err
	}
	const ax25Header = 16
	size := len(s.air.Log()[before].Data) - ax25Header
	s.saw(fmt.Sprintf("メールも切りました。続報（断水）は 1200 bit/s の無線（模擬）で市に届きました。%d バイトです。", size),
		fmt.Sprintf("Mail is cut too. The next report (no water) reached the city by simulated 1200 bit/s radio, in %d bytes.", size))

	s.cut["vhf"]()
	if _, err := s.deliver(ctx, client.Submission{Text: "非常用発電機の燃料は残り3時間です。"}, "broker"); err != nil {
		return err
	}
	// The hospital has no other channel left, so only this can have brought the receipt.
	if err := until(ctx, "the satellite to be the hospital's last channel", func() bool {
		return s.hospital.channelIs(ctx, "vhf", channels.Down) && s.hospital.channelIs(ctx, "iridium", channels.Up)
	}); err != nil {
		return err
	}
	s.saw("無線も切りました。燃料切れの連絡はイリジウム衛星（模擬）で本部へ渡り、本部が市へ中継し、受領も衛星で戻りました。",
		"The radio is cut too. A call for fuel went by simulated Iridium to headquarters, which relayed it to the city; the receipt came back the same way.")
	return nil
}

// deliver sends from the hospital, and waits for the city to have it by a channel and for the hospital to know.
func (s story) deliver(ctx context.Context, submission client.Submission, via string) (id string, err error) {
	sent, err := decode[client.Message](s.hospital.Post(ctx, "/messages", submission))
	if err != nil {
		return "", err
	}
	return sent.ID, until(ctx, "a report to reach the city by "+via, func() bool {
		return s.hospital.message(ctx, sent.ID).State == routing.Delivered && s.city.message(ctx, sent.ID).Via == via
	})
}

func (s story) escalation(ctx context.Context) error {
	const hospital, branch = "saigai@takasaki.example", "higashi@pref.example"
	s.say("\n2. 応答のない要請は上へ上がる", "   An unanswered request climbs")
	if err := s.post.deliver(hospital, s.hq.address(), typed(hospital, s.hq.address(), "【至急】物資", supplyRequest)); err != nil {
		return err
	}
	for _, step := range []struct{ to, tag, ja, en string }{
		{hospital, "【受付】", "髙﨑記念病院が酸素ボンベをメールで要請し、整理番号つきの受付通知を受け取りました。", "A hospital with no gateway mailed a request for oxygen, and got a receipt."},
		{branch, "【至急】", "要請は読めるメールで東医療支部に届きました。支部は応答しません。", "It reached the branch as readable mail. The branch stays silent."},
		{branch, "【督促】", "期限（デモでは3秒）が過ぎ、支部に督促しました。", "The deadline (3 s here) passed, and the branch was reminded."},
		{"desk@pref.example", "【代行依頼】", "要請は県医療本部へ上がりました。", "The request was escalated to headquarters."},
	} {
		letter, err := s.await(ctx, step.to, step.tag)
		if err != nil {
			return err
		}
		s.saw(step.ja, step.en)
		if step.tag == "【代行依頼】" {
			if err := s.post.deliver(step.to, s.hq.address(), typed(step.to, s.hq.address(), "Re: "+letter.Subject, "応諾します。\nヘリで運びます。\n")); err != nil {
				return err
			}
		}
	}
	if _, err := s.await(ctx, hospital, "【応諾】"); err != nil {
		return err
	}
	s.saw("本部が「応諾」と返信し、その回答が病院に届きました。", "Headquarters replied 応諾, and the hospital was told.")
	return nil
}

func (s story) await(ctx context.Context, to, tag string) (letter posted, err error) {
	err = until(ctx, "a letter to "+to, func() (found bool) {
		letter, found = s.post.take(func(p posted) bool { return p.to == to && strings.Contains(p.Subject, tag) })
		return found
	})
	return letter, err
}

// typed is a mail as a person's mailer sends it.
func typed(from, to, subject, text string) []byte {
	return fmt.Appendf(nil, "From: %s\r\nTo: %s\r\nSubject: %s\r\nContent-Type: text/plain; charset=utf-8\r\nContent-Transfer-Encoding: base64\r\n\r\n%s\r\n",
		from, to, mime.BEncoding.Encode("utf-8", subject), base64.StdEncoding.EncodeToString([]byte(text)))
}

func until(ctx context.Context, what string, happened func() bool) error {
	const patience = 30 * time.Second
	ctx, cancel := context.WithTimeoutCause(ctx, patience, errors.New("30 s have passed"))
	defer cancel()
	for !happened() {
		select {
		case <-ctx.Done():
			return fmt.Errorf("%s: waited for %s: %w", message.Phrase{JA: "筋書きどおりに進みませんでした", EN: "the story did not happen"}.String(), what, context.Cause(ctx))
		case <-time.After(50 * time.Millisecond):
		}
	}
	return nil
}

func decode[T any](document json.RawMessage, err error) (T, error) {
	var value T
	if err == nil {
		err = json.Unmarshal(document, &value)
	}
	return value, err
}

// message is the zero value until the gateway has it.
func (s *site) message(ctx context.Context, id string) client.Message {
	m, _ := decode[client.Message](s.Get(ctx, "/messages/"+id))
	return m
}

func (s *site) channelIs(ctx context.Context, name string, state channels.State) bool {
	status, _ := decode[client.Status](s.Get(ctx, "/status"))
	for _, c := range status.Channels {
		if c.Name == name {
			return c.State == state
		}
	}
	return false
}
