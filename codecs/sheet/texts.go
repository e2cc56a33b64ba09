package sheet

import (
	"bytes"
	"path"
	"slices"
	"strings"

	"denrei/codecs/message"
)

// Errors that a caller may want to tell from the rest. Each is a message.Phrase.
var (
	ErrOther  error = message.Phrase{JA: "Excel・Word・CSV・テキストのどれでもありません", EN: "not an xlsx, docx, CSV or text file"}
	ErrLocked error = message.Phrase{JA: "ファイルがパスワードで保護されています", EN: "the file is password-protected"}
)

var (
	errOldExcel = message.Phrase{JA: "古い形式やバイナリ形式の Excel ファイル（.xls・.xlsb）は読めません。.xlsx で保存してください", EN: "an old or binary Excel file (.xls, .xlsb) cannot be read; save it as .xlsx"}
	errOldWord  = message.Phrase{JA: "古い形式の Word ファイル（.doc）は読めません。.docx で保存してください", EN: "an old Word file (.doc) cannot be read; save it as .docx"}
	errDamaged  = message.Phrase{JA: "ファイルが壊れているか、途中で切れています", EN: "the file is damaged or cut short"}
	errTooLarge = message.Phrase{JA: "ファイルの内容が大きすぎて読めません。必要な部分だけにしてください", EN: "the file's content is too large; keep only the part that is needed"}
)

const (
	zipMagic = "PK\x03\x04"
	oleMagic = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
)

// Texts turns an attachment into text as if pasted from Excel: a line a row,
// a tab between cells. It reads xlsx, docx, CSV, TSV and txt; the content
// decides, and failing that the name. A workbook gives a text for each visible
// sheet but for empty ones, worked examples (記入例) and untouched sheets of a
// Template, so there may be none.
//
// What is hidden, struck through or deleted is left out. A cell whose answer
// cannot be told, as under a drawn circle, gets a mark in 〔〕 that makes it
// unreadable. Lines at the end, each opening with ※, say so.
//
// The error is a message.Phrase: ErrOther, ErrLocked, or why the file cannot be read.
func Texts(name string, data []byte) ([]string, error) {
	switch extension := strings.ToLower(path.Ext(strings.TrimSpace(name))); {
	case bytes.HasPrefix(data, []byte(oleMagic)):
		return nil, refuseCompound(extension, data)
	case bytes.HasPrefix(data, []byte(zipMagic)):
		return officeTexts(extension, data)
	case extension == ".csv" || extension == ".tsv" || extension == ".txt":
		return plainTexts(extension, data)
	default:
		return nil, refuseByName(extension)
	}
}

func officeTexts(extension string, data []byte) ([]string, error) {
	a, err := openArchive(data)
	if err != nil {
		return nil, refuseByName(extension)
	}
	switch main := a.mainPart(); {
	case a.err != nil:
		return nil, a.err
	case path.Base(main) == "workbook.bin":
		return nil, errOldExcel
	case strings.HasPrefix(path.Base(main), "workbook"):
		return workbookTexts(a, main)
	case strings.HasPrefix(path.Base(main), "document"):
		return documentTexts(a, main)
	}
	return nil, refuseByName(extension)
}

// refuseCompound looks for the names of the streams, which are in UTF-16. No
// such file is read, so that is all the parsing it needs.
func refuseCompound(extension string, data []byte) error {
	has := func(stream string) bool {
		return bytes.Contains(data, []byte(strings.Join(strings.Split(stream, ""), "\x00")+"\x00\x00\x00"))
	}
	switch {
	case has("EncryptedPackage"):
		return ErrLocked
	case has("WordDocument") && extension != ".xls":
		return errOldWord
	case has("Workbook"):
		return errOldExcel
	}
	return refuseByName(extension)
}

func refuseByName(extension string) error {
	switch {
	case extension == ".xls":
		return errOldExcel
	case extension == ".doc":
		return errOldWord
	case slices.Contains([]string{".xlsx", ".xlsm", ".xltx", ".docx", ".docm", ".dotx"}, extension):
		return errDamaged
	}
	return ErrOther
}
