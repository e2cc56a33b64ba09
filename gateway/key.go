package gateway

import (
	"errors"
	"io/fs"

	"denrei/codecs/message"
	"denrei/gateway/internal/auth"
)

func (g *Gateway) checkKey() error {
	key, err := auth.ReadKey(g.site.Data)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if node := g.site.Node; node.HasGateway() && (err != nil || key.Public() != node.Key) {
		return message.Phrasef("名簿の %s の key が、このゲートウェイの鍵と違います。denrei key の出力に直してください",
			"the directory's key for %s is not this gateway's; replace it with the output of denrei key", node.ID)
	}
	return nil
}

// PublicKey returns the key for the directory, making the pair if there is none.
func (g *Gateway) PublicKey() (string, error) {
	key, err := auth.Key(g.site.Data)
	if err != nil {
		return "", err
	}
	return key.Public().String(), nil
}
