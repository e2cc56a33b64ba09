//go:build interop

package testbed

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"

	"denrei/channels/channeltest"
)

// Password is that of the role denrei, which is no superuser.
const Password = "tsunami-0123-password"

// Postgres is a PostgreSQL server with its default settings.
type Postgres struct {
	*Program
	Address   string
	sslMode   string
	databases atomic.Int64
}

// StartPostgres fails if PostgreSQL is not installed.
func StartPostgres(t testing.TB) *Postgres {
	p := newPostgres(t, "initdb", "-U", "postgres", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8", "--locale=C")
	p.Start()
	p.Exec(t, "postgres", "CREATE ROLE denrei LOGIN PASSWORD '"+Password+"'")
	return p
}

// newPostgres has one of PostgreSQL's programs make the data folder.
func newPostgres(t testing.TB, maker string, args ...string) *Postgres {
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb") // the pattern is sound
	if len(found) == 0 {
		t.Fatal("postgresql is not installed; .ci/run installs it")
	}
	programs, folder, owner := filepath.Dir(found[len(found)-1]), serverFolder(t), unprivileged(t)
	if owner != nil {
		Check(t, os.Chown(folder, int(owner.Uid), int(owner.Gid)))
	}
	Check(t, os.WriteFile(folder+"/password", []byte(Password), 0o644))                                        //nolint:gosec // initdb runs as another user
	making := exec.CommandContext(t.Context(), programs+"/"+maker, append(args, "-D", "data", "--no-sync")...) //nolint:gosec // Debian's
	making.Dir, making.SysProcAttr = folder, &syscall.SysProcAttr{Credential: owner}
	making.Env = append(os.Environ(), "HOME="+folder) // where it looks for certificates
	if output, err := making.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", maker, err, output)
	}
	p := &Postgres{Address: channeltest.FreeAddress(t), sslMode: "disable"}
	host, port, _ := net.SplitHostPort(p.Address)
	p.Program = newProgram(t, folder+"/postgres.log", owner, programs+"/postgres", "-D", "data", "-h", host, "-p", port, "-k", "")
	t.Cleanup(p.Crash)
	return p
}

// unprivileged is who runs a server that refuses to be root.
func unprivileged(t testing.TB) *syscall.Credential {
	if os.Geteuid() != 0 {
		return nil
	}
	nobody, err := user.Lookup("nobody")
	Check(t, err)
	uid, errUID := strconv.ParseUint(nobody.Uid, 10, 32)
	gid, errGID := strconv.ParseUint(nobody.Gid, 10, 32)
	Check(t, errors.Join(errUID, errGID))
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
}

func (p *Postgres) url(role, database string) string {
	return fmt.Sprintf("postgres://%s:%s@%s/%s?sslmode=%s", role, Password, p.Address, database, p.sslMode)
}

// Start returns when the server takes queries.
func (p *Postgres) Start() {
	p.start()
	Within(p.t, Patience, "PostgreSQL starts", func() bool {
		conn, err := pgx.Connect(context.Background(), p.url("postgres", "postgres"))
		return err == nil && conn.Close(context.Background()) == nil
	})
}

// Crash stops the server with no checkpoint, so that it must recover from its log.
func (p *Postgres) Crash() { _ = p.End(syscall.SIGQUIT) }

// Exec runs a statement as the superuser.
func (p *Postgres) Exec(t testing.TB, database, statement string) {
	t.Helper()
	p.run(t, database, statement)
}

// Finds reports whether a query of the superuser's gives a row.
func (p *Postgres) Finds(query string) bool { return p.run(p.t, "postgres", query) > 0 }

func (p *Postgres) run(t testing.TB, database, statement string) (rows int64) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), p.url("postgres", database))
	Check(t, err)
	result, err := conn.Exec(t.Context(), statement)
	Check(t, errors.Join(err, conn.Close(t.Context())))
	return result.RowsAffected()
}

// NewDatabase makes an empty one and returns its URL.
func (p *Postgres) NewDatabase(t testing.TB) string {
	name := fmt.Sprint("denrei", p.databases.Add(1))
	p.Exec(t, "postgres", "CREATE DATABASE "+name+" OWNER denrei")
	return p.url("denrei", name)
}
