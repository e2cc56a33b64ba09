//go:build interop

package gateway_test

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	osuser "os/user"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"denrei/channels/channeltest"
)

// server is a real program from Debian, run in a process group of its own.
type server struct {
	t       *testing.T
	address string
	command []string
	folder  string
	process *exec.Cmd
}

func program(t *testing.T, name string) string {
	t.Helper()
	for _, candidate := range []string{name, "/usr/sbin/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	t.Fatalf("%s is not installed; .ci/run installs it", name)
	return ""
}

func execute(t *testing.T, name string, args ...string) string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), program(t, name), args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", name, err, output)
	}
	return strings.TrimSpace(string(output))
}

// serverFolder is short, for the sake of sockets in it, and open to the servers' own users.
func serverFolder(t *testing.T) string {
	folder := must(os.MkdirTemp("", "denrei-interop-")) //nolint:usetesting // see above
	check(t, os.Chmod(folder, 0o755))
	t.Cleanup(func() {
		for _, name := range must(filepath.Glob(folder + "/*.log")) {
			if log := string(must(os.ReadFile(name))); t.Failed() {
				t.Logf("%s:\n%s", filepath.Base(name), log[max(len(log)-3000, 0):])
			}
		}
		_ = os.RemoveAll(folder)
	})
	writeCertificate(t, folder)
	return folder
}

func launch(t *testing.T, folder, address string, command ...string) *server {
	s := &server{t: t, address: address, command: command, folder: folder}
	t.Cleanup(s.kill)
	s.start()
	return s
}

func (s *server) answers() bool {
	conn, err := (&net.Dialer{}).Dial("tcp", s.address)
	return err == nil && conn.Close() == nil
}

func (s *server) start() {
	log := must(os.OpenFile(filepath.Join(s.folder, filepath.Base(s.command[0])+".log"), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o644))
	defer func() { _ = log.Close() }()
	s.process = exec.Command(s.command[0], s.command[1:]...) //nolint:noctx // kill ends the whole group
	s.process.Stdout, s.process.Stderr, s.process.SysProcAttr = log, log, &syscall.SysProcAttr{Setpgid: true}
	check(s.t, s.process.Start())
	channeltest.Eventually(s.t, s.command[0]+" listens", s.answers)
}

// kill is SIGKILL, for the program and all that it started.
func (s *server) kill() {
	if s.process != nil && s.process.Process != nil {
		_ = syscall.Kill(-s.process.Process.Pid, syscall.SIGKILL)
		_ = s.process.Wait()
		s.process = nil
		channeltest.Eventually(s.t, s.command[0]+" is gone", func() bool { return !s.answers() })
	}
}

func port(address string) string { return address[strings.LastIndexByte(address, ':')+1:] }

func startMosquitto(t *testing.T) *server {
	folder, address := serverFolder(t), channeltest.FreeAddress(t)
	passwords := write(t, folder, "passwords", "minato:pw\numibe:pw\n")
	execute(t, "mosquitto_passwd", "-U", passwords)
	config := write(t, folder, "mosquitto.conf", fmt.Sprintf(`user %s
listener %s 127.0.0.1
certfile %[3]s/cert.pem
keyfile %[3]s/key.pem
allow_anonymous false
password_file %[4]s
`, must(osuser.Current()).Username, port(address), folder, passwords))
	return launch(t, folder, address, program(t, "mosquitto"), "-c", config)
}

// postOffice is Postfix, delivering into Maildirs that Dovecot serves. Mail
// for any other address bounces, so nothing leaves the machine.
type postOffice struct {
	folder           string
	postfix, dovecot *server
	// listener is where Postfix passes on mail for gateway@direct.example.
	listener string
}

