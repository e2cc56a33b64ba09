package text_test

import (
	"fmt"
	"strings"
	"testing"

	"denrei/codecs/internal/fixture"
	"denrei/codecs/text"
)

const typicalItems = `医療機関名: みなと救護病院
担当: 山田
日時: 令和8年12月21日 9時40分
入院病棟の倒壊、または倒壊の恐れ: 無
電気の通常の供給: 無（自家発電で対応中）
水の通常の供給: 有
医療ガスの不足: 不足
医薬品・衛生資機材の不足: 充足
多数患者の受診: 有
職員の不足: 不足
`

func BenchmarkRead(b *testing.B) {
	reader := text.NewReader(fixture.Forms(b))
	for _, c := range [][2]string{
		{"titled", "共通様式1 発災直後情報\n" + typicalItems},
		{"untitled", typicalItems},
		{"prose", "発災直後情報\nみなと病院です。\n倒壊はありません。停電していましたが復旧しました。断水しています。\n医薬品は足りています。よろしくお願いします。"},
	} {
		b.Run(c[0], func(b *testing.B) {
			for b.Loop() {
				reader.Read("被害報告", c[1], now)
			}
		})
	}
}

// The rate of each shape should be the same at both sizes.
func BenchmarkSize(b *testing.B) {
	reader := text.NewReader(fixture.Forms(b))
	for _, c := range [][3]string{
		{"items", "様式1\n", typicalItems},
		{"rows", "様式6\n品名,数量\n", "毛布,200枚\n"},
		{"list", "様式6\n", "毛布 200枚\n"},
		{"grid", "様式1\n電気\t水道\t職員\n", "有\t無\t不足\n"},
		{"bodies", "様式1\n", "【甲病院】\n電気: 無\n【乙病院】\n水: 無\n"},
		{"titles", "", "様式1\n電気: 無\n様式2\n手術: 可\n"},
		{"sentences", "様式1\n", "電気はたぶん大丈夫ですが、隣は停電です。"},
		{"clauses", "様式3\n", "赤2名、何か、医師 約3名 "},
		{"labels", "様式1\n", "停電、断水・"},
		{"remarks", "様式1\n電気: 有\n備考: ", "電気と水と自家発電の話 "},
		{"brackets", "様式1\n電気: ", "( ■ "},
		{"quoted", "", "> 電気: 有\n無\n"},
	} {
		for _, size := range []int{32 << 10, 255 << 10} {
			body := c[1] + strings.Repeat(c[2], size/len(c[2]))
			b.Run(fmt.Sprintf("%s/%dKiB", c[0], size>>10), func(b *testing.B) {
				b.SetBytes(int64(len(body)))
				for b.Loop() {
					reader.ReadAll("", body, now)
				}
			})
		}
	}
}
