package email_test

import (
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/textproto"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"denrei/channels/channeltest"
	"denrei/channels/email"
)

// dialogue is a client that has said STARTTLS and named its recipient.
func dialogue(t *testing.T, address string, trust *tls.Config) (conn net.Conn, say func(text string, want int)) {
	conn, err := (&net.Dialer{}).DialContext(t.Context(), "tcp", address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(time.Minute))
	replies := textproto.NewConn(conn)
	say = func(text string, want int) {
		t.Helper()
		_, _ = io.WriteString(conn, text) // the read fails too
		if _, _, err := replies.ReadResponse(want); err != nil {
			t.Fatalf("%.20q: %v", text, err)
		}
	}
	say("", 220)
	say("EHLO a\r\n", 250)
	say("STARTTLS\r\n", 220)
	trust.ServerName = "127.0.0.1"
	conn = tls.Client(conn, trust)
	replies = textproto.NewConn(conn)
	for _, command := range []string{"EHLO a", "MAIL FROM:<a@minato.example>", "RCPT TO:<" + own + ">"} {
		say(command+"\r\n", 250)
	}
	return conn, say
}

func TestALargeMailIsTakenInChunksButALargeCommandIsNot(t *testing.T) {
	server, client := channeltest.TLS()
	spool := filepath.Join(t.TempDir(), "spool")
	address, host := listen(t, email.Options{}, email.Listener{TLS: server, Spool: spool})
	line := strings.Repeat("0123456789", 100_000)
	_, say := dialogue(t, address, client)
	say(fmt.Sprintf("BDAT %d\r\n%s", len(line), line), 250)
	say(fmt.Sprintf("BDAT %d LAST\r\n%s", len(line), line), 250)
	if got := host.Received(); len(got) != 1 || string(got[0].Data) != line+line {
		t.Error("the mail did not come whole")
	}
	if left, err := os.ReadDir(spool); err != nil || len(left) > 0 {
		t.Errorf("the spool holds %v: %v", left, err)
	}

	conn, say := dialogue(t, address, client)
	say("BDAT 1\r\na", 250)
	_, _ = io.WriteString(conn, "NOOP "+line+"\r\n") // it is cut off
	if reply, err := io.ReadAll(conn); len(reply) > 0 || os.IsTimeout(err) {
		t.Errorf("a command of a megabyte drew %q, %v", reply, err)
	}
}

func TestWithNoRoomOnDiskOnlyLargeMailIsDeferred(t *testing.T) {
	spool := filepath.Join(t.TempDir(), "spool")
	address, _ := listen(t, email.Options{}, email.Listener{Spool: spool})
	if err := os.WriteFile(spool, nil, 0o600); err != nil { // no folder can be made there
		t.Fatal(err)
	}
	for size, want := range map[int]int{100 << 10: 250, 5 << 20: 452} {
		if got := post(t, address, nil, "a@minato.example", own, strings.Repeat("a", size)); got != want {
			t.Errorf("%d bytes drew %d, want %d", size, got, want)
		}
	}
}