// startPostOffice needs root, as both programs do. Dovecot checks access tokens at tokenInfo, if given.
func startPostOffice(t *testing.T, tokenInfo string) *postOffice {
	p := &postOffice{folder: serverFolder(t), listener: channeltest.FreeAddress(t)}
	nobody, smtp, imap := must(osuser.Lookup("nobody")), channeltest.FreeAddress(t), channeltest.FreeAddress(t)
	for _, name := range []string{"mail", "queue", "postfix"} {
		check(t, os.Mkdir(filepath.Join(p.folder, name), 0o755))
	}
	execute(t, "chown", "nobody", p.folder+"/mail")
	fill := strings.NewReplacer("FOLDER", p.folder, "UID", nobody.Uid, "GID", nobody.Gid, "SMTP", smtp, "IMAP", port(imap), "DIRECT", port(p.listener)).Replace

	write(t, p.folder, "users", "gateway@hq.example:{PLAIN}pw\ngateway@minato.example:{PLAIN}pw\n")
	dovecot := dovecotConfig
	if tokenInfo != "" {
		write(t, p.folder, "oauth2.conf", "tokeninfo_url = "+tokenInfo+"/?token=\nusername_attribute = email\n")
		dovecot += "auth_mechanisms = xoauth2\npassdb {\n driver = oauth2\n mechanisms = xoauth2\n args = FOLDER/oauth2.conf\n}\n"
	} else {
		dovecot += "passdb {\n driver = passwd-file\n args = FOLDER/users\n}\n"
	}
	p.dovecot = launch(t, p.folder, imap, program(t, "dovecot"), "-F", "-c", write(t, p.folder, "dovecot.conf", fill(dovecot)))

	write(t, p.folder, "postfix/main.cf", fill(postfixConfig))
	write(t, p.folder, "postfix/master.cf", fill(postfixServices))
	execute(t, "postfix", "-c", p.folder+"/postfix", "check")
	master := execute(t, "postconf", "-h", "-c", p.folder+"/postfix", "daemon_directory") + "/master"
	p.postfix = launch(t, p.folder, smtp, master, "-d", "-c", p.folder+"/postfix")
	return p
}

// mailbox returns the mails that have been delivered to an address.
func (p *postOffice) mailbox(address string) (mails [][]byte) {
	for _, name := range must(filepath.Glob(filepath.Join(p.folder, "mail", address, "new", "*"))) {
		mails = append(mails, must(os.ReadFile(name)))
	}
	return mails
}

const dovecotConfig = `base_dir = FOLDER/dovecot
state_dir = FOLDER/dovecot-state
log_path = /dev/stderr
protocols = imap
listen = 127.0.0.1
ssl = required
ssl_cert = <FOLDER/cert.pem
ssl_key = <FOLDER/key.pem
auth_failure_delay = 0
mail_location = maildir:FOLDER/mail/%u
userdb {
  driver = static
  args = uid=UID gid=GID home=FOLDER/mail/%u allow_all_users=yes
}
service imap-login {
  inet_listener imap {
    port = IMAP
  }
  inet_listener imaps {
    port = 0
  }
}
service auth {
  unix_listener FOLDER/auth {
    mode = 0666
  }
}
`

const postfixConfig = `compatibility_level = 3.6
queue_directory = FOLDER/queue
data_directory = FOLDER/postfix-data
maillog_file = /dev/stdout
myhostname = relay.example
mydestination =
inet_interfaces = 127.0.0.1
inet_protocols = ipv4
mynetworks = 127.0.0.1/32
alias_maps =
smtpd_peername_lookup = no
smtp_dns_support_level = disabled
smtp_tls_security_level = encrypt
smtpd_tls_security_level = may
smtpd_tls_auth_only = yes
smtpd_tls_cert_file = FOLDER/cert.pem
smtpd_tls_key_file = FOLDER/key.pem
smtpd_sasl_auth_enable = yes
smtpd_sasl_type = dovecot
smtpd_sasl_path = FOLDER/auth
smtpd_relay_restrictions = permit_mynetworks, reject
smtpd_reject_unlisted_recipient = no
default_transport = error:no such domain
transport_maps = inline:{direct.example=smtp:[127.0.0.1]:DIRECT}
virtual_mailbox_domains = hq.example, minato.example, umibe.example, pref.example
virtual_mailbox_base = FOLDER/mail
virtual_mailbox_maps = inline:{gateway@hq.example=gateway@hq.example/, jimu@minato.example=jimu@minato.example/, bousai@umibe.example=bousai@umibe.example/}
virtual_uid_maps = static:UID
virtual_gid_maps = static:GID
queue_run_delay = 1s
minimal_backoff_time = 1s
maximal_backoff_time = 1s
service_throttle_time = 1s
in_flow_delay = 0
`

const postfixServices = `SMTP inet n - n - - smtpd
cleanup unix n - n - 0 cleanup
qmgr unix n - n 1 1 qmgr
tlsmgr unix - - n 1000? 1 tlsmgr
rewrite unix - - n - - trivial-rewrite
bounce unix - - n - 0 bounce
defer unix - - n - 0 bounce
trace unix - - n - 0 bounce
flush unix n - n 1000? 0 flush
proxymap unix - - n - - proxymap
smtp unix - - n - - smtp
error unix - - n - - error
retry unix - - n - - error
virtual unix - n n - - virtual
anvil unix - - n - 1 anvil
scache unix - - n - 1 scache
postlog unix-dgram n - n - 1 postlogd
`
