package api

import (
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"

	"denrei/codecs/message"
	"denrei/codecs/sheet"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/store"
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

func (a *api) incidents(c call) error {
	return reply(c.w, http.StatusOK, map[string][]*view.Incident{"incidents": a.engine.Incidents()})
}

func (a *api) changeIncident(action engine.IncidentAction, status int) func(call) error {
	return func(c call) error {
		var order engine.IncidentOrder
		if err := decodeBody(c, &order); err != nil {
			return err
		}
		incident, err := a.engine.ChangeIncident(c.Context(), action, order, c.operator)
		if err != nil {
			return err
		}
		return reply(c.w, status, incident)
	}
}

func (a *api) bulletin(c call) error {
	const maxBulletin = 8 << 20
	data, err := io.ReadAll(http.MaxBytesReader(c.w, c.Body, maxBulletin))
	if err != nil {
		return err
	}
	result, err := a.engine.Bulletin(c.Context(), data)
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, result)
}

func (a *api) picture(c call) error {
	drill, err := isDrill(c.Request)
	if err != nil {
		return err
	}
	shown, err := a.engine.Picture(c.Context(), drill)
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, shown)
}

// ServeTable answers a request whose path has {file}, such as requests.xlsx.
func ServeTable(w http.ResponseWriter, r *http.Request, e *engine.Engine) error {
	name, format, _ := strings.Cut(r.PathValue("file"), ".")
	drill, err := isDrill(r)
	if err != nil {
		return err
	} else if format != "csv" && format != "xlsx" {
		return store.ErrNotFound
	}
	table, err := e.Table(r.Context(), name, drill)
	var file []byte
	switch {
	case err != nil:
		return err
	case format == "csv":
		file = sheet.CSV(table)
	default:
		if file, err = sheet.Workbook(table); err != nil {
			return err
		}
	}
	download(w, table.Name+time.Now().In(message.Japan).Format("-0102-1504.")+format, file)
	return nil
}
