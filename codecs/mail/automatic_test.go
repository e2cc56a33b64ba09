package mail_test

import (
	"testing"

	"denrei/codecs/mail"
	"denrei/codecs/message"
)

const (
	person = "From: jimu@minato.example\nSubject: "
	ours   = "【至急】物資等支援要請 みなと病院 [整理番号 7K3M-9QXD-2B4F]"
	report = "\n電気: 無\n重症患者 3名の搬送を要請します"
)

func TestPeopleAreNotTakenForMachines(t *testing.T) {
	for _, c := range [][2]string{
		{"From: a@b.example\nAuto-Submitted: no", "了解"},
		{person + "防災無線が配信不能", "> このメールは自動返信です"},
		{person + "院長不在", "院長は不在です。戻り次第ご連絡します。"},
		{person + "不在のお知らせ", "院長が出張中のため、副院長が代わります。お急ぎの件は内線へ。"},
		{person + "【不在通知】", "不在にしております。" + report},
		{person + "自動応答装置が故障", "電話がつながりません"},
		{person + "自動返信できません", "手で返します"},
		{person + "エラー", "EMISがエラーで入力できません"},
		{person + "メール送信エラーについて", "支部あてのメールが送信できませんでした。届いていますか。"},
		{person + "送信エラー通知", "550 User unknown と出たので再送します" + report},
		{person + "配信不能: 再送", report},
		{person + "Undeliverable supplies", "The road is closed."},
		{person + "開封確認のお願い", "読んだらご連絡ください"},
		{person + "既読: " + ours, "了解しました"},
		{person + "Re: " + ours, "了解しました。このメールは自動返信ではありません。"},
		{person + "Re: " + ours, "了解しました。出張中のため戻り次第対応します。"},
		{person + "Re: " + ours, "担当が不在にしております。戻り次第ご連絡します。"},
		{person + "Re: " + ours, "メールを受け付けました。これから手配します。"},
		{person + "Re: " + ours, "明日まで不在です。毛布は20枚で足ります。"},
		{person + "不在のお知らせ\n" + mixed, parts("\n明日まで不在にしております。", filePart("a.xlsx", "application/zip", []byte("x")))},
		{person + "Re: 自動応答: 連絡", "お戻りになったら電話をください"},
		{person + "Fwd: Undeliverable: x", "このメールは自動返信です"},
		{person + "Fwd: 届きません\n" + mixed, parts("\n確認してください", "Content-Type: message/delivery-status\n\nAction: failed")},
		{"From: postmaster@minato.example\nSubject: 報告", report},
		{"From: postmaster@minato.example\nSubject: Re: " + ours, "了解"},
		{"From: システム管理者 <jimu@minato.example>\nSubject: 連絡", "サーバーが止まりました"},
	} {
		if got := read(c[0], c[1]); got.Automatic != "" || got.Unattended {
			t.Errorf("%q: %q %v", c, got.Automatic, got.Unattended)
		}
	}
}

func TestAMachinesReportIsStillAReport(t *testing.T) {
	for _, c := range [][2]string{
		{"Auto-Submitted: auto-generated", report},
		{"Precedence: bulk", ""},
		{"Return-Path: <>\nSubject: 保冷庫エラー通知", "温度が上がっています"},
		{"From: no-reply@minato.example", "FAXは宛先に送信できませんでした" + report},
		{person + "【自動送信】報告", "このメールはシステムから自動送信されています。" + report},
		{person + "自動応答: " + ours, "確認しました" + report},
	} {
		if got := read(c[0], c[1]); got.Automatic != "" || !got.Unattended {
			t.Errorf("%q: %q %v", c, got.Automatic, got.Unattended)
		}
	}
}

