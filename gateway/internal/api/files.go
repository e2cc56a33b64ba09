package api

import (
	"cmp"
	"mime"
	"net/http"
	"strconv"
	"strings"
	"time"

	"denrei/channels"
	"denrei/codecs/faximage"
	"denrei/codecs/message"
	"denrei/codecs/sheet"
	"denrei/gateway/internal/access"
	"denrei/gateway/internal/store"
)

// ServeAttachment answers a request whose path has {id} and {n}.
func ServeAttachment(w http.ResponseWriter, r *http.Request, d access.Desk) error {
	id, err := PathID(r)
	index, errIndex := strconv.Atoi(r.PathValue("n"))
	if err != nil || errIndex != nil {
		return store.ErrNotFound
	}
	file, err := d.Attachment(r.Context(), id, index)
	if err == nil {
		download(w, file.Name, file.Data)
	}
	return err
}

// ServeOriginal answers a request whose path has {id}.
func ServeOriginal(w http.ResponseWriter, r *http.Request, d access.Desk) error {
	id, err := PathID(r)
	if err != nil {
		return err
	}
	original, err := d.Original(r.Context(), id)
	if err == nil {
		_, picture, _ := strings.Cut(faximage.Type(original.Data), "/")
		ending := map[channels.Format]string{channels.Mail: "eml", channels.JSON: "json", channels.Frame: "denrei", channels.Text: "txt", channels.Picture: picture}[original.Format]
		download(w, id.String()+"."+cmp.Or(ending, "bin"), original.Data)
	}
	return err
}

// download sends a stranger's bytes so that no browser shows or runs them.
func download(w http.ResponseWriter, name string, data []byte) {
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	w.Header().Set("Content-Length", strconv.Itoa(len(data)))
	_, _ = w.Write(data) //nolint:gosec // sent as a download, never as a page
}

// ServeExport answers with what a runner is to take to a peer.
func ServeExport(w http.ResponseWriter, r *http.Request, d access.Desk, peer string, sheets bool) error {
	export, err := d.Export(r.Context(), peer, sheets)
	if err != nil {
		return err
	}
	w.Header().Set("Denrei-Items", strconv.Itoa(export.Items))
	w.Header().Set("Denrei-Left", strconv.Itoa(export.Left))
	download(w, "denrei-"+export.To+time.Now().In(message.Japan).Format("-0102-150405")+map[bool]string{true: ".pdf", false: ".denrei"}[sheets], export.File)
	return nil
}

// ServeSheet answers a request whose path has {id}.
func ServeSheet(w http.ResponseWriter, r *http.Request, d access.Desk) error {
	id, err := PathID(r)
	if err != nil {
		return err
	}
	pdf, err := d.Sheet(r.Context(), id)
	if err == nil {
		download(w, id.String()+".pdf", pdf)
	}
	return err
}

// ServePage answers a request whose path has {id}, {n} and {page}, the last from 1.
// The picture is our own encoding, so a browser may show it.
func ServePage(w http.ResponseWriter, r *http.Request, d access.Desk) error {
	id, err := PathID(r)
	index, errIndex := strconv.Atoi(r.PathValue("n"))
	page, errPage := strconv.Atoi(r.PathValue("page"))
	if cmp.Or(err, errIndex, errPage) != nil {
		return store.ErrNotFound
	}
	picture, err := d.Page(r.Context(), id, index, page-1)
	if err == nil {
		w.Header().Set("Content-Type", "image/png")
		_, _ = w.Write(picture) //nolint:gosec // a PNG of our own making
	}
	return err
}

// ServeTable answers a request whose path has {file}, such as requests.xlsx.
func ServeTable(w http.ResponseWriter, r *http.Request, d access.Desk) error {
	name, format, _ := strings.Cut(r.PathValue("file"), ".")
	drill, err := isDrill(r)
	if err != nil {
		return err
	} else if format != "csv" && format != "xlsx" {
		return store.ErrNotFound
	}
	table, err := d.Table(r.Context(), name, drill)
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
