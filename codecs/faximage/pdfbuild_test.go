package faximage

import (
	"fmt"
	"image"
)

const (
	a4Box     = "0 0 595.28 841.89"
	inchBlock = "72 72 72 72 re f"
)

func stream(dictionary, data string) string {
	return fmt.Sprintf("<<%s /Length %d>>\nstream\n%s\nendstream", dictionary, len(data), data)
}

// pdfOf builds a page from each content, which may use the first resource as /X.
func pdfOf(box string, resources []string, contents ...string) []byte {
	objects := append([]string{"<</Type /Catalog /Pages 2 0 R>>", ""}, resources...)
	kids := ""
	for _, content := range contents {
		objects = append(objects, stream("", content), fmt.Sprintf(
			"<</Type /Page /Parent 2 0 R /MediaBox [%s] /Resources <</XObject <</X 3 0 R>> /Font <</X 3 0 R>>>> /Contents %d 0 R>>", box, len(objects)+1))
		kids += fmt.Sprintf("%d 0 R ", len(objects))
	}
	objects[1] = fmt.Sprintf("<</Type /Pages /Kids [%s] /Count %d>>", kids, len(contents))
	file, table := []byte("%PDF-1.4\n"), "0000000000 65535 f \n"
	for i, object := range objects {
		table += fmt.Sprintf("%010d 00000 n \n", len(file))
		file = fmt.Appendf(file, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return fmt.Appendf(file, "xref\n0 %d\n%strailer\n<</Size %[1]d /Root 1 0 R>>\nstartxref\n%[3]d\n%%%%EOF\n", len(objects)+1, table, len(file))
}

// faxPDF wraps a page in MH, as a fax server does.
func faxPDF(page *image.Gray, pages int) []byte {
	data, size := encodeMH(page), page.Rect.Size()
	reverseBits(data, data)
	picture := stream(fmt.Sprintf("/Subtype /Image /Width %d /Height %d /BitsPerComponent 1 /ColorSpace /DeviceGray "+
		"/Filter /CCITTFaxDecode /DecodeParms <</K 0 /EndOfLine true /Columns %[1]d>>", size.X, size.Y), string(data))
	contents := make([]string, pages)
	for i := range contents {
		contents[i] = "595.28 0 0 841.89 0 0 cm /X Do"
	}
	return pdfOf(a4Box, []string{picture}, contents...)
}
