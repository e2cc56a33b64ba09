package text_test

import (
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"denrei/codecs/text"
)

func TestTheBytesDecideWhateverTheLabelSays(t *testing.T) {
	const wanted = "①髙﨑記念病院です\n電気: 無 ｶﾞｽ\n"
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, japanese.ShiftJIS, japanese.EUCJP, japanese.ISO2022JP,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		raw, err := e.NewEncoder().Bytes([]byte(wanted))
		if err != nil {
			t.Fatal(err)
		}
		for _, label := range []string{"", "ISO-2022-JP", "utf-8", "cp932", "euc-jp"} {
			if got, clean := text.Decode(raw, label); got != wanted || !clean {
				t.Errorf("%v labelled %q: %q", e, label, got)
			}
		}
	}
}

func TestISO2022JPAsMailersWriteIt(t *testing.T) {
	for raw, wanted := range map[string]string{
		"\x1b$BIB1!\r\nOK":       "病院\nOK",
		"\x1b(B\x0e12\x0f3":      "ｱｲ3",
		"\x1b$BIB\x1b(J\xb1\xb2": "病ｱｲ",
	} {
		if got, clean := text.Decode([]byte(raw), ""); got != wanted || !clean {
			t.Errorf("%q: %q", raw, got)
		}
	}
	if _, clean := text.Decode([]byte("\x89PNG\r\n\x1a\n\x00\x00\xff"), ""); clean {
		t.Error("a picture was taken for text")
	}
}

func TestShortAndDamagedTexts(t *testing.T) {
	for _, wanted := range []string{"停電中", "電気: 無\n水: 有", "みなと病院", "ﾃｲﾃﾞﾝ ｱﾘ 水 ﾅｼ", "医療ガス不足", "了解", "応諾"} {
		for _, e := range []encoding.Encoding{japanese.ShiftJIS, japanese.EUCJP, utf32.UTF32(utf32.BigEndian, utf32.UseBOM)} {
			raw, _ := e.NewEncoder().Bytes([]byte(wanted))
			if got, _ := text.Decode(raw, ""); got != wanted {
				t.Errorf("%v: %q, want %q", e, got, wanted)
			}
		}
	}
	euc, _ := japanese.EUCJP.NewEncoder().String("停電しています")
	twice, _ := charmap.ISO8859_1.NewDecoder().String("停電しています")
	for _, c := range [][3]string{
		{euc, "us-ascii", "停電しています"}, {"\x5c\x50\xfb\x96", "utf-16", "停電"}, {twice, "", "停電しています"}, {"$B$_$J$HIB1!(B", "", "みなと病院"},
		{"caf\xe9s ferm\xe9s", "iso-8859-1", "cafés fermés"}, {"café $B12(B", "", "café $B12(B"},
	} {
		if got, _ := text.Decode([]byte(c[0]), c[1]); got != c[2] {
			t.Errorf("%q: %q, want %q", c[0], got, c[2])
		}
	}
}

func TestFold(t *testing.T) {
	for _, c := range [][2]string{{"髙﨑記念 病院", "高崎記念病院"}, {"ﾐﾅﾄ醫院", "みなと医院"}, {"緑ヶ丘センタ－", "綠ケ丘ｾﾝﾀｰ"}, {"ＡＢＣ（東）", "abc東"}, {"葛\U000E0100飾", "葛飾"}} {
		if text.Fold(c[0]) != text.Fold(c[1]) {
			t.Errorf("%q and %q differ", c[0], c[1])
		}
	}
	if text.Fold("第一病院") == text.Fold("第二病院") {
		t.Error("two names were folded into one")
	}
}
