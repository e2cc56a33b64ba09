package gateway

import (
	"context"
	"encoding/json"
	"path/filepath"
	"strings"
	"time"

	"denrei/channels"
	"denrei/channels/link"
	"denrei/codecs/faximage"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/sbd"
	"denrei/codecs/text"
	"denrei/codecs/wire"
	"denrei/gateway/internal/intake"
	"denrei/gateway/internal/ocr"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
)

// Parse returns the message that a file would become, as the API's JSON: a
// mail, a text, a spreadsheet or document, a fax or scan, a spoken code or a DirectIP capture. It stores
// nothing. The contents decide which it is, except that a name ending in .sbd promises a capture.
func (g *Gateway) Parse(ctx context.Context, name string, file []byte) (json.RawMessage, error) {
	record, err := g.read(ctx, name, file)
	if err != nil {
		return nil, err
	}
	if g.site.OCR && ocr.Installed() {
		record.Suggestion, _ = ocr.Suggest(ctx, record, func(i int) ([]byte, error) { return record.Attachments[i].Data, nil }) // it is only a suggestion
	}
	shown := struct {
		view.Message
		// More is the further messages that the same file would become.
		More []view.Message `json:"more"`
	}{g.view().Record(record), []view.Message{}}
	for _, other := range record.Others {
		if len(other.To) == 0 {
			g.reader().Address(other)
		}
		shown.More = append(shown.More, g.view().Record(other))
	}
	return json.Marshal(shown)
}

func (g *Gateway) view() view.Site {
	return view.SiteOf(g.site.Region, g.site.Directory)
}

func (g *Gateway) reader() *intake.Reader {
	return intake.NewReader(g.site.Region, g.site.Directory, g.site.FaxPatterns)
}

func (g *Gateway) read(ctx context.Context, name string, file []byte) (*store.Record, error) {
	reader, now := g.reader(), time.Now()
	_, isRunners := wire.CutRunnerFile(file)
	switch {
	case sbd.IsDirectIP(file) || strings.EqualFold(filepath.Ext(name), ".sbd"):
		burst, err := sbd.ReadOriginated(file)
		if err != nil {
			return nil, err
		}
		return g.readBurst(reader, burst)
	case isRunners:
		return nil, message.Phrase{JA: "伝令のファイルです。denrei runner import で取り込みます", EN: "it is a runner's file; use denrei runner import"}
	case faximage.Type(file) != "":
		return g.readPictures(ctx, reader, intake.Picture(filepath.Base(name), file, now), nil)
	case !mail.Is(file):
		typed, _ := text.Decode(file, "")
		if spoken, err := reader.Spoken(typed, now); spoken != nil || err != nil {
			return spoken, err
		}
		return first(reader.File(filepath.Base(name), file, now))
	}
	m := mail.Read(file)
	if burst, fromUnit := sbd.InMail(m); fromUnit {
		return g.readBurst(reader, burst)
	}
	if fax := reader.Fax(m, file, now); fax != nil {
		return g.readPictures(ctx, reader, fax, nil)
	}
	r, _ := first(reader.Mail(m, file, "", now), nil)
	if reader.Address(r); !intake.MayHoldSheets(m, r) {
		return r, nil
	}
	return g.readPictures(ctx, reader, reader.Scanned(m, file, now), r)
}

// first carries any others with it.
func first(records []*store.Record, err error) (*store.Record, error) {
	if err != nil {
		return nil, err
	}
	records[0].Others = records[1:]
	return records[0], nil
}

// readPictures returns the first sheet's message or, with no sheet, otherwise if that is given.
func (g *Gateway) readPictures(ctx context.Context, reader *intake.Reader, pictures *intake.Pictures, otherwise *store.Record) (r *store.Record, err error) {
	sheets := reader.Sheets(ctx, pictures)
	switch {
	case len(sheets) == 0 && otherwise != nil:
		otherwise.Problems = append(otherwise.Problems, pictures.Refusals...)
		return otherwise, nil
	case len(sheets) == 0:
		reader.Finish(pictures.Record)
		return pictures.Record, nil
	}
	if r = sheets[0].Record; r == nil {
		header, _ := wire.ReadHeader(sheets[0].Frames[0]) // a bad one fails to open
		if r, err = g.readFrame(reader, header, sheets[0].Frames[0]); err != nil {
			return nil, err
		}
	}
	if response := sheets[0].Response; response != "" {
		r.Problems = append(r.Problems, message.Problemf("", "返信欄の「%[1]s」に印があります（整理番号 %[3]s）", "its reply box %[2]s is ticked (reference %[3]s)", response.Phrase().JA, string(response), string(sheets[0].Reference)))
	}
	for _, other := range sheets[1:] {
		if other.Record != nil {
			r.Others = append(r.Others, other.Record)
		}
	}
	return r, nil
}

func (g *Gateway) readBurst(reader *intake.Reader, burst sbd.Originated) (*store.Record, error) {
	if len(burst.Payload) == 0 {
		return nil, message.Phrasef("%s が着信を確認しただけで、内容はありません", "it has no content: %s only checked its mailbox", burst.IMEI)
	}
	frame, isPacket := link.IsPacket(burst.Payload)
	if header, err := wire.ReadHeader(frame); err == nil && header.To == wire.NameOf(g.site.Node.ID) {
		return g.readFrame(reader, header, frame)
	}
	r := reader.Typed(channels.Inbound{Data: burst.Payload, Address: burst.IMEI, Serial: burst.Serial(), Truncated: burst.Failed}, time.Now())
	switch {
	case !text.Garbled(r.Text):
		reader.Address(r)
	case isPacket:
		return nil, message.Phrase{JA: "ゲートウェイ間の通信の断片か、別のゲートウェイあてです。単独では読めません", EN: "it is a piece of gateways' traffic, or for another gateway, and cannot be read alone"}
	}
	return r, nil
}

func (g *Gateway) readFrame(reader *intake.Reader, header wire.Header, frame []byte) (*store.Record, error) {
	from := g.site.Directory.IDOf(header.From)
	pairs := g.pairsWith(from)
	if pairs == nil {
		return nil, message.Phrasef("%s のゲートウェイからの暗号文で、開く鍵がありません", "it is sealed by the gateway of %s, and the keys to open it are not here", from)
	}
	payload, _, err := pairs.Open(frame)
	if err != nil {
		return nil, message.Phrasef("%s を名乗る通信を認証できません", "it claims to be from %s, but fails authentication", from)
	}
	if c, isCopy := payload.(wire.Copy); isCopy {
		return reader.Copy(c, from, header.Priority, time.Now())
	}
	return nil, message.Phrasef("%s からの受領・経過の通知か中継分で、伝達そのものではありません", "it is a receipt, a notice or a relayed frame from %s, not a message", from)
}
