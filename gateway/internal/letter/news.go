package letter

import (
	"slices"
	"strings"

	"denrei/codecs/message"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// turn says why the letter's reader holds the message; it is zero for a first addressee.
func (d *draft) turn() routing.Fact { return d.Message.Case.Turn(d.Parcel.Addressee, d.Parcel.To) }

func (d *draft) isCopyOnly() bool {
	return d.Parcel.To != d.Parcel.Addressee && d.turn().Kind == "" && len(d.Message.Copies) > 0
}

// tag is what stands before the title, in mail and on paper alike.
func (d *draft) tag() (tag string) {
	switch p, m := d.Parcel, d.Message; {
	case p.Kind == routing.Confirmation:
		return "【受付】"
	case p.Kind == routing.Notice:
		return "【" + d.noticeTag() + "】"
	case p.Kind == routing.Rest:
		tag = "【追送】"
	case m.Call != nil && p.To != p.Addressee:
		tag = "【未報告】"
	case d.isCopyOnly():
		return "【写し】"
	case d.isReminder():
		tag = "【督促】"
	case d.turn().Kind != "":
		tag = map[routing.FactKind]string{routing.Escalated: "【代行依頼】", routing.Passed: "【回付】", routing.Asked: "【照会】"}[d.turn().Kind]
	case p.To != p.Addressee:
		tag = "【代行依頼】"
	}
	if d.Message.Corrects != (message.ID{}) {
		tag += "【訂正】"
	}
	if d.Message.Priority == message.S {
		return "【至急】" + tag
	}
	return tag
}

// isReminder leaves out a body that had a copy: when its turn comes, that is news to it.
func (d *draft) isReminder() bool {
	return d.Parcel.Reminder > 0 && (d.turn().Kind == "" || !slices.Contains(d.Message.Copies, d.Parcel.To))
}

func (d *draft) noticeTag() string {
	fact, request := d.Parcel.Fact, d.Site.Request(d.Message)
	switch accepted := fact.Kind == routing.FactKind(message.Accepted); {
	case !fact.IsResponse() || fact.Kind == routing.Supplied:
		return "経過"
	case d.Message.Call != nil && fact.Body == d.Parcel.Addressee:
		return "報告あり"
	case accepted && request != nil && request.Result == routing.Conflict:
		return "応諾の重複"
	case accepted && request != nil && request.Result != routing.Met:
		return "一部応諾"
	}
	return message.Response(fact.Kind).Phrase().JA
}

func said(ja, en string) []message.Phrase { return []message.Phrase{{JA: ja, EN: en}} }

// news says why the letter has come.
func (d *draft) news() []message.Phrase {
	p, m, from, kind := d.Parcel, d.Message, d.name(d.Message.From), "連絡"
	if d.isRequest() {
		kind = "要請"
	}
	turn := d.turn()
	switch {
	case p.Kind == routing.Confirmation:
		return said("受け付けました。"+d.names(m.To)+"に届けます。まだ読まれてはいません。応答があればお知らせします。", "Received, and not read yet. We will tell you when someone responds.")
	case p.Kind == routing.Notice:
		return append(d.factNews(), d.resultNews()...)
	case m.Call != nil:
		return d.callNews()
	case p.Kind == routing.Rest:
		return said(from+"からの"+kind+"の全文です。先の連絡には、無線で送れない部分が欠けていました。", "This is the whole of a message that came in part.")
	case d.isCopyOnly():
		return said(from+"から"+d.names(m.To)+"あての"+kind+"の写しです。返信は要りません。", "This is a copy for your information. It needs no reply.")
	case d.isReminder():
		return said(from+"からの"+kind+"に、まだ返信がありません。同じ整理番号で届いていれば同じ一件です。", "Reminder: this message has had no reply. If you have one with this reference, it is the same.")
	case turn.Kind == routing.Asked:
		return said(d.name(turn.By)+"からの照会です。"+from+"の要請を引き受けられるか、回答してください。", "You are being asked whether you can meet this request.")
	case turn.Kind == routing.Passed:
		return said(from+"からの"+kind+"が、"+d.name(turn.By)+"から回ってきました。", "It has been passed on to you.")
	case p.To != p.Addressee:
		return said(from+"から"+d.name(p.Addressee)+"あての"+kind+"です。期限までに応答がないため、貴機関で対応をお願いします。", "Escalated to you: the addressee has not responded in time.")
	case m.Incident != nil:
		return said(from+"から: "+d.Site.Title(m.Record), "The incident has been opened, closed or moved to another phase.")
	}
	return said(from+"から"+kind+"が届いています。", "You have a message.")
}

func (d *draft) callNews() []message.Phrase {
	m, facility := d.Message, d.name(d.Parcel.Addressee)
	switch {
	case d.Parcel.To != d.Parcel.Addressee:
		return said(facility+"から報告がありません。電話か訪問で状況を確認し、代行入力してください。", "This facility has not reported. Phone or visit it, and enter its report for it.")
	case m.Call.Duty != "":
		return said(clock(m.Call.PeriodEnd)+" 締めの定時報告が届いていません。", "Your periodic report is overdue.")
	case d.Parcel.Reminder > 0:
		return said("状況報告がまだ届いていません。被害がなくても報告してください。", "Your status report has not come. Report even if all is well.")
	case m.Incident != nil:
		return said("「"+oneLine(m.Incident.Name)+"」の対応中です。被害がなくても、分かる範囲ですぐに状況を報告してください。", "Report your status now, as far as you know it, even if all is well.")
	}
	return said("状況を報告してください。", "Report your status.")
}

func (d *draft) factNews() []message.Phrase {
	fact := d.Parcel.Fact
	body := d.name(fact.Body)
	switch fact.Kind {
	case routing.Escalated:
		return said("期限までに応答がないため、"+body+"にも届けます。", "No response came in time, so it goes to the next office as well.")
	case routing.Unanswered:
		return said(body+"でも期限を過ぎました。これより上位はなく、督促を続けます。急ぐときは電話や無線でも連絡してください。",
			"It is overdue at the highest office. We keep reminding them; if it is urgent, also call.")
	case routing.Delayed:
		return said(body+"が読み、調整しています。時間がかかっていますが、期限を過ぎれば上位に上げます。", "It has been read, and is taking time. At the deadline it goes higher.")
	case routing.Passed, routing.Asked:
		return said(d.name(fact.By)+"から"+body+"へ依頼しました。", "It has been handed on.")
	case routing.Unmet:
		return nil
	case routing.Supplied:
		return said(body+"の分は済みました。", "One body has delivered its share.")
	default:
	}
	response := message.Response(fact.Kind)
	if d.Message.Call != nil && fact.Body == d.Parcel.Addressee {
		return said(body+"の報告が届きました。確認は不要です。", "The facility has reported, so you need not check on it.")
	} else if response == message.Cancelled {
		return said(body+"がこの伝達を取り消しました。手配中のものは止めてください。", "The sender has cancelled it. Stop whatever has been arranged.")
	}
	news := said(body+"から「"+response.Phrase().JA+"」の返信がありました。", "The message has been marked: "+response.Phrase().EN+".")
	if listed := view.Listed(d.Site.Needs(d.Message.Record), fact.Shares); listed != "" {
		news = said(body+"が応諾しました: "+listed, "It has accepted this much.")
	}
	if response == message.Acknowledged && d.isRequest() && d.Message.Case.Awaits(fact.Body) {
		return append(news, said("読まれましたが、引き受けるかどうかの回答はまだです。", "It has been read, but not yet answered.")...)
	}
	return news
}

// resultNews says what an answer leaves of the request, as it stands now.
func (d *draft) resultNews() []message.Phrase {
	request, fact := d.Site.Request(d.Message), d.Parcel.Fact
	if request == nil || !fact.IsAnswer() && fact.Kind != routing.Unmet {
		return nil
	}
	var waiting []string
	for _, body := range request.Waiting {
		waiting = append(waiting, body.Name)
	}
	switch request.Result {
	case routing.Met:
		return said("これで要請のすべてが応諾されました。", "The whole request has now been accepted.")
	case routing.Conflict:
		return said("同じものが重複して応諾されています。どちらかが「不可」か正しい数量を返信してください。", "It has been accepted twice. One of them should reply 不可, or the right quantity.")
	case routing.Short:
		return said("残りを頼める先がなくなりました。電話などで相談し、別の手段を検討してください。", "Nobody is left to ask for the rest. Call, and look for another way.")
	case routing.Withdrawn:
		return said("この要請は取り消されています。", "The request has been cancelled.")
	default:
	}
	if len(waiting) == 0 {
		return nil
	}
	return said("残りは"+strings.Join(waiting, "、")+"に依頼中です。", "The rest is being asked for.")
}

// tally lists each need with who gives it and what is left; nothing while there is nothing to number or to add up.
func (d *draft) tally() (lines []string) {
	request := d.Site.Request(d.Message)
	if request == nil || len(request.Needs) == 1 && !request.Needs[0].Counted && request.Result == routing.Open {
		return nil
	}
	for _, need := range request.Needs {
		lines = append(lines, need.Shown)
	}
	for _, body := range request.Declined {
		lines = append(lines, "応じられない機関: "+body.Name)
	}
	return lines
}

// asked is what the reader of a copy is asked for, if that is less than the whole.
func (d *draft) asked() string { return view.Listed(d.Site.Needs(d.Message.Record), d.turn().Shares) }
