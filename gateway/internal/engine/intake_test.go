package engine_test

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/emersion/go-msgauth/dkim"

	"denrei/codecs/message"
	"denrei/codecs/sheet"
	"denrei/routing"
)

func withFiles(from, subject, text string, files ...message.Attachment) []byte {
	body := "--b\r\nContent-Type: text/plain; charset=utf-8\r\n\r\n" + text
	for _, file := range files {
		body += fmt.Sprintf("\r\n--b\r\nContent-Disposition: attachment; filename=%q\r\nContent-Type: application/octet-stream\r\nContent-Transfer-Encoding: base64\r\n\r\n%s", file.Name, base64.StdEncoding.EncodeToString(file.Data))
	}
	return written(from, subject, body+"\r\n--b--\r\n", "Content-Type: multipart/mixed; boundary=b")
}

func workbook(name string, lines ...string) message.Attachment {
	table := sheet.Table{Name: "報告", Header: lines[:1]}
	for _, line := range lines[1:] {
		var row []sheet.Cell
		for cell := range strings.SplitSeq(line, ",") {
			row = append(row, sheet.Text(cell))
		}
		table.Rows = append(table.Rows, row)
	}
	return message.Attachment{Name: name, Data: must(sheet.Workbook(table))}
}

func TestEachReportInAMailBecomesAMessageWithItsOwnAttachment(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		raw := withFiles(hospital, "至急", "2件送ります。", workbook("a.xlsx", "共通様式1", "電気の通常の供給,無"), workbook("b.xlsx", "共通様式6", "品名,数量", "毛布,20"))
		hq.receive(raw)
		hq.receive(raw)
		var got []string
		for _, m := range hq.inbox() {
			got = append(got, fmt.Sprint(*m.Form, " ", m.Priority, " ", m.To, " ", m.Attachments[0].Name, " ", len(m.Attachments), " ", m.NeedsReview))
			want(t, "its original", string(must(hq.Original(t.Context(), m.ID)).Data), string(raw))
		}
		want(t, "messages", strings.Join(got, "; "), "kochi/6 S [umibe] b.xlsx 1 false; kochi/1 S [umibe] a.xlsx 1 false")

		m := hq.receive(withFiles(hospital, "報告", status, workbook("c.xlsx", "共通様式1", "電気の通常の供給,有", "職員の不足,不足")))
		want(t, "typed and attached, and at odds", fmt.Sprint(m.Fields, m.Problems[0].Field), "map[staff_short:true water_supplied:true]power_supplied")
		m = hq.receive(withFiles(hospital, "報告", "", message.Attachment{Name: "d.xls", Data: []byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")}))
		has(t, m.Problems[0].MessageEN, `"d.xls" cannot be read`, "save it as .xlsx")
	}, "hq")
}

func TestAnOrdinaryMailWithAScanStaysOneMessage(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		hq.receive(withFiles(hospital, "写真", "玄関の様子です", message.Attachment{Name: "scan.tif", Data: []byte("II*\x00 damaged")}))
		wait(time.Minute)
		want(t, "messages, and faxes that wait", [2]int{len(hq.inbox()), must(hq.Status(t.Context())).Faxes}, [2]int{1, 0})
	}, "hq")
}

func TestAReplyToTheReceiptCorrectsOnlyWhatItGives(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		first := hq.receive(written(hospital, "報告", status+"医療ガス: 無\n"))
		has(t, p.lastLetter(hospital).Letter.Text, "確認が必要な点", "医療ガス", "未報告として扱う項目")
		hq.answer(hospital, "医療ガスの不足: 不足")
		m := hq.inbox()[0]
		want(t, "mended", fmt.Sprint(m.Fields, m.NeedsReview, *m.Corrects == first.ID), "map[medical_gas_short:true power_supplied:false water_supplied:true] false true")
		hq.answer(hospital, "訂正\n電気: 有")
		want(t, "corrected", hq.facility("minato", false).Fields["power_supplied"].Shown+hq.facility("minato", false).Fields["medical_gas_short"].Shown, "有不足")

		hq.receive(written(hospital, "要請", request+"毛布,20\n"))
		hq.answer(hospital, "訂正\n品名,数量\n毛布,200")
		needs := hq.inbox()[0].Request.Needs
		want(t, "one row of two", fmt.Sprint(len(needs), needs[0].Quantity, needs[1].Quantity), "2 10 200")
	}, "hq")
}

func TestDKIMNeverHoldsAReportUp(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		key := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
		p.gateways["hq"].lookup = func(context.Context, string) ([]string, error) {
			time.Sleep(3 * time.Second)
			return []string{"v=DKIM1; k=ed25519; p=" + base64.StdEncoding.EncodeToString(key[ed25519.SeedSize:])}, nil
		}
		hq := p.start("hq")
		for verdict, said := range map[string]string{"pass": "無", "fail": "有"} {
			var signed bytes.Buffer
			if err := dkim.Sign(&signed, bytes.NewReader(written(hospital, "報告", "共通様式1\r\n電気の通常の供給: 無\r\n")), &dkim.SignOptions{Domain: "minato.example", Selector: "s", Signer: key}); err != nil {
				t.Fatal(err)
			}
			m := hq.receive(bytes.Replace(signed.Bytes(), []byte("無"), []byte(said), 1))
			want(t, "before DNS answers", fmt.Sprint(m.State, m.Sender.DKIM, m.Holders[0].Taken), "sending<nil> true")
			wait(time.Minute)
			want(t, "after", fmt.Sprint(*hq.now(m).Sender.DKIM, hq.now(m).NeedsReview), fmt.Sprint(verdict, verdict == "fail"))
		}
	}, "hq")
}

func TestTheDirectoryReloadsAndABadOneLeavesTheOld(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		save := func(rows string) {
			if err := os.WriteFile(filepath.Join(p.folder, "directory.csv"), []byte(p.directory+rows), 0o600); err != nil {
				t.Fatal(err)
			}
			wait(5 * time.Second)
		}
		report := func() routing.State { return hq.receive(written("er@nishi.example", "報告", status)).State }
		want(t, "before", report(), routing.Review)
		save("nishi,にし病院,,relief-hospital,umibe,,er@nishi.example,,,,\n")
		want(t, "after", report(), routing.Sending)
		save("nishi,にし病院,,relief-hospital,nowhere,,,,,,\n")
		has(t, *must(hq.Status(t.Context())).DirectoryFailure, "nowhere")
		want(t, "with a bad one", report(), routing.Sending)
		save("")
		want(t, "mended", must(hq.Status(t.Context())).DirectoryFailure, nil)
		wait(3 * time.Hour) // the messages of a body that has left go on climbing
		has(t, hq.story(message.ID{}), "reloaded the directory", "escalated to hq")
	}, "hq")
}
