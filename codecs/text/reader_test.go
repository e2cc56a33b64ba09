package text_test

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/internal/fixture"
	"denrei/codecs/message"
	"denrei/codecs/text"
	"denrei/configs"
)

var now = time.Date(2026, 12, 21, 16, 0, 0, 0, message.Japan)

// The cases in this file are model-written and model-labelled.
func TestWhatALineMeans(t *testing.T) {
	reader := text.NewReader(fixture.Forms(t))
	for _, c := range []struct {
		form, lines, fields string
		review              bool
	}{
		{"1", "電気の通常の供給: 無", `{"power_supplied":false}`, false},
		{"1", "①　電気の通常の供給　：　有り", `{"power_supplied":true}`, false},
		{"1", `"電気の通常の供給","無"`, `{"power_supplied":false}`, false},
		{"1", "【電気の通常の供給】なし", `{"power_supplied":false}`, false},
		{"1", "電気の通常の供給:\n無\n水の通常の供給:\n断水: あり", `{"power_supplied":false,"water_supplied":false}`, false},
		{"1", "電気: 無　水: 有、職員: 足りています", `{"power_supplied":false,"water_supplied":true,"staff_short":false}`, false},
		{"1", "停電: 有\n断水: 無", `{"power_supplied":false,"water_supplied":true}`, false},
		{"1", "電気の通常の供給: 停電中", `{"power_supplied":false}`, false},
		{"1", "電気の通常の供給: 無（自家発電で対応中）", `{"power_supplied":false}`, false},
		{"1", "医療ガスの不足: 無\n職員の不足: あり", `{"medical_gas_short":false,"staff_short":true}`, false},
		{"1", "医療ガス不足なし", `{"medical_gas_short":false}`, false},
		{"1", "電気の通常の供給 □有 ■無\n水の通常の供給 ●有 ○無", `{"power_supplied":false,"water_supplied":true}`, false},
		{"1", "電気: 無\n水の通常の供給: 有・無\n職員の不足:\n医療ガスの不足: 不明\n多数患者の受診 □有 □無", `{"power_supplied":false}`, false},
		{"1", "電気: 無\n水曜日に給水車が来ます\n担当の者が不在です", `{"power_supplied":false}`, false},
		{"1", "電気: 無\n> 電気: 有", `{"power_supplied":false}`, false},
		{"1", "電気: 無\n-----Original Message-----\n電気: 有", `{"power_supplied":false}`, false},
		{"1", "備考: 水 と電気が心配です\n担当: 当直 電話: 000-0000-0004", `{"note":"水 と電気が心配です","contact":"当直","phone":"000-0000-0004"}`, false},

		{"1", "電気の通常の供給（代替手段は無を選択）: 無", `{"power_supplied":false}`, false},
		{"1", "備考:\n燃料が残り6時間\n軽油が必要です\n以上です\n担当: 当直", `{"note":"燃料が残り6時間\n軽油が必要です","contact":"当直"}`, false},
		{"1", "電気: 無\n電気は10時に止まりました\n職員の不足: 充足\n職員課", `{"power_supplied":false,"staff_short":false}`, false},
		{"3", "受入負傷者数 赤 なし\n医師: 2", `{"received_red":0,"doctors":2}`, false},
		{"6", "品名\t数量\n電話\t3\n電話\t000-0000-0004", `{"items":[{"name":"電話","quantity":3}],"phone":"000-0000-0004"}`, false},
		{"1", "電気の通常の供給: 有○ 無\n水の通常の供給: (有)・無", `{"power_supplied":true,"water_supplied":true}`, false},
		{"1", "停電: 復旧済ではない\n職員の不足: 不足ではありません", `{"power_supplied":false,"staff_short":false}`, false},

		// A sentence may take back an item that says all is well.
		{"1", "電気: 有\n電気は10時に止まりました", `{}`, true},
		{"1", "電気: 有\n備考: その後、停電しました。", `{"note":"その後、停電しました。"}`, true},
		{"1", "昨日の状況\n電気: 有", `{}`, true},

		// None of these may be read, since each could mean the opposite.
		{"1", "水: 不明\n電気の通常の供給(別館): 有", `{}`, true},
		{"1", "医療ガス: 無", `{}`, true},
		{"1", "電気の通常の供給: 有（自家発電）", `{}`, true},
		{"1", "電気の通常の供給: 有 ただし夕方まで", `{}`, true},
		{"1", "電気の通常の供給: 有 ○ 無", `{}`, true},
		{"1", "電気の通常の供給: ■有 ■無", `{}`, true},
		{"1", "電気の通常の供給: 有→無", `{}`, true},
		{"1", "電気の通常の供給: 復旧中", `{}`, true},
		{"1", "電気: 有\n停電: 有\n電気: 有", `{}`, true},

		{"2", "在院患者数 重症(赤) 0人 中等症(黄) 人", `{"inpatients_red":0}`, false},
		{"2", "在院患者数\n重症（赤）：十二名\n実働病床数: 1,200床", `{"inpatients_red":12,"beds_in_service":1200}`, false},
		{"2", "水道の使用状況: 貯水・給水対応中 残り: １日\n手術: 不可", `{"water":"stored","water_remaining":"one_day","surgery_possible":false}`, false},
		{"2", "電気の使用状況: 発電機使用中（残り 半日）", `{"power":"generator","power_remaining":"half_day"}`, false},
		{"2", "重症(赤) 3人", `{}`, true},
		{"2", "在院患者数 重症(赤) 8人\n亡くなった方\n中等症(黄) 2人", `{"inpatients_red":8}`, true},
		{"2", "実働病床数: 約100床", `{}`, true},
		{"2", "実働病床数: 100~120", `{}`, true},
		{"2", "実働病床数: -5", `{}`, true},
		{"2", "実働病床数: 1.5", `{}`, true},
		{"2", "実働病床数: 二三", `{}`, true},
		{"2", "実働病床数: ①20", `{}`, true},
		{"3", "受入負傷者数 赤2名黄3名\n受け入れ可能数 赤 1名\n時間帯: 8:00〜12:00", `{"received_red":2,"received_yellow":3,"accept_red":1,"window":"08-12"}`, false},
		{"4", "歯科医師: 1\n医師 2名、看護師 4名", `{"dentists":1,"doctors":2,"nurses":4}`, false},
		{"4", "医師: 2チーム", `{}`, true},

		{"5", "tag.no\t年齢\t症状\n007\t54歳\t赤い発疹\n8\t不明\t黄（熱傷）", `{"patients":[{"tag":"007","age":54,"symptoms":"赤い発疹"},{"tag":"8","triage":"yellow","symptoms":"黄(熱傷)"}]}`, false},
		{"6", "品名,数量\n毛布,\"1,000\"\n水,10箱\n\nよろしくお願いします。", `{"items":[{"name":"毛布","quantity":1000},{"name":"水","quantity":10,"unit":"箱"}]}`, false},
		{"6", "| 品名 | 数量 |\n|---|---|\n| 毛布 | 5 |\n受渡し場所: 玄関", `{"items":[{"name":"毛布","quantity":5}],"handover_place":"玄関"}`, false},
		{"6", "品名: 毛布\n数量: 5\n品名: 水 数量: 2", `{"items":[{"name":"毛布","quantity":5},{"name":"水","quantity":2}]}`, false},
		{"6", "品名,数量\n毛布,1,000\n水,2", `{"items":[{"name":"水","quantity":2}]}`, true},
		{"6", "品名 規格等 数量\n酸素 500 10\n毛布 200", `{"items":[{"name":"酸素","spec":"500","quantity":10},{"name":"毛布","quantity":200}]}`, false},
		{"6", "品名,数量\n毛布,10以上", `{"items":[{"name":"毛布"}]}`, true},
		{"6", "品名\t数量\n毛布\t5\n\n水\t2\n軽油\n米\t3", `{"items":[{"name":"毛布","quantity":5},{"name":"水","quantity":2},{"name":"米","quantity":3}]}`, true},
		{"6", "品名,数量\n毛布,5\n軽油", `{"items":[{"name":"毛布","quantity":5}]}`, true},
		{"6", "品名,数量\n毛布,5\n以上、よろしくお願いします。\n電話 000-0000-0004", `{"items":[{"name":"毛布","quantity":5}],"phone":"000-0000-0004"}`, false},
		{"1", "電気: 無\n共通様式2\n手術可否: 可", `{"power_supplied":false}`, true},
	} {
		var wanted message.Fields
		if err := json.Unmarshal([]byte(c.fields), &wanted); err != nil {
			t.Fatal(err)
		}
		got := reader.Read("", "共通様式"+c.form+"\n"+c.lines, now)
		if got.Form != "kochi/"+c.form || !got.Fields.Equal(wanted) || (len(got.Problems) > 0) != c.review {
			t.Errorf("%q\n got %s %v %v\nwant %s, review %v", c.lines, got.Form, got.Fields, got.Problems, c.fields, c.review)
		}
	}
}

