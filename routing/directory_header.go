package routing

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"denrei/codecs/message"
	"denrei/codecs/sheet"
	"denrei/codecs/text"
)

const maxTitleRows = 50

var errNoHeader = message.Phrase{JA: "名称（name）と機関区分（kind）の列がある見出し行が見つかりません", EN: "no header row has the columns name and kind"}

// listColumn is a column of the directory, and what a header may call it.
type listColumn struct {
	id    string
	names string
	// vague names count only where no column has one of the others: 種別 beside 機関区分 is something else.
	vague string
	// several says that a body may have more than one, in a cell or in several columns.
	several bool
}

// No. and 番号 are no id: a row's number changes when a row is added.
var listColumns = []listColumn{
	{id: "id", names: "id 機関ID 機関コード 機関番号 医療機関ID 医療機関コード 医療機関番号 施設ID 施設コード 識別子", vague: "コード code"},
	{id: "name", names: "name 名称 機関名 機関名称 医療機関名 医療機関名称 医療機関等名 機関等名 施設名 施設名称 病院名 正式名称 組織名", vague: "名前 機関 医療機関 施設 団体名"},
	{id: "aliases", names: "aliases alias 別名 略称 通称 別称 旧称 旧名称", several: true},
	{id: "kind", names: "kind 機関区分 機関種別 医療機関区分 医療機関種別 施設区分 施設種別", vague: "区分 種別 種類 分類 指定区分 type"},
	{id: "parent", names: "parent 上位 上位機関 上位機関名 上位機関ID 上位ID 上位組織 親機関 報告先 報告先機関", vague: "親 所管 管轄 所属"},
	{id: "municipality", names: "municipality 市町村 市町村名 所在市町村 所在市町村名 市区町村 市区町村名 区市町村 区市町村名 市町 市町名"},
	{id: "standin", names: "standin 代行 代行機関 代行機関名 代行先 代替機関"},
	{id: "email", names: "email mail emailaddress mailaddress メール メールアドレス Eメール Eメールアドレス emailアドレス mailアドレス 電子メール 電子メールアドレス", several: true},
	{id: "fax", names: "fax FAX番号 FAXNo ファックス ファクス ファクシミリ ファックス番号 ファクス番号 ファクシミリ番号", several: true},
	{id: "radio", names: "radio callsign 無線 コールサイン 無線コールサイン 呼出符号 呼出名称 無線呼出符号 無線呼出名称", several: true},
	{id: "satellite", names: "satellite IMEI 衛星 衛星電話 衛星電話番号 衛星携帯 衛星携帯電話 衛星携帯電話番号 衛星番号 衛星IMEI", several: true},
	{id: "key", names: "key publickey 鍵 公開鍵"},
}

// columnUse is what a header's cell means. The zero value is a column that is passed over.
type columnUse struct {
	*listColumn
	isVague bool
}

var (
	columnsByName = func() map[string]columnUse {
		uses := map[string]columnUse{}
		for i := range listColumns {
			for name := range strings.FieldsSeq(listColumns[i].names) {
				uses[foldHeading(name)] = columnUse{&listColumns[i], false}
			}
			for name := range strings.FieldsSeq(listColumns[i].vague) {
				uses[foldHeading(name)] = columnUse{&listColumns[i], true}
			}
		}
		return uses
	}()
	headingRemark = regexp.MustCompile(`[(（【\[][^)）】\]]*[)）】\]]|[※*＊].*`)
	// メール2 and 代表FAX are one of several.
	oneOfSeveral = regexp.MustCompile(`^(?:代表|予備|緊急|夜間|災害時|連絡先|担当者?)用?|(?:\d+|予備|代表)$`)
	// 名称（かな） is not the name.
	otherSpelling = regexp.MustCompile(`かな|カナ|ｶﾅ|がな|ガナ|よみ|読み|英|旧|略`)
	// Under these, 名称 is somebody else's.
	otherParty = regexp.MustCompile(`担当|開設|設置|管理者|責任者|法人|医療圏`)
)

func foldHeading(s string) string {
	return strings.TrimSuffix(strings.ReplaceAll(text.Fold(strings.Join(strings.Fields(s), "")), "-", ""), ":")
}

func useOfHeading(heading string) columnUse {
	const longest = 200
	if heading == "" || len(heading) > longest {
		return columnUse{}
	}
	if use, known := columnsByName[foldHeading(heading)]; known {
		return use
	}
	plain := foldHeading(headingRemark.ReplaceAllString(heading, ""))
	if use, known := columnsByName[plain]; known && (use.several || !otherSpelling.MatchString(heading)) {
		return use
	}
	if use := columnsByName[oneOfSeveral.ReplaceAllString(plain, "")]; use.listColumn != nil && use.several {
		return use
	}
	return columnUse{}
}

