package text_test

import (
	"fmt"
	"strings"
	"testing"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/codecs/text"
)

func counted(key uint32, name string, amount uint32, unit string) form.Need {
	return form.Need{Key: key, Name: name, Names: []string{name}, Amount: amount, Unit: unit, Counted: true}
}

var (
	oxygen   = []form.Need{counted(1, "酸素ボンベ", 10, "本")}
	supplies = []form.Need{oxygen[0], counted(2, "毛布", 200, "枚")}
	staff    = []form.Need{counted(1, "医師", 3, "人"), counted(2, "看護師", 4, "人"), counted(3, "歯科医師", 1, "人")}
	sizes    = []form.Need{
		{Key: 1, Name: "酸素ボンベ 500L", Names: []string{"酸素ボンベ", "500L"}, Amount: 10, Unit: "本", Counted: true},
		{Key: 2, Name: "酸素ボンベ 1500L", Names: []string{"酸素ボンベ", "1500L"}, Amount: 5, Unit: "本", Counted: true},
	}
	patients = []form.Need{
		{Key: 1, Name: "A-001", Names: []string{"A-001", "テスト タロウ"}, Amount: 1},
		{Key: 2, Name: "A-002", Names: []string{"A-002"}, Amount: 1},
		{Key: 3, Name: "103", Names: []string{"103"}, Amount: 1},
	}
)

// brief words a reply as the tables below do.
func brief(r text.Reply) string {
	words := []string{string(r.Response)}
	if r.Doubtful && r.Response == message.Acknowledged {
		words[0] = "doubtful"
	}
	if r.Shares != nil {
		words = append(words, strings.ReplaceAll(strings.TrimPrefix(fmt.Sprint(r.Shares), "map"), fmt.Sprint(text.All), "all"))
	}
	for i, set := range []bool{r.PassUp, r.Ask, r.Corrects} {
		if set {
			words = append(words, []string{"up", "ask", "corrects"}[i])
		}
	}
	return strings.TrimSpace(strings.Join(words, " "))
}

