package mail_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"denrei/codecs/mail"
)

type member struct {
	zip.FileHeader
	data string
}

func packed(name, data string) member {
	return member{zip.FileHeader{Name: name, Method: zip.Deflate}, data}
}

// zipOf writes a member that has a packed size as it is, whatever its header claims.
func zipOf(members ...member) []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, m := range members {
		create := archive.CreateHeader
		if m.CompressedSize64 > 0 {
			create = archive.CreateRaw
		}
		w, err := create(&m.FileHeader)
		if err == nil && m.data != "" {
			_, err = w.Write([]byte(m.data))
		}
		must("", err)
	}
	must("", archive.Close())
	return out.Bytes()
}

func withFile(name, kind string, data []byte) *mail.Mail {
	return read(mixed, parts("\n添付します", filePart(name, kind, data)))
}

func TestArchives(t *testing.T) {
	report, workbook := packed("a.txt", "電気: 無"), zipOf(packed("[Content_Types].xml", "x"))
	nested := zipOf(report)
	for range 3 {
		nested = zipOf(packed("in.zip", string(nested)))
	}
	var many []member
	for i := range 2001 {
		many = append(many, packed(fmt.Sprint(i), ""))
	}
	raw := func(method, flags uint16, size uint64) member {
		return member{zip.FileHeader{Name: "b.txt", Method: method, Flags: flags, CompressedSize64: 4, UncompressedSize64: size, CRC32: 1}, "abcd"}
	}
	for name, c := range map[string]struct {
		archive      []byte
		files, cause string
	}{
		"Windows":           {zipOf(packed(sjis("報告/"), ""), packed(sjis("報告/被害表.txt"), "x"), packed("Thumbs.db", "x")), "被害表.txt", ""},
		"a Mac":             {zipOf(packed("カ\u3099ス.txt", "x"), packed("__MACOSX/._x", "x")), "ガス.txt", ""},
		"the same name":     {zipOf(packed("東/a.txt", "1"), packed("西/a.txt", "2"), packed("../../b.txt", "3")), "東_a.txt 西_a.txt b.txt", ""},
		"a zip in a zip":    {zipOf(packed("in.zip", string(zipOf(report))), packed("b.xlsx", string(workbook))), "a.txt b.xlsx", ""},
		"a workbook":        {workbook, "x.zip", ""},
		"too deep":          {nested, "in.zip", "too deep"},
		"too many files":    {zipOf(many[:101]...), "x.zip", "too many"},
		"far too many":      {zipOf(many...), "x.zip", "too many"},
		"ZipCrypto":         {zipOf(raw(zip.Deflate, 1, 4)), "x.zip", "パスワード"},
		"AES beside others": {zipOf(report, raw(99, 1, 4)), "a.txt x.zip", "password"},
		"a wrong checksum":  {zipOf(report, raw(zip.Store, 0, 4)), "a.txt x.zip", "damaged"},
		"a false size":      {zipOf(raw(zip.Store, 0, 2)), "x.zip", "damaged"},
		"a size past int64": {zipOf(raw(zip.Store, 0, 1<<63)), "x.zip", "too much"},
		"cut off":           {zipOf(report)[:40], "x.zip", "damaged"},
	} {
		if got := withFile("x.zip", "application/zip", c.archive); names(got) != c.files || !flagged(got, c.cause) {
			t.Errorf("%s: %q %v", name, names(got), got.Problems)
		}
	}
	if got := withFile("x.zi_", "application/octet-stream", zipOf(report)).Attachments; len(got) != 1 || string(got[0].Data) != report.data || got[0].Type != "text/plain" || got[0].Size != len(report.data) {
		t.Errorf("%+v", got)
	}
	if got := names(withFile("x.xlsx", "application/zip", zipOf(report))); got != "x.xlsx" {
		t.Error(got)
	}
}

func TestABombIsRefusedWithoutBeingUnpacked(t *testing.T) {
	bomb := zipOf(packed("zeros", strings.Repeat("\x00", 20<<20)))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	got := withFile("x.zip", "application/zip", bomb)
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; names(got) != "x.zip" || !flagged(got, "too much") || used > 4<<20 {
		t.Errorf("%q %v, in %d bytes", names(got), got.Problems, used)
	}
	// The bound is the mail's, not each archive's.
	small := filePart("x.zip", "application/zip", zipOf(packed("zeros", strings.Repeat("\x00", 3<<20))))
	if got := read(mixed, parts(small, small, small)); names(got) != "zeros x.zip x.zip" || !flagged(got, "too much") {
		t.Errorf("%q %v", names(got), got.Problems)
	}
}

