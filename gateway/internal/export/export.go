// Package export lays out the records that an office keeps or passes on, as tables for Excel.
package export

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/sheet"
	"denrei/gateway/internal/picture"
	"denrei/gateway/internal/view"
)

func moment(t *time.Time) sheet.Cell { return sheet.Time(*cmp.Or(t, &time.Time{})) }

func texts(words ...string) (cells []sheet.Cell) {
	for _, word := range words {
		cells = append(cells, sheet.Text(word))
	}
	return cells
}

func nameOf(site view.Site, id *string) string { return site.Directory.NameOf(*cmp.Or(id, new(""))) }

// MarkDrill puts 【訓練】 on every row, so that none can be pasted among real ones unnoticed.
func MarkDrill(t sheet.Table) sheet.Table {
	t.Name, t.Header = "【訓練】"+t.Name, append([]string{"区分"}, t.Header...)
	for i, row := range t.Rows {
		t.Rows[i] = append(texts("【訓練】"), row...)
	}
	return t
}

// Chronology is 時間, 発, 受, 内容 and 対応, the last being how each line's message stands now.
func Chronology(site view.Site, entries []view.Entry, messages map[string]view.Message) sheet.Table {
	t := sheet.Table{Name: "クロノロジー", Header: []string{"時間", "発", "受", "内容", "対応", "件名", "回線", "伝達ID"}}
	for _, e := range entries {
		var id, standing, title string
		if e.Message != nil {
			id = e.Message.String()
		}
		if m, known := messages[id]; known {
			standing, title = Standing(m), m.Title
		}
		t.Rows = append(t.Rows, append([]sheet.Cell{moment(e.At)}, texts(nameOf(site, e.From), nameOf(site, e.To), e.Text, cmp.Or(e.Action, standing), title, *cmp.Or(e.Channel, new("")), id)...))
	}
	return t
}

// Standing is how far a message has come, in a word or two.
func Standing(m view.Message) string {
	switch {
	case m.Cancelled:
		return "取消"
	case m.Request != nil && m.State != "done":
		return m.Request.Result.Phrase().JA
	}
	return m.State.Phrase().JA
}

// Requests has a row for each need of each request. It holds no patient's name.
func Requests(site view.Site, messages []view.Message, entries []view.Entry) sheet.Table {
	t := sheet.Table{Name: "要請記録", Header: []string{
		"要請時刻", "発信元", "要請先", "様式", "優先度", "番号", "内容", "要請数", "応諾数", "残り", "単位", "応諾した機関", "不可の機関", "依頼中の機関", "回答時刻", "状況", "伝達ID",
	}}
	answered := map[string]*time.Time{}
	for _, e := range entries {
		if e.Message != nil && (e.Kind == "accepted" || e.Kind == "declined") {
			answered[e.Message.String()] = e.At
		}
	}
	joined := func(bodies []view.Named) (names string) {
		for _, body := range bodies {
			names += "、" + body.Name
		}
		return strings.TrimPrefix(names, "、")
	}
	for _, m := range messages {
		if m.Request == nil {
			continue
		}
		var to []string
		for _, id := range m.To {
			to = append(to, site.Directory.NameOf(id))
		}
		for _, need := range m.Request.Needs {
			var given int64
			var shares []string
			for _, share := range need.Shares {
				given, shares = given+int64(share.Quantity), append(shares, strings.TrimSpace(share.Name+" "+need.Amount(share.Quantity)))
			}
			t.Rows = append(t.Rows, slices.Concat(
				[]sheet.Cell{moment(m.ReceivedAt)}, texts(m.FromName, strings.Join(to, "、"), m.Title, string(m.Priority)),
				[]sheet.Cell{sheet.Number(need.Item), sheet.Text(need.Name), sheet.Number(need.Quantity), sheet.Number(given), sheet.Number(need.Left)},
				texts(need.Unit, strings.Join(shares, "、"), joined(m.Request.Declined), joined(m.Request.Waiting)),
				[]sheet.Cell{moment(answered[m.ID.String()])}, texts(Standing(m), m.ID.String())))
		}
	}
	return t
}

// Reentry lists each facility's latest status in the forms' own order and
// words, for a person to type into EMIS. What was not reported stays empty.
func Reentry(site view.Site, p picture.Picture) sheet.Table {
	t := sheet.Table{Name: "EMIS代行入力用", Header: []string{"機関名", "上位機関", "状況", "情報取得日時", "最も古い項目の日時", "代行入力者", "要確認"}}
	var fields []string
	for _, f := range site.Forms {
		for _, field := range f.Fields {
			if f.Kind == form.Status && field.Type != form.Rows && !field.Personal && !slices.Contains(fields, field.ID) {
				fields, t.Header = append(fields, field.ID), append(t.Header, field.Name().JA)
			}
		}
	}
	for _, f := range p.Facilities {
		var proxy string
		var oldest *time.Time
		if by := f.EnteredBy; by != nil {
			proxy = site.Directory.NameOf(by.Body) + " " + by.Person
		}
		var values []sheet.Cell
		for _, id := range fields {
			item, reported := f.Fields[id]
			if values = append(values, sheet.Text(item.Shown)); reported && (oldest == nil || item.AsOf.Before(*oldest)) {
				oldest = &item.AsOf
			}
		}
		t.Rows = append(t.Rows, slices.Concat(texts(f.Name, site.Directory.NameOf(f.Parent), f.Condition.Phrase().JA),
			[]sheet.Cell{moment(f.AsOf), moment(oldest)}, texts(proxy, map[bool]string{true: "要確認"}[f.NeedsReview]), values))
	}
	return t
}
