package sheet_test

import (
	"errors"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"denrei/codecs/internal/fixture"
	"denrei/codecs/message"
	"denrei/codecs/sheet"
	"denrei/codecs/text"
)

// wantText compares the one text of a file. After ※, wanted gives only a word of the notes.
func wantText(t *testing.T, name, fileName string, data []byte, wanted string) {
	t.Helper()
	texts, err := sheet.Texts(fileName, data)
	if err != nil || len(texts) != 1 {
		t.Errorf("%s: %q, %v", name, texts, err)
		return
	}
	body, notes, noted := strings.Cut(texts[0], "\n※")
	wantedBody, word, wantsNote := strings.Cut(wanted, "※")
	if strings.TrimRight(body, "\n") != wantedBody || noted != wantsNote || !strings.Contains(notes, word) {
		t.Errorf("%s: %q", name, texts[0])
	}
}

const checked = "<x:Checked>1</x:Checked>"

var workbooks = map[string]struct {
	xlsx
	wanted string
}{
	"a reading": {xlsx{shared: `<si><t>電気</t><rPh><t>デンキ</t></rPh></si>`, sheet: row(`<c t="s"><v>0</v></c>`, "有")}, "電気\t有"},
	"merges": {xlsx{sheet: row("品名", "古い値", "数量") + row("毛布", "", "10") + row("水", "", "99") + `<mergeCell ref="A1:B1"/><mergeCell ref="C2:C3"/>`},
		"品名\t数量\n毛布\t10\n水\t"},
	"lines in a cell":     {xlsx{sheet: row("備考", "昨日は_x000D_\n電気 無") + row("電気 有\n水道 無")}, "備考\t昨日は 電気 無\n電気 有\n水道 無\t"},
	"a far cell":          {xlsx{sheet: `<dimension ref="A1:XFD1048576"/>` + row("上") + `<row r="1048576"><c r="XFD1048576"><v>1</v></c></row><mergeCell ref="B1:XFC1048576"/>`}, "上\t\n\n\t1"},
	"formulas":            {xlsx{sheet: row(`<c><f>1+2</f><v>3</v></c>`, `<c t="str"><f>A9</f><v>無</v></c>`, `<c t="e"><f>1/0</f><v>#DIV/0!</v></c>`, `<c><f>1+2</f></c>`)}, "3\t無\t#DIV/0!\t〔未計算〕※数式"},
	"a placeholder value": {xlsx{settings: `<calcPr fullCalcOnLoad="1"/>`, sheet: row(`<c><f>1+2</f><v>0</v></c>`)}, "〔未計算〕※数式"},
	"hidden zeros":        {xlsx{sheet: `<sheetView showZeros="0"/>` + row("赤", `<c><f>Z1</f><v>0</v></c>`)}, "赤"},
	"1904":                {xlsx{settings: `<workbookPr date1904="1"/>`, format: "yyyy/m/d", sheet: row(`<c s="2"><v>46403</v></c>`)}, "2031/01/17"},
	"a Japanese built-in": {xlsx{sheet: row(`<c s="4"><v>47865</v></c>`)}, "1月17日"},
	"hidden": {xlsx{sheet: `<col min="2" max="2" hidden="1"/>` + row("電気", "有", "無") + `<row hidden="1"><c><v>5</v></c></row><row ht="0"><c><v>6</v></c></row>`},
		"電気\t無※非表示"},
	"a struck word": {xlsx{sheet: row("電気", `<c t="inlineStr"><is><r><rPr><strike/></rPr><t>有</t></r><r><t>・無</t></r></is></c>`)}, "電気\t・無※取り消し線"},
	"a struck cell with a word restored": {xlsx{sheet: row("赤", `<c s="1" t="inlineStr"><is><r><t>5</t></r><r><rPr><b/></rPr><t>8</t></r></is></c>`, `<c s="1"><v>9</v></c>`)},
		"赤\t8※取り消し線"},
	"a struck label":      {xlsx{sheet: row("電気") + row(`<c s="1" t="str"><v>水道</v></c>`, "有")}, "電気\t\n〔取消線〕\t有※取り消し線"},
	"a rule that strikes": {xlsx{sheet: row("電気", "有") + `<conditionalFormatting sqref="B1:B9"><cfRule dxfId="0"/></conditionalFormatting>`}, "電気\t有〔取消線〕"},
	"check boxes that reach into other rows": {xlsx{
		sheet:    row("電気") + row("水道", "", `<c t="b"><v>0</v></c>`),
		controls: checkBox("1,50,0,17,1,90,2,2", "無", checked) + checkBox("1,2,0,17,1,40,2,2", "有", "<x:FmlaLink>$C$2</x:FmlaLink>"),
	}, "電気\t\n水道\t☐有 ☑無"},
	"check boxes as LibreOffice saves them": {xlsx{
		sheet:    row("電気") + `<control shapeId="1" r:id="off.xml"/><control shapeId="2" r:id="on.xml"/>`,
		controls: checkBox("1,0,0,0,2,-48,1,-2", "有", "") + checkBox("1,42,0,0,2,-6,1,-2", "無", ""), state: "Checked",
		drawing: `<xdr:twoCellAnchor><xdr:sp><xdr:cNvPr id="2"/></xdr:sp></xdr:twoCellAnchor>`,
	}, "電気\t☐有 ☑無"},
	"a box between two rows": {xlsx{sheet: row("電気") + row("水道"), controls: checkBox("1,2,0,10,1,40,1,10", "有", checked)}, "電気\t〔判読不能〕\n水道\t※判読"},
	"boxes before words":     {xlsx{sheet: row("電気", "　有", "", "無"), controls: checkBox("1,0,0,0,1,20,0,19", "", "") + checkBox("2,0,0,0,2,20,0,19", "", checked)}, "電気\t☐有\t☑\t無"},
	"a box among words":      {xlsx{sheet: row("電気", "　有　　無"), controls: checkBox("1,40,0,0,1,60,0,19", "", checked)}, "電気\t有　　無〔判読不能〕※判読"},
	"a box in a cell":        {xlsx{sheet: row(`<c s="3" t="b"><v>0</v></c>`, "有", `<c t="b"><v>1</v></c>`)}, "☐\t有\tTRUE"},
	"a circle":               {xlsx{sheet: row("電気", "有・無") + row("赤", "3"), drawing: shape(1, 0, "")}, "電気\t有・無〔図形〕\n赤\t3※図形"},
	"a text box":             {xlsx{sheet: row("電気", "有"), drawing: shape(3, 3, "15時から停電")}, "電気\t有※15時から停電"},
}

