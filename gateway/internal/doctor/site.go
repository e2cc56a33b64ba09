package doctor

import (
	"context"
	"crypto/tls"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// Settings reports what gateway.Check has found.
func Settings(warnings []message.Phrase, err error) (findings []Finding) {
	if err != nil {
		return []Finding{{"settings", Failed, verbatim(err), phrase{JA: "示された箇所を直します", EN: "correct what it names"}}}
	}
	for _, warning := range warnings {
		findings = append(findings, Finding{Check: "settings", Verdict: Warning, Why: warning})
	}
	if findings == nil {
		return []Finding{ok("settings", phrase{JA: "設定に誤りはありません", EN: "the settings are valid"})}
	}
	return findings
}

func isFictional(address string) bool { return strings.HasSuffix(address, ".example") }

// Directory looks for example rows that were left in, which a roll call would chase for ever.
func Directory(directory *routing.Directory) Finding {
	var fictional []string
	for _, body := range directory.Bodies() {
		if slices.ContainsFunc(body.Email, isFictional) {
			fictional = append(fictional, body.ID)
		}
	}
	if n := len(fictional); n > 0 {
		const named = 10
		return Finding{
			"directory", Warning, message.Phrasef("%s 機関のアドレスが架空の例のままです（%s）", "%s bodies still have example addresses (%s)", strconv.Itoa(n), strings.Join(fictional[:min(n, named)], ", ")),
			phrase{JA: "名簿を実際の機関に書き換えます", EN: "put your own bodies in the directory"},
		}
	}
	return ok("directory", message.Phrasef("%s 機関", "%s bodies", strconv.Itoa(len(directory.Bodies()))))
}

// Daemon reports on the gateway itself. status is nil if it does not answer, and locked is whether it has the data folder.
func Daemon(ctx context.Context, site *config.Site, status *view.Status, locked bool) Finding {
	const check = "gateway"
	switch {
	case status != nil && status.StoreFailure != nil:
		return Finding{check, Failed, message.Phrasef("動作中ですが、保存できません: %s", "it is running, but cannot store%.0s", *status.StoreFailure), phrase{JA: "ディスクを空けるか、データベースを復旧します", EN: "make room on the disk, or bring the database back"}}
	case status != nil:
		return ok(check, phrase{JA: "動作中です", EN: "it is running"})
	case locked:
		return Finding{
			check, Failed, message.Phrasef("記録は使用中ですが、%s で応答がありません", "its data is in use, but it does not answer at %s", site.Listen),
			phrase{JA: "起動直後なら少し待ちます。http を変えた後なら再起動します", EN: "wait if it has just started; restart it if http has changed"},
		}
	}
	listener, err := (&net.ListenConfig{}).Listen(ctx, "tcp", site.Listen)
	if err == nil {
		err = listener.Close()
	}
	if err != nil {
		return Finding{
			check, Failed, message.Phrasef("%[1]s で画面を出せません", "the pages cannot be served at %[1]s (%[2]s)", site.Listen, err.Error()),
			phrase{JA: "そのポートを使っているプログラムを止めるか、http.listen を変えます", EN: "stop the program that has the port, or change http.listen"},
		}
	}
	return Finding{check, Warning, phrase{JA: "停止中です。報告を受け付けていません", EN: "it is not running, so it takes no reports"}, phrase{JA: "denrei serve かサービスで起動します", EN: "start it with denrei serve, or as a service"}}
}

// Pages checks how the pages are protected. secure is nil for plain HTTP.
func Pages(listen string, secure *tls.Config, now time.Time) Finding {
	const check, notice = "http", 30 * 24 * time.Hour
	if host, _, _ := net.SplitHostPort(listen); secure == nil && (host == "localhost" || net.ParseIP(host).IsLoopback()) {
		return ok(check, phrase{JA: "画面はこの端末からだけ開けます", EN: "only this machine can open the pages"})
	} else if secure == nil {
		return Finding{check, Warning, phrase{JA: "パスワードと患者の情報が、暗号化なしでネットワークを流れます", EN: "passwords and patients' details cross the network unencrypted"}, phrase{JA: "http.tls に証明書を指定します", EN: "give http.tls a certificate"}}
	}
	expiry := secure.Certificates[0].Leaf.NotAfter
	found := Finding{check, Warning, message.Phrasef("証明書の期限は %s です", "the certificate is good until %s", expiry.In(message.Japan).Format(time.DateOnly)), phrase{JA: "証明書を更新して再起動します", EN: "renew it, and restart"}}
	if expiry.Before(now) {
		found.Verdict = Failed
	} else if expiry.After(now.Add(notice)) {
		return ok(check, found.Why)
	}
	return found
}

// Accounts reports whether anyone can sign in.
func Accounts(count int, err error) Finding {
	const check = "store"
	switch {
	case err != nil:
		return Finding{check, Failed, verbatim(err), phrase{JA: "記録の置き場と、その権限を確認します", EN: "check where the records are kept, and who may open them"}}
	case count == 0:
		return Finding{check, Warning, phrase{JA: "アカウントがなく、誰もサインインできません", EN: "there is no account, so nobody can sign in"}, phrase{JA: "denrei account add 名前 --role administrator"}}
	}
	return ok(check, message.Phrasef("記録を開けます。アカウント %s 件", "it opens; accounts: %s", strconv.Itoa(count)))
}
