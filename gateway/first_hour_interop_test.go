//go:build interop

package gateway_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestInteropDoctorAgainstPostfixDovecotAndMosquitto(t *testing.T) {
	p, broker := startPostOffice(t, ""), startMosquitto(t)
	d := newDaemon(t, "hq", "", fmt.Sprintf(`channels:
  mail:
    type: email
    address: gateway@hq.example
    relay: {url: "smtp+starttls://%[1]s", username: gateway@hq.example, password: pw, tls: {ca: %[3]s}}
    imap: {url: "imap+starttls://%[2]s", username: gateway@hq.example, password: pw, tls: {ca: %[3]s}}
  broker: {type: mqtt, url: "tls://%[4]s", username: minato, password: pw, tls: {ca: %[5]s}}`,
		p.postfix.address, p.dovecot.address, p.folder+"/cert.pem", broker.address, broker.folder+"/cert.pem"))
	d.examine().expect(t, "channels.mail.sending ok none was sent", "channels.mail.collecting ok", "channels.broker.sending ok", "font ok", "ocr ok")
	if delivered := must(filepath.Glob(p.folder + "/mail/*/new/*")); len(delivered) > 0 {
		t.Error(delivered)
	}
	p.postfix.kill()
	d.examine().expect(t, "channels.mail.sending failed")
}

func TestInteropAKitOpensInPopplerAndItsSheetsAreRead(t *testing.T) {
	d := newDaemon(t, "hq", "", `channels: {mail: {type: email, address: gateway@pref.example, listen: "2525"}}`)
	pdf, warnings, err := d.Kit("みなと病院", []string{"kochi/1"})
	if err != nil || len(warnings) > 0 {
		t.Fatal(err, warnings)
	}
	path := write(t, d.folder, "kit.pdf", string(pdf))
	execute(t, "pdftoppm", "-r", "200", "-gray", "-png", path, d.folder+"/page")
	if words := execute(t, "tesseract", d.folder+"/page-1.png", "stdout", "-l", "jpn", "--psm", "6"); !strings.Contains(words, "000-0000-0001") {
		t.Error("the fax number cannot be made out:", words)
	}
	pages := must(filepath.Glob(d.folder + "/page-*.png"))
	if read := string(must(d.Parse(t.Context(), "fax.png", must(os.ReadFile(pages[len(pages)-1]))))); len(pages) != 3 || !strings.Contains(read, `"from":"minato"`) || !strings.Contains(read, `"form":"kochi/1"`) {
		t.Error(pages, read)
	}
}

func TestInteropAlertRulesInPromtool(t *testing.T) {
	execute(t, "promtool", "check", "rules", "--lint-fatal", alertRules)
	execute(t, "promtool", "test", "rules", "testdata/alerts_test.yaml")
}