func TestWorkbooks(t *testing.T) {
	for name, c := range workbooks {
		wantText(t, name, "添付.bin", c.bytes(), c.wanted)
	}
}

func TestNumberFormats(t *testing.T) {
	for _, c := range [][3]string{
		{"General", "0.30000000000000004", "0.3"},
		{"General", "300000000000001", "300000000000001"},
		{"General", "1234567890123456789", "1.23456789012346E+18"},
		{"0", "2.5", "2.5"},
		{`#,##0"箱"_);[Red]\(#,##0\)`, "1200", "1200箱"},
		{`0;"▲"0`, "-3", "▲-3"},
		{`#,##0,"千"`, "5000", "5000"},
		{`G/標準"人"`, "12", "12人"},
		{`#"人"`, "0", "人"},
		{"0%", "0.57", "57%"},
		{`000\-0000\-0000`, "4", "000-0000-0004"},
		{`"有";;"無"`, "0", "無"},
		{`[=1]"有";[=2]"無";General`, "2", "無"},
		{`[=1]"有";[=2]"無";General`, "3", "3"},
		{`[$-411]ggge"年"m"月"d"日"\ h"時"mm"分"`, "47865.6041666667", "2031/01/17 14:30"},
		{"m/d/yy", "47865", "2031/01/17"},
		{"h:mm AM/PM", "0.6041666667", "14:30"},
		{"yyyy/m/d h:mm", "0.6041666667", "14:30"},
		{"h:mm", "1", "24:00"},
		{"[h]:mm", "3", "72:00"},
		{"m/d", "5", "1900/01/05"},
	} {
		wantText(t, c[0], "a.xlsx", xlsx{format: c[0], sheet: row(`<c s="2"><v>` + c[1] + `</v></c>`)}.bytes(), c[2])
	}
	wantText(t, "unseen", "a.xlsx", xlsx{format: ";;;", sheet: row("赤", `<c s="2"><v>1</v></c>`, `<c s="2" t="str"><v>有</v></c>`)}.bytes(), "赤")
}

