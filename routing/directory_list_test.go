package routing_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"denrei/routing"
)

const cleanList = `id,name,kind,parent,email,fax
hq,県医療本部,headquarters,,desk@pref.example,0000000001
takasaki,髙﨑記念病院,base-hospital,hq,a@t.example;b@t.example,
chuo,中央病院,base-hospital,hq,,
`

var keptLists = map[string]string{
	"other headings": `No.,医療機関コード,医療 機関名（必須）,名称（かな）,機関種別,種別,報告先,E-mail 1,E-mail 2,ＦＡＸ ※市外局番から
1,hq,県医療本部,けん,本部,公立,－,desk@pref.example,,"=""0000000001"""
2,takasaki,髙﨑記念病院,たかさき,災害拠点病院,私立,県医療本部,a@t.example,b@t.example,なし
3,chuo,中央病院,ちゅうおう,"災害
拠点病院",公立,県 医療本部,,,
`,
	"two header rows": `災害時連絡先一覧,,,,,,令和13年4月1日現在
機関,,区分,上位機関,,連絡先,
ID,名称,,ID,名称,メール,FAX
hq,県医療本部,本部,,,desk@pref.example,'0000000001
takasaki,髙﨑記念病院,災害拠点病院,hq,県医療本部,a@t.example、b@t.example,
chuo,中央病院,災害拠点病院,hq,県医療本部,,
`,
	"only the contacts in a second row": `ID,名称,区分,上位機関,連絡先,,担当者
,,,,メール,FAX,名前
hq,県医療本部,本部,,desk@pref.example,0000000001,山
takasaki,髙﨑記念病院,災害拠点病院,hq,a@t.example;b@t.example,,川
chuo,中央病院,災害拠点病院,hq,,,
`,
	"ditto marks, headings and notes": `ID,名称,区分,上位機関,メール,FAX
hq,県医療本部,本部,,desk@pref.example,0000000001
【東部】,,,,,
ID,名称,区分,上位機関,メール,FAX
takasaki,髙﨑記念病院,災害拠点病院,県医療本部,a@t.example,
〃,〃,〃,〃,b@t.example,
chuo,中央病院,〃,同上,,

合計,,3,,,
※ 変更は desk@pref.example まで,,,,,,,
,注1）夜間は当直へ,,,,
`,
}

func sameAsClean(t *testing.T, name string, saved []byte) {
	t.Helper()
	got, err := routing.ReadDirectory(saved, kochi)
	if err != nil {
		t.Errorf("%s: %v", name, err)
		return
	}
	if !reflect.DeepEqual(got.Bodies(), must(routing.ReadDirectory([]byte(cleanList), kochi)).Bodies()) {
		for _, body := range got.Bodies() {
			t.Errorf("%s: %+v", name, *body)
		}
	}
}

func TestADirectoryAsAPrefectureKeepsIt(t *testing.T) {
	for name, saved := range keptLists {
		sameAsClean(t, name, []byte(saved))
	}
}

func did(t testing.TB, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}

// keptWorkbook has a cover, a sheet for each area, and last year's list hidden.
func keptWorkbook(t testing.TB) *excelize.File {
	book := excelize.NewFile()
	for _, s := range [][]string{
		{"Sheet1", "連絡先一覧"},
		{"本部", ",機関ID,名称,区分,FAX,メール", ",hq,県医療本部,本部,,desk@pref.example"},
		{"東部", "東部の病院", "", "ID,名称,区分,上位機関,連絡先", ",,,,メール,FAX", "takasaki,髙﨑記念病院,災害拠点病院,県医療本部,a@t.example", ",,,,b@t.example", "chuo,中央病院", "old,閉院した病院,災害拠点病院"},
		{"昨年", "ID,名称,区分", "hq,旧本部,本部"},
	} {
		must(book.NewSheet(s[0]))
		for i, row := range s[1:] {
			did(t, book.SetSheetRow(s[0], must(excelize.JoinCellName("A", i+1)), new(strings.Split(row, ","))))
		}
	}
	for cells := range strings.FieldsSeq("A1:F1 A3:A4 B3:B4 C3:C4 D3:D4 E3:F3 A5:A6 B5:B6 C5:C7 D5:D7") {
		from, to, _ := strings.Cut(cells, ":")
		did(t, book.MergeCell("東部", from, to))
	}
	did(t, book.SetSheetVisible("昨年", false), book.SetRowVisible("東部", 7, false),
		book.SetCellStyle("東部", "A8", "C8", must(book.NewStyle(&excelize.Style{Font: &excelize.Font{Strike: true}}))),
		book.SetCellInt("本部", "E2", 1), book.SetCellStyle("本部", "E2", "E2", must(book.NewStyle(&excelize.Style{CustomNumFmt: new("0000000000")}))))
	return book
}

