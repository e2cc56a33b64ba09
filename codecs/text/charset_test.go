package text_test

import (
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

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
