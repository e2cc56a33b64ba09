package letter

import (
	"denrei/codecs/message"
	"denrei/routing"
)

// tag is what stands before the title, in mail and on paper alike.
func (d *draft) tag() (tag string) {
	switch p := d.Parcel; {
	case p.Kind == routing.Confirmation:
		return "【受付】"
	case p.Fact.Kind == routing.Escalated, p.Fact.Kind == routing.Unanswered:
		return "【経過】"
	case p.Kind == routing.Notice:
		return "【" + message.Response(p.Fact.Kind).Phrase().JA + "】"
	case p.Kind == routing.Rest:
		tag = "【追送】"
	case p.Reminder > 0:
		tag = "【督促】"
	case p.To != p.Addressee:
		tag = "【代行依頼】"
	}
	if d.Message.Priority == message.S {
		return "【至急】" + tag
	}
	return tag
}

// news says why the letter has come.
func (d *draft) news() []message.Phrase {
	p, from, kind := d.Parcel, d.name(d.Message.From), "連絡"
	if d.isRequest() {
		kind = "要請"
	}
	one := func(ja, en string) []message.Phrase { return []message.Phrase{{JA: ja, EN: en}} }
	switch {
	case p.Kind == routing.Confirmation:
		return one("受け付けました。"+d.names(d.Message.To)+"に届けます。まだ読まれてはいません。応答があればお知らせします。", "Received, and not read yet. We will tell you when someone responds.")
	case p.Fact.Kind == routing.Escalated:
		return one("期限までに応答がないため、"+d.name(p.Fact.Body)+"にも届けます。", "No response came in time, so it goes to the next office as well.")
	case p.Fact.Kind == routing.Unanswered:
		return one(d.name(p.Fact.Body)+"でも期限を過ぎました。これより上位はなく、督促を続けます。急ぐときは電話や無線でも連絡してください。",
			"It is overdue at the highest office. We keep reminding them; if it is urgent, also call.")
	case p.Kind == routing.Notice:
		response := message.Response(p.Fact.Kind)
		news := one(d.name(p.Fact.Body)+"から「"+response.Phrase().JA+"」の返信がありました。", "The message has been marked: "+response.Phrase().EN+".")
		if response == message.Acknowledged && d.isRequest() {
			return append(news, one("読まれましたが、引き受けるかどうかの回答はまだです。", "It has been read, but not yet answered.")...)
		} else if response == message.Declined && p.To == d.Message.From {
			return append(news, one("必要であれば、別の機関に改めて要請してください。", "If you still need it, ask another body.")...)
		}
		return news
	case p.Kind == routing.Rest:
		return one(from+"からの"+kind+"の全文です。先の連絡には、無線で送れない部分が欠けていました。", "This is the whole of a message that came in part.")
	case p.Reminder > 0:
		return one(from+"からの"+kind+"に、期限までに返信がありません。", "Reminder: this message is overdue.")
	case p.To != p.Addressee:
		return one(from+"から"+d.name(p.Addressee)+"あての"+kind+"です。期限までに応答がないため、貴機関で対応をお願いします。", "Escalated to you: the addressee has not responded in time.")
	}
	return one(from+"から"+kind+"が届いています。", "You have a message.")
}
