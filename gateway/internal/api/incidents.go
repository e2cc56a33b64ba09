package api

import (
	"io"
	"net/http"
	"strconv"

	"denrei/codecs/message"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/view"
)

// flag reads a parameter that is true, false or absent.
func flag(r *http.Request, name string) (*bool, error) {
	written := r.URL.Query().Get(name)
	value, err := strconv.ParseBool(written)
	if written == "" {
		return nil, nil
	} else if err != nil {
		return nil, badRequest{message.Phrasef("%s は true か false です", "%s is true or false", name)}
	}
	return &value, nil
}

func isDrill(r *http.Request) (bool, error) {
	drill, err := flag(r, "drill")
	return drill != nil && *drill, err
}

func incidents(c call) error {
	return reply(c.w, http.StatusOK, map[string][]*view.Incident{"incidents": c.desk.Incidents()})
}

func changeIncident(action engine.IncidentAction, status int) func(call) error {
	return func(c call) error {
		var order engine.IncidentOrder
		if err := decodeBody(c, &order); err != nil {
			return err
		}
		incident, err := c.desk.ChangeIncident(c.Context(), action, order)
		if err != nil {
			return err
		}
		return reply(c.w, status, incident)
	}
}

func bulletin(c call) error {
	const maxBulletin = 8 << 20
	data, err := io.ReadAll(http.MaxBytesReader(c.w, c.Body, maxBulletin))
	if err != nil {
		return err
	}
	result, err := c.desk.Bulletin(c.Context(), data)
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, result)
}

func picture(c call) error {
	drill, err := isDrill(c.Request)
	if err != nil {
		return err
	}
	shown, err := c.desk.Picture(c.Context(), drill)
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, shown)
}
