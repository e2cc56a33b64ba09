package sheet

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

// listSheet is hidden. It holds the drop-down lists, which would not fit in a
// rule's 255 characters, and a fingerprint of each sheet as it was handed out.
const listSheet = "denrei"

// Template writes a workbook with a blank sheet for each form. senders fills
// the list for 機関名, where another name may still be typed. A single one is filled in.
func Template(forms form.Set, senders []string) ([]byte, error) {
	if len(forms) == 0 {
		return nil, message.Phrase{JA: "様式が一つもありません", EN: "there is no form"}
	}
	t := &template{book: newBook(), lists: [][]string{nil}}
	t.addStyles()
	for i := range forms {
		blank := t.addForm(&forms[i], senders)
		t.lists[0] = append(t.lists[0], blank.fingerprint())
	}
	return t.finishWithLists()
}

func (t *template) finishWithLists() ([]byte, error) {
	t.addSheet(listSheet)
	for column, list := range t.lists {
		for row, entry := range list {
			t.check(t.SetCellStr(listSheet, cellName(column+1, row+1), Text(entry).shown()))
		}
	}
	t.check(t.SetSheetVisible(listSheet, false, true))
	return t.finish()
}

type template struct {
	*book
	lists  [][]string // the fingerprints, then each drop-down list
	styles struct{ title, heading, label, text, count, time int }
}

func (t *template) addStyles() {
	var frame []excelize.Border
	for _, side := range []string{"left", "right", "top", "bottom"} {
		frame = append(frame, excelize.Border{Type: side, Color: "808080", Style: 1})
	}
	left := &excelize.Alignment{Horizontal: "left", Vertical: "center", WrapText: true}
	bold := func(size float64) *excelize.Font { return &excelize.Font{Bold: true, Family: fontName, Size: size} }
	entry := shaded("FFFDEB")
	t.styles.title = t.style(excelize.Style{Font: bold(14), Alignment: left})
	t.styles.heading = t.style(excelize.Style{Font: bold(11), Alignment: left, Border: frame, Fill: shaded(headerFill)})
	t.styles.label = t.style(excelize.Style{Alignment: left, Border: frame})
	t.styles.text = t.style(excelize.Style{Alignment: left, Border: frame, Fill: entry, NumFmt: textFormat})
	t.styles.count = t.style(excelize.Style{Alignment: &excelize.Alignment{Horizontal: "right", Vertical: "center"}, Border: frame, Fill: entry})
	t.styles.time = t.style(excelize.Style{Alignment: left, Border: frame, Fill: entry, CustomNumFmt: new("yyyy/m/d h:mm")})
}

// dropDown returns a rule that offers a list.
func (t *template) dropDown(entries []string) *excelize.DataValidation {
	column := slices.IndexFunc(t.lists[1:], func(list []string) bool { return slices.Equal(list, entries) }) + 1
	if column == 0 {
		column, t.lists = len(t.lists), append(t.lists, entries)
	}
	from, _ := excelize.CoordinatesToCellName(column+1, 1, true)
	to, err := excelize.CoordinatesToCellName(column+1, len(entries), true)
	t.check(err)
	rule := excelize.NewDataValidation(true)
	rule.SetSqrefDropList(listSheet + "!" + from + ":" + to)
	return rule
}

// entryFor returns how a field's cell looks and what it takes. Rules only
// warn: the truth may not be on the list, and then a person reads it.
func (t *template) entryFor(f *form.Field) (style int, rule *excelize.DataValidation) {
	var entries []string
	switch f.Type {
	case form.Count:
		rule = excelize.NewDataValidation(true)
		t.check(rule.SetRange(0, 999_999_999, excelize.DataValidationTypeWhole, excelize.DataValidationOperatorBetween))
		rule.SetError(excelize.DataValidationErrorStyleWarning, "数の入力", "0以上の整数を入力してください。分からないときは空欄にします。")
		return t.styles.count, rule
	case form.Flag:
		entries = slices.Concat(f.Yes[:min(1, len(f.Yes))], f.No[:min(1, len(f.No))])
	case form.Choice:
		for _, option := range f.Options {
			entries = append(entries, option.Label.JA)
		}
	default:
		return t.styles.text, nil
	}
	if !slices.Contains(entries, "不明") {
		entries = append(entries, "不明")
	}
	rule = t.dropDown(entries)
	rule.SetError(excelize.DataValidationErrorStyleWarning, "一覧から選択", "▼を押して一覧から選んでください。")
	return t.styles.text, rule
}

// fingerprint covers only the words, so it outlasts saving by another program,
// and renaming or copying the sheet, but not one character typed anywhere.
func (p *page) fingerprint() string {
	sum := sha256.New()
	for _, at := range p.positions() {
		sum.Write([]byte(strings.TrimSpace(p.cells[at]) + "\x00"))
	}
	return "blank-" + hex.EncodeToString(sum.Sum(nil)[:12])
}

// blankSheets returns the fingerprints that a Template carries.
func (w *workbook) blankSheets() map[string]bool {
	blanks := map[string]bool{}
	if i := slices.IndexFunc(w.tabs, func(t tab) bool { return t.name == listSheet }); i >= 0 {
		w.tabs[i].hidden = true
		for at, entry := range w.readSheet(w.tabs[i]).cells {
			if at.column == 0 {
				blanks[entry] = true
			}
		}
	}
	return blanks
}