func TestAutomaticRepliesAndReceipts(t *testing.T) {
	for wanted, mails := range map[message.Automatic][][2]string{
		message.AutoReply: {
			{"Auto-Submitted: auto-replied (vacation)", "了解"},
			{"X-Apple-Action: VACATION", "x"},
			{person + "自動応答: " + ours, "了解"},
			{person + "Automatic reply: " + ours, "確認しました"},
			{person + "［自動返信］ありがとうございます", "件名: " + ours},
			{person + ours + " (Out of Office)", "x"},
			{person + "不在通知: " + ours, "25日に戻ります"},
			{person + "不在のお知らせ", "12月25日まで不在にしております。"},
			{person + "Re: " + ours, "ただいま出張中のため、メールを確認できません。"},
			{person + "Re: " + ours, "12月28日まで休暇をいただいております。\nお急ぎの場合は代表までお電話ください。"},
			{person + "Re: " + ours, "※本メールはシステムによる自動返信です。\n内容を確認しました。"},
			{person + "Re: " + ours, "12月25日まで不在にしております。\nみなと救護病院 地域支援室 山田"},
			{person + "Re: " + ours, "I am out of the office and will reply on Monday."},
			{person + "[#4711] " + ours, "お問い合わせを受け付けました。"},
			{person + "Re: " + ours, "Your request (4711) has been received."},
			{person + "ありがとうございます", "メールを受信いたしました。このメールは送信専用です。"},
		},
		message.Receipt: {
			{"Content-Type: multipart/report; report-type=disposition-notification", ""},
			{mixed, parts("Content-Type: message/disposition-notification\n\nDisposition: x")},
			{person + "開封済み: " + ours, "メッセージ\n件名: " + ours + "\nは 9:40 に開封されました。"},
			{person + "Not read: " + ours, ""},
			{person + "Re: " + ours, "このメッセージは受信者の画面に表示されました。"},
			{"From: postmaster@b.example\nSubject: 配信済み: " + ours, "メッセージは次の受信者に配信されました"},
			{dsn, status("delivered")},
		},
	} {
		for _, c := range mails {
			if got := read(c[0], c[1]); got.Automatic != wanted || !got.Unattended || got.Failure != nil {
				t.Errorf("%q: %q", c, got.Automatic)
			}
		}
	}
}

const dsn = "Content-Type: multipart/report; report-type=delivery-status; boundary=b"

func status(action string) string {
	return parts("Content-Type: message/delivery-status\n\nAction: " + action + "\nStatus: 4.4.1")
}

func TestBounces(t *testing.T) {
	const returned = "\n\nReceived: by pref.example\nSubject: " + ours + "\n" + report
	forGood := mail.Failure{ForGood: true}
	for _, c := range []struct {
		headers, body string
		failure       *mail.Failure // nil for a delay
	}{
		{dsn, status("FAILED"), &mail.Failure{Status: "4.4.1"}},
		{dsn, status("delayed"), nil},
		{"Subject: 配信不能: " + ours, "次の受信者またはグループへの配信に失敗しました", &forGood},
		{"From: MAILER-DAEMON@b.example\nSubject: failure notice", "<a@b.example>:\nno mailbox (#5.1.1)" + returned, &mail.Failure{Status: "5.1.1", ForGood: true}},
		{"From: MAILER-DAEMON@b.example", "452 4.2.2 over quota at 5.1.1.9", &mail.Failure{Status: "4.2.2"}},
		{"From: MAILER-DAEMON@b.example\nSubject: Undeliverable: delay", "", &forGood},
		{"From: MAILER-DAEMON@b.example\nSubject: Warning: message delayed", "", nil},
		{"From: MAILER-DAEMON@b.example\nSubject: notice", "Delivery attempts will continue." + returned, nil},
		{"From: Postmaster@keitai.example\nSubject: Re: " + ours, jis("次のあて先へのメッセージはエラーのため送信できませんでした。" + returned), &forGood},
		{"From: no-reply@keitai.example\nSubject: メールエラー通知", "受信者のメールボックスが一杯です" + returned, &forGood},
		{"From: system@b.example\nSubject: メール送信エラー", "宛先が見つかりません。\n<a@b.example>" + returned, &forGood},
		{"From: <>\nSubject: x", "User unknown" + returned, &forGood},
		{"Return-Path: <>\nFrom: a@b.example", "x" + returned, &forGood},
	} {
		got := read(c.headers, c.body)
		if got.Automatic != message.Bounce || !got.Unattended || (got.Failure == nil) != (c.failure == nil) || c.failure != nil && *got.Failure != *c.failure {
			t.Errorf("%q: %q %+v", c.headers, got.Automatic, got.Failure)
		}
	}
}
