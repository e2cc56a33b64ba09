package api

import (
	"net/http"

	"denrei/codecs/message"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/store"
)

func giveToDesk(c call) error {
	var request struct {
		Desk string `json:"desk"`
	}
	id, err := decode(c, &request)
	if err != nil {
		return err
	}
	return c.show(c.desk.GiveToDesk(c.Context(), id, request.Desk))
}

func confirm(c call) error {
	id, err := decode(c, &struct{}{})
	if err != nil {
		return err
	}
	return c.show(c.desk.Confirm(c.Context(), id))
}

func link(c call) error {
	var request struct {
		To message.ID `json:"to"`
	}
	id, err := decode(c, &request)
	if err != nil {
		return err
	}
	return c.show(c.desk.Link(c.Context(), id, request.To))
}

func writeLine(c call) error {
	var line engine.Line
	if err := decodeBody(c, &line); err != nil {
		return err
	}
	entry, err := c.desk.Write(c.Context(), line)
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusCreated, entry)
}

func reach(c call) error {
	shown, err := c.desk.Reach(c.Context())
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, shown)
}

func openings(c call) error {
	before, limit, err := c.page()
	if err != nil {
		return err
	}
	found, next, err := c.desk.Openings(c.Context(), before, limit)
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, struct {
		Openings []store.Opening `json:"openings"`
		Next     *string         `json:"next"`
	}{found, nextCursor(next)})
}
