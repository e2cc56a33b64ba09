//go:build interop

package testbed

import (
	"crypto/x509"
	"encoding/pem"
	"os"
	"path/filepath"
	"testing"

	"denrei/channels/channeltest"
)

// Configure changes a setting of the running server.
func (p *Postgres) Configure(name, value string) {
	p.Exec(p.t, "postgres", "ALTER SYSTEM SET "+name+" = '"+value+"'")
	p.Exec(p.t, "postgres", "SELECT pg_reload_conf()")
}

// Secure restarts the server so that it takes only TLS, and returns the file of its certificate.
func (p *Postgres) Secure() string {
	server, _ := channeltest.TLS()
	key, err := x509.MarshalPKCS8PrivateKey(server.Certificates[0].PrivateKey)
	Check(p.t, err)
	data := filepath.Join(filepath.Dir(p.log), "data")
	for name, content := range map[string][]byte{
		"server.crt":  pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificates[0].Certificate[0]}),
		"server.key":  pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}),
		"pg_hba.conf": []byte("hostssl all all 127.0.0.1/32 scram-sha-256\nhostssl replication all 127.0.0.1/32 scram-sha-256\n"),
	} {
		Check(p.t, os.WriteFile(filepath.Join(data, name), content, 0o600))
		if p.user != nil {
			Check(p.t, os.Chown(filepath.Join(data, name), int(p.user.Uid), int(p.user.Gid)))
		}
	}
	p.Exec(p.t, "postgres", "ALTER SYSTEM SET ssl = on")
	p.Crash()
	p.sslMode = "require"
	p.Start()
	return filepath.Join(data, "server.crt")
}

// StartStandby starts a copy that follows p, whose commits wait for it from then on.
func (p *Postgres) StartStandby(t testing.TB) *Postgres {
	standby := newPostgres(t, "pg_basebackup", "-d", p.url("postgres", "postgres"), "--write-recovery-conf", "--checkpoint=fast")
	standby.sslMode = p.sslMode
	standby.Start()
	p.Configure("synchronous_standby_names", "*")
	Within(t, Patience, "the standby is synchronous", func() bool { return p.Finds("SELECT FROM pg_stat_replication WHERE sync_state = 'sync'") })
	return standby
}
