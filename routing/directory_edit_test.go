package routing_test

import (
	"archive/zip"
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"denrei/codecs/wire"
	"denrei/routing"
)

func twoKeys() []wire.PublicKey {
	return []wire.PublicKey{must(wire.GenerateKey()).Public(), must(wire.GenerateKey()).Public()}
}

func withKeys(t *testing.T, raw []byte, id string, keys ...wire.PublicKey) []byte {
	t.Helper()
	changed, err := routing.WithKeys(raw, kochi, id, keys...)
	did(t, err)
	if got := must(routing.ReadDirectory(changed, kochi)).Body(id).Keys(); !slices.Equal(got, keys) {
		t.Fatalf("%s has %v", id, got)
	}
	return changed
}

func TestAKeyChangesOnlyItsOwnBytes(t *testing.T) {
	keys := twoKeys()
	// ポ ends in | in Shift_JIS, and が in a comma in ISO-2022-JP.
	const list = "連絡先\nid,name,備考,key,kind\nhq,ポ本部,\"あが\n二行目\",KEY,本部\nchuo, 中央病院 ,が,,災害拠点病院"
	for name, e := range map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8, "with a mark": unicode.UTF8BOM, "Shift_JIS": japanese.ShiftJIS, "EUC-JP": japanese.EUCJP, "ISO-2022-JP": japanese.ISO2022JP,
		"UTF-16": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-32": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
	} {
		for _, delimiter := range []string{",", "\t", ";", "|"} {
			for _, lineEnd := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
				save := func(cell string) []byte {
					return must(e.NewEncoder().Bytes([]byte(strings.NewReplacer(",", delimiter, "\n", lineEnd, "KEY", cell).Replace(list))))
				}
				both := keys[0].String() + ";" + keys[1].String()
				if delimiter == ";" {
					both = `"` + both + `"`
				}
				one := withKeys(t, save("なし"), "hq", keys[1])
				if !bytes.Equal(one, save(keys[1].String())) || !bytes.Equal(withKeys(t, one, "hq", keys...), save(both)) || !bytes.Equal(withKeys(t, one, "hq"), save("")) {
					t.Fatalf("%s, %q, %q: %q", name, delimiter, lineEnd, one)
				}
			}
		}
	}
}

func TestAKeyColumnIsAddedToAListThatHasNone(t *testing.T) {
	keys := twoKeys()
	for _, saved := range keptLists {
		withKeys(t, withKeys(t, []byte(saved), "takasaki", keys[0]), "chuo", keys[1])
	}
	// Shift_JIS has two codes for 髙, and a decoder and encoder would swap one for the other.
	const list = "id,name,kind\r\nhq,\xee\xe0\x95\x94,headquarters\r\n\x1a"
	wanted := strings.NewReplacer("kind", "kind,key", "headquarters", "headquarters,"+keys[0].String()).Replace(list)
	if got := withKeys(t, []byte(list), "hq", keys[0]); string(got) != wanted {
		t.Errorf("%q", got)
	}
}

func TestAKeyInAWorkbookLeavesTheOtherPartsAlone(t *testing.T) {
	keys, before := twoKeys(), must(keptWorkbook(t).WriteToBuffer()).Bytes()
	after := withKeys(t, withKeys(t, withKeys(t, before, "takasaki", keys[1]), "takasaki", keys[0]), "chuo", keys[1])
	parts := func(book []byte) []*zip.File {
		return must(zip.NewReader(bytes.NewReader(book), int64(len(book)))).File
	}
	var changed []string
	for i, part := range parts(after) {
		if part.CRC32 != parts(before)[i].CRC32 {
			changed = append(changed, part.Name)
		}
	}
	if len(changed) != 1 || len(parts(after)) != len(parts(before)) {
		t.Errorf("changed %v", changed)
	}
	if cell := must(must(excelize.OpenReader(bytes.NewReader(after))).GetCellValue("東部", "G5")); cell != keys[0].String() {
		t.Errorf("another reader sees %q", cell)
	}
}

func TestAKeyThatWouldChangeAnotherRowIsRefused(t *testing.T) {
	const list = "id,name,kind,key\nhq,本部,本部,\nchuo,中央病院,災害拠点病院,〃\n"
	if _, err := routing.WithKeys([]byte(list), kochi, "hq", twoKeys()[0]); err == nil || !strings.Contains(err.Error(), "by hand") {
		t.Error(err)
	}
}

func FuzzWithKeys(f *testing.F) {
	for _, saved := range keptLists {
		f.Add([]byte(saved))
	}
	keys := twoKeys()
	f.Fuzz(func(t *testing.T, raw []byte) {
		if changed, err := routing.WithKeys(raw, kochi, "hq", keys...); err == nil && must(routing.ReadDirectory(changed, kochi)).Body("hq").Key != keys[0] {
			t.Fatalf("%q", changed)
		}
	})
}
