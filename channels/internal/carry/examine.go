package carry

import (
	"context"

	"denrei/channels"
)

// Examine implements channels.Examinable for the carrier.
func (s shared) Examine(ctx context.Context, e channels.Examination) []channels.Finding {
	if carrier, ok := s.Channel.(channels.Examinable); ok {
		return carrier.Examine(ctx, e)
	}
	return nil
}
