package view

import (
	"fmt"
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// Request is a request's one answer, gathered from every tier.
type Request struct {
	Result routing.Result `json:"result"`
	Needs  []Need         `json:"needs"`
	// Waiting is who is being asked now.
	Waiting  []Named `json:"waiting"`
	Declined []Named `json:"declined"`
}

// Named is a body with its name.
type Named struct {
	Body string `json:"body"`
	Name string `json:"name"`
}

// Need is one item, patient or kind of staff.
type Need struct {
	Item int    `json:"item"` // from 1, as an answer names it
	Name string `json:"name"`
	// Quantity is 1, and Counted false, for what is met whole or not at all.
	Quantity uint32  `json:"quantity"`
	Counted  bool    `json:"counted"`
	Unit     string  `json:"unit"`
	Left     uint32  `json:"left"`
	Shares   []Share `json:"shares"`
	Shown    string  `json:"shown"` // all of that in a line
}

// Share is what one body has accepted of a need.
type Share struct {
	Named
	Quantity uint32 `json:"quantity"`
}

// Needs lists what a message asks for.
func (s Site) Needs(r *store.Record) []form.Need { return s.Forms.Find(r.Form).Needs(r.Fields) }

func (s Site) named(bodies ...string) []Named {
	named := []Named{}
	for _, body := range bodies {
		named = append(named, Named{body, s.Directory.NameOf(body)})
	}
	return named
}

// Request is nil unless the message is a request that has been routed.
func (s Site) Request(t store.Tracked) *Request {
	standing := t.Case.Standing()
	if standing == nil {
		return nil
	}
	shown := &Request{Result: standing.Result, Needs: []Need{}, Waiting: s.named(standing.Waiting...), Declined: []Named{}}
	needs := s.Needs(t.Record)
	for i, need := range needs {
		shown.Needs = append(shown.Needs, Need{i + 1, need.Name, need.Amount, need.Counted, need.Unit, standing.Left[need.Key], []Share{}, ""})
	}
	for _, answer := range standing.Answers {
		who, given := s.named(answer.Body)[0], answer.Shares.Amounts()
		if len(given) == 0 {
			shown.Declined = append(shown.Declined, who)
		}
		for i, need := range needs {
			if given[need.Key] > 0 {
				shown.Needs[i].Shares = append(shown.Needs[i].Shares, Share{who, given[need.Key]})
			}
		}
	}
	for i := range shown.Needs {
		shown.Needs[i].Shown = shown.Needs[i].words()
	}
	return shown
}

// Amount is so many of the need in words; nothing for one that is not counted.
func (n Need) Amount(quantity uint32) string {
	if !n.Counted {
		return ""
	}
	return fmt.Sprint(quantity, n.Unit)
}

func (n Need) words() string {
	var parts []string
	for _, share := range n.Shares {
		parts = append(parts, strings.TrimSpace(share.Name+" "+n.Amount(share.Quantity)))
	}
	switch {
	case n.Left > 0 && n.Counted:
		parts = append(parts, "残り "+n.Amount(n.Left))
	case n.Left > 0:
		parts = append(parts, "未定")
	}
	return strings.Join(strings.Fields(fmt.Sprintf("%d. %s %s → %s", n.Item, n.Name, n.Amount(n.Quantity), strings.Join(parts, "、"))), " ")
}

// Listed puts some of a request into words: 酸素ボンベ 3本、毛布 20. It is empty for the whole.
func Listed(needs []form.Need, shares routing.Shares) string {
	var parts []string
	amounts := shares.Amounts()
	for _, need := range needs {
		if amounts[need.Key] > 0 {
			parts = append(parts, strings.Join(strings.Fields(need.Name+" "+Need{Counted: need.Counted, Unit: need.Unit}.Amount(amounts[need.Key])), " "))
		}
	}
	return strings.Join(parts, "、")
}

// FactWords says what happened, and of an answer or a turn how much it was for.
func (s Site) FactWords(fact routing.Fact, needs []form.Need) message.Phrase {
	name, by := s.Directory.NameOf(fact.Body), s.Directory.NameOf(fact.By)
	var phrase message.Phrase
	switch fact.Kind {
	case routing.Taken:
		phrase = message.Phrasef("別のゲートウェイが%[1]sへ送った", "another gateway has sent it to %[2]s", name, fact.Body)
	case routing.Escalated:
		phrase = message.Phrasef("応答がないため%[1]sへ上げた", "escalated to %[2]s", name, fact.Body)
	case routing.Passed:
		phrase = message.Phrasef("%[1]sから%[2]sへ回した", "%[3]s passed it to %[4]s", by, name, fact.By, fact.Body)
	case routing.Asked:
		phrase = message.Phrasef("%[1]sから%[2]sへ照会した", "%[3]s asked %[4]s", by, name, fact.By, fact.Body)
	case routing.Unmet:
		phrase = message.Phrase{JA: "残りを頼める先がなくなった", EN: "nobody is left to ask for the rest"}
	case routing.Supplied:
		phrase = message.Phrasef("%[1]sの分が「済」", "%[2]s: its own share is done", name, fact.Body)
	default:
		response := message.Response(fact.Kind).Phrase()
		phrase = message.Phrase{JA: name + "が「" + response.JA + "」", EN: fact.Body + ": " + response.EN}
	}
	if listed := Listed(needs, fact.Shares); listed != "" {
		phrase.JA, phrase.EN = phrase.JA+": "+listed, phrase.EN+", in part"
	}
	if fact.Person != "" {
		phrase.JA, phrase.EN = phrase.JA+"（"+fact.Person+"）", phrase.EN+" ("+fact.Person+")"
	}
	if fact.Note != "" {
		phrase.JA += "\n" + fact.Note
	}
	return phrase
}