func TestWhichFormATextIs(t *testing.T) {
	reader := text.NewReader(fixture.Forms(t))
	for _, c := range [][3]string{
		{"", "【訓練】様式１\n電気: 無", "kochi/1"},
		{"", "様式18-1\n製品名: 甲\n数量: 1", "kochi/18-1"},
		{"", "共通様式7 医療従事者等派遣要請書\nチーム数: 2", "kochi/7"},
		{"", "医療従事者等派遣要請書\n医師: 2", "kochi/4"},
		{"発災直後情報の送付", "電気: 無", "kochi/1"},
		{"", "電気の通常の供給: 無\n職員の不足: 不足", "kochi/1"},
		{"", "様式1\n電気: 無\n様式6\n品名: 水", "kochi/6"},
		{"", "様式2は後で送ります", ""},
		{"", "様式12\n電気: 無", ""},
		{"様式1の書き方", "教えてください", ""},
		{"", "正面の橋が通行止めです。", ""},
	} {
		if got := reader.Read(c[0], c[1], now).Form; got != c[2] {
			t.Errorf("%q: %q, want %q", c[1], got, c[2])
		}
	}
}

func TestDatesAndTimes(t *testing.T) {
	reader := text.NewReader(fixture.Forms(t))
	for written, wanted := range map[string]string{
		"令和8年12月21日 9時40分": "2026-12-21 09:40", "Ｒ８．１２．２１　９：４０": "2026-12-21 09:40", "2026/12/21(月) 午後3時半": "2026-12-21 15:30",
		"2026-12-21T00:40:00Z": "2026-12-21 09:40", "12月20日 23:05": "2026-12-20 23:05", "1/2 0:10": "2027-01-02 00:10", "23:50": "2026-12-20 23:50",
		"十二月二十一日 九時": "2026-12-21 09:00", "2026年2月30日 9:00": "", "12/21 25:00": "", "01/02/2026 9:40": "", "12月19日": "", "午前12時": "",
		"12/21/2026 9:40": "2026-12-21 09:40", "8年12月21日 正午": "2026-12-21 12:00", "20日 2315": "2026-12-20 23:15", "46377.5": "2026-12-21 12:00", "202612210940": "2026-12-21 09:40",
	} {
		got := reader.Read("", "様式1\n電気: 無\n日時: "+written, now)
		if wanted == "" && (!got.ReportedAt.IsZero() || len(got.Problems) != 1) || wanted != "" && got.ReportedAt.Format("2006-01-02 15:04") != wanted {
			t.Errorf("%s: %v %v", written, got.ReportedAt, got.Problems)
		}
	}
}

