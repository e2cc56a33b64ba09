package api

import (
	"cmp"
	"io"
	"net/http"

	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/view"
)

func tasks(c call) error {
	tasks, err := c.desk.Tasks(c.Context())
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, map[string][]view.Task{"tasks": tasks})
}

func voice(c call) error {
	id, err := PathID(c.Request)
	if err != nil {
		return err
	}
	spoken, err := c.desk.Voice(c.Context(), id)
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, spoken)
}

func transcribe(c call) error {
	id, errID := PathID(c.Request)
	data, err := c.body()
	if err = cmp.Or(errID, err); err != nil {
		return err
	}
	return c.created(c.desk.Transcribe(c.Context(), id, data))
}

func export(c call) error {
	var request struct {
		Peer   string `json:"peer"`
		Sheets bool   `json:"sheets"`
	}
	if err := decodeBody(c, &request); err != nil {
		return err
	}
	return ServeExport(c.w, c.Request, c.desk, request.Peer, request.Sheets)
}

func importFile(c call) error {
	file, err := io.ReadAll(http.MaxBytesReader(c.w, c.Body, engine.MaxImport))
	if err != nil {
		return err
	}
	result, err := c.desk.Import(c.Context(), file)
	if err != nil {
		return err
	}
	return reply(c.w, http.StatusOK, result)
}