func TestOnlyVisibleSheetsThatSayAnythingAreRead(t *testing.T) {
	book := excelize.NewFile()
	for _, name := range []string{"記入例", "本館", "昨日", "別館"} {
		must(book.NewSheet(name))
		must(book, book.SetCellStr(name, "B2", name))
	}
	must(book, book.SetSheetVisible("昨日", false))
	texts := must(sheet.Texts("a.xlsx", must(book.WriteToBuffer()).Bytes()))
	if !slices.Equal(texts, []string{"本館\n\n※見本のシートは除きました。\n", "別館\n"}) {
		t.Errorf("%q", texts)
	}
}

var documents = map[string][2]string{
	"a table": {para(run("様式"), run("1")) + "<w:tbl>" + tableRow(`<w:tcPr><w:gridSpan w:val="2"/></w:tcPr>`+para(run("備考")), para(run("上"))+para(run("下"))) +
		tableRow(`<w:tcPr><w:vMerge/></w:tcPr>`+para(run("陰")), para(), para(run("3"))) + "</w:tbl>", "様式1\n備考\t\t上 下\n\t\t3"},
	"a table in a frame": {"<w:tbl>" + tableRow("<w:tbl>"+tableRow(para(run("電気")), para(run("有")))+tableRow(para(run("水道")), para())+"</w:tbl>") + "</w:tbl>", "電気\t有\n水道\t"},
	"tracked changes": {para(run("電気 "), `<w:del><w:r><w:delText>有</w:delText></w:r></w:del><w:moveFrom>`+run("有")+`</w:moveFrom><w:ins>`+
		styled(`<w:rPrChange><w:rPr><w:strike/></w:rPr></w:rPrChange>`, "無")+`</w:ins>`) + `<w:tbl><w:tr><w:trPr><w:del/></w:trPr><w:tc>` + para(run("毛布")) + `</w:tc></w:tr></w:tbl>`, "電気 無"},
	"struck": {para(run("赤 "), styled("<w:strike/>", "5"), styled(`<w:rStyle w:val="old"/>`, "6"), styled(`<w:strike w:val="0"/>`, "8")), "赤 8※取り消し線"},
	"hidden": {para(run("電気 "), styled("<w:vanish/>", "有")), "電気 ※非表示"},
	"ruby":   {para(`<w:r><w:ruby><w:rt>` + run("でんき") + `</w:rt><w:rubyBase>` + run("電気") + `</w:rubyBase></w:ruby></w:r>` + wordField("", `EQ \* jc2 \o\ad(\s\up 9(あり),有)`)), "電気有"},
	"content controls": {para(`<w:sdt><w:sdtPr><w14:checkbox><w14:checked w14:val="0"/></w14:checkbox></w:sdtPr></w:sdt>`, run("有"),
		`<w:sdt><w:sdtPr><w14:checkbox><w14:checked w14:val="1"/></w14:checkbox></w:sdtPr></w:sdt>`, `<w:sdt><w:sdtContent>`+run("無")+`</w:sdtContent></w:sdt>`,
		`<w:sdt><w:sdtPr><w:showingPlcHdr/></w:sdtPr><w:sdtContent>`+run("選択してください")+`</w:sdtContent></w:sdt>`), "☐有☑無"},
	"form fields": {para(wordField(`<w:checkBox><w:default w:val="1"/><w:checked w:val="0"/></w:checkBox>`, "FORMCHECKBOX"), wordField(`<w:checkBox><w:default w:val="0"/><w:checked/></w:checkBox>`, "FORMCHECKBOX"),
		wordField(`<w:ddList><w:result w:val="1"/><w:listEntry w:val="有"/><w:listEntry w:val="無"/></w:ddList>`, "FORMDROPDOWN")), "☐☑無"},
	"symbols":             {para(`<w:r><w:sym w:font="Wingdings" w:char="F0A8"/><w:sym w:font="Wingdings 2" w:char="F052"/><w:sym w:font="Other" w:char="F052"/></w:r>`), "☐☑〔判読不能〕"},
	"a box as a bullet":   {para(`<w:pPr><w:numPr><w:numId w:val="1"/></w:numPr></w:pPr>`, run("停電")), "□停電"},
	"a circled character": {para(run("有・"), wordField("", ` eq \o\ac(○,無)`)), "有・ ○無 "},
	"a border":            {para(run("有・"), styled(`<w:bdr w:val="single"/>`, "無")), "有・[無]"},
	"a drawn circle": {para(run("電気 有・無"), `<w:r><mc:AlternateContent><mc:Choice><w:drawing><wps:wsp/></w:drawing></mc:Choice><mc:Fallback><w:pict><v:oval/></w:pict></mc:Fallback></mc:AlternateContent></w:r>`),
		"電気 有・無〔図形〕※図形"},
}

