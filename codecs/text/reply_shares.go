package text

import (
	"slices"

	"denrei/codecs/form"
)

// answer is what a reply says of some needs.
type answer struct {
	names         [][]int // for each name, the needs that it fits
	amount, total *token
	verdict       tokenKind // yesToken, noToken, or fillerToken for none
	verdictFirst  bool      // 応諾: 酸素ボンベ
	rest          bool
}

func (a *answer) isBare() bool { return a.names == nil && a.amount == nil && a.total == nil && !a.rest }

// gather groups a reply's words into answers. A verdict goes with the names
// before it, unless the reply puts its verdicts first.
func gather(clauses []clause) (answers []answer, ok bool) {
	var open answer
	closeOpen := func() {
		if !open.isBare() || open.verdict != fillerToken {
			answers = append(answers, open)
		}
		open = answer{}
	}
	for _, c := range clauses {
		for i, t := range c.tokens {
			switch t.kind {
			case needToken:
				if open.verdictFirst && open.amount != nil && open.verdict == noToken {
					return nil, false
				}
				if open.names != nil && open.amount != nil || open.rest || open.verdict != fillerToken && !open.verdictFirst {
					closeOpen()
				}
				open.name(t.needs, i > 0 && c.tokens[i-1].kind == needToken)
			case restToken:
				closeOpen()
				open.rest = true
			case amountToken:
				if open.amount != nil {
					closeOpen()
				}
				open.amount = &t
			case totalToken:
				open.total = &t
			case yesToken, noToken:
				if open.verdictFirst && !open.isBare() && i == len(c.tokens)-1 && i > 0 {
					// 応諾 酸素ボンベ 毛布 不可: nothing says where the first verdict ends.
					if open.verdict != t.kind && len(open.names) != 1 {
						return nil, false
					}
					answers, open.verdict, open.verdictFirst = append(answers, answer{verdict: open.verdict}), fillerToken, false
				}
				if open.verdict != fillerToken && open.verdict != t.kind || i == 0 && open.amount != nil && (len(c.tokens) > 1 || t.kind == noToken) {
					closeOpen()
				}
				open.verdict, open.verdictFirst = t.kind, open.isBare()
			}
		}
		// A list of names runs on over its commas.
		if listing := open.names != nil && open.amount == nil && (open.verdict == fillerToken || open.verdictFirst); !listing && open.verdict != fillerToken {
			closeOpen()
		} else if open.names == nil && open.amount != nil {
			closeOpen()
		}
	}
	closeOpen()
	return answers, true
}

// name adds a name. One that follows another may narrow it, as in 酸素ボンベ 500L.
func (a *answer) name(fits []int, follows bool) {
	if last := len(a.names) - 1; follows && last >= 0 {
		both := slices.DeleteFunc(slices.Clone(fits), func(i int) bool { return !slices.Contains(a.names[last], i) })
		if len(both) > 0 {
			a.names[last] = both
			return
		}
	}
	a.names = append(a.names, fits)
}

// tally adds up the answers of one reply.
type tally struct {
	needs          []form.Need
	given, refused map[int]uint32
	others         tokenKind // what 残り said of the needs that were not named
	bareYes        bool
	bareNo         bool
}

// readShares returns how much of each need is accepted, leaving out those that get none.
func readShares(clauses []clause, needs []form.Need) (shares map[uint32]uint32, sure bool) {
	answers, ok := gather(clauses)
	t := tally{needs: needs, given: map[int]uint32{}, refused: map[int]uint32{}}
	if !ok || len(needs) == 0 || slices.ContainsFunc(answers, func(a answer) bool { return !t.add(a) }) || !t.addsUp() {
		return nil, false
	}
	said := statement{clauses: clauses}
	offered := false
	for _, amount := range t.given {
		offered = offered || amount > 0
	}
	// 応諾。毛布は不可 accepts the others; 毛布は不可 alone says nothing of them.
	othersAccepted := t.others == yesToken || t.bareYes && !offered && t.others != noToken && !said.has(partToken)
	shares = map[uint32]uint32{}
	for i, need := range needs {
		amount, named := t.given[i]
		switch {
		case amount > 0:
			shares[need.Key] = amount
		case named:
		case othersAccepted && len(t.given) > 0:
			shares[need.Key] = All
		case t.others == noToken && len(t.given) > 0:
		case !offered && (!t.bareNo || len(t.given) == 0), t.bareYes && said.has(butToken):
			return nil, false
		}
	}
	return shares, len(shares) > 0 || !said.has(yesToken) && !said.has(partToken) || !t.bareYes && len(t.refused) == 0
}

func (t *tally) add(a answer) (sure bool) {
	switch {
	case a.isBare():
		t.bareYes, t.bareNo = t.bareYes || a.verdict == yesToken, t.bareNo || a.verdict == noToken
		return !t.bareYes || !t.bareNo
	case a.rest && a.names == nil && a.amount == nil:
		t.others = a.verdict
		return true
	case a.amount == nil && (a.total != nil || a.verdict == fillerToken && (!t.bareYes || t.bareNo)):
		return false
	case a.rest && a.verdict != noToken, a.amount != nil && len(a.names) > 1:
		return false
	case a.verdict == fillerToken && t.bareNo:
		return false // 不可 and then 毛布 200枚 may list what is refused
	case a.names == nil && t.isEveryone(a):
		for i := range t.needs {
			a.names = append(a.names, []int{i})
		}
		a.amount = nil
	case a.names == nil:
		a.names = [][]int{t.fitting(a.amount.unit)}
	}
	for _, fits := range a.names {
		if len(fits) != 1 || !t.addOne(fits[0], a) {
			return false
		}
	}
	return true
}

// isEveryone reports whether a count of people is that of all the patients.
func (t *tally) isEveryone(a answer) bool {
	return a.amount.unit != "" && sameUnit(a.amount.unit, "人") && int(a.amount.amount) == len(t.needs) && a.total == nil &&
		!slices.ContainsFunc(t.needs, func(n form.Need) bool { return n.Counted || n.Key == 0 })
}

func (t *tally) fitting(unit string) (fits []int) {
	for i, need := range t.needs {
		if unitFits(unit, need) {
			fits = append(fits, i)
		}
	}
	return fits
}

// unitFits allows a plain counter for a need that gave no unit, but not a box of them.
func unitFits(unit string, need form.Need) bool {
	if !need.Counted {
		return need.Key != 0 && unit != "" && sameUnit(unit, "人")
	}
	return sameUnit(unit, need.Unit) || need.Unit == "" && slices.Contains([]string{"本", "枚", "個", "台", "つ", "着"}, unit)
}

func (t *tally) addOne(i int, a answer) (sure bool) {
	need, amount := t.needs[i], All
	if a.total != nil && (a.total.amount != need.Amount || !unitFits(a.total.unit, need)) {
		return false
	}
	if a.amount != nil {
		if amount = a.amount.amount; amount > need.Amount || !unitFits(a.amount.unit, need) {
			return false
		}
	}
	switch {
	case a.verdict != noToken:
	case amount < need.Amount:
		t.refused[i] = amount
		return true
	default:
		amount = 0
	}
	earlier, repeated := t.given[i]
	t.given[i] = amount
	return !repeated || earlier == amount && a.amount == nil
}

// addsUp reports whether each refused quantity is just what the accepted one leaves.
func (t *tally) addsUp() bool {
	for i, refused := range t.refused {
		if t.given[i] != t.needs[i].Amount-refused {
			return false
		}
	}
	return true
}
