package gateway

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"time"

	"denrei/channels"
	"denrei/channels/link"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/sbd"
	"denrei/codecs/text"
	"denrei/codecs/wire"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/intake"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
)

// Parse returns the message that a mail, a text or a DirectIP capture would
// become, as the API's JSON. It stores nothing. The contents decide which it
// is, except that a name ending in .sbd promises a capture.
func (g *Gateway) Parse(name string, file []byte) (json.RawMessage, error) {
	record, err := g.read(intake.NewReader(g.site.Region, g.site.Directory), name, file)
	if err != nil {
		return nil, err
	}
	return json.Marshal(view.Site{Forms: g.site.Region.Forms(), Directory: g.site.Directory}.Record(record))
}

func (g *Gateway) read(reader *intake.Reader, name string, file []byte) (*store.Record, error) {
	if sbd.IsDirectIP(file) || strings.EqualFold(filepath.Ext(name), ".sbd") {
		burst, err := sbd.ReadOriginated(file)
		if err != nil {
			return nil, err
		}
		return g.readBurst(reader, burst)
	}
	if mail.Is(file) {
		if burst, fromUnit := sbd.InMail(mail.Read(file)); fromUnit {
			return g.readBurst(reader, burst)
		}
	}
	return reader.File(file, time.Now()), nil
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
	sender := g.site.Directory.Body(from)
	key, err := auth.ReadKey(g.site.Data)
	if err != nil || sender == nil || !sender.HasGateway() {
		return nil, message.Phrasef("%s のゲートウェイからの暗号文で、開く鍵がありません", "it is sealed by the gateway of %s, and the keys to open it are not here", from)
	}
	pair, err := wire.NewPair(key, sender.Key)
	if err != nil {
		return nil, err
	}
	payload, err := pair.Open(frame)
	if err != nil {
		return nil, message.Phrasef("%s を名乗る通信を認証できません", "it claims to be from %s, but fails authentication", from)
	}
	if c, isCopy := payload.(wire.Copy); isCopy {
		return reader.Copy(c, from, header.Priority, time.Now())
	}
	return nil, message.Phrasef("%s からの受領・経過の通知か中継分で、伝達そのものではありません", "it is a receipt, a notice or a relayed frame from %s, not a message", from)
}
