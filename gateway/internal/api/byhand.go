package api

import (
	"cmp"
	"io"
	"net/http"
	"strconv"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
)

func (a *api) tasks(c call) error {
	tasks, err := a.engine.Tasks(c.Context())
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, map[string][]view.Task{"tasks": tasks})
}

func (a *api) voice(c call) error {
	id, err := PathID(c.Request)
	if err != nil {
		return err
	}
	spoken, err := a.engine.Voice(c.Context(), id)
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, spoken)
}

func (a *api) transcribe(c call) error {
	id, errID := PathID(c.Request)
	data, err := c.body()
	if err = cmp.Or(errID, err); err != nil {
		return err
	}
	return c.created(a.engine.Transcribe(c.Context(), id, data, c.operator))
}

func (a *api) export(c call) error {
	var request struct {
		Peer   string `json:"peer"`
		Sheets bool   `json:"sheets"`
	}
	if err := decodeBody(c, &request); err != nil {
		return err
	}
	return ServeExport(c.w, c.Request, a.engine, request.Peer, request.Sheets, c.operator)
}

func (a *api) importFile(c call) error {
	file, err := io.ReadAll(http.MaxBytesReader(c.w, c.Body, engine.MaxImport))
	if err != nil {
		return err
	}
	result, err := a.engine.Import(c.Context(), file)
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, result)
}

// ServeExport answers with what a runner is to take to a peer.
func ServeExport(w http.ResponseWriter, r *http.Request, e *engine.Engine, peer string, sheets bool, operator string) error {
	export, err := e.Export(r.Context(), peer, sheets, operator)
	if err != nil {
		return err
	}
	w.Header().Set("Denrei-Items", strconv.Itoa(export.Items))
	w.Header().Set("Denrei-Left", strconv.Itoa(export.Left))
	download(w, "denrei-"+export.To+time.Now().In(message.Japan).Format("-0102-150405")+map[bool]string{true: ".pdf", false: ".denrei"}[sheets], export.File)
	return nil
}

// ServeSheet answers a request whose path has {id}.
func ServeSheet(w http.ResponseWriter, r *http.Request, e *engine.Engine) error {
	id, err := PathID(r)
	if err != nil {
		return err
	}
	pdf, err := e.Sheet(r.Context(), id)
	if err == nil {
		download(w, id.String()+".pdf", pdf)
	}
	return err
}

// ServePage answers a request whose path has {id}, {n} and {page}, the last from 1.
// The picture is our own encoding, so a browser may show it.
func ServePage(w http.ResponseWriter, r *http.Request, e *engine.Engine) error {
	id, err := PathID(r)
	index, errIndex := strconv.Atoi(r.PathValue("n"))
	page, errPage := strconv.Atoi(r.PathValue("page"))
	if cmp.Or(err, errIndex, errPage) != nil {
		return store.ErrNotFound
	}
	picture, err := e.Page(r.Context(), id, index, page-1)
	if err == nil {
		w.Header().Set("Content-Type", "image/png")
		_, _ = w.Write(picture) // a client that has gone cannot be told
	}
	return err
}
