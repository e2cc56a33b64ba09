package web

import (
	"cmp"
	"encoding/json"
	"io"
	"net/http"

	"denrei/codecs/faximage"
	"denrei/codecs/message"
	"denrei/gateway/internal/api"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// pagesOf numbers the pages that are shown.
func pagesOf(count int) (numbers []int) {
	for n := range min(count, faximage.MaxPages) {
		numbers = append(numbers, n+1)
	}
	return numbers
}

// tasksPage is also the answer to its own forms, so that a slip in a code loses nothing that was typed.
type tasksPage struct {
	frame
	Tasks    []view.Task
	Bodies   []*routing.Body
	Imported *view.Import
	// Refusal is why a form was not taken, and From and Text are what it held.
	Refusal, From, Text string
}

func (s *site) tasks(v visit) error { return s.showTasks(v, tasksPage{}, nil) }

func (s *site) showTasks(v visit, page tasksPage, refusal error) (err error) {
	status := http.StatusOK
	if refusal != nil {
		status, page.Refusal = api.Explain(refusal)
	}
	if page.frame, err = s.frame(v, "tasks"); err != nil {
		return err
	}
	if page.Tasks, err = s.engine.Tasks(v.Context()); err != nil {
		return err
	}
	page.Bodies = s.engine.Bodies()
	return render(v.w, status, "tasks", page)
}

func submission(from, text string) []byte {
	data, _ := json.Marshal(map[string]string{"from": from, "text": text}) // strings always encode
	return data
}

func (s *site) takeCall(v visit) error {
	page := tasksPage{From: v.PostFormValue("from"), Text: v.PostFormValue("text")}
	m, err := s.engine.TakeCall(v.Context(), submission(page.From, page.Text), v.operator)
	if err != nil {
		return s.showTasks(v, page, err)
	}
	http.Redirect(v.w, v.Request, "/messages/"+m.ID.String(), http.StatusSeeOther)
	return nil
}

func (s *site) export(v visit) error {
	if err := api.ServeExport(v.w, v.Request, s.engine, v.PostFormValue("peer"), v.PostFormValue("as") == "sheets", v.operator); err != nil {
		return s.showTasks(v, tasksPage{}, err)
	}
	return nil
}

func (s *site) importFile(v visit) error {
	// Read as a stream: a form parser would put patients' details in a temporary file.
	var file []byte
	parts, err := v.MultipartReader()
	if err == nil {
		if part, errPart := parts.NextPart(); errPart == nil {
			file, err = io.ReadAll(part)
		}
		if err != nil {
			return s.showTasks(v, tasksPage{}, err)
		}
	}
	result, err := s.engine.Import(v.Context(), file)
	if err != nil {
		return s.showTasks(v, tasksPage{}, err)
	}
	return s.showTasks(v, tasksPage{Imported: &result}, nil)
}

func (s *site) voice(v visit) error {
	var page struct {
		frame
		view.Voice
		ID message.ID
	}
	var errID, errFrame, err error
	page.ID, errID = api.PathID(v.Request)
	page.frame, errFrame = s.frame(v, "voice")
	page.Voice, err = s.engine.Voice(v.Context(), page.ID)
	if err = cmp.Or(errID, errFrame, err); err != nil {
		return err
	}
	return render(v.w, http.StatusOK, "voice", page)
}

func (s *site) transcribe(v visit) error {
	id, err := api.PathID(v.Request)
	if err != nil {
		return err
	}
	m, err := s.engine.Transcribe(v.Context(), id, submission("", v.PostFormValue("text")), v.operator)
	if err == nil {
		http.Redirect(v.w, v.Request, "/messages/"+m.ID.String(), http.StatusSeeOther)
	}
	return err
}
