//go:build interop

package demo

import (
	"context"
	"encoding/base64"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"denrei/cmd/denrei/internal/client"
	"denrei/codecs/message"
	"denrei/gateway"
)

// A hospital that reports straight to headquarters, and one that reports to a branch.
const chuo, takasaki = "er@chuo.example", "saigai@takasaki.example"

// console is a clerk's tab on the demo's headquarters.
type console struct {
	tab
	story
}

func TestInteropConsole(t *testing.T) {
	ctx, stop := context.WithCancelCause(t.Context())
	p := &prefecture{stop: stop}
	defer p.close()
	if err := p.build(ctx, t.TempDir()); err != nil {
		t.Fatal(err)
	}
	browser := startChromium(t)
	newTab(browser, t, p.hq.URL).signIn("demo", p.password)
	for _, flow := range []struct {
		name string
		walk func(console)
	}{
		{"a report arrives live", console.reportArrivesLive},
		{"a request is answered in part", console.requestIsAnsweredInPart},
		{"a fax is transcribed", console.faxIsTranscribed},
		{"hostile text stays text", console.hostileTextStaysText},
		{"a draft survives a dropped connection", console.draftSurvives},
		{"the inbox works without script", console.worksWithoutScript},
		{"a channel falls", console.channelFalls},
		{"one body cannot open another's message", console.bodyIsKeptOut},
	} {
		t.Run(flow.name, func(t *testing.T) { flow.walk(console{newTab(browser, t, p.hq.URL), story{prefecture: p}}) })
	}
}

// find waits for the newest message that has a word, and returns its id.
func (c console) find(word string) (id string) {
	c.t.Helper()
	c.check(until(c.ctx, word+" to be stored", func() bool {
		found := must(decode[struct{ Messages []client.Message }](c.hq.Get(c.ctx, "/messages?q="+url.QueryEscape(word)))).Messages
		if len(found) > 0 {
			id = found[0].ID
		}
		return id != ""
	}))
	return id
}

func (c console) mail(from, subject, text string) {
	c.t.Helper()
	c.check(c.post.deliver(from, c.hq.address(), typed(from, c.hq.address(), subject, text)))
}

func (c console) letter(to, tag, text string) {
	c.t.Helper()
	letter, err := c.await(c.ctx, to, tag)
	if c.check(err); !strings.Contains(letter.Text, text) {
		c.t.Errorf("no %q in %s", text, letter.Text)
	}
}

func (c console) reportArrivesLive() {
	c.open("/")
	c.holds(`window.neverReloaded = true`)
	c.mail(chuo, "【至急】停電", statusReport)
	c.sees(".rows a", "中央医療センター")
	c.holds(`window.neverReloaded && document.body.dataset.sounded`)

	c.do(chromedp.KeyEvent("j"))
	c.sees("#sound", "♪ 音あり")
	c.load(chromedp.KeyEvent(kb.Enter))
	c.sees(".trouble", "無")
	c.press("button[value=acknowledged]")
	c.letter(chuo, "【了解】", "県医療本部")
}

func (c console) requestIsAnsweredInPart() {
	c.mail(chuo, "物資", supplyRequest)
	c.open("/messages/" + c.find("酸素ボンベ"))
	c.write("#respond input[name=quantity]", "６")
	c.write("#respond textarea[name=note]", "15時に届けます")
	c.press("button[value=accepted]")
	c.sees("#answers", "県医療本部 6")
	c.sees("#story", "15時に届けます")
	c.letter(chuo, "【一部応諾】", "残り 4")
}

