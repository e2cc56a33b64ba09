package voice

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

// Call is a message as one person is to read it to another.
type Call struct {
	Message *message.Message
	Form    *form.Form // nil for free text
	// OmitText is true if the fields say all that the text does.
	OmitText bool
	From, To string // names
}

// words lists, as the far end is to type them, what the digits do not hold, and the names to spell in each.
func (c Call) words() (lines []spokenLine) {
	m := c.Message
	if m.Subject != "" {
		lines = append(lines, spokenLine{text: "件名: " + m.Subject})
	}
	if c.Form != nil {
		for _, field := range c.Form.Fields {
			rows, isTable := m.Fields[field.ID].(message.Rows)
			switch {
			case isTable:
				lines = append(lines, tableLines(field, rows)...)
			case m.Fields[field.ID] != nil && !inDigits(field):
				value := said(field, m.Fields)
				lines = append(lines, spokenLine{field.Name().JA + ": " + value, namesIn(field, value)})
			}
		}
	}
	if !c.OmitText {
		for line := range strings.Lines(m.Text) {
			if line = strings.TrimSpace(line); line != "" {
				lines = append(lines, spokenLine{text: line})
			}
		}
	}
	return lines
}

type spokenLine struct {
	text  string
	names []string
}

func said(field form.Field, values message.Fields) string {
	for _, line := range (&form.Form{Fields: []form.Field{field}}).Show(values) {
		return strings.Join(strings.Fields(line.Value), " ")
	}
	return ""
}

func tableLines(table form.Field, rows message.Rows) []spokenLine {
	columns := slices.DeleteFunc(slices.Clone(table.Columns), func(column form.Field) bool {
		return !slices.ContainsFunc(rows, func(row message.Fields) bool { return row[column.ID] != nil })
	})
	lines := make([]spokenLine, 1+len(rows))
	for i, column := range columns {
		comma := strings.Repeat(", ", min(i, 1))
		lines[0].text += comma + column.Label.JA
		for n, row := range rows {
			value := strings.NewReplacer(",", " ", "，", " ", "、", " ").Replace(said(column, row))
			lines[1+n].text += comma + value
			lines[1+n].names = append(lines[1+n].names, namesIn(column, value)...)
		}
	}
	return lines
}

var spellable = regexp.MustCompile(`^[\p{Hiragana}\p{Katakana}ーA-Za-z0-9 ・-]*[\p{Hiragana}\p{Katakana}A-Za-z][\p{Hiragana}\p{Katakana}ーA-Za-z0-9 ・-]*$`)

// namesIn picks the values that are misheard: those of people, drugs and tags, where they are in kana or letters.
func namesIn(field form.Field, value string) []string {
	const longestName = 60
	isName := strings.HasSuffix(field.ID, "name") || field.ID == "contact" || field.ID == "tag"
	if value = norm.NFKC.String(value); isName && len(value) <= longestName && spellable.MatchString(value) {
		return []string{value}
	}
	return nil
}

// HasWords reports whether the message has more than its digits hold.
func (c Call) HasWords() bool { return len(c.words()) > 0 }

// Script is what to say, in the manner of a radio call.
func (c Call) Script(code Code) string {
	var b strings.Builder
	say := func(parts ...string) { b.WriteString(strings.Join(parts, "") + "\n") }
	opening, title := "", "連絡"
	if c.Message.Drill {
		opening = "訓練、訓練。"
	}
	if c.Message.Priority == message.S {
		opening += "至急、至急。"
	}
	if c.Form != nil {
		title = c.Form.Title.JA
	}
	say("「", opening, c.To, "、こちらは", c.From, "。", title, "を送ります。数字を4桁ずつ、", fmt.Sprint(len(code)), "桁。どうぞ」")
	for n, line := range code.Lines() {
		say(fmt.Sprintf("  %d行目: ", n+1), line)
	}
	if words := c.words(); len(words) > 0 {
		if say("「続けて文を送ります。数字の下に、一行ずつ書き取ってください」"); c.Form != nil && c.Form.HoldsPatients() {
			say("  ※ 患者の情報です。誰でも聞ける無線では、タグ番号と区分だけを読みます / On an open radio, read only tags and colours.")
		}
		for _, line := range words {
			say("  ", line.text)
			for _, name := range line.names {
				say("      ", name, " → ", spellOut(name))
			}
		}
		say("  ※ 漢字の名前は、読みを下の通話表で伝えます / spellOut the reading of a name in kanji with this table.")
		say(spellingTable())
	}
	say("「以上です。復唱をお願いします。どうぞ」")
	return b.String()
}
