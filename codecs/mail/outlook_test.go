package mail_test

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"denrei/codecs/mail/internal/rtf"
)

func le32(numbers ...int) (out []byte) {
	for _, n := range numbers {
		out = binary.LittleEndian.AppendUint32(out, uint32(n))
	}
	return out
}

func attribute(level byte, tag int, value []byte) []byte {
	var sum uint16
	for _, b := range value {
		sum += uint16(b)
	}
	return binary.LittleEndian.AppendUint16(slices.Concat([]byte{level}, le32(tag, len(value)), value), sum)
}

func property(tag int, value []byte) []byte {
	return slices.Concat(le32(tag, 1, len(value)), value, make([]byte, -len(value)&3))
}

// properties puts a number, a time and a named string first, which a reader must step over.
func properties(level byte, tag int, list ...[]byte) []byte {
	skipped := slices.Concat(le32(0x0e070003, 1, 0x30070040, 0, 0, 0x8000001e), make([]byte, 16), le32(1, 2), []byte("x\x00\x00\x00"), le32(1, 2), []byte("y\x00\x00\x00"))
	return attribute(level, tag, slices.Concat(le32(3+len(list)), skipped, slices.Concat(list...)))
}

func wide(s string) (out []byte) {
	for _, unit := range utf16.Encode([]rune(s + "\x00")) {
		out = binary.LittleEndian.AppendUint16(out, unit)
	}
	return out
}

func winmail(attributes ...[]byte) []byte {
	return slices.Concat([]byte{0x78, 0x9f, 0x3e, 0x22, 1, 0}, attribute(1, 0x89006, le32(0x10000)), attribute(1, 0x69007, le32(932, 0)), slices.Concat(attributes...))
}

func winmailFile(short, data string, list ...[]byte) []byte {
	return slices.Concat(attribute(2, 0x69002, make([]byte, 14)), attribute(2, 0x18010, []byte(sjis(short)+"\x00")), attribute(2, 0x6800f, []byte(data)), properties(2, 0x69005, list...))
}

// compressed writes only literals, and the reference that ends the stream.
func compressed(document string) []byte {
	const primed = 207
	var data []byte
	for piece := range slices.Chunk([]byte(document[:len(document)&^7]), 8) {
		data = append(append(data, 0), piece...)
	}
	rest := document[len(document)&^7:]
	data = binary.BigEndian.AppendUint16(append(append(data, 1<<len(rest)), rest...), uint16((primed+len(document))%4096<<4))
	return slices.Concat(le32(len(data)+12, len(document)), []byte("LZFu"), le32(int(^crc32.Update(^uint32(0), crc32.IEEETable, data))), data)
}

// escaped writes Japanese as RTF does.
func escaped(s string) string {
	var out strings.Builder
	for _, r := range s {
		if r < 0x80 {
			out.WriteRune(r)
			continue
		}
		for _, b := range []byte(sjis(string(r))) {
			fmt.Fprintf(&out, `\'%02x`, b)
		}
	}
	return out.String()
}

func richBody(document string) []byte {
	return properties(1, 0x69003, property(0x10090102, compressed(escaped(document))))
}