func (c console) faxIsTranscribed() {
	picture := base64.StdEncoding.EncodeToString(must(os.ReadFile("../../../../codecs/faximage/testdata/mh.tif")))
	c.check(c.post.deliver("fax@pref.example", c.hq.address(), fmt.Appendf(nil, "From: fax@pref.example\r\nTo: %s\r\nSubject: Fax received from 000-0000-0006\r\n"+
		"Content-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n\r\nPages: 1\r\n--b\r\nContent-Type: image/tiff; name=fax.tif\r\n"+
		"Content-Transfer-Encoding: base64\r\n\r\n%s\r\n--b--\r\n", c.hq.address(), picture)))
	c.open("/review")
	c.sees(".rows a", "中央医療センター")
	c.press(".rows a")
	c.press("a[href$=transcribe]")
	c.press(`a[href^="?form=kochi"][href$="1"]`)
	c.holds(`document.querySelector("img.page").naturalWidth > 100`)
	c.do(chromedp.Click(chromedp.CSS(`input[name="f.water_supplied"][value=false]`)))
	c.write(`input[name="f.note"]`, "受水槽が破損")
	c.press("#send")

	m := must(decode[struct {
		From   string
		Fields message.Fields
	}](c.hq.Get(c.ctx, "/messages/"+c.find("受水槽"))))
	if m.From != "chuo" || len(m.Fields) != 2 || m.Fields["water_supplied"] != message.Flag(false) {
		c.t.Errorf("%+v", m)
	}
	c.open("/review")
	c.holds(`!document.querySelector(".rows a")`)
}

func (c console) hostileTextStaysText() {
	const hostile = `"><img src=x onerror="window.ran=1"><script>window.ran=1</script>罠`
	c.open("/")
	c.mail(chuo, hostile, hostile)
	c.sees(".rows a", hostile)
	for _, path := range []string{"", "/messages/" + c.find("罠"), "/chronology", "/?q=" + url.QueryEscape(hostile)} {
		if path != "" {
			c.open(path)
		}
		c.sees("main", "罠")
		c.holds(`!window.ran && !document.querySelector("img[src=x]") && document.scripts.length === 1`)
	}
}

func (c console) draftSurvives() {
	cable := must(reserve(c.ctx, 1)).take()
	cut := lay(c.ctx, cable, c.hq.http)
	c.site = "http://" + cable.Addr().String()
	c.open("/compose")
	c.write("textarea[name=text]", "給水車は正午に出ます")
	cut()
	c.sees("#lost", "つながりません")

	lay(c.ctx, must(new(net.ListenConfig).Listen(c.ctx, "tcp", cable.Addr().String())), c.hq.http)
	c.holds(`document.querySelector("#lost").hidden`)
	c.open("/compose")
	c.sees(".restored", "戻しました")
	c.do(chromedp.SetValue(chromedp.CSS("select[name=to]"), "chuo"))
	c.press("#send")
	c.open("/messages/" + c.find("給水車は正午"))
	c.sees("main", "中央医療センター")
	c.open("/compose")
	c.holds(`document.querySelector("textarea[name=text]").value === ""`)
}

func (c console) worksWithoutScript() {
	must(chromedp.Call(c.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true}))
	c.mail(chuo, "面会", "正面玄関を閉鎖しました")
	id := c.find("正面玄関")
	c.open("/")
	c.holds(`document.querySelector("#sound").hidden`) // the script would show it
	c.write("#q", "玄関")
	c.press(".search button")
	c.holds(`document.querySelectorAll(".rows a").length === 1`)
	c.press(".rows a")
	c.press("button[value=acknowledged]")
	if state := c.hq.message(c.ctx, id).State; state != "acknowledged" {
		c.t.Error(state)
	}
}

func (c console) channelFalls() {
	c.open("/channels")
	c.press(`button[value="broker minato"]`)
	c.sees("[role=status]", "応答がありました")
	c.open("/channels")
	c.sees("#to-minato td:nth-child(2)", "正常")
	c.cut["broker"]()
	c.sees("#to-minato td:nth-child(2)", "不通")
}

func (c console) bodyIsKeptOut() {
	c.mail(takasaki, "連絡", "霊安室が満床です")
	theirs, own := c.find("霊安室"), c.find("酸素ボンベ")
	c.signIn("chuo", must(must(gateway.Load(c.hq.config)).Grant(c.ctx, gateway.Access{Name: "chuo", Role: "operator", Body: "chuo"}, "")))
	c.holds(`!document.body.innerText.includes("霊安室")`)
	if status := c.open("/messages/" + own); status != http.StatusOK {
		c.t.Errorf("its own message: %d", status)
	}
	if status := c.open("/messages/" + theirs); status != http.StatusNotFound {
		c.t.Errorf("another's message: %d", status)
	}
	c.holds(`!document.body.innerText.includes("霊安室")`)
}
