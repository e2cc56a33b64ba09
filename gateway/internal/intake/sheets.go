package intake

import (
	"bytes"
	"context"
	"image"
	"image/png"
	"slices"
	"strconv"
	"strings"

	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/paper"
	"denrei/codecs/wire"
	"denrei/gateway/internal/store"
)

// Sheet is one of our sheets that was found among some pages.
type Sheet struct {
	// Record is the message that it holds, or else why it holds none. It is nil if it holds only Frames.
	Record *store.Record
	Frames [][]byte
	// Reference is set if it has reply boxes. Remark is what was written beside them.
	Reference mail.Reference
	Response  message.Response
	Remark    []message.Attachment
}

// What the messages from one input may repeat of its attachments between them.
const mostRepeated = 64 << 20

// Sheets decodes the pages, which may take seconds. The pictures' own record
// is then complete too, for the case that no sheet becomes a message.
func (rd *Reader) Sheets(ctx context.Context, p *Pictures) []Sheet {
	var sheets []Sheet
	size := 0
	for _, file := range p.Attachments {
		size += file.Size
	}
	for n, reading := range rd.look(ctx, p) {
		r := *p.Record
		r.ID, r.Subject = message.DeriveID([]byte("sheet"), p.ID[:], []byte(strconv.Itoa(n))), ""
		r.Problems, r.Attachments = slices.Concat(p.Problems, reading.Problems), slices.Clip(r.Attachments)
		if n > 0 {
			r.Unread = nil // once is enough for OCR
		}
		if n*size > mostRepeated {
			r.Attachments = nil
			problem(&r, "画像は、同じ FAX の最初の伝達に付いています", "the picture is with the first message of the same fax")
		}
		sheet := Sheet{Record: &r, Reference: mail.Reference(reading.Reference), Response: reading.Response}
		if reading.Remark != nil {
			sheet.Remark = []message.Attachment{picture("添え書き", "remark", reading.Remark)}
		}
		if reading.Facility != "" {
			rd.ticked(&r, reading)
		} else if reading.Payload != nil {
			rd.printed(&sheet, reading.Payload)
		}
		if sheet.Record != nil {
			rd.Finish(sheet.Record)
		}
		sheets = append(sheets, sheet)
	}
	if len(sheets) == 0 && p.typed {
		return rd.printedForms(ctx, p)
	}
	return sheets
}

// Finish gives a record from pages its addressees, or says why it has none.
func (rd *Reader) Finish(r *store.Record) {
	switch {
	case r.From != "":
	case r.Source != "":
		unknownSender(r, "「%s」からの FAX です。この番号は名簿にないか、複数の機関のものです", "it came from %q, which is not one body's number in the directory", r.Source)
	default:
		unknownSender(r, "発信元の番号がなく、発信元が分かりません", "it bears no caller's number, so its sender is unknown")
	}
	if r.Form == "" && r.Text == "" && len(r.Problems) == 0 {
		problem(r, "白紙です。裏返しで送っていないか、発信元に確認してください", "the pages are blank; ask the sender whether they went in upside down")
	}
	if len(r.To) == 0 && r.Automatic == "" {
		rd.Address(r)
	}
}

// PNG encodes a picture.
func PNG(picture image.Image) []byte {
	var file bytes.Buffer
	_ = png.Encode(&file, picture) // a buffer takes every write
	return file.Bytes()
}

func picture(name, field string, crop image.Image) message.Attachment {
	file := PNG(crop)
	return message.Attachment{Name: strings.ReplaceAll(name, "/", "／") + ".png", Type: "image/png", Size: len(file), Field: field, Data: file}
}

// ticked fills a record from a sheet that was printed blank.
func (rd *Reader) ticked(r *store.Record, reading paper.Reading) {
	r.Form, r.Fields, r.Drill, r.Priority = reading.Form, reading.Fields, reading.Drill, rd.defaultPriority(reading.Form)
	if reading.Urgent {
		r.Priority = message.S
	}
	switch facility := rd.directory.Body(reading.Facility); {
	case facility == nil:
		problem(r, "用紙の機関「%s」は名簿にありません", "the sheet is of %q, which is not in the directory", reading.Facility)
	case r.From != facility.ID:
		// A neighbour's fax machine is borrowed more often than its sheets, but either happens.
		if r.From != "" {
			problem(r, "用紙は%[1]sのものですが、%[2]sから届きました", "the sheet is %[3]s's, but it came from %[4]s", facility.Name, rd.directory.NameOf(r.From), facility.ID, r.From)
		}
		r.From, r.Proof = facility.ID, store.BySheet
	}
	var written []string
	for _, crop := range reading.Crops {
		r.Attachments = append(r.Attachments, picture(crop.Label.JA, crop.Field, crop.Image))
		if doubted := slices.ContainsFunc(reading.Problems, func(p message.Problem) bool { return p.Field == crop.Field }); !doubted {
			written = append(written, crop.Label.JA)
		}
	}
	if written = slices.Compact(written); len(written) > 0 {
		problem(r, "手書きの欄は読み取っていません。画像を読んでください: %s", "handwriting was not read; see its pictures: %s", strings.Join(written, "、"))
	}
	if r.Form != "" && len(r.Fields)+len(reading.Crops)+len(reading.Problems) == 0 {
		problem(r, "用紙に何も記入されていません", "nothing is marked on the sheet")
	}
	r.Plain = r.Text == "" && len(r.Problems) == 0
}

// printed fills a sheet from its QR codes.
func (rd *Reader) printed(sheet *Sheet, payload []byte) {
	r := sheet.Record
	carried, err := wire.ReadCarried(payload, rd.region.Forms())
	switch m := carried.Open; {
	case err != nil:
		problem(r, "用紙の QR コードは新しい形式か、壊れています。画像を読んでください", "the sheet's QR code is of a newer format, or damaged; read the picture")
	case len(carried.Frames) > 0:
		sheet.Record, sheet.Frames = nil, carried.Frames
	case m == nil:
		// It is not answered, or two gateways could fax each other's receipts for ever.
		r.Automatic, r.Quiet = message.Receipt, true
		problem(r, "伝令が出した受付や経過の通知です。書き込みがないか画像を確認してください", "it is a gateway's own receipt or notice; see whether anything was written on it")
	default:
		for _, file := range m.Attachments {
			problem(r, "元の添付「%s」は用紙の QR コードに含まれません", "its attachment %q is not in the sheet's QR code", file.Name)
		}
		rd.resolve(m)
		m.Call, m.Incident, m.Corrects, m.Group, m.Copies = nil, nil, message.ID{}, false, nil // nothing authenticates a sheet
		m.Problems, m.Attachments = slices.Concat(m.Problems, r.Problems), r.Attachments
		m.To = slices.DeleteFunc(m.To, func(id string) bool { return rd.directory.Body(id) == nil })
		for i, id := range m.To {
			m.To[i] = rd.directory.Body(id).ID
		}
		if from := rd.directory.Body(m.From); from == nil {
			m.From, m.To = "", nil
			m.Problems = append(m.Problems, message.Problemf("", "用紙の発信元は名簿にありません。画像で確認してください", "the sheet's sender is not in the directory; see the picture"))
		} else if m.From = from.ID; m.From != r.From {
			r.Proof = store.BySheet
		}
		m.Text = strings.TrimSpace(m.Text + "\n\n" + r.Text)
		r.Message, r.Plain, r.Quiet = *m, m.Text == "", r.Quiet || sheet.Reference != ""
	}
}
