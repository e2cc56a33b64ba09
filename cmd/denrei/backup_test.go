package main

import (
	"archive/zip"
	"bytes"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"denrei/codecs/message"
	"denrei/gateway"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func put(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestAGatewayMovesToANewMachineInOneFile(t *testing.T) {
	enterSite(t)
	outside := filepath.Join(t.TempDir(), "ca.pem")
	put(t, outside, []byte("a certificate"))
	put(t, "password", []byte("secret"))
	put(t, "denrei.yaml", append(must(os.ReadFile("denrei.yaml")), `channels:
  broker: {type: mqtt, url: "tls://127.0.0.1:1", username: hq, password: {file: password}, tls: {ca: '`+outside+`'}}
`...))
	expect(t, "backup", 1, "no data")
	key := expect(t, "key", 0, "dk1")
	expect(t, "token add 当直", 0, "dt_")
	expect(t, "backup first.zip", 0, "saved to first.zip")
	expect(t, "backup first.zip", 1, "exists already")
	expect(t, "backup unmounted/b.zip", 1, "no folder")
	stick := t.TempDir()
	hash := regexp.MustCompile(`[0-9a-f]{32}`).FindString(expect(t, "backup "+stick, 0, "Its hash"))
	file := must(filepath.Glob(filepath.Join(stick, "*")))
	if len(file) != 1 {
		t.Fatal(file)
	}
	expect(t, "verify --hash "+hash, 0, "no fault")
	expect(t, "verify first.zip --hash "+hash, 1, "older than the note")
	expect(t, "verify --hash 12", 1, "32 digits")

	t.Chdir(t.TempDir())
	if err := os.Remove(outside); err != nil {
		t.Fatal(err)
	}
	expect(t, "verify --json "+file[0], 0, `"hash": "`+hash)
	expect(t, "restore "+file[0], 0, "to "+outside+" by hand")
	expect(t, "key", 0, key)
	expect(t, "token list", 0, "当直")
	if _, err := os.Stat(outside); err == nil || string(must(os.ReadFile("password"))) != "secret" {
		t.Error("the files that the settings name are not where they belong")
	}

	expect(t, "token add 夜勤", 0, "dt_")
	put(t, "password", []byte("newer"))
	expect(t, "restore "+file[0], 1, "--replace")
	expect(t, "token list", 0, "夜勤")
	expect(t, "restore --replace "+file[0], 0, "password differs from the backup's, and stays in force")
	aside := must(filepath.Glob("data/replaced-*"))[0]
	put(t, "aside.yaml", []byte("node: hq\nregion: kochi\ndirectory: directory.csv\ndata: "+aside))
	if strings.Contains(expect(t, "token list", 0, "当直"), "夜勤") {
		t.Error("the backup did not take the data's place")
	}
	expect(t, "token list -c aside.yaml", 0, "夜勤")
	expect(t, "purge --days 90", 0, aside+" is a copy")
	expect(t, "purge --days 0 --yes", 0, "purged the personal details")
	expect(t, "purge", 2, "days")
	put(t, "other.yaml", []byte("node: umibe\nregion: kochi\ndirectory: directory.csv\n"))
	expect(t, "restore --replace -c other.yaml "+file[0], 1, "the backup is of hq")
}

// repacked is a backup with one member's content changed, as a zip tool would leave it.
func repacked(backup []byte, name string, change func([]byte) []byte) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, file := range must(zip.NewReader(bytes.NewReader(backup), int64(len(backup)))).File {
		content := must(io.ReadAll(must(file.Open())))
		if file.Name == name {
			content = change(content)
		}
		must(must(w.Create(file.Name)).Write(content))
	}
	must(0, w.Close())
	return out.Bytes()
}

func TestABadBackupIsNamedAndRestoresNothing(t *testing.T) {
	enterSite(t)
	expect(t, "token add 当直", 0, "dt_")
	expect(t, "backup good.zip", 0, "")
	good, database := must(os.ReadFile("good.zip")), must(os.ReadFile("data/denrei.db"))
	copy(database[len(database)/2:], bytes.Repeat([]byte{0xff}, 9000))
	put(t, "data/denrei.db", database)
	expect(t, "verify", 1, "the database file is damaged")

	t.Chdir(t.TempDir())
	flipped := bytes.Clone(good)
	flipped[len(flipped)/2] ^= 1
	manifest := func(old, changed string) []byte {
		return repacked(good, "denrei-backup.json", func(b []byte) []byte { return bytes.Replace(b, []byte(old), []byte(changed), 1) })
	}
	for cause, content := range map[string][]byte{
		"cut short": good[:len(good)-50], "is no backup": nil, "is damaged": flipped, "newer denrei": manifest(`"format":1`, `"format":2`), "manifest is damaged": manifest("{", ""),
		"data/denrei.db is damaged or was changed": repacked(good, "data/denrei.db", func(b []byte) []byte { return append(b, 0) }),
	} {
		put(t, "bad.zip", content)
		expect(t, "verify bad.zip", 1, cause)
		expect(t, "restore bad.zip", 1, cause)
		if left := must(os.ReadDir(".")); len(left) != 1 {
			t.Fatalf("%s: %v", cause, left)
		}
	}
	put(t, "bad.zip", manifest(`"path":"directory.csv"`, `"path":"../directory.csv"`))
	expect(t, "restore bad.zip", 0, "nothing is written outside")
	if _, err := os.Stat("../directory.csv"); err == nil {
		t.Error("a backup wrote outside the folder")
	}
}

func TestEachEndAddsTheOthersKeyWithOneCommand(t *testing.T) {
	enterSite(t)
	put(t, "umibe.csv", must(os.ReadFile("directory.csv")))
	put(t, "umibe.yaml", []byte("node: umibe\nregion: kochi\ndirectory: umibe.csv\ndata: umibe\n"))
	printed := func(output string) string { return output[strings.LastIndex(output, "peer add"):] }
	theirs := strings.TrimSpace(expect(t, "key -c umibe.yaml", 0, "dk1"))
	expect(t, printed(expect(t, "peer add うみべ市災害対策本部 "+theirs, 0, "denrei peer add hq dk1"))+" -c umibe.yaml", 0, "has the key of hq")
	same := func() {
		t.Helper()
		if ours := must(os.ReadFile("directory.csv")); !bytes.Equal(ours, must(os.ReadFile("umibe.csv"))) {
			t.Fatalf("the directories differ:\n%s", ours)
		}
	}
	same()
	for line, cause := range map[string]string{
		"peer add nobody " + theirs: "add its row first", "peer add hq " + theirs: "this gateway itself", "peer add minato " + theirs: "the key of umibe", "peer add umibe " + theirs[:50]: "not a valid key",
		"peer add umibe " + expect(t, "key", 0, ""): "own key", "peer revoke minato": "no key", "key retire": "no previous key",
	} {
		expect(t, line, 1, cause)
	}
	expect(t, printed(expect(t, "key rotate -c umibe.yaml", 0, "key retire")), 0, "still accepted")
	same()
	expect(t, "peer add umibe "+theirs, 1, "the previous key")
	expect(t, "key retire -c umibe.yaml", 1, "hq has not yet used")
	expect(t, printed(expect(t, "key retire --force -c umibe.yaml", 0, "--revoke-old")), 0, "has the key")
	same()
	expect(t, "peer revoke umibe", 0, "revoked")
	expect(t, "check", 0, "valid")
	put(t, "directory.csv", must(os.ReadFile("umibe.csv")))
	expect(t, "check", 1, "the directory's key for umibe is revoked")
}

func TestLongWorkSaysHowFarItHasCome(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var stderr bytes.Buffer
		must(ticking(&app{stderr: &stderr}, func(progress gateway.Progress) (int, error) {
			progress(message.Phrase{JA: "写す"}, 0, 0)
			time.Sleep(3 * time.Second)
			progress(message.Phrase{JA: "読む"}, 1, 4)
			time.Sleep(2 * time.Second)
			return 0, nil
		}))
		if got := stderr.String(); got != "[2s] 写す\n[4s] 読む 25%\n" {
			t.Error(got)
		}
	})
}