func TestDrillAndUrgencyAreMarksNotWords(t *testing.T) {
	reader := text.NewReader(fixture.Forms(t))
	for _, c := range []struct {
		subject, body string
		drill         bool
		priority      message.Priority
	}{
		{"【訓練】【至急】被害", "", true, message.S},
		{"至急お願いします", "これは訓練です。", true, message.S},
		{"", "訓練\n優先度: ｂ", true, message.B},
		{"訓練棟が倒壊", "避難訓練の最中でした", false, ""},
		{"Re: 【訓練】連絡", "これは訓練ではありません", false, ""},
		{"至急ではありません", "", false, ""},
	} {
		if got := reader.Read(c.subject, c.body, now); got.Drill != c.drill || got.Priority != c.priority {
			t.Errorf("%+v: drill %v, priority %q", c, got.Drill, got.Priority)
		}
	}
}

func TestCorrections(t *testing.T) {
	reader := text.NewReader(fixture.Forms(t))
	for body, wanted := range map[string]message.Value{
		"訂正 電気: 有": message.Flag(true), "電気は有の誤りです": message.Flag(true), "電気は無ではなく有です": message.Flag(true), "電気: 有→無": message.Flag(false),
		"先ほどの報告で電気は無と書きましたが、有の誤りです。": message.Flag(true), "すみません、電気は「無」の間違いでした": message.Flag(false),
		"電気を有に訂正します": message.Flag(true), "電気 無 は誤りで、正しくは 有 です": message.Flag(true), "誤: 電気 無\n正: 電気 有": message.Flag(true),
		"訂正\n停電なし\n\n> 電気: 無": message.Flag(true), "電気: 無は誤りです": nil, "停電ありは誤りです": nil, "訂正します": nil,
	} {
		got := reader.ReadAs("kochi/1", body, now)
		if got.Form != "kochi/1" || got.Fields["power_supplied"] != wanted || (len(got.Problems) > 0) != (wanted == nil) {
			t.Errorf("%q: %v %v", body, got.Fields, got.Problems)
		}
	}
	got := reader.ReadAs("kochi/1", "水は不明です。職員:\n電気: 有", now)
	if !slices.Equal(got.Cleared, []string{"water_supplied"}) || got.Words["power_supplied"] != "電気: 有" {
		t.Errorf("%+v", got)
	}
}

