package kit

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/codecs/paper"
	"denrei/codecs/text"
	"denrei/routing"
)

func (f folder) owes(duty routing.Duty) bool {
	return len(duty.Forms) > 0 && (slices.Contains(duty.From, f.owner.Kind) || len(duty.From) == 0 && f.Region.IsFacility(f.owner))
}

func (f folder) duties() paper.Section {
	s := paper.Section{Heading: phrase{JA: "いつ何を送るか", EN: "What to send, and when"}}
	if call := f.Region.RollCall(); f.owes(call) {
		title, within := f.Region.Forms().Find(call.Forms[0]).Title, span(call.Within)
		s.Rows = append(s.Rows, row{Name: phrase{JA: "発災したらすぐ", EN: "At once"}, Value: phrase{
			JA: title.JA + "\n被害がなくても" + within.JA + "以内に。分かる項目だけで送ります。",
			EN: title.EN + ", within " + within.EN + ", even with no damage. Send what you know.",
		}})
	}
	for _, duty := range f.Region.Periodic() {
		if f.owes(duty) {
			every, at := span(duty.Every), time.Time{}.Add(duty.At).Format("15:04")
			s.Rows = append(s.Rows, row{
				Name:  phrase{JA: at + " から" + every.JA + "ごと", EN: "Every " + every.EN + " from " + at},
				Value: f.Region.Forms().Find(duty.Forms[0]).Title,
			})
		}
	}
	s.Rows = append(s.Rows, row{Name: phrase{JA: "支援が必要なとき", EN: "When you need help"}, Value: phrase{
		JA: "要請の様式。合う様式がなければ文章のままで届きます。", EN: "A request form. If none fits, plain words get through too.",
	}})
	return s
}

func span(d time.Duration) phrase {
	if d%time.Hour == 0 {
		return message.Phrasef("%s時間", "%s h", strconv.Itoa(int(d/time.Hour)))
	}
	return message.Phrasef("%s分", "%s min", strconv.Itoa(int((d+time.Minute-1)/time.Minute)))
}

func (f folder) writing() paper.Section {
	return paper.Section{
		Heading: phrase{JA: "メールの書き方", EN: "How to write a mail"},
		Rows: []row{
			{Name: phrase{JA: "本文", EN: "The text"}, Value: phrase{JA: "1行目に様式名、その下に「項目: 答え」を1行ずつ（下の例）。", EN: "The form's name, then one item a line, as below."}},
			{Name: phrase{JA: "分からない項目", EN: "What you do not know"}, Value: phrase{JA: "書かないか「不明」。0 とは書きません。", EN: "Leave it out, or write 不明. Never write 0 for it."}},
			{Name: phrase{JA: "命に関わるとき", EN: "If a life is at stake"}, Value: phrase{JA: "件名に「至急」。", EN: "Put 至急 in the subject."}},
			{Name: phrase{JA: "訓練のとき", EN: "In a drill"}, Value: phrase{JA: "件名に【訓練】。", EN: "Put 【訓練】 in the subject."}},
			{Name: phrase{JA: "間違えたとき", EN: "After a mistake"}, Value: phrase{JA: "受付のメールに返信し、1行目に「訂正」、その下に正しい項目。取り消すなら「取消」。", EN: "Reply to the receipt with 訂正 and the right items, or with 取消 to take it back."}},
		},
		Sample: f.sample(),
	}
}

// sample is the start of the first report that the owner would send, filled in.
func (f folder) sample() string {
	forms := f.Region.Forms()
	if len(forms) == 0 {
		return ""
	}
	first := &forms[0]
	if call := f.Region.RollCall(); len(call.Forms) > 0 {
		first = forms.Find(call.Forms[0])
	}
	const items = 4
	values := message.Fields{}
	for _, field := range first.Fields {
		switch {
		case len(values) == items:
		case field.Type == form.Flag:
			values[field.ID] = message.Flag(false)
		case field.Type == form.Count:
			values[field.ID] = message.Count(3)
		case field.Type == form.Choice:
			values[field.ID] = message.Text(field.Options[0].ID)
		}
	}
	title, rest, _ := strings.Cut(text.Write(first, values), "\n")
	return fmt.Sprintf("%s\n機関名: %s\n%s", title, f.owner.Name, rest)
}

func (f folder) answering() paper.Section {
	return paper.Section{
		Heading: phrase{JA: "返事のしかた：件名を変えずに返信し、1行目に", EN: "To answer, reply with"},
		Rows: []row{
			{Name: asIs("了解"), Value: phrase{JA: "読みました。要請には、このあと応諾か不可も返します。", EN: "I have read it. A request still needs its answer."}},
			{Name: asIs("応諾"), Value: phrase{JA: "引き受けます。一部だけなら「応諾 1: 3」（番号と数量）。", EN: "We accept. For a part, give the item's number and the quantity."}},
			{Name: asIs("不可"), Value: phrase{JA: "できません。要請は次の機関に回ります。", EN: "We cannot. The request goes on to the next body."}},
			{Name: asIs("済"), Value: phrase{JA: "対応が終わりました。", EN: "It is done."}},
		},
		Notes: []phrase{{
			JA: "FAX なら返信欄に印を付けて送り返します。口頭では整理番号を伝えます。",
			EN: "For a fax, tick its reply box and fax that page back. By voice, give its reference.",
		}},
	}
}

func (f folder) deadlines() paper.Section {
	s := paper.Section{Heading: phrase{JA: "返事の期限：過ぎると代行か上位の機関にも回ります", EN: "After these it escalates"}}
	for _, priority := range message.Priorities() {
		read, answer := span(f.Policy.AcknowledgeWithin[priority]), span(f.Policy.AnswerWithin[priority])
		answer = phrase{JA: answer.JA + "以内", EN: "within " + answer.EN}
		if days, byCalendar := f.Policy.AnswerBy[priority]; byCalendar {
			answer = endOfDay(days)
		}
		s.Rows = append(s.Rows, row{
			Name:  phrase{JA: string(priority) + " " + priority.Phrase().JA, EN: priority.Phrase().EN},
			Value: phrase{JA: "了解は" + read.JA + "以内、応諾・不可は" + answer.JA, EN: "Acknowledge within " + read.EN + ", and answer " + answer.EN},
		})
	}
	return s
}

func endOfDay(daysLater int) phrase {
	switch daysLater {
	case 0:
		return phrase{JA: "当日中", EN: "the same day"}
	case 1:
		return phrase{JA: "翌日中", EN: "by the next day"}
	}
	return message.Phrasef("%s日後まで", "within %s days", strconv.Itoa(daysLater))
}