func TestEncryptedMailIsKeptAndNamed(t *testing.T) {
	const armour = "-----BEGIN PGP MESSAGE-----\n\nabcd\n-----END PGP MESSAGE-----\n"
	const cms = "Content-Type: application/x-pkcs7-mime; name=smime.p7m\nContent-Transfer-Encoding: base64"
	for _, c := range []struct{ headers, body, cause, files string }{
		{cms, "MIAGCSqGSIb3DQEHA6CA", "encrypted with S/MIME", "smime.p7m"},
		{cms, "MIAGCSqGSIb3DQEHAqCA", "inside an S/MIME signature", "smime.p7m"},
		{"Content-Type: multipart/encrypted; boundary=b", parts("Content-Type: application/pgp-encrypted\n\nVersion: 1", filePart("m.asc", "application/octet-stream", []byte(armour))), "encrypted with PGP", "attachment-1 m.asc"},
		{"Subject: x", armour, "encrypted with PGP", ""},
		{"Content-Type: multipart/signed; boundary=b", parts("\n了解", filePart("smime.p7s", "application/pkcs7-signature", []byte("x"))), "", ""},
	} {
		if got := read(c.headers, c.body); !flagged(got, c.cause) || len(got.Problems) > 1 || names(got) != c.files {
			t.Errorf("%s: %q %v", c.headers, names(got), got.Problems)
		}
	}
}

func TestAReportForwardedAsAnAttachment(t *testing.T) {
	const enclosed = "Content-Type: message/rfc822\n\n"
	report := "From: jimu@minato.example\nSubject: 報告\nContent-Type: multipart/mixed; boundary=c\n\n--c\n\n" + jis("電気: 無") + "\n--c\n" +
		filePart("x.zip", "application/zip", zipOf(packed("玄関.jpg", "x"))) + "\n--c--"
	for _, part := range []string{enclosed + report, filePart("報告.EML", "application/octet-stream", []byte(report))} {
		got := read("From: desk@umibe.example\n"+mixed, parts("\n転送します", part))
		if got.From != "desk@umibe.example" || got.Subject != "報告" || !strings.HasPrefix(got.Text, "転送します\n") || !strings.HasSuffix(got.Text, "\n電気: 無") ||
			!strings.Contains(got.Text, "jimu@minato.example") || names(got) != "玄関.jpg" || len(got.Problems) > 0 {
			t.Errorf("%+v", got)
		}
	}
	frame := must(mail.Outgoing{From: "hq@pref.example", To: "a@b.example", Frame: []byte{1}}.Bytes())
	for name, c := range map[string][2]string{
		"what a bounce returns": {"From: MAILER-DAEMON@b.example", report},
		"a forwarded bounce":    {"From: a@b.example", "From: MAILER-DAEMON@b.example\n\n電気: 無"},
		"our own mail":          {"From: a@b.example", strings.ReplaceAll(string(frame), "\r", "")},
	} {
		raw := c[0] + "\n" + mixed + "\n\n" + parts("\nx", enclosed+c[1])
		if got := mail.Read([]byte(raw)); got.Text != "x" || names(got) != "attachment-1.eml" || mail.FrameIn([]byte(raw)) != nil {
			t.Errorf("%s: %+v", name, got)
		}
	}
	if got := mail.Read([]byte(strings.Repeat(enclosed, 50) + "x")); !flagged(got, "too deep") || len(got.Attachments) != 1 {
		t.Errorf("%+v", got)
	}
}

func TestUuencodedFiles(t *testing.T) {
	const file = "begin 644 報告.txt\n%86)C\n \nend\n" // its trailing spaces were stripped
	if got := read("Subject: x", "前\n"+file+"後\nbegin 100 times\n何度も"); got.Text != "前\n後\nbegin 100 times\n何度も" || names(got) != "報告.txt" || string(got.Attachments[0].Data) != "abc\x00\x00" || len(got.Problems) > 0 {
		t.Errorf("%+v", got)
	}
	if got := read("Content-Type: text/csv; name=a.csv\nContent-Transfer-Encoding: x-uuencode", "begin 644 a.csv\n#86)C\n`\nend\n"); names(got) != "a.csv" || string(got.Attachments[0].Data) != "abc" || len(got.Problems) > 0 {
		t.Errorf("%+v", got)
	}
	zeros := "Content-Type: a/b\nContent-Transfer-Encoding: x-uue\n\nbegin 644 a\n" + strings.Repeat("M\n", 400_000) + "end"
	if got := read(mixed, parts(zeros, zeros)); got.Attachments[0].Size+got.Attachments[1].Size > 30<<20 || !flagged(got, "damaged") {
		t.Errorf("it grew past the bound: %v", got.Problems)
	}
	if got := read("Subject: x", "begin 644 a\n#86)C\n電気: 無"); got.Text != "電気: 無" || !flagged(got, "damaged") {
		t.Errorf("%+v", got)
	}
}
