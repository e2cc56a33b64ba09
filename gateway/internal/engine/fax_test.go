package engine_test

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"slices"
	"strings"
	"testing"
	"time"

	"denrei/channels"
	"denrei/channels/fax"
	"denrei/codecs/faximage"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/paper"
	"denrei/configs"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

const (
	cityFax, hospitalFax = "000-0000-0003", "+81 00 0000 0004"
	dpi                  = 200
)

// Places on the sheets, in millimetres.
var (
	acknowledgeBox, acceptBox, declineBox, remarkBox = [2]float64{26.3, 259.5}, [2]float64{54.7, 259.5}, [2]float64{83, 259.5}, [2]float64{150, 265}
	urgentBox, noPowerBox, powerBox, waterBox        = [2]float64{52.6, 92.3}, [2]float64{86.7, 127}, [2]float64{116.8, 127}, [2]float64{116.8, 140}
	noteBox                                          = [2]float64{150, 206}
)

// crossed returns a copy of a page with a cross of a pen at each place.
func crossed(page *image.Gray, places ...[2]float64) *image.Gray {
	marked := &image.Gray{Pix: slices.Clone(page.Pix), Stride: page.Stride, Rect: page.Rect}
	// A fax page is a little wider than A4, which is centred on it.
	scale := float64(page.Rect.Dy()) / 297
	across := scale * map[bool]float64{true: 204.0 / 196, false: 1}[page.Rect.Dx() == 1728]
	for _, place := range places {
		x, y := page.Rect.Dx()/2+int((place[0]-105)*across), int(place[1]*scale)
		for step := -16; step <= 16; step++ {
			for width := range 6 {
				marked.SetGray(x+step+width-3, y+step, color.Gray{})
				marked.SetGray(x+step+width-3, y-step, color.Gray{})
			}
		}
	}
	return marked
}

func blankSheet(facility string) *image.Gray {
	profile, _ := configs.Region("kochi")
	blank := paper.Blank{Form: must(routing.ReadRegion(profile)).Forms().Find("kochi/1"), Facility: facility}
	return must(must(paper.LoadTypeface("")).Blank(blank)).Images(dpi)[0]
}

func whitePage() *image.Gray {
	return &image.Gray{Pix: bytes.Repeat([]byte{255}, 1654*2339), Stride: 1654, Rect: image.Rect(0, 0, 1654, 2339)}
}

func scribbledPage() *image.Gray {
	var places [][2]float64
	for n := range 100 {
		places = append(places, [2]float64{40 + float64(n%20)*6, 60 + float64(n/20)*12})
	}
	return crossed(whitePage(), places...)
}

// mailed is a mail with files, without the marks of a gateway's own.
func mailed(from, subject, text string, files ...[]byte) []byte {
	out := mail.Outgoing{From: from, To: from, Subject: subject, Text: text, Reference: mail.Reference(fmt.Sprint(mailsWritten.Add(1)))}
	for _, file := range files {
		out.Attachments = append(out.Attachments, message.Attachment{Name: "fax.tif", Type: "application/octet-stream", Data: file})
	}
	return []byte(strings.NewReplacer("X-Denrei", "X-A", "Auto-Submitted", "X-B").Replace(string(must(out.Bytes()))))
}

func faxed(number string, pages ...*image.Gray) []byte {
	return mailed("fax@server.example", `Fax received from "`+number+`"`, "CallID1: "+number, faximage.EncodeTIFF(pages))
}

// withFax puts a real fax channel before mail, carried by it.
func (p *prefecture) withFax(id string) *gateway {
	var shared channels.Channel
	g := p.gateways[id]
	g.channels, g.settings = []string{"fax", "mail"}, g.settings+"fax: {ocr: false}\n"
	g.real["mail"] = func() channels.Channel { return shared }
	g.real["fax"] = func() (c channels.Channel) {
		c, shared, _ = fax.New(fax.Options{Node: id, To: "{number}@fax.example", Printing: channels.Printing{TIFF: true}}, &medium{p, id, "mail"})
		return c
	}
	return p.start(id)
}

func (p *prefecture) faxesTo(number string) []sending { return p.letters(number + "@fax.example") }

