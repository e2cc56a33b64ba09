package intake

import (
	"strings"
	"time"

	"denrei/codecs/message"
	"denrei/codecs/voice"
	"denrei/gateway/internal/store"
)

// Spoken reads a code that was taken down, with any words under it. It
// returns nil if the text is no code, and an error if the code has a slip.
func (rd *Reader) Spoken(typed string, now time.Time) (*store.Record, error) {
	code, words, found := voice.Cut(typed)
	if !found {
		return nil, nil
	}
	var ids []string
	for _, body := range rd.directory.Bodies() {
		ids = append(ids, body.ID)
	}
	heard, err := voice.Decode(code, rd.region.Forms(), ids, now)
	if err != nil {
		return nil, err
	}
	r := &store.Record{Message: heard.Message, ReceivedAt: now, Quiet: true}
	r.Text = strings.TrimSpace(words)
	r.ID, r.Plain = message.DeriveID([]byte("voice"), []byte(code), []byte(r.Text)), r.Text == ""
	if r.Proof = store.ByName; r.From == "" {
		r.Proof = ""
		unknownSender(r, "数字の発信元が名簿で決まりません。相手に機関名を確認してください", "the code's sender is not one body of the directory; ask who is calling")
	}
	if heard.Words && r.Text == "" {
		problem(r, "数字のほかに文の部分がありますが、書き取られていません", "words were to follow the digits, and none were taken down")
	}
	if f := rd.region.Forms().Find(r.Form); f != nil && r.Text != "" {
		reading := rd.text.Read("", f.Title.JA+"\n"+r.Text, now)
		r.Plain = !reading.Unread && len(reading.Fields) > 0
		for id, value := range reading.Fields {
			if r.Fields[id] == nil {
				r.Fields[id] = value
			} else if !message.Equal(r.Fields[id], value) {
				delete(r.Fields, id)
				r.Problems = append(r.Problems, message.Problemf(id, "項目 %s は数字と文で食い違います", "the digits and the words differ on %s", id))
			}
		}
		for _, p := range reading.Problems {
			if p.Field != "" {
				r.Problems = append(r.Problems, p)
			}
		}
	}
	rd.Address(r)
	return r, nil
}
