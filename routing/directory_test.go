package routing_test

import (
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"denrei/configs"
	"denrei/routing"
)

func TestADirectoryReadsTheSameHoweverItWasSaved(t *testing.T) {
	const clean = "id,name,kind,parent,email\nhq,県医療本部,headquarters,,desk@pref.example\ntakasaki,髙﨑記念病院,base-hospital,hq,a@t.example\n"
	wanted := must(routing.ReadDirectory([]byte(clean), kochi)).Bodies()
	for name, saved := range map[string]string{
		"Shift_JIS":        must(japanese.ShiftJIS.NewEncoder().String(clean)),
		"UTF-16 with tabs": must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(clean, ",", "\t"))),
		"BOM and CRLF":     "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"semicolons":       strings.ReplaceAll(clean, ",", ";"),
		"title and gaps":   "連絡先一覧,,,,\n\n" + strings.ReplaceAll(clean, "\n", "\n,,,,\n"),
		"Japanese headers": "ＩＤ,名称,機関区分,上位機関,メール,備考\nhq,県医療本部,県医療本部,,Desk@Pref.example,x\ntakasaki, 髙﨑記念病院 ,災害拠点病院,県医療本部,ａ＠t.example,\n",
	} {
		got, err := routing.ReadDirectory([]byte(saved), kochi)
		if err != nil || !reflect.DeepEqual(got.Bodies(), wanted) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAWrongRowIsNamedWithItsLine(t *testing.T) {
	const start = "名簿\nid,name,kind,parent,standin,email,key\nhq,本部,headquarters,,,,\n\n"
	for rows, fault := range map[string]string{
		"a,A,branch,nowhere,,,":            `unknown parent "nowhere"`,
		"a,A,branch,b,,,\nb,B,branch,a,,,": "cycle: a → b → a",
		"a,A,branch,a,,,":                  "cycle: a → a",
		"HQ,A,branch,,,,":                  "repeated from line 3",
		"a,A,clinic,hq,,,":                 `kind "clinic"`,
		"a,,branch,hq,,,":                  "has no name",
		"a/b,A,branch,hq,,,":               `the id "a/b"`,
		"a,A,branch,hq,x,,":                `unknown standin "x"`,
		"a,A,branch,hq,a,,":                "its own stand-in",
		"a,A,branch,hq,,nobody,":           "not a mail address",
		"a,A,branch,hq,,,dk1abc":           "not a valid key",
		"a,A,branch,hq,,,,extra":           "more cells",
	} {
		_, err := routing.ReadDirectory([]byte(start+rows), kochi)
		if err == nil || !strings.HasPrefix(err.Error(), "line 5: ") || !strings.Contains(err.Error(), fault) {
			t.Errorf("%q: %v", rows, err)
		}
	}
}

func TestCallSignsAndSatelliteNumbersAsPeopleWriteThem(t *testing.T) {
	const start = "id,name,kind,radio,satellite\nhq,本部,headquarters,"
	directory := must(routing.ReadDirectory([]byte(start+"ｎ０ｈｑ－０、n0hq-1,IMEI:３００ ０００-000000001；+0000 (0) 000-0001;応接室"), kochi))
	wantList(t, "call signs", directory.Body("hq").Radio, "N0HQ", "N0HQ-1")
	wantList(t, "numbers", directory.Body("hq").Satellite, "300000000000001", "+000000000001", "応接室")
	want(t, "a portable station", len(directory.WithStation("N0HQ/5")), 1)
	if _, err := routing.ReadDirectory([]byte(start+",3.00234E+14"), kochi); err == nil || !strings.Contains(err.Error(), "has rounded") {
		t.Fatal(err)
	}
}

func TestKochiRoutes(t *testing.T) {
	directory := must(routing.ReadDirectory(append(configs.ExampleDirectory(), "misc,診療所,,other,higashi,,,,\n"...), kochi))
	for from, to := range map[string]string{
		"hama": "umibe", "minato": "umibe", "takasaki": "higashi", "chuo": "hq", "umibe": "higashi", "higashi": "hq", "hq": "hq", "misc": "higashi",
	} {
		got, why := kochi.Route(directory, directory.Body(from), "supplies")
		wantList(t, from, got, to)
		want(t, "a reason", why.JA != "" && !strings.Contains(why.String(), "%"), true)
	}
	want(t, "a name with plain kanji", directory.Find("高崎 記念病院").ID, "takasaki")
}

func TestAWrongProfileIsRefused(t *testing.T) {
	profile, _ := configs.Region("kochi")
	for fault, edit := range map[string][2]string{
		"field topicz not found":  {"topics:", "topicz:"},
		`"city" is not defined`:   {"to: [municipality]", "to: [city]"},
		"wire number is missing":  {"wire: 2\n", "wire: 1\n"},
		"priority C lacks one":    {", C: 24h}", "}"},
		"there is no text column": {"unit_into: unit", "unit_into: nothing"},
	} {
		if _, err := routing.ReadRegion([]byte(strings.Replace(string(profile), edit[0], edit[1], 1))); err == nil || !strings.Contains(err.Error(), fault) {
			t.Errorf("%s: %v", fault, err)
		}
	}
}
