//go:build !race

package faximage

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
)

const helvetica = "<</Type /Font /Subtype /Type1 /BaseFont /Helvetica>>"

func typed(x, y int, words string) string {
	return fmt.Sprintf("BT /X 10 Tf %d %d Td (%s) Tj ET\n", x, y, words)
}

// ruled draws a table with columns from x = 100, 100 wide, and rows from y = 700 down, 30 high.
func ruled(columns, rows int) (content string) {
	for row := range rows {
		for column := range columns {
			content += fmt.Sprintf("%d %d 100 30 re S\n", 100+100*column, 670-30*row)
		}
	}
	return content
}

func TestTextOfAPDF(t *testing.T) {
	header := typed(105, 680, "item") + typed(205, 680, "size") + typed(305, 680, "count")
	table := ruled(3, 2) + typed(380, 650, "12") + typed(105, 650, "gauze") + header + typed(100, 750, "Form 6")
	const circle = "195 700 m 195 715 222 715 222 700 c 222 695 195 695 195 700 c S\n"
	for name, c := range map[string]struct{ content, wanted string }{
		"an empty cell keeps its column": {table, "Form 6\nitem\tsize\tcount\ngauze\t\t12\n"},
		"printed sideways":               {"0 1 -1 0 800 0 cm 0.9 0 0 0.9 0 250 cm " + table, "Form 6\nitem\tsize\tcount\ngauze\t\t12\n"},
		"a table with no lines":          {header + typed(105, 650, "gauze") + typed(380, 650, "12"), "item\tsize\tcount\ngauze\t\t12\n"},
		"a wrapped cell":                 {ruled(2, 1) + typed(103, 688, "sterile gauze, large") + typed(103, 675, "size") + typed(205, 680, "12"), "sterile gauze, large size\t12\n"},
		"two items within one cell":      {ruled(2, 1) + typed(103, 688, "gas") + typed(103, 675, "water") + typed(205, 688, "yes"), "gas\tyes\nwater\t\n"},
		"printed twice for bold":         {typed(100, 700, "1") + "0.3 0 0 1 0 0 cm 3.3333 0 0 1 1 0 cm " + typed(100, 700, "1"), "1\n"},
		"a circle":                       {typed(100, 700, "power") + typed(200, 700, "yes / no") + circle, "power\tyes /〔図形〕 no\n\n" + noteDrawn + "\n"},
		"a circle on a stacked answer":   {typed(100, 720, "power") + typed(200, 720, "yes") + typed(200, 700, "no") + circle, "power\tyes〔図形〕\nno〔図形〕\n\n" + noteDrawn + "\n"},
		"struck through":                 {typed(100, 700, "beds") + typed(200, 700, "12") + "199 703 m 212 703 l S", "beds\t12〔取消線〕\n\n" + noteDrawn + "\n"},
		"underlined":                     {typed(200, 700, "12") + "199 698 m 212 698 l S", "12\n"},
		"recognised text of a scan":      {"3 Tr " + typed(100, 700, "power yes"), ""},
		"nothing":                        {inchBlock, ""},
	} {
		if got, err := Text(t.Context(), pdfOf(a4Box, []string{helvetica}, c.content)); err != nil || got != c.wanted {
			t.Errorf("%s: %q, %v", name, got, err)
		}
	}
}

func TestTextOfAFilledInPDFForm(t *testing.T) {
	widget := func(x, y, width int, rest string) string {
		return fmt.Sprintf("<</Type /Annot /Subtype /Widget /T (f%d-%d) /Rect [%[1]d %[2]d %d %d] %s>>", x, y-2, x+width, y+10, rest)
	}
	const states = "/FT /Btn /AP <</N <</On 8 0 R /Off 8 0 R>>>> "
	file := pdfOf(a4Box, []string{
		helvetica, widget(200, 700, 80, "/FT /Tx /V (12)"), widget(200, 680, 10, states+"/AS /Off"), widget(250, 680, 10, states+"/V /On /AS /On"),
		widget(200, 660, 80, "/FT /Ch /Ff 131072 /Opt [[(1) <FEFF6709>] [(2) <FEFF7121>]] /V (2)"), stream("/Subtype /Form /BBox [0 0 10 10]", ""),
	}, typed(100, 700, "beds")+typed(100, 680, "power")+typed(211, 680, "yes")+typed(261, 680, "no")+typed(100, 660, "water"))
	// The table of offsets is now wrong, and PDFium rebuilds it.
	const widgets = "[4 0 R 5 0 R 6 0 R 7 0 R]"
	file = bytes.Replace(file, []byte("/Catalog"), []byte("/Catalog /AcroForm <</Fields "+widgets+">>"), 1)
	file = bytes.Replace(file, []byte("/MediaBox"), []byte("/Annots "+widgets+" /MediaBox"), 1)
	if got, err := Text(t.Context(), file); err != nil || got != "beds\t12\npower\t☐yes\t☑no\nwater\t無\t\n" {
		t.Errorf("%q, %v", got, err)
	}
}

func TestTextRefusals(t *testing.T) {
	zeros := strings.Repeat("00", 32)
	locked := bytes.Replace(pdfOf(a4Box, []string{"<</Filter /Standard /V 1 /R 2 /P -4 /O <" + zeros + "> /U <" + zeros + ">>>"}, inchBlock),
		[]byte("/Root"), []byte("/Encrypt 3 0 R /ID [<00> <00>] /Root"), 1)
	if _, err := Decode(t.Context(), locked, func(Page) bool { return true }); !errors.Is(err, errPassword) {
		t.Error(err)
	}
	for wanted, file := range map[error][]byte{
		errPassword:       locked,
		unreadable("PDF"): []byte("%PDF-1.4\n"),
		errTooMuchText:    pdfOf(a4Box, []string{helvetica}, typed(0, 700, strings.Repeat("ab", maxGlyphs))),
	} {
		if _, err := Text(t.Context(), file); !errors.Is(err, wanted) {
			t.Errorf("%v, want %v", err, wanted)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Text(ctx, pdfOf(a4Box, nil, inchBlock)); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
	if got, err := Text(t.Context(), faxPDF(form(1728, 1146), 1)); got != "" || err != nil {
		t.Errorf("a fax: %q, %v", got, err)
	}
}