func TestDocuments(t *testing.T) {
	for name, c := range documents {
		wantText(t, name, "a.docx", docx(c[0]), c[1])
	}
}

// The marks are only worth something if the reader then holds back.
func TestWhatCannotBeToldIsNotRead(t *testing.T) {
	reader := text.NewReader(fixture.RegionForms(t, "kochi"))
	title, oval := row("共通様式1")+row("水道", "無"), `<w:r><w:pict><v:oval/></w:pict></w:r>`
	for name, data := range map[string][]byte{
		"a circle on one cell":   xlsx{sheet: title + row("電気", "有・無"), drawing: shape(1, 2, "")}.bytes(),
		"a circle on two cells":  xlsx{sheet: title + row("電気", "有", "無"), drawing: shape(2, 2, "")}.bytes(),
		"a circle on two rows":   xlsx{sheet: title + row("電気", "有") + row("", "無"), drawing: shape(1, 3, "○")}.bytes(),
		"a line through a value": xlsx{sheet: title + row("電気", "有"), drawing: shape(1, 2, "")}.bytes(),
		"a struck label":         xlsx{sheet: title + row("電気") + row(`<c s="1" t="str"><v>ガス</v></c>`, "有")}.bytes(),
		"a hidden label":         xlsx{sheet: `<col min="3" max="3" hidden="1"/>` + title + row("電気") + row("", "", "ガス", "有")}.bytes(),
		"an unticked linked box": xlsx{sheet: title + row("電気", "", `<c t="b"><v>0</v></c>`), controls: checkBox("1,0,2,0,1,40,2,19", "有", "<x:FmlaLink>報告!$C$3</x:FmlaLink>")}.bytes(),
		"Word, two lines":        docx(para(run("共通様式1")) + para(run("水道 無")) + para(run("備考 なし"), oval) + para(run("電気 有")) + para(run("　　 無"))),
	} {
		written := must(sheet.Texts("", data))[0]
		if got := reader.Read("", written, now); got.Fields["power_supplied"] != nil || got.Fields["water_supplied"] != message.Flag(false) {
			t.Errorf("%s: %v from %q", name, got.Fields, written)
		}
	}
}

func TestDelimitedAndPlainText(t *testing.T) {
	const saved, wanted = "共通様式1\n\n機関名,髙﨑記念病院\n備考,\"毛布, 水\n至急\"\n電話,\"=\"\"0888\"\"\"\n", "共通様式1\t\n\n機関名\t髙﨑記念病院\n備考\t毛布, 水 至急\n電話\t0888"
	parted := func(by string) string { return strings.NewReplacer(", ", ", ", ",", by).Replace(saved) }
	for name, data := range map[string]string{
		"UTF-8":      saved,
		"BOM":        "\ufeff" + strings.ReplaceAll(saved, "\n", "\r\n"),
		"Shift_JIS":  must(japanese.ShiftJIS.NewEncoder().String(saved)),
		"EUC-JP":     must(japanese.EUCJP.NewEncoder().String(saved)),
		"UTF-16":     must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(parted("\t"))),
		"semicolons": "sep=;\n" + parted(";"),
	} {
		wantText(t, name, "報告.CSV", []byte(data), wanted)
	}
	wantText(t, "text", "a.txt", []byte(must(japanese.ShiftJIS.NewEncoder().String("電気: 有, 水道: 無\r\n"))), "電気: 有, 水道: 無")
}

func compound(stream string) []byte {
	return []byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + must(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(stream+"\x00")))
}