// listHeader gives the use of each column.
type listHeader []columnUse

func (h listHeader) has(id string) bool {
	return slices.ContainsFunc(h, func(use columnUse) bool { return use.listColumn != nil && use.id == id })
}

func (h listHeader) known() (count int) {
	for _, use := range h {
		if use.listColumn != nil {
			count++
		}
	}
	return count
}

func (h listHeader) isComplete() bool { return h.has("name") && h.has("kind") }

func headerOfRow(cells []string) listHeader {
	h := make(listHeader, len(cells))
	for i, cell := range cells {
		h[i] = useOfHeading(cell)
	}
	return h
}

// headerOfRows reads a header whose upper row groups the lower: 連絡先 over
// メール and FAX, or 上位機関 over ID and 名称.
func headerOfRows(upper, lower []string) listHeader {
	h := make(listHeader, max(len(upper), len(lower)))
	group := ""
	for i := range h {
		above, below := cellAt(upper, i), cellAt(lower, i)
		if below == "" || below == sheet.Ditto {
			h[i], group = useOfHeading(above), ""
			continue
		}
		group = cmp.Or(above, group)
		whole, outer, inner := useOfHeading(group+below), useOfHeading(group), useOfHeading(below)
		switch identifies := inner.listColumn != nil && (inner.id == "id" || inner.id == "name"); {
		case identifies && outer.listColumn != nil && slices.Contains([]string{"parent", "standin", "municipality"}, outer.id):
			h[i] = columnUse{outer.listColumn, inner.id == "name"}
		case whole.listColumn != nil:
			h[i] = whole
		case inner.listColumn != nil && (inner.several || inner.id == "key" || !otherParty.MatchString(group)):
			h[i] = inner
		case outer.listColumn != nil && outer.several:
			h[i] = outer
		}
	}
	return h
}

func cellAt(cells []string, i int) string {
	if i < len(cells) {
		return cells[i]
	}
	return ""
}

// findHeader returns the header, under any title, and the index of the row after it.
func findHeader(rows []listRow) (listHeader, int, error) {
	var missing error
	for i, row := range rows[:min(len(rows), maxTitleRows)] {
		h, next := headerOfRow(row.cells), i+1
		if next < len(rows) && !rows[next].afterGap && isLowerHeader(h, row.cells, rows[next].cells) {
			h, next = headerOfRows(row.cells, rows[next].cells), next+1
		}
		switch {
		case h.isComplete():
			return h, next, h.settle(row.place)
		case h.has("name") && h.known() >= 2 && missing == nil:
			missing = row.fault("見出しに機関区分（kind）の列がありません", "the header has no kind column")
		}
	}
	return nil, 0, cmp.Or[error](missing, errNoHeader)
}

// isLowerHeader reports whether a row continues the header above it.
func isLowerHeader(h listHeader, upper, lower []string) bool {
	below := headerOfRow(lower)
	if !h.isComplete() {
		// One cell is a title, as is whatever stands above a header that is whole by itself.
		return below.known() > 0 && (h.known() > 1 || countFilled(upper) > 1 && (!below.isComplete() || below.settle(place{}) != nil))
	}
	if strings.Contains(strings.Join(lower, ""), "@") {
		return false
	}
	for i, use := range h {
		// A body has a name and a kind, and few of its cells are spelled like a heading.
		if cell := cellAt(lower, i); use.listColumn != nil && (use.id == "name" || use.id == "kind") && cell != "" && cell != sheet.Ditto {
			return below.known() > 2 && 2*below.known() > countFilled(lower)
		}
	}
	return below.known() > 0 || slices.Contains(lower, sheet.Ditto)
}

func countFilled(cells []string) (count int) {
	for _, cell := range cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// settle leaves one column for whatever a body has only one of.
func (h listHeader) settle(at place) error {
	for i, use := range h {
		if use.isVague && slices.Contains(h, columnUse{use.listColumn, false}) {
			h[i] = columnUse{}
		}
	}
	seen := map[*listColumn]bool{}
	for _, use := range h {
		if use.listColumn != nil && !use.several && seen[use.listColumn] {
			return at.fault("%s にあたる列が二つあります", "there are two %s columns", use.id)
		}
		seen[use.listColumn] = true
	}
	return nil
}