func pagesOf(t *testing.T, s sending) (pages []*image.Gray) {
	must(faximage.Decode(t.Context(), s.Letter.Attachments[0].Data, func(page faximage.Page) bool {
		pages = append(pages, page.Square())
		return true
	}))
	return pages
}

func problems(m view.Message) (all string) {
	for _, p := range m.Problems {
		all += p.MessageEN + "\n"
	}
	return all
}

func TestATickedSheetIsRoutedAndItsHandwritingTranscribed(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.gateways["hq"].settings = "fax: {ocr: false}\n"
		hq, sheet := p.start("hq"), blankSheet("minato")
		raw := faxed(hospitalFax, whitePage(), crossed(sheet, noPowerBox, waterBox))
		m := hq.receive(raw)
		want(t, "read", fmt.Sprint(*m.From, *m.Form, m.Fields, m.To, m.Attachments[0].Pages, problems(m)), "minatokochi/1map[power_supplied:false water_supplied:true] [umibe] 2")
		has(t, p.letters(city)[0].Letter.Text, "★電気の通常の供給: 無", "全 2 ページ")
		hq.receive(raw)
		want(t, "messages after a repeat", len(hq.inbox()), 1)

		m = hq.receive(faxed(cityFax, crossed(sheet, urgentBox, noPowerBox, powerBox, waterBox, noteBox)))
		want(t, "read", fmt.Sprint(*m.From, m.Priority, m.Fields, len(m.Crops)), "minatoSmap[water_supplied:true] 2")
		has(t, problems(m), "the sheet is minato's, but it came from umibe", "handwriting was not read")
		crop := must(png.Decode(bytes.NewReader(must(hq.Page(t.Context(), m.ID, m.Crops[1].Attachment, 0)))))
		want(t, "a crop is a strip", crop.Bounds().Dx() > 3*crop.Bounds().Dy(), true)

		draft := "共通様式1\n電気の通常の供給: 無\n水の通常の供給: 有\n備考: 橋が落ちた"
		typed := must(hq.Transcribe(t.Context(), m.ID, fmt.Appendf(nil, `{"text": %q}`, draft), "", "test"))
		want(t, "typed", fmt.Sprint(*typed.From, typed.Priority, typed.Fields, typed.NeedsReview), "minatoSmap[note:橋が落ちた power_supplied:false water_supplied:true] false")
		want(t, "the pictures' own message", hq.now(m).State, routing.Done)
		if _, err := hq.Transcribe(t.Context(), m.ID, []byte(`{"text": "again"}`), "", "test"); err == nil {
			t.Fatal("it was transcribed twice")
		}
	}, "hq")
}

func TestAFaxThatCannotBeReadIsKeptRoutedAndFlagged(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.gateways["hq"].settings = "fax: {ocr: false}\n"
		hq, whole := p.start("hq"), faximage.EncodeTIFF([]*image.Gray{scribbledPage()})
		notice := func(text string, files ...[]byte) []byte {
			return mailed("fax@server.example", `Fax received from ""`, "CallID1: 00000000004\n"+text, files...)
		}
		for n, c := range []struct {
			raw  []byte
			flag string
		}{
			{notice("", whole), "page 1 was not read as one of our sheets"},
			{notice("", []byte("II*\x00\xff\xff\xff\x7f")), "cannot be decoded"},
			{notice("", []byte("%!PS-Adobe")), "neither TIFF nor PDF"},
			{notice("Fax not received."), "was not received"},
			{notice("Pages: 3\nErrors were received:", whole), "should have 3 pages, and has 1"},
			{notice(""), "has no image"},
			{faxed(hospitalFax, whitePage()), "blank"},
		} {
			m := hq.receive(c.raw)
			has(t, problems(m), c.flag)
			want(t, "letters to the city", len(p.letters(city)), n+1)
			want(t, "its files went too", len(p.letters(city)[n].Letter.Attachments), len(m.Attachments))
		}
		m := hq.receive(faxed("非通知", scribbledPage()))
		want(t, "a stranger's", m.State, routing.Review)
	}, "hq")
}

func TestAScanInAnOrdinaryMailIsReadToo(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		m := hq.receive(mailed(hospital, "スキャン", "二枚送ります", faximage.EncodeTIFF([]*image.Gray{crossed(blankSheet("minato"), noPowerBox), crossed(blankSheet("minato"), powerBox)})))
		want(t, "messages", len(hq.inbox()), 3)
		want(t, "the last sheet", fmt.Sprint(m.Fields, problems(m)), "map[power_supplied:true]")
	}, "hq")
}

