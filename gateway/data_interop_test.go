//go:build interop

package gateway_test

import (
	"bytes"
	"encoding/hex"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"denrei/gateway"
	"denrei/gateway/internal/testbed"
	"denrei/gateway/internal/view"
)

func TestInteropBackupVerifyAndPurgeOnPostgres(t *testing.T) {
	const patient = "鰐淵鱒彦"
	server, ctx := testbed.StartPostgres(t), t.Context()
	database := server.NewDatabase(t)
	name, _, _ := strings.Cut(database[strings.LastIndexByte(database, '/')+1:], "?")
	client := func(program string, args ...string) []byte {
		output, err := exec.CommandContext(ctx, program, append(args, "--dbname", database)...).CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", program, err, output)
		}
		return output
	}
	named := func() bool {
		dump := client("pg_dump")
		return bytes.Contains(dump, []byte("鰐淵")) || bytes.Contains(dump, []byte(hex.EncodeToString([]byte(patient))))
	}
	says := func(found gateway.Findings, err error) string {
		check(t, err)
		var all []string
		for _, phrase := range append(found.Faults, found.Notes...) {
			all = append(all, phrase.EN)
		}
		return strings.Join(all, "\n")
	}

	d := newDaemon(t, "hq", "", "host: a\ndatabase: "+database).start()
	closed := d.post(`{"from": "takasaki", "to": "hq", "text": "共通様式5\ntag.no,氏名,トリアージ区分\nA-1,` + patient + `,赤"}`)
	d.post(`{"from": "takasaki", "text": "共通様式1\n電気の通常の供給: 無"}`)
	call[view.Message](d, http.MethodPost, "/messages/"+closed.ID.String()+"/answer", `{"response": "done", "note": "`+patient+`到着"}`)
	call[view.Entry](d, http.MethodPost, "/chronology", `{"from": "`+patient+`", "text": "`+patient+`の家族から電話"}`)
	testbed.Within(t, testbed.Patience, "the name is indexed", func() bool { return len(call[page](d, http.MethodGet, "/messages?q="+patient, "").Messages) == 1 })
	time.Sleep(time.Second) // a cutoff is in whole seconds
	noted := must(d.Verify(ctx, "", nil)).Hash
	if !named() {
		t.Fatal("the search for the name cannot find it")
	}
	if purged := must(d.Purge(ctx, time.Now(), nil)); purged.Messages != 1 || len(purged.Spared) != 1 || named() {
		t.Fatalf("%+v, and the name is there: %v", purged, named())
	}
	if found := must(d.Verify(ctx, noted, nil)); found.FaultCount != 0 || found.Messages != 2 || found.Erased == 0 {
		t.Fatalf("%+v", found)
	}

	key, file, dump := must(d.PublicKey()), filepath.Join(t.TempDir(), "b.zip"), filepath.Join(t.TempDir(), "b.dump")
	if said := says(gateway.Backup(ctx, d.config, file, nil)); !strings.Contains(said, "pg_dump") {
		t.Error(said)
	}
	client("pg_dump", "--format", "custom", "--file", dump)
	d.stop()
	server.Exec(t, name, "DROP OWNED BY denrei")
	check(t, os.RemoveAll(d.folder))
	if said := says(gateway.Restore(ctx, file, d.config, false, nil)); !strings.Contains(said, "the database is empty") {
		t.Error(said)
	}
	client("pg_restore", "--clean", dump)
	if said := says(gateway.Restore(ctx, file, d.config, true, nil)); strings.Contains(said, "mend this") {
		t.Error(said)
	}
	if len(d.start().inbox()) != 2 || must(d.PublicKey()) != key || !bytes.Contains(client("pg_dump"), []byte("restored from the backup")) {
		t.Error("the gateway did not come back")
	}

	server.Exec(t, name, "SET session_replication_role = replica; UPDATE chronology SET en = 'x' WHERE seq = 2")
	if said := says(d.Verify(ctx, noted, nil)); !strings.Contains(said, "line 2 of the chronology was edited") {
		t.Error(said)
	}
}
