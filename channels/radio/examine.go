package radio

import (
	"context"

	"denrei/channels"
	"denrei/channels/internal/exam"
	"denrei/channels/port"
	"denrei/codecs/message"
)

// Examine implements channels.Examinable. It writes nothing, since a transparent module would put any byte on the air.
func (c *Channel) Examine(ctx context.Context, e channels.Examination) []channels.Finding {
	return exam.Device(ctx, e, c.options.Port, func(*port.Conn) (channels.Finding, error) {
		found := channels.Finding{State: channels.Unknown, Why: message.Phrase{JA: "ポートは開けます。電波は出していません", EN: "the port opens; nothing was transmitted"}, Fix: exam.Ping}
		if _, typed := c.options.Framing.(Text); typed {
			found.Fix = message.Phrase{JA: "起動後に相手の端末から ? を送ると、案内が返ります", EN: "once it is serving, a ? from a terminal gets the help back"}
		}
		return found, nil
	})
}