func TestASheetTickedAndFaxedBackAnswers(t *testing.T) {
	for name, c := range map[string]struct {
		from   string
		marks  [][2]float64
		state  routing.State
		review string
	}{
		"応諾":                {cityFax, [][2]float64{acceptBox}, routing.Answered, ""},
		"了解, number hidden": {"", [][2]float64{acknowledgeBox}, routing.Acknowledged, ""},
		"応諾 with a remark":  {cityFax, [][2]float64{acceptBox, remarkBox}, routing.Acknowledged, "may be a condition"},
		"応諾 and 不可":         {cityFax, [][2]float64{acceptBox, declineBox}, routing.Sending, "no reply box is clearly ticked"},
		"from another body": {hospitalFax, [][2]float64{acceptBox}, routing.Sending, "another body"},
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, func(t *testing.T, p *prefecture) {
				hq := p.withFax("hq")
				m := hq.receive(written(hospital, "", request))
				latest := hq.receive(faxed(c.from, crossed(pagesOf(t, p.faxesTo("00000000003")[0])[0], c.marks...)))
				want(t, "state", hq.now(m).State, c.state)
				want(t, "for review", latest.State == routing.Review, c.review != "")
				has(t, problems(latest), c.review)
			}, "hq")
		})
	}
}

func TestAFaxedReportIsReceiptedAndPassedOnByFax(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.withFax("hq")
		hq.receive(faxed(hospitalFax, scribbledPage()))
		want(t, "our sheet and its page", len(pagesOf(t, p.faxesTo("00000000003")[0])), 2)

		// The receipt falls into another gateway, which must not answer it.
		m := hq.receive(faxed(hospitalFax, pagesOf(t, p.faxesTo("00000000004")[0])...))
		want(t, "state", m.State, routing.Review)
		want(t, "receipts", len(p.faxesTo("00000000004")), 1)
	}, "hq")
}

func TestOurSheetIsTheSameMessageAtAnotherGateway(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.gateways["umibe"].channels, p.gateways["umibe"].settings = []string{"mail"}, "fax: {ocr: false}\n"
		minato, umibe := p.withFax("minato"), p.start("umibe")
		p.setFate(lose(func(s sending) bool { return s.Frame != nil }))
		m := minato.submit(map[string]string{"text": request + "備考: ①髙﨑𠮷", "subject": "至急"})
		wait(3 * time.Minute)
		pages := pagesOf(t, p.faxesTo("00000000003")[0])
		got := umibe.receive(faxed(hospitalFax, pages...))
		want(t, "the message", fmt.Sprint(got.ID, *got.From, got.Priority, got.Fields, got.Text, got.State), fmt.Sprint(m.ID, "minato", m.Priority, m.Fields, m.Text, routing.Delivered))
		again := umibe.receive(faxed(hospitalFax, pages...))
		want(t, "a second copy is only to be looked at", fmt.Sprint(again.State, *again.SimilarTo), fmt.Sprint(routing.Review, m.ID))
	}, "minato", "umibe")
}

func TestDeliveryNoticesAreTrackedAndAreNoAcknowledgement(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.withFax("hq")
		notice := func(n int, result string) {
			hq.receive(written("postmaster@fax.example", "FAX送信結果", "件名: "+p.faxesTo("00000000003")[n].Letter.Subject+"\n結果: "+result))
		}
		m := hq.submit(map[string]string{"text": request, "to": "umibe"})
		notice(0, "正常終了")
		want(t, "state", hq.now(m).State, routing.Sending)
		want(t, "health", hq.peer("fax", "umibe"), channels.Up)
		has(t, hq.story(m.ID), "the fax machine of umibe took it")
		want(t, "letters", len(p.letters(city)), 0)

		hq.submit(map[string]string{"text": status, "to": "umibe"})
		notice(1, "話中")
		want(t, "health", hq.peer("fax", "umibe"), channels.Down)
		want(t, "it went by mail instead", len(p.letters(city)), 1)
		want(t, "messages", len(hq.inbox()), 2)
	}, "hq")
}
