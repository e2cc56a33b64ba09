//go:build interop

package testbed

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"denrei/channels/channeltest"
)

// Queue is a Postfix that only queues: each mail is synced, confirmed and put on hold.
type Queue struct {
	*Program
	Address string
	folder  string
}

// StartQueue needs root, as Postfix does.
func StartQueue(t testing.TB) *Queue {
	q := &Queue{Address: channeltest.FreeAddress(t), folder: serverFolder(t)}
	fill := strings.NewReplacer("FOLDER", q.folder, "SMTP", q.Address).Replace
	for name, content := range map[string]string{"main.cf": queueSettings, "master.cf": queueServices} {
		Check(t, os.WriteFile(filepath.Join(q.folder, name), []byte(fill(content)), 0o644)) //nolint:gosec // Postfix's own user reads it
	}
	Check(t, os.Mkdir(q.folder+"/queue", 0o755))                                                                                    //nolint:gosec // as above
	if output, err := exec.CommandContext(t.Context(), "/usr/sbin/postfix", "-c", q.folder, "check").CombinedOutput(); err != nil { //nolint:gosec // Debian's
		t.Fatalf("postfix check: %v\n%s", err, output)
	}
	q.Program = newProgram(t, q.folder+"/postfix.log", nil, "/usr/lib/postfix/sbin/master", "-d", "-c", q.folder)
	q.start()
	Within(t, Patience, "Postfix listens", func() bool { return answers(q.Address) })
	return q
}

// Held counts the mails in the queue.
func (q *Queue) Held() int {
	held, err := os.ReadDir(q.folder + "/queue/hold")
	Check(q.t, err)
	return len(held)
}

// What would slow it is off: name lookups, the brake on inflow, and any delivery.
const queueSettings = `compatibility_level = 3.6
queue_directory = FOLDER/queue
data_directory = FOLDER/data
maillog_file = /dev/stdout
myhostname = relay.example
mydestination =
relay_domains = hq.example
inet_interfaces = 127.0.0.1
inet_protocols = ipv4
mynetworks = 127.0.0.1/32
alias_maps =
smtpd_peername_lookup = no
smtpd_data_restrictions = check_client_access static:HOLD
in_flow_delay = 0
`

const queueServices = `SMTP inet n - n - - smtpd
cleanup unix n - n - 0 cleanup
qmgr unix n - n 300 1 qmgr
rewrite unix - - n - - trivial-rewrite
proxymap unix - - n - - proxymap
anvil unix - - n - 1 anvil
postlog unix-dgram n - n - 1 postlogd
`
