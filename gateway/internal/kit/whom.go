package kit

import (
	"slices"
	"strconv"
	"strings"

	"denrei/codecs/message"
	"denrei/codecs/paper"
	"denrei/codecs/sbd"
	"denrei/routing"
)

// means lists the ways to the gateway, the easiest first.
func (f folder) means() paper.Section {
	s := paper.Section{Heading: phrase{JA: "送り方：上から順に、使えるもので", EN: "How to send: the first that works"}}
	add := func(name, value phrase) {
		number := strconv.Itoa(len(s.Rows)+1) + ". "
		s.Rows = append(s.Rows, row{Name: phrase{JA: number + name.JA, EN: name.EN}, Value: value})
	}
	if f.owner == f.Node {
		add(phrase{JA: "伝令の画面", EN: "Denrei's pages"}, phrase{JA: "サインインして入力します。使える回線は伝令が選びます。", EN: "Sign in and write. Denrei picks a channel that works."})
	}
	if len(f.entrances.Mail) > 0 {
		add(phrase{JA: "メール", EN: "Mail"}, f.mail())
	}
	if number := f.FaxNumber(); number != "" && f.owner != f.Node {
		add(phrase{JA: "FAX", EN: "Fax"}, message.Phrasef("%s\nこのファイルの用紙に黒のペンで記入します。", "Fill in a sheet from this folder with a black pen.%.0s", number))
	}
	if f.entrances.Typed && len(f.owner.Radio) > 0 && f.owner != f.Node {
		add(phrase{JA: "無線端末", EN: "Radio terminal"}, message.Phrasef("1行目に「DE %s」、次に本文、最後の行に「以上」と打ちます。", "Type DE %s, then the text, and end with a line NNNN.", f.owner.Radio[0]))
	}
	if f.entrances.Messenger && slices.ContainsFunc(f.owner.Satellite, sbd.IsIMEI) && f.owner != f.Node {
		add(phrase{JA: "衛星メッセージ端末", EN: "Satellite messenger"}, phrase{JA: "本文を短く打って送ります。", EN: "Type a short text and send it."})
	}
	add(phrase{JA: "電話・無線で口頭", EN: "By voice"}, phrase{JA: "記入した用紙を宛先に読み上げ、相手の名前と時刻を控えます。", EN: "Read the sheet to its addressee; note who took it, and when."})
	add(phrase{JA: "人が届ける", EN: "By runner"}, phrase{JA: "記入した用紙を宛先へ持って行きます。", EN: "Carry the sheet to its addressee."})
	s.Notes = []phrase{{
		JA: "【受付】は、人が読んだ印ではありません。受付も返事もなければ、次の方法で。",
		EN: "A receipt does not mean that anyone has read it. If nothing comes back, try the next way.",
	}}
	return s
}

func (f folder) mail() phrase {
	to := strings.Join(f.entrances.Mail, "\n")
	known := slices.DeleteFunc(slices.Clone(f.owner.Email), func(address string) bool { return slices.Contains(f.entrances.Mail, address) })
	if len(known) == 0 {
		return message.Phrasef("%s\n差出人が未登録のため、担当者の確認を待ってから届きます。", "You have no registered address, so an operator must pass it on.%.0s", to)
	}
	return message.Phrasef("%s\n登録済みの差出人から: %s", "Send from a registered address.%.0s%.0s", to, strings.Join(known, "、"))
}

// addressees groups the forms by who gets them, and lists whom the owner may have
// to call: its usual addressee with those who take over from it, and the others.
func (f folder) addressees() (s paper.Section, line, others []string) {
	var bodies []string
	s.Heading = phrase{JA: "宛先：様式ごとに自動で届きます", EN: "Who gets what; you need not choose"}
	hasUsual := false // the first row is then whoever gets all the rest
	add := func(title string, matter routing.Matter) {
		plan := f.Region.Plan(f.Directory, f.owner, matter)
		to := slices.DeleteFunc(slices.Clone(plan.To), func(id string) bool { return id == f.owner.ID })
		if len(to) == 0 || plan.Group {
			return
		}
		bodies = append(bodies, to...)
		for i, id := range to {
			to[i] = f.name(id)
		}
		name := asIs(to...)
		if i := slices.IndexFunc(s.Rows, func(r row) bool { return r.Name == name }); i >= 0 {
			if i > 0 || !hasUsual {
				s.Rows[i].Value.JA += "\n" + title
			}
		} else {
			s.Rows = append(s.Rows, row{Name: name, Value: asIs(title)})
		}
	}
	add("すべての様式と連絡", routing.Matter{})
	hasUsual = len(s.Rows) > 0
	for _, form := range f.Region.Forms() {
		add(form.Title.JA, routing.Matter{Form: form.ID})
	}
	if hasUsual && len(s.Rows) > 1 {
		s.Rows[0].Value = phrase{JA: "下にない様式と連絡のすべて", EN: "Whatever is not listed below"}
	}
	if len(bodies) > 0 {
		line = []string{bodies[0]}
		if standin := f.Directory.Body(bodies[0]).Standin; standin != "" {
			line = append(line, standin)
		}
		line = append(line, f.Directory.Above(bodies[0])...)
	}
	return s, line, slices.DeleteFunc(append(bodies, f.Node.ID), func(id string) bool { return slices.Contains(line, id) })
}

func (f folder) contacts(heading phrase, ids []string) paper.Section {
	s := paper.Section{Heading: heading}
	for i, id := range ids {
		body := f.Directory.Body(id)
		if body == f.owner || slices.Contains(ids[:i], id) {
			continue
		}
		people := body.Email
		if body.HasGateway() && len(people) > 1 { // the first is the gateway's
			people = people[1:]
		}
		lines := slices.Concat(labelled("メール", people), labelled("衛星電話", slices.DeleteFunc(slices.Clone(body.Satellite), sbd.IsIMEI)))
		if short := slices.Concat(labelled("FAX", body.Fax), labelled("無線", body.Radio)); len(short) > 0 {
			lines = append(lines, strings.Join(short, "　　"))
		}
		// The directory has no telephone numbers and no names of people.
		s.Rows = append(s.Rows, row{Name: asIs(body.Name), Value: asIs(append(lines, "電話＿＿＿＿＿＿＿＿＿＿＿＿　担当＿＿＿＿＿＿＿＿＿＿")...)})
	}
	return s
}

func labelled(label string, addresses []string) []string {
	if len(addresses) == 0 {
		return nil
	}
	return []string{label + " " + strings.Join(addresses, ", ")}
}
