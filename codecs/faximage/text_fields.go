package faximage

import (
	"strings"

	"github.com/klippa-app/go-pdfium/enums"
	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"
	"github.com/klippa-app/go-pdfium/structs"
)

// formFields is PDFium's view of a file's AcroForm, opened at the first field.
type formFields struct {
	*pdfFile
	form references.FPDF_FORMHANDLE
}

func (f *formFields) open(r *pageReader) references.FPDF_FORMHANDLE {
	if f.form == "" {
		// The library insists on these, though nothing is shown or run.
		f.form = ask(r, r.FPDFDOC_InitFormFillEnvironment, requests.FPDFDOC_InitFormFillEnvironment{Document: f.handle, FormFillInfo: structs.FPDF_FORMFILLINFO{
			FFI_Invalidate:         func(references.FPDF_PAGE, float64, float64, float64, float64) {},
			FFI_SetCursor:          func(enums.FXCT) {},
			FFI_SetTimer:           func(int, func(int)) int { return 0 },
			FFI_KillTimer:          func(int) {},
			FFI_GetLocalTime:       func() structs.FPDF_SYSTEMTIME { return structs.FPDF_SYSTEMTIME{} },
			FFI_GetPage:            func(references.FPDF_DOCUMENT, int) *references.FPDF_PAGE { return nil },
			FFI_GetRotation:        func(references.FPDF_PAGE) enums.FPDF_PAGE_ROTATION { return enums.FPDF_PAGE_ROTATION_NONE },
			FFI_ExecuteNamedAction: func(string) {},
		}}).FormHandle
	}
	return f.form
}

// close frees what the library keeps outside the sandbox.
func (f *formFields) close() {
	if f.form != "" {
		_, _ = f.sandbox.FPDFDOC_ExitFormFillEnvironment(&requests.FPDFDOC_ExitFormFillEnvironment{FormHandle: f.form})
	}
}

func (r *pageReader) readAnnotations() {
	for i := range ask(r, r.FPDFPage_GetAnnotCount, requests.FPDFPage_GetAnnotCount{Page: r.page}).Count {
		if !r.another() {
			return
		}
		annotation := ask(r, r.FPDFPage_GetAnnot, requests.FPDFPage_GetAnnot{Page: r.page, Index: i}).Annotation
		if ask(r, r.FPDFAnnot_GetFlags, requests.FPDFAnnot_GetFlags{Annotation: annotation}).Flags&(enums.FPDF_ANNOT_FLAG_HIDDEN|enums.FPDF_ANNOT_FLAG_NOVIEW) != 0 {
			continue
		}
		rect := func() box {
			return r.upright.rect(ask(r, r.FPDFAnnot_GetRect, requests.FPDFAnnot_GetRect{Annotation: annotation}).Rect)
		}
		contents := func() string {
			return r.words(ask(r, r.FPDFAnnot_GetStringValue, requests.FPDFAnnot_GetStringValue{Annotation: annotation, Key: "Contents"}).Value)
		}
		switch ask(r, r.FPDFAnnot_GetSubtype, requests.FPDFAnnot_GetSubtype{Annotation: annotation}).Subtype {
		case enums.FPDF_ANNOT_SUBTYPE_LINK, enums.FPDF_ANNOT_SUBTYPE_POPUP:
		case enums.FPDF_ANNOT_SUBTYPE_WIDGET:
			r.addEntry(rect(), r.words(r.fieldValue(annotation)))
		case enums.FPDF_ANNOT_SUBTYPE_FREETEXT:
			if r.coversText(rect()) { // a ○ typed over an answer, or a correction
				r.shapes = append(r.shapes, rect())
			}
			r.addEntry(rect(), contents())
		case enums.FPDF_ANNOT_SUBTYPE_TEXT:
			if comment := contents(); comment != "" {
				r.comments = append(r.comments, "※コメント 「"+comment+"」。")
			}
		default:
			r.shapes, r.marked = append(r.shapes, rect()), true
		}
	}
}

// words puts a value on one line. It counts against the page, since many fields may share one.
func (r *pageReader) words(s string) string {
	r.items += len(s)
	return strings.Join(strings.Fields(s), " ")
}

func (r *pageReader) fieldValue(widget references.FPDF_ANNOTATION) string {
	form := r.fields.open(r)
	kind, err := r.FPDFAnnot_GetFormFieldType(&requests.FPDFAnnot_GetFormFieldType{FormHandle: form, Annotation: widget})
	if err != nil { // a widget that belongs to no field
		return markDrawn
	}
	value := func() string {
		return ask(r, r.FPDFAnnot_GetFormFieldValue, requests.FPDFAnnot_GetFormFieldValue{FormHandle: form, Annotation: widget}).FormFieldValue
	}
	switch kind.FormFieldType {
	case enums.FPDF_FORMFIELD_TYPE_CHECKBOX, enums.FPDF_FORMFIELD_TYPE_RADIOBUTTON:
		// The state that is shown (ISO 32000-1, 12.7.4.2.3). A value with none could be any of the buttons.
		switch state := ask(r, r.FPDFAnnot_GetStringValue, requests.FPDFAnnot_GetStringValue{Annotation: widget, Key: "AS"}).Value; {
		case state != "" && state != "Off":
			return "☑"
		case state == "" && value() != "" && value() != "Off":
			return markDrawn
		}
		return "☐"
	case enums.FPDF_FORMFIELD_TYPE_COMBOBOX, enums.FPDF_FORMFIELD_TYPE_LISTBOX:
		if chosen := r.chosenLabels(form, widget); chosen != "" {
			return chosen
		}
	case enums.FPDF_FORMFIELD_TYPE_TEXTFIELD:
	default:
		return ""
	}
	return value()
}

// chosenLabels returns what a list shows. Its value may be a code.
func (r *pageReader) chosenLabels(form references.FPDF_FORMHANDLE, widget references.FPDF_ANNOTATION) string {
	var labels []string
	for i := range ask(r, r.FPDFAnnot_GetOptionCount, requests.FPDFAnnot_GetOptionCount{FormHandle: form, Annotation: widget}).OptionCount {
		if r.another() && ask(r, r.FPDFAnnot_IsOptionSelected, requests.FPDFAnnot_IsOptionSelected{FormHandle: form, Annotation: widget, Index: i}).IsOptionSelected {
			labels = append(labels, ask(r, r.FPDFAnnot_GetOptionLabel, requests.FPDFAnnot_GetOptionLabel{FormHandle: form, Annotation: widget, Index: i}).OptionLabel)
		}
	}
	return strings.Join(labels, " ")
}