func TestSeveralReportsInOneText(t *testing.T) {
	reader := text.NewReader(fixture.Forms(t))
	const first, second = "【訓練】\n機関名: みなと病院\n様式1\n電気: 無", "【至急】様式6\n毛布 ２００枚"
	got := reader.ReadAll("", first+"\n"+second, now)
	if len(got) != 2 || got[0].Text != first || got[1].Text != second || !got[1].Drill || got[1].Sender != "みなと病院" || got[1].Priority != message.S {
		t.Errorf("%+v", got)
	}
	if one := reader.Read("", first+"\n"+second, now); one.Form != "kochi/6" || len(one.Problems) != 1 {
		t.Errorf("as one report: %+v", one)
	}
	many := "様式1\n"
	for i := range 60 {
		many += "機関名: 第" + strconv.Itoa(i) + "病院\n電気: 無\n"
	}
	got = reader.ReadAll("", many, now)
	if last := got[len(got)-1]; len(got) != 50 || len(last.Problems) != 1 || !strings.Contains(last.Text, "第49病院") || !strings.Contains(last.Text, "第59病院") {
		t.Errorf("%d readings, the last %+v", len(got), last)
	}
}

func FuzzRead(f *testing.F) {
	var all form.Set
	for _, region := range configs.Regions() {
		all = append(all, fixture.RegionForms(f, region)...)
	}
	reader := text.NewReader(all)
	for _, s := range samples(f) {
		f.Add(s.subject, s.body)
	}
	f.Fuzz(func(t *testing.T, subject, raw string) {
		body, _ := text.Decode([]byte(raw), "")
		readings := reader.ReadAll(subject, body, now)
		if len(readings) == 0 || len(readings) > 50 {
			t.Fatal(len(readings))
		}
		for _, got := range append(readings, reader.ReadAs(all[len(subject)%len(all)].ID, raw, now)) {
			if got.Form != "" {
				if err := all.Find(got.Form).Check(got.Fields); err != nil {
					t.Fatal(err)
				}
			} else if len(got.Fields) > 0 {
				t.Fatal(got.Fields)
			}
		}
	})
}

func TestThePriorityAsKyotosSheetGivesIt(t *testing.T) {
	reader := text.NewReader(fixture.RegionForms(t, "kyoto"))
	for line, want := range map[string]message.Priority{
		"緊急性: S": message.S, "≪緊急性≫ ｂ": message.B, "優先度: 大至急!": message.S, "緊急性：Ｃ：緊急性低": message.C, "緊急性 A(本日中)": message.A,
		"≪緊急性≫ □ Ｓ：最優先 / □ Ａ：本日中 / ☑ Ｂ：明日中 / □ Ｃ：緊急性低": message.B,
		"≪緊急性≫ □ Ｓ：最優先 / □ Ａ：本日中 / □ Ｂ：明日中 / □ Ｃ：緊急性低": "",
	} {
		if got := reader.Read("", "様式6 情報伝達記録用紙\n"+line+"\n連絡内容: 燃料が必要", now); got.Priority != want || len(got.Problems) > 0 || len(got.Fields) != 1 {
			t.Errorf("%s: %+v", line, got)
		}
	}
}