// The cases in this file are model-written and model-labelled.
func TestAnswers(t *testing.T) {
	for _, c := range []struct {
		needs  []form.Need
		wanted string
		bodies []string
	}{
		{nil, "acknowledged", []string{"了解しました。\n\n> 応諾\n> 不可", "お世話になります。\n承知いたしました", "ＯＫ", "了解 当直"}},
		{nil, "accepted", []string{"了解、応諾します。ヘリで運びます", "回答: 応諾", "「応諾」"}},
		{nil, "declined", []string{"不可です。在庫がありません", "対応できません", "応諾 できません", "申し訳ありませんが不可です"}},
		{nil, "done", []string{"対応済み"}},
		{nil, "doubtful", []string{"応諾。ただし3本のみ", "応諾\n不可", "不可。明日なら可能です", "一部取消", "先ほどの応諾は取り消します", "応諾 12/23 14:00 到着", "毛布だけ取り消します"}},
		{nil, "", []string{"手術可否:\n不可", "了解できません", "了解 できません", "了解?", "応諾は難しいです", "手術可否: 不可", "手術 不可", "> 了解",
			"どこへ?\n-----元のメッセージ-----\n了解", "取消 しないで", "上申は不要です", "訂正はありません", "可"}},
		{nil, "cancelled", []string{"取消", "要請を取り消します。自院で確保できました", "キャンセルでお願いします", "取り下げます"}},
		{nil, "acknowledged up", []string{"上申", "了解。上位へ", "エスカレーションお願いします"}},
		{nil, "declined up", []string{"不可。上申します"}},
		{nil, "acknowledged ask", []string{"照会"}},
		{nil, "corrects", []string{"訂正 電気: 有", "お世話になります。\n【修正】\n電気: 有"}},

		{oxygen, "accepted", []string{"応諾", "応諾 14:30", "応諾 2026/12/21 14:00 田中", "応諾します。14時30分到着予定です\n山田 000-0000-0004"}},
		{oxygen, "accepted [1:3]", []string{"応諾 3本", "応諾。ただし3本のみ", "3本なら可能です", "10本中3本", "一部応諾 酸素ボンベ 3本", "応諾　３本", "三本応諾", "1: 3本", "応諾 3",
			"3本応諾、残り7本は不可", "酸素3本を本日15時に届けます", "応諾 3本 山田 TEL 000-0000-0004", "不可。3本なら出せます", "3本応諾。残りは不可です"}},
		{oxygen, "accepted [1:3] up", []string{"3本応諾、残りは上申します"}},
		{oxygen, "declined", []string{"0本", "酸素ボンベ 不可", "不可。当院も酸素ボンベが不足しています"}},
		{oxygen, "doubtful", []string{"応諾 3箱", "応諾 12本", "応諾 約3本", "応諾 3本程度", "3本 応諾予定", "応諾。3本かも", "追加で2本応諾", "応諾 3本 明日以降", "道路が通れば3本可能",
			"7本不足", "残り7本は不可", "7本 不可", "一部応諾", "応諾 3本、残り5本は不可", "応諾 2~3本", "応諾 1.5本", "了解 酸素ボンベ10本", "応諾 軽油 3本", "3本 取消", "応諾 3本 12/23", "応諾 3本 2本"}},
		{oxygen, "", []string{"どこに届けますか", "取消しないで"}},
		{supplies, "accepted [1:3]", []string{"酸素ボンベ 3本、毛布 不可", "応諾 3本", "酸素ボンベ3本は用意できます。毛布はありません。", "一部応諾 酸素ボンベ 3本", "酸素ボンベ 3本 毛布 0枚", "1. 3本\n2. 不可"}},
		{supplies, "accepted [1:all]", []string{"酸素ボンベは応諾、毛布は不可", "① 応諾 ② 不可", "応諾。ただし毛布は不可", "応諾: 酸素ボンベ\n不可: 毛布", "毛布は不可、他は応諾", "酸素ボンベ ○\n毛布 ×"}},
		{supplies, "accepted [1:3 2:100]", []string{"応諾\n・酸素ボンベ 3本\n・毛布 100枚", "酸素ボンベ3本と毛布百枚を送ります"}},
		{supplies, "declined", []string{"酸素ボンベ、毛布とも不可", "①不可 ②不可"}},
		{supplies, "doubtful", []string{"応諾 3", "毛布は不可", "3: 応諾", "応諾。ただし酸素ボンベ3本のみ", "応諾 酸素マスク 3本", "不可\n毛布 200枚", "毛布 応諾、毛布 不可"}},
		{sizes, "accepted [2:2]", []string{"酸素ボンベ 1500L 2本 応諾"}},
		{sizes, "doubtful", []string{"酸素ボンベ 2本 応諾"}},
		{staff, "accepted [1:2]", []string{"医師2名 応諾", "医師2名派遣します。看護師は不可"}},
		{staff, "doubtful", []string{"2名 応諾", "応諾 薬剤師1名"}},
		{patients, "accepted [1:all]", []string{"A-001 受入可", "テスト タロウさん 受け入れます", "ａ－００１は応諾、A-002と103は不可"}},
		{patients, "accepted [1:all 3:all]", []string{"A-001、103 受入可能です", "応諾: A-001, 103\n不可: A-002"}},
		{patients, "accepted [1:all 2:all 3:all]", []string{"3名とも受入可"}},
		{patients, "doubtful", []string{"2名 応諾", "応諾。赤のみ", "応諾 A-0011"}},
	} {
		for _, body := range c.bodies {
			if got := brief(text.ReadAnswer(body, c.needs)); got != c.wanted {
				t.Errorf("%q: %s, want %s", body, got, c.wanted)
			}
		}
	}
}

func TestUnchanged(t *testing.T) {
	for _, body := range []string{"変化なし", "みなと病院です。14時現在、変わりありません。\n山田", "お疲れ様です。\n前回と同じです。\n--\n総務課", "変更なし 12/21 14:00\n> 電気: 無"} {
		if !text.Unchanged("定時報告", body) {
			t.Errorf("%q is unchanged", body)
		}
	}
	for _, body := range []string{"", "電気は変化なし", "変化なし。ただし断水", "変化なし\n火災発生", "変化なし?", "変化なしではありません", "> 変化なし", "変化なし\nみなと病院 停電です"} {
		if text.Unchanged("定時報告", body) {
			t.Errorf("%q is not unchanged", body)
		}
	}
	if !text.Unchanged("変化なし", "") || text.Unchanged("Re: 変化なし", "") || text.Unchanged("停電しました", "変化なし") {
		t.Error("the subject was misjudged")
	}
}

func FuzzAnswer(f *testing.F) {
	f.Add("一部応諾 酸素ボンベ 10本中3本、② 不可。残りは上申")
	f.Add("応諾: A-001, 103\n不可: 医師2名 14:30")
	f.Fuzz(func(t *testing.T, body string) {
		text.Unchanged(body, body)
		for _, needs := range [][]form.Need{nil, supplies, patients} {
			reply := text.ReadAnswer(body, needs)
			if reply.Shares != nil && (reply.Response != message.Accepted || reply.Doubtful) {
				t.Fatalf("%+v", reply)
			}
			for key, share := range reply.Shares {
				if share == 0 || share != text.All && share > needs[key-1].Amount {
					t.Fatalf("%+v", reply)
				}
			}
		}
	})
}