func TestRefusalsNameTheirCause(t *testing.T) {
	sound := xlsx{sheet: row("電気", "有")}.bytes()
	book := excelize.NewFile()
	var locked strings.Builder
	must(book, book.Write(&locked, excelize.Options{Password: "himitsu"}))
	for _, c := range []struct {
		name  string
		data  []byte
		cause string
	}{
		{"a.xlsx", []byte(locked.String()), sheet.ErrLocked.Error()},
		{"a.jpg", []byte("\xff\xd8\xff"), sheet.ErrOther.Error()},
		{"a.zip", zipOf("a.txt", "電気 有"), sheet.ErrOther.Error()},
		{"a.pptx", zipOf("_rels/.rels", relationships("officeDocument", "ppt/presentation.xml")), sheet.ErrOther.Error()},
		{"a.msg", compound("Other"), sheet.ErrOther.Error()},
		{"a.xlsx", compound("Workbook"), "old or binary Excel"},
		{"a", compound("WordDocument"), "old Word"},
		{"a.xlsx", sound[:len(sound)/2], "damaged"},
		{"a.xlsx", xlsx{sheet: row(`<c t="s"><v>7</v></c>`)}.bytes(), "damaged"},
		{"a.docx", docx("<w:p>"), "damaged"},
		{"a.csv", []byte("\x00\x01\x02\xff"), "encoding"},
		{"a.csv", []byte("電気,有\n備考,\"毛布\n水道,無\n"), "line 2 is not closed"},
	} {
		if _, err := sheet.Texts(c.name, c.data); !isPhrase(err) || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%s, %s: %v", c.name, c.cause, err)
		}
	}
}

func isPhrase(err error) bool {
	_, is := errors.AsType[message.Phrase](err)
	return is
}

func TestAFileThatSwellsIsRefusedInLittleMemory(t *testing.T) {
	for name, data := range map[string][]byte{
		"a million rows":     xlsx{sheet: strings.Repeat("<row><c><v>1</v></c></row>", 1<<20)}.bytes(),
		"one endless row":    xlsx{sheet: "<row>" + strings.Repeat("<x/>", 1<<20) + "</row>"}.bytes(),
		"one endless tag":    xlsx{sheet: "<row " + strings.Repeat(`a="" `, 2<<20) + "/>"}.bytes(),
		"one string, often":  xlsx{shared: "<si><t>" + strings.Repeat("a", 30000) + "</t></si>", sheet: strings.Repeat(`<row><c t="s"><v>0</v></c></row>`, 10000)}.bytes(),
		"merges upon merges": xlsx{sheet: strings.Repeat("<row><c><v>1</v></c></row>", 5000) + strings.Repeat(`<mergeCell ref="B1:XFD99999"/>`, 5000)}.bytes(),
		"spaces, often":      xlsx{shared: "<si><t>" + strings.Repeat(" ", 1<<19) + "</t></si>", sheet: strings.Repeat(`<row><c t="s"><v>0</v></c></row>`, 100000)}.bytes(),
		"nesting":            docx(strings.Repeat("<w:sdt>", 1<<20)),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := sheet.Texts("", data)
		runtime.ReadMemStats(&after)
		if used := (after.TotalAlloc - before.TotalAlloc) >> 20; err == nil || !strings.Contains(err.Error(), "too large") || used > 100 {
			t.Errorf("%s: %v after %d MiB", name, err, used)
		}
	}
}

func checkTexts(t *testing.T, name string, data []byte) {
	texts, err := sheet.Texts(name, data)
	if err != nil && (!isPhrase(err) || texts != nil) || slices.Contains(texts, "") {
		t.Fatalf("%q, %v", texts, err)
	}
	if grids, err := sheet.Grids(data); err != nil && (!isPhrase(err) || grids != nil) {
		t.Fatalf("%v, %v", grids, err)
	}
}

// FuzzTexts also zips its input as each kind of part, since a changed zip fails its checksum.
func FuzzTexts(f *testing.F) {
	for _, c := range workbooks {
		f.Add(uint8(0), c.sheet, c.shared+c.controls+c.drawing, `[=1]"有";0"人";m/d h:mm;@`)
	}
	for _, c := range documents {
		f.Add(uint8(1), c[0], "", "")
	}
	f.Add(uint8(0), row(`<c s="2"><v>47865.5</v></c>`), "", `#,##0.0%`)
	f.Add(uint8(2), "電気,\"有\"\n", "", "a.csv")
	f.Add(uint8(2), string(docx(para(run("有")))), "", "a.docx")
	f.Fuzz(func(t *testing.T, kind uint8, main, beside, small string) {
		switch kind % 3 {
		case 0:
			checkTexts(t, "", xlsx{sheet: main, shared: beside, controls: beside, drawing: strings.ReplaceAll(beside, "<br>", ""), format: small}.bytes())
		case 1:
			checkTexts(t, "", docx(main))
		default:
			checkTexts(t, small, []byte(main))
		}
	})
}

func BenchmarkTextsOfATemplate(b *testing.B) {
	data := must(sheet.Template(fixture.RegionForms(b, "kochi"), senders))
	for b.Loop() {
		must(sheet.Texts("a.xlsx", data))
	}
}