func TestADirectoryInAWorkbook(t *testing.T) {
	book := keptWorkbook(t)
	sameAsClean(t, "workbook", must(book.WriteToBuffer()).Bytes())
	did(t, book.SetCellStr("東部", "E6", "nobody"))
	if _, err := routing.ReadDirectory(must(book.WriteToBuffer()).Bytes(), kochi); err == nil || !strings.HasPrefix(err.Error(), "line 東部!5: ") {
		t.Error(err)
	}
}

func TestWithNoIDColumnTheNameIsTheID(t *testing.T) {
	directory := must(routing.ReadDirectory([]byte(`No,名称,区分,上位機関,所在市町村,FAX
1,髙﨑市災害対策本部,市町村,,,
2,みなと　病院,救護病院,高崎市災害対策本部,高崎市,100000004
`), kochi))
	body := directory.Body("みなと病院")
	want(t, "parent", body.Parent, "髙﨑市災害対策本部")
	want(t, "municipality", body.Municipality, "髙﨑市災害対策本部")
	wantList(t, "a number that lost its zero", body.Fax, "0100000004")
}

func TestNumbersThatASpreadsheetTookForQuantities(t *testing.T) {
	body := must(routing.ReadDirectory([]byte("id,name,kind,fax,衛星1,衛星2\n"+`hq,本部,本部,"100,000,004",3.00000000000002E+14,"300,000,000,000,001"`), kochi)).Body("hq")
	wantList(t, "fax", body.Fax, "0100000004")
	wantList(t, "satellite", body.Satellite, "300000000000002", "300000000000001")
}

func TestADoubtfulListIsRefusedWithItsRow(t *testing.T) {
	const start = "名称,区分,上位機関,FAX\n県本部,本部,,\n"
	for list, fault := range map[string][2]string{
		start + "みなと病院,,,":                    {"line 3: ", `kind ""`},
		start + "※みなと病院,救護病院,,":               {"line 3: ", "add an id column"},
		start + ",,,000-0000-0009":            {"line 3: ", "no name"},
		start + "\nみなと病院,救護病院,〃,":             {"line 4: ", "ditto"},
		start + "〃,支部,,":                      {"line 3: ", "another kind on line 2"},
		start + "みなと病院,救護病院,,1E+08":           {"line 3: ", "rounded the fax"},
		start + "みなと病院,救護病院,,\"1\nはま,救護所,,\n": {"line 3: ", "not closed"},
		"表題\n名称,メール\n県本部,a@pref.example":      {"line 2: ", "no kind column"},
		"名称,機関名,区分\n":                         {"line 1: ", "two name columns"},
		"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1":    {"", "save it as .xlsx"},
	} {
		if _, err := routing.ReadDirectory([]byte(list), kochi); err == nil || !strings.HasPrefix(err.Error(), fault[0]) || !strings.Contains(err.Error(), fault[1]) {
			t.Errorf("%q: %v", list, err)
		}
	}
}

func FuzzReadDirectory(f *testing.F) {
	f.Add([]byte(cleanList))
	f.Add(must(keptWorkbook(f).WriteToBuffer()).Bytes())
	for _, saved := range keptLists {
		f.Add([]byte(saved))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		directory, err := routing.ReadDirectory(raw, kochi)
		if err != nil {
			return
		}
		bodies := directory.Bodies()
		for _, body := range bodies {
			if directory.Body(body.ID) != body || body.Name == "" || body.Kind == "" || body.Parent != "" && directory.Body(body.Parent) == nil || len(directory.Above(body.ID)) >= len(bodies) {
				t.Fatalf("%+v", body)
			}
		}
	})
}
