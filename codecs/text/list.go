package text

import (
	"slices"
	"strings"

	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

// A list is a table's rows written with no header: 毛布 200枚, or 54歳 男 赤 骨盤骨折.

const counter = `[人名食日回]分|[本枚個箱袋台錠瓶缶組式巻包食着足束丁基双つ管筒]|単位|[\p{Katakana}ー]{2,8}|(?i:kl|l|kg|t|a|v)`

var (
	goods       = pattern.Of(`^(.+?)(?:[ \t:を×✕*…]|\.{2,}|・{2,}| x|が)*?(` + numeral + `) *(` + counter + `)?(?: *\(([^()]*)\))?$`)
	goodsEnd    = pattern.Of(`[、 ]*(?:` + pleaseSend + `|です|大?至急)?[。!]*$`)
	goodsLead   = pattern.Of(`^(?:大?至急|また|あと|あわせて|併せて|それと)[、 ]*`)
	nextGoods   = pattern.Of(`([\d十百千](?:` + counter + `)\)?)(?:[、,] *|と|及び|および)`)
	nameAndSpec = pattern.Of(`^(.+?)(?: *\(([^()]+)\)|[ \t,]+(\d.*|[SML]{1,2}(?:サイズ)?|\S+用)|(\d[\d.]*(?i:l|ml|mg|g|%|cm|mm)))$`)
	// Particles make it a sentence, and these words a count of something else.
	notGoods = pattern.Of(`\p{Han}[はがもでにへ]|\p{Katakana}[はがもでにへ]|^(?:約|あと|計|合計|内線|第)|[約~-]$|(?:ため|ので|から|まで|です|ます)|[、。?]|\d[,.]$|[年月時者数人]$|(?i:tel|fax|phs|no\.?$)`)
	bareName = pattern.Of(`^[\p{Han}\p{Katakana}ー][\p{Han}\p{Katakana}\p{Hiragana}ー]{0,11}$`)
	inBulk   = pattern.Of(`油|水|ガソリン|燃料|米`)
)

// readList reads a line as rows of the form's table, if that is what it is.
func (s *sheet) readList(line string) bool {
	table := s.layout.table
	if table == nil || !s.named || len(line) > 2000 {
		return false
	}
	if found, labelled := s.startAt(line, true); labelled {
		value, kind := cutSeparator(line[found.to:])
		isTag := found.meanings[0].column && kind != explicit && startsWithDigit(value) && !strings.Contains(value, ":")
		if !isTag && (kind >= spaced || kind == particle || value == "") {
			return false
		}
	}
	if isPleasantry(line) || contactLine.MatchString(line) || stamp.MatchString(line) {
		return false
	}
	if at := slices.IndexFunc(table.cells, func(c *slot) bool { return c.Need && c.isCount() }); at >= 0 {
		if words := line[bulletLength(line):]; s.listing && bareName.MatchString(words) && !isSentence.MatchString(words) && !strings.Contains(words, "至急") && !facility.in(words) && !isSignature(words) {
			s.unreadableGoods(words)
			return true
		}
		return strings.ContainsAny(line, "0123456789十百千"+kanjiDigits) && s.readGoods(line, table.cells[at])
	}
	return s.readPerson(line)
}

func (s *sheet) readGoods(line string, quantity *slot) (isList bool) {
	for sentence := range strings.SplitAfterSeq(line, "。") {
		sentence = strings.TrimSpace(sentence)
		words := goodsLead.ReplaceAllString(goodsEnd.ReplaceAllString(sentence[bulletLength(sentence):], ""), "")
		var rows message.Rows
		entries := strings.Split(nextGoods.ReplaceAllString(words, "$1\n"), "\n")
		for _, entry := range entries {
			if row := s.goodsRow(strings.TrimSpace(entry), quantity, bulletLength(line) > 0 || len(s.rows) > 0); row != nil {
				rows = append(rows, row)
			}
		}
		switch {
		case len(rows) == len(entries) && !unasked.in(goodsEnd.FindString(sentence)) && s.occasion == "" && !strings.ContainsAny(sentence[:bulletLength(sentence)], emptyBoxes):
			s.closeRow()
			for _, row := range rows {
				s.addRow(row, sentence)
				sentence = ""
			}
			s.items, isList = s.items+len(rows), true
		case anyAmount.MatchString(sentence) && (len(rows) > 0 || wanted.in(sentence) || !isSentence.MatchString(sentence) && !possessed.in(sentence) && !listedLast.MatchString(sentence)),
			len(entries) == 1 && bulletLength(sentence) > 0 && !isSentence.MatchString(sentence) && len(s.rows) > 0:
			s.unreadableGoods(sentence)
		case sentence != "" && isList:
			s.Unread = true
		}
	}
	if isList && strings.Contains(line, "。") { // its other sentences may hold items
		for sentence := range strings.SplitAfterSeq(line, "。") {
			if items, _ := s.parse(sentence, nil); len(items) > 0 && items[0].slot != nil {
				s.settle(items)
			}
		}
	}
	return isList
}

func (s *sheet) unreadableGoods(words string) {
	s.Unread = true
	s.problem(s.layout.table.ID, message.Phrasef("「%s」の品名と数量を読み取れません", "cannot read the name and quantity in %q", excerpt(words)))
}

func (s *sheet) goodsRow(entry string, quantity *slot, inList bool) message.Fields {
	parts := goods.FindStringSubmatch(entry)
	if parts == nil {
		return nil
	}
	name, unit, remark := strings.Trim(parts[1], " \t,:、"), parts[3], parts[4]
	n, _, ok := readCount(parts[2])
	gap := entry[len(parts[1]):]
	apart := !strings.HasPrefix(gap, parts[2]) || strings.HasSuffix(parts[1], ",")
	switch {
	case !ok, name == "", notGoods.MatchString(name), possessed.in(name), isElsewhere(name), vague.in(remark), hedged.in(remark), possessed.in(remark) && !hasDigit(remark):
		return nil
	case !apart && (unit == "" || isAlphanumeric(lastRune(name)) && !nameAndSpec.MatchString(name) || startsWithDigit(string(lastRune(name)))), unit == "" && !startsWithDigit(parts[2]):
		return nil // the 95 of N95
	case unit == "" && !inList && !strings.ContainsAny(gap, "×✕*x:") && hasDigit(name) && !nameAndSpec.MatchString(name):
		return nil
	case strings.ContainsAny(unit, "lLkKt") && !inBulk.MatchString(name):
		return nil // 酸素ボンベ 500L gives a size
	}
	row := message.Fields{quantity.ID: n}
	if unit != "" && quantity.UnitInto != "" {
		row[quantity.UnitInto] = message.Text(unit)
	} else if !sameUnit(unit, quantity.Unit) {
		return nil
	}
	naming := slices.DeleteFunc(slices.Clone(s.layout.table.cells), func(c *slot) bool { return !c.Names || !c.isText() })
	if len(naming) == 0 {
		return nil
	}
	if split := nameAndSpec.FindStringSubmatch(name); split != nil && s.layout.table.column("spec") != nil {
		name, row["spec"] = split[1], message.Text(strings.Join(split[2:], ""))
	}
	if row[naming[0].ID] = message.Text(name); remark != "" && s.layout.table.column(remarksID) != nil {
		row[remarksID] = message.Text(remark)
	} else if remark != "" {
		s.Unread = true
	}
	return row
}

func (s *slot) column(id string) *slot {
	if at := slices.IndexFunc(s.cells, func(c *slot) bool { return c.ID == id }); at >= 0 {
		return s.cells[at]
	}
	return nil
}
