package setup

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"denrei/codecs/message"
	"denrei/codecs/sheet"
	"denrei/configs"
	"denrei/routing"
)

// seats names the rows of each example that a new headquarters and a new hospital take.
// The region hospital is the inside of one, where both mean its disaster office.
var seats = map[string]struct{ headquarters, hospital string }{
	"kochi": {"hq", "minato"}, "tokyo": {"to", "sakura"}, "hiroshima": {"ken", "kamome"}, "kyoto": {"shi", "takeno"}, "hospital": {"taisaku", "taisaku"},
}

// exampleDirectory drafts a workbook of fictional bodies, one of which becomes this gateway's own.
func (w *Wishes) exampleDirectory(region *routing.Region) (file File, node string, err error) {
	example, seat := configs.Example(w.Region), seats[w.Region]
	if example == nil {
		example, seat.headquarters, seat.hospital = smallestExample(region), "hq", "hospital"
	}
	directory, err := routing.ReadDirectory(example, region)
	if err != nil {
		return file, "", message.Phrase{JA: "この地域の名簿の例を作れません。名簿を指定してください", EN: "no example directory fits this region; give a directory"}
	}
	own := directory.Body(seat.headquarters)
	if w.Hospital {
		own = directory.Body(seat.hospital)
	}
	if listed := cmp.Or(directory.Find(w.Node), directory.Find(w.Name)); listed != nil {
		own = listed
	}
	// Its fictional numbers would be printed on sheets as if they were real.
	*own = routing.Body{
		ID: own.ID, Name: cmp.Or(strings.TrimSpace(w.Name), own.Name), Kind: own.Kind, Parent: own.Parent, Municipality: own.Municipality, Email: []string{w.Mail},
	}
	node = own.ID
	if w.Node != "" && directory.Find(w.Node) == nil {
		node = w.Node
	}
	list := sheet.List{Name: "名簿", Columns: columns(region)}
	for _, body := range directory.Bodies() {
		id, remark := body.ID, "架空の例です。書き換えるか、行を削除します"
		if body == own {
			id, remark = node, "このゲートウェイの機関"
		}
		list.Rows = append(list.Rows, []string{
			id, body.Name, region.KindOf(body).JA, directory.NameOf(body.Parent), directory.NameOf(body.Municipality), directory.NameOf(body.Standin),
			several(body.Email), several(body.Fax), several(body.Radio), several(body.Satellite), several(body.Aliases), "", remark,
		})
	}
	file.Name = workbookName
	if file.Content, err = list.Workbook(); err == nil {
		_, err = routing.ReadDirectory(file.Content, region) // the id and the name are the user's
	}
	return file, node, err
}

func several(values []string) string { return strings.Join(values, ";") }

func columns(region *routing.Region) []sheet.ListColumn {
	var kinds []string
	for _, id := range region.Kinds() {
		kinds = append(kinds, region.KindOf(&routing.Body{Kind: id}).JA)
	}
	const name = "名称"
	return []sheet.ListColumn{
		{Heading: "機関ID", Width: 15, Hint: "英数字など64字まで。全ゲートウェイで同じにし、後から変えません。\nThe same at every gateway, for good."},
		{Heading: name, Width: 32, Hint: "正式な名称。\nIts full name."},
		{Heading: "機関区分", Width: 26, Choices: kinds, Hint: "▼から選びます。報告や要請の宛先がこれで決まります。\nIts kind decides where its messages go."},
		{Heading: "上位機関", Width: 28, ChoicesFrom: name, Hint: "ふだん報告する先。最上位の機関は空欄にします。\nThe body above it; empty at the top."},
		{Heading: "所在市町村", Width: 16, ChoicesFrom: name, Hint: "上位機関が市町村でないときだけ。\nIts municipality, if that is not its parent."},
		{Heading: "代行機関", Width: 16, ChoicesFrom: name, Hint: "応答がないとき、上位機関より先に引き継ぐ機関。\nWho takes over before its parent does."},
		{Heading: "メール", Width: 36, Hint: "送受信に使うアドレス。複数は ; で区切ります。ゲートウェイがあれば、そのアドレスを先頭に。\nPart several with ; and put a gateway's own first."},
		{Heading: "FAX番号", Width: 16, Hint: "市外局番から。複数は ; で区切ります。\nWith the area code."},
		{Heading: "コールサイン", Width: 14, Hint: "無線の呼出符号。\nIts call signs."},
		{Heading: "衛星", Width: 19, Hint: "衛星電話の番号か、端末の IMEI（15桁）。\nSatellite telephone numbers and IMEIs."},
		{Heading: "別名", Width: 18, Hint: "報告に書かれそうな略称や旧称。\nOther names that reports may use."},
		{Heading: "公開鍵", Width: 12, Hint: "ゲートウェイを持つ機関だけ。\nOnly for a body that runs a gateway."},
		{Heading: "備考", Width: 44, Hint: "伝令は読みません。列は自由に足せます。\nDenrei ignores this, and any column that you add."},
	}
}

// smallestExample finds, for a region of the user's own, a headquarters and a hospital between which every route ends well.
func smallestExample(region *routing.Region) []byte {
	kinds := region.Kinds()
	facility := slices.IndexFunc(kinds, func(id string) bool { return region.IsFacility(&routing.Body{Kind: id}) })
	for _, top := range kinds {
		if body := (&routing.Body{Kind: top}); region.IsFacility(body) || region.IsDesk(body) {
			continue
		}
		example := fmt.Appendf(nil, "id,name,kind,parent,email\nhq,災害医療本部,%s,,desk@pref.example\nhospital,みなと病院,%s,hq,jimu@minato.example\n", top, kinds[max(facility, 0)])
		if directory, err := routing.ReadDirectory(example, region); err == nil && len(region.Flaws(directory)) == 0 {
			return example
		}
	}
	return nil
}