func TestWinmail(t *testing.T) {
	plainBody := attribute(1, 0x2800c, []byte(sjis("電気: 無\r\n\x00")))
	files := slices.Concat(winmailFile("被害状~1.XLS", "abc", property(0x3707001f, wide("被害状況 髙﨑.xlsx"))), winmailFile("表.txt", "x"))
	spoiled := winmail(plainBody, files)
	spoiled[len(spoiled)-1]++
	for name, c := range map[string]struct {
		before             string
		data               []byte
		text, files, cause string
	}{
		"files":          {"添付します", winmail(files), "添付します", "被害状況 髙﨑.xlsx 表.txt", ""},
		"a plain body":   {"", winmail(plainBody), "電気: 無\n", "", ""},
		"its copy":       {"電気: 無", winmail(plainBody), "電気: 無", "", ""},
		"a note":         {"電気", winmail(attribute(1, 0x2800c, []byte(sjis("電気: 無、水: 有")))), "電気\n電気: 無、水: 有", "", ""},
		"HTML":           {"", winmail(properties(1, 0x69003, property(0x10130102, []byte(jis("<p>電気: 無"))))), "電気: 無\n", "", ""},
		"a struck value": {"電気の供給: 有無", winmail(richBody(`{\rtf1 電気の供給: {\strike 有}無\par}`)), "電気の供給: 無\n", "", ""},
		"an attached mail": {
			"", winmail(winmailFile("", "", property(0x3701000d, append(make([]byte, 16), winmail(plainBody, files)...)))),
			"\n> ---------- Forwarded message ----------\n電気: 無\n", "被害状況 髙﨑.xlsx 表.txt", "",
		},
		"a wrong checksum": {"", spoiled, "電気: 無\n", "被害状況 髙﨑.xlsx 表.txt winmail.dat", "damaged"},
		"cut off":          {"", winmail(plainBody, files)[:80], "電気: 無\n", "winmail.dat", "damaged"},
		"endless lists":    {"", winmail(attribute(1, 0x69003, le32(-1, 0x00011003, -1))), "", "winmail.dat", "damaged"},
	} {
		got := read(mixed, parts("\n"+c.before, filePart("winmail.dat", "application/ms-tnef", c.data)))
		if got.Text != c.text || names(got) != c.files || !flagged(got, c.cause) {
			t.Errorf("%s: %q %q %v", name, got.Text, names(got), got.Problems)
		}
	}
	if got := withFile("ATT00001.dat", "application/octet-stream", winmail(files)).Attachments; len(got) != 2 || string(got[0].Data) != "abc" {
		t.Errorf("%+v", got)
	}
	if got := withFile("winmail.dat", "application/ms-tnef", winmail(attribute(1, 0x78008, []byte("IPM.Note.Rules.OofTemplate.Microsoft\x00")))); got.Automatic != "auto-reply" {
		t.Errorf("%+v", got)
	}
}

// The example of MS-OXRTFCP §3.1.1, which refers to the primed window and to its own output.
const specimen = "2d0000002b0000004c5a4675f1c5c7a703000a007263706731323542320af32068656c090020627705b06c647d0a800fa0"

func TestCompressedRTF(t *testing.T) {
	data := must(hex.DecodeString(specimen))
	if got, whole := rtf.Decompress(data); string(got) != "{\\rtf1\\ansi\\ansicpg1252\\pard hello world}\r\n" || !whole {
		t.Errorf("%q %v", got, whole)
	}
	data[22]++
	if _, whole := rtf.Decompress(data); whole {
		t.Error("a changed byte was not noticed")
	}
}

func TestRTFBecomesLines(t *testing.T) {
	for name, c := range map[string][2]string{
		"the document's code page": {`\ansicpg932{\fonttbl{\f0 明朝;}}{\*\generator x;}{\info{\title 有}}表: 無\par\par a\tab\{b\}\line`, "表: 無\n\na\t{b}\n"},
		"a font's code page":       {`\ansicpg1252\deff0{\fonttbl{\f0\fcharset0 Arial;}{\f1\fcharset128 Gothic;}}caf\'e9 {\f1 電気}\'e9`, "café 電気é\n"},
		"Unicode":                  {`\ansicpg932\u-26885?\uc2\u27671 気\uc0\u-10174\u-8265 x`, "電気𠮷x\n"},
		"hidden and deleted":       {`\ansicpg932 電気: \v 有\v0{\deleted 有}\strike 有\plain 無{\pict\bin2 }}}`, "電気: 無\n"},
		"a table":                  {`\ansicpg932 報告\par\trowd\intbl 毛布\par 大\cell\cell 2\cell\row\trowd\intbl 水\cell 3\cell\row\pard 以上\par`, "報告\n毛布 大\t\t2\n水\t3\n以上\n"},
		"wrapped HTML":             {`\ansicpg932\fromhtml1{\*\htmltag64 <p>}\htmlrtf {\b x\htmlrtf0 電気:{\*\htmltag84 &nbsp;}\htmlrtf y\htmlrtf0{\*\htmltag84 <s>}有{\*\htmltag92 </s>}無\htmlrtf }\htmlrtf0`, "電気: 無\n"},
	} {
		if got := rtf.Read([]byte(`{\rtf1`+escaped(c[0])+"}"), 0, false); got.Text != c[1] || got.Cut {
			t.Errorf("%s: %+v", name, got)
		}
	}
	if got := rtf.Read([]byte(`{\rtf1 12`), 0, false); got.Text != "12\n" || !got.Cut {
		t.Errorf("%+v", got)
	}
}
