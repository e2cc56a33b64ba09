//go:build interop

package gateway_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/emersion/go-smtp"

	"denrei/channels/channeltest"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// photocopy takes a PDF through Poppler and ImageMagick to a skewed TIFF in a fax's standard mode.
func photocopy(t *testing.T, pdf string) string {
	folder := t.TempDir()
	execute(t, "pdftoppm", "-r", "200", "-gray", write(t, folder, "sheets.pdf", pdf), folder+"/page")
	execute(t, "convert", append(must(filepath.Glob(folder+"/page*")), "-virtual-pixel", "white", "-distort", "SRT", "0.97 -2", "+repage", "-resize", "1728x1146!",
		"-threshold", "55%", "-density", "204x98", "-units", "PixelsPerInch", "-compress", "group4", folder+"/copy.tif")...)
	return string(must(os.ReadFile(folder + "/copy.tif")))
}

func TestInteropARunnerCarriesSheetsBothWays(t *testing.T) {
	minato, umibe := newDaemon(t, "minato", "", ""), newDaemon(t, "umibe", "", "")
	exchangeKeys(minato, umibe)
	carry := func(from, to *daemon) {
		status, pdf := from.fetch(from.client, http.MethodPost, "/api/v1/runner/export", fmt.Sprintf(`{"peer": %q, "sheets": true}`, to.node))
		if status != http.StatusOK {
			t.Fatal(pdf)
		}
		if result := call[view.Import](to, http.MethodPost, "/runner/import", photocopy(t, pdf)); len(result.Warnings) > 0 || result.Items == 0 {
			t.Fatalf("%+v", result)
		}
	}
	request := minato.start().post(`{"text": "様式6\n品名,数量\n酸素ボンベ,10\n備考: ①髙﨑𠮷"}`)
	minato.post(`{"text": "橋が落ちました"}`)
	carry(minato, umibe.start())
	umibe.awaitAll(2, routing.Delivered)
	if got := call[view.Message](umibe, http.MethodPost, "/messages/"+request.ID.String()+"/answer", `{"response": "accepted"}`); got.Text != request.Text || *got.Sender.EstablishedBy != "key" {
		t.Fatalf("%+v", got)
	}
	carry(umibe, minato)
	minato.awaitState(request, routing.Answered)
	if tasks := call[map[string][]view.Task](minato, http.MethodGet, "/tasks", ""); len(tasks["tasks"]) > 0 {
		t.Fatalf("%+v", tasks)
	}
}

func TestInteropAPrintedPDFReadsBack(t *testing.T) {
	d := newDaemon(t, "minato", "", "")
	pdf, _, err := d.Print(t.Context(), "report.txt", []byte("共通様式1\n電気の通常の供給: 無\n"))
	check(t, err)
	var got view.Message
	if check(t, json.Unmarshal(must(d.Parse(t.Context(), "sheet.pdf", pdf)), &got)); fmt.Sprint(*got.From, got.Fields, got.Problems) != "minatomap[power_supplied:false] []" {
		t.Fatalf("%+v", got)
	}
}

func TestInteropTesseractSuggestsAndNeverDecides(t *testing.T) {
	program(t, "tesseract")
	address, page := channeltest.FreeAddress(t), filepath.Join(t.TempDir(), "page.tif")
	execute(t, "convert", "-size", "1728x2292", "xc:white", "-font", "/usr/share/fonts/opentype/ipaexfont-gothic/ipaexg.ttf", "-pointsize", "48", "-interline-spacing", "30",
		"-annotate", "+200+300", "共通様式1\n電気の通常の供給: 無\n道路が寸断されています", "-threshold", "50%", "-density", "204x196", "-units", "PixelsPerInch", "-compress", "fax", page)
	hq := newDaemon(t, "hq", "", fmt.Sprintf("channels: {mail: {type: email, address: gateway@hq.example, listen: %q}}", address)).start()
	raw := must(mail.Outgoing{From: "fax@server.example", To: "gateway@hq.example", Subject: "New fax from: 00000000004", Attachments: []message.Attachment{{Name: "fax.tif", Data: must(os.ReadFile(page))}}}.Bytes())
	client := must(smtp.Dial(address))
	defer func() { _ = client.Close() }()
	check(t, client.SendMail("fax@server.example", []string{"gateway@hq.example"}, strings.NewReader(strings.Replace(string(raw), "X-Denrei", "X-Other", 1))))
	channeltest.Eventually(t, "there is a suggestion", func() bool { return len(hq.inbox()) == 1 && hq.inbox()[0].Suggestion != nil })
	if m := hq.inbox()[0]; !strings.Contains(*m.Suggestion, "電気の通常の供給") || m.Form != nil || len(m.Fields) > 0 || !m.NeedsReview || *m.From != "minato" {
		t.Fatalf("%s\n%+v", *m.Suggestion, m)
	}
}
