package sheet_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"
)

// zipOf takes a name, its content, a name, its content and so on.
func zipOf(parts ...string) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for i := 0; i < len(parts); i += 2 {
		header := &zip.FileHeader{Name: parts[i]}
		if len(parts[i+1]) > 1<<16 { // compressing the small ones would take most of the fuzzer's time
			header.Method = zip.Deflate
		}
		must(must(w.CreateHeader(header)).Write([]byte(parts[i+1])))
	}
	return must(&out, w.Close()).Bytes()
}

// relationships takes a kind, its target and so on. Each one's id is its target.
func relationships(links ...string) string {
	s := "<Relationships>"
	for i := 0; i < len(links); i += 2 {
		s += fmt.Sprintf(`<Relationship Id="%[2]s" Type="http://schemas.example/%[1]s" Target="%[2]s"/>`, links[i], links[i+1])
	}
	return s + "</Relationships>"
}

// xlsx is a workbook of one sheet. Style 1 is struck through, 2 has format, and 3 is a check box.
type xlsx struct{ settings, sheet, shared, format, controls, state, drawing string }

func (x xlsx) bytes() []byte {
	return zipOf(
		"_rels/.rels", relationships("officeDocument", "xl/workbook.xml"),
		"xl/workbook.xml", `<workbook>`+x.settings+`<sheets><sheet name="報告" r:id="sheet.xml"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels", relationships("worksheet", "sheet.xml", "styles", "/xl/styles.xml", "sharedStrings", "strings.xml"),
		"xl/styles.xml", `<styleSheet><numFmts><numFmt numFmtId="164" formatCode='`+x.format+`'/></numFmts><fonts><font/><font><strike/></font></fonts>
			<cellXfs><xf/><xf fontId="1"/><xf numFmtId="164"/><xf><extLst><ext><xfComplement i="0"/></ext></extLst></xf><xf numFmtId="56"/></cellXfs>
			<dxfs><dxf><font><strike/></font></dxf></dxfs></styleSheet>`,
		"xl/strings.xml", "<sst>"+x.shared+"</sst>",
		"xl/sheet.xml", "<worksheet>"+x.sheet+"</worksheet>",
		"xl/_rels/sheet.xml.rels", relationships("vmlDrawing", "controls.vml", "drawing", "drawing.xml", "ctrlProp", "off.xml", "ctrlProp", "on.xml"),
		"xl/off.xml", `<formControlPr/>`,
		"xl/on.xml", `<formControlPr checked="`+x.state+`"/>`,
		"xl/controls.vml", "<xml>"+x.controls+"</xml>",
		"xl/drawing.xml", "<wsDr>"+x.drawing+"</wsDr>",
	)
}

// row takes each cell as XML or as its text.
func row(cells ...string) string {
	for i, cell := range cells {
		if !strings.HasPrefix(cell, "<") {
			cells[i] = `<c t="inlineStr"><is><t>` + cell + `</t></is></c>`
		}
	}
	return "<row>" + strings.Join(cells, "") + "</row>"
}

func checkBox(anchor, caption, data string) string {
	return `<v:shape><v:textbox><div><font>` + caption + `<br></font></div></v:textbox><x:ClientData ObjectType="Checkbox"><x:Anchor>` + anchor + `</x:Anchor>` + data + `</x:ClientData></v:shape>`
}

func shape(column, row int, words string) string {
	corner := fmt.Sprintf("<xdr:col>%d</xdr:col><xdr:row>%d</xdr:row>", column, row)
	return `<xdr:twoCellAnchor><xdr:from>` + corner + `</xdr:from><xdr:to>` + corner + `</xdr:to><xdr:sp><a:prstGeom prst="ellipse"/><xdr:txBody><a:p><a:r><a:t>` + words + `</a:t></a:r></a:p></xdr:txBody></xdr:sp></xdr:twoCellAnchor>`
}

func docx(body string) []byte {
	return zipOf(
		"_rels/.rels", relationships("officeDocument", "word/document.xml"),
		"word/_rels/document.xml.rels", relationships("styles", "styles.xml", "numbering", "numbering.xml"),
		"word/styles.xml", `<w:styles><w:style w:styleId="gone"><w:rPr><w:dstrike/></w:rPr></w:style><w:style w:styleId="old"><w:basedOn w:val="gone"/></w:style></w:styles>`,
		"word/numbering.xml", `<w:numbering><w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:lvlText w:val="□"/></w:lvl></w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num></w:numbering>`,
		"word/document.xml", "<w:document><w:body>"+body+"</w:body></w:document>",
	)
}

func run(words string) string { return styled("", words) }

func styled(properties, words string) string {
	return "<w:r><w:rPr>" + properties + "</w:rPr><w:t>" + words + "</w:t></w:r>"
}

func para(runs ...string) string { return "<w:p>" + strings.Join(runs, "") + "</w:p>" }

func tableRow(cells ...string) string {
	return "<w:tr><w:tc>" + strings.Join(cells, "</w:tc><w:tc>") + "</w:tc></w:tr>"
}

func wordField(data, instruction string) string {
	return `<w:r><w:fldChar w:fldCharType="begin"><w:ffData>` + data + `</w:ffData></w:fldChar></w:r><w:r><w:instrText>` + instruction + `</w:instrText></w:r><w:r><w:fldChar w:fldCharType="end"/></w:r>`
}
