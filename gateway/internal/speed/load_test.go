//go:build interop

package speed

import (
	"bufio"
	"crypto/rand"
	"fmt"
	"mime"
	"net"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"denrei/gateway/internal/testbed"
)

const (
	hospitals   = 300
	connections = 20
)

// directory has 5 branches, 30 cities and 300 hospitals, all reached by mail.
func directory() string {
	rows := "id,name,kind,parent,email\nhq,県医療本部,headquarters,,\n"
	for i := range hospitals {
		rows += fmt.Sprintf("h%d,第%[1]d病院,relief-hospital,c%d,h%[1]d@hospital.example\n", i, i%30)
		if i < 30 {
			rows += fmt.Sprintf("c%d,第%[1]d市,municipality,b%d,c%[1]d@city.example\n", i, i%5)
		}
		if i < 5 {
			rows += fmt.Sprintf("b%d,第%[1]d支部,branch,hq,b%[1]d@branch.example\n", i)
		}
	}
	return rows
}

// settings lets no deadline pass, even on a site that is kept for months.
func settings(relay string) string {
	return fmt.Sprintf(`node: hq
limits: {per_sender: 0}
policy: {receipt_within: 8000h, acknowledge_within: {A: 8000h}, answer_within: {A: 8000h}}
channels: {mail: {type: email, address: gateway@hq.example, listen: "{smtp}", relay: "smtp://%s", timeout: 1h}}
`, relay)
}

// silentRelay never greets, so letters stay in the outbox as Postfix's mails stay in its queue.
func silentRelay(b *testing.B) string {
	listener, err := (&net.ListenConfig{}).Listen(b.Context(), "tcp", "127.0.0.1:0")
	testbed.Check(b, err)
	b.Cleanup(func() { _ = listener.Close() })
	return listener.Addr().String()
}

// reports makes whole form 1 reports, no two alike. Each has its number between two # in its writer's name.
func reports(count int) [][]byte {
	run, mails := rand.Text(), make([][]byte, count)
	either := func(n int) string { return []string{"有", "無"}[n%2] }
	for n := range mails {
		mails[n] = []byte(strings.ReplaceAll(fmt.Sprintf(`From: h%d@hospital.example
To: gateway@hq.example
Subject: %s
Date: %s
Message-ID: <%s.%d@hospital.example>
MIME-Version: 1.0
Content-Type: text/plain; charset=utf-8
Content-Transfer-Encoding: 8bit

共通様式1 発災直後情報
医療機関名: 第%[1]d病院
担当: 当直#%[5]d#
入院病棟の倒壊、または倒壊の恐れ: %[6]s
電気の通常の供給: %s
水の通常の供給: %s
医療ガスの不足: %s
医薬品・衛生資機材の不足: %s
多数患者の受診: %s
職員の不足: %s
実働病床数: %d
.
`, n%hospitals, mime.BEncoding.Encode("utf-8", "被害状況の報告"), time.Now().Format(time.RFC1123Z), run, n,
			either(1), either(n), either(n/2), either(n/4), either(n/8), either(n/16), either(n/32), n%500), "\n", "\r\n"))
	}
	return mails
}

// post sends mails over 20 connections, each command in turn, and returns how
// long that took. before is called as each is about to start.
func post(b *testing.B, address string, mails [][]byte, before func(n int)) time.Duration {
	var next atomic.Int64
	var senders errgroup.Group
	began := time.Now()
	for range connections {
		senders.Go(func() error {
			conn, err := (&net.Dialer{}).DialContext(b.Context(), "tcp", address)
			if err != nil {
				return err
			}
			defer func() { _ = conn.Close() }()
			c := client{conn: conn, replies: bufio.NewReader(conn), err: conn.SetDeadline(time.Now().Add(20 * time.Minute))}
			c.say(nil, "220")
			c.say([]byte("EHLO hospital.example\r\n"), "250")
			for n := int(next.Add(1)) - 1; n < len(mails) && c.err == nil; n = int(next.Add(1)) - 1 {
				before(n)
				c.say(fmt.Appendf(nil, "MAIL FROM:<h%d@hospital.example>\r\n", n%hospitals), "250")
				c.say([]byte("RCPT TO:<gateway@hq.example>\r\n"), "250")
				c.say([]byte("DATA\r\n"), "354")
				c.say(mails[n], "250")
			}
			return c.err
		})
	}
	testbed.Check(b, senders.Wait())
	return time.Since(began)
}

func atOnce(int) {}

// client is bare, since it shares the processors with what it measures.
type client struct {
	conn    net.Conn
	replies *bufio.Reader
	err     error
}

func (c *client) say(command []byte, code string) {
	if c.err == nil && command != nil {
		_, c.err = c.conn.Write(command)
	}
	for more := true; more && c.err == nil; {
		var reply string
		if reply, c.err = c.replies.ReadString('\n'); c.err == nil && !strings.HasPrefix(reply, code) {
			c.err = fmt.Errorf("want %s, got %s", code, reply)
		}
		more = strings.HasPrefix(reply, code+"-")
	}
}
