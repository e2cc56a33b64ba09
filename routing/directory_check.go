package routing

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"

	"denrei/codecs/faxmail"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/text"
	"denrei/codecs/wire"
)

// An id appears in MQTT topics and URLs, so it holds no separator or wildcard.
var idLetters = regexp.MustCompile(`^[\p{L}\p{N}][\p{L}\p{N}_.-]*$`)

// validID counts outside the pattern, where each repeat would be a copy of Unicode's letters.
func validID(id string) bool { return utf8.RuneCountInString(id) <= 64 && idLetters.MatchString(id) }

// ReadDirectory reads a directory saved as CSV or xlsx. Its error joins every
// fault, each with its line.
func ReadDirectory(raw []byte, region *Region) (*Directory, error) {
	b, err := buildDirectory(raw, region)
	if err != nil {
		return nil, err
	}
	return b.Directory, nil
}

func buildDirectory(raw []byte, region *Region) (*builder, error) {
	records, err := readRecords(raw)
	if err != nil {
		return nil, err
	}
	if len(records) == 0 {
		return nil, message.Phrase{JA: "名簿に機関が一つもありません", EN: "the directory lists no body"}
	}
	b := &builder{region: region, rows: map[*Body]record{}, byKey: map[wire.PublicKey]*Body{}, Directory: &Directory{
		byID: map[string]*Body{}, byWire: map[wire.Name]*Body{}, byName: map[string][]*Body{}, byEmail: map[string][]*Body{},
		byStation: map[string][]*Body{}, byFax: map[string][]*Body{}, byKind: map[string][]*Body{},
	}}
	for _, row := range records {
		b.add(row)
	}
	for _, body := range b.bodies {
		body.Parent, body.Standin, body.Municipality = b.link(body, "parent"), b.link(body, "standin"), b.link(body, "municipality")
	}
	b.findCycles()
	if len(b.faults) > 0 {
		return nil, errors.Join(b.faults...)
	}
	return b, nil
}

type builder struct {
	*Directory
	region *Region
	rows   map[*Body]record
	byKey  map[wire.PublicKey]*Body
	faults []error
}

func (b *builder) fault(row record, ja, en string, args ...string) {
	const maxFaults = 100
	if len(b.faults) < maxFaults {
		b.faults = append(b.faults, row.fault(ja, en, args...))
	}
}

func (b *builder) lineOf(body *Body) string { return b.rows[body].String() }

func (b *builder) add(row record) {
	body := &Body{
		ID: width.Fold.String(row.cells["id"]), Name: strings.Join(strings.Fields(row.cells["name"]), " "), Aliases: row.several("aliases"),
		Kind: b.region.kindOf(strings.Join(strings.Fields(row.cells["kind"]), "")),
	}
	if row.idIsName { // spaces only pad a name
		body.ID = width.Fold.String(strings.ReplaceAll(body.Name, " ", ""))
	}
	name := wire.NameOf(body.ID)
	switch {
	case row.idIsName && body.ID == "":
		b.fault(row, "名称が空です", "the row has no name")
		return
	case row.idIsName && !validID(body.ID):
		b.fault(row, "名称「%s」は id に使えません（文字・数字・- _ . で64字まで）。id の列を加えてください", "the name %q cannot serve as an id (1 to 64 letters, digits, - _ or .); add an id column", body.Name)
		return
	case !validID(body.ID):
		b.fault(row, "id「%s」は使えません（文字・数字・- _ . で64字まで）", "the id %q is not 1 to 64 letters, digits, - _ or .", body.ID)
		return
	case b.byID[foldID(body.ID)] != nil:
		b.fault(row, "id「%s」は %s 行目と重複しています", "the id %q is repeated from line %s", body.ID, b.lineOf(b.byID[foldID(body.ID)]))
		return
	case b.byWire[name] != nil:
		b.fault(row, "id「%s」は通信上 %s 行目と区別できません。どちらかを変えてください", "the id %q has the same wire hash as line %s; change one", body.ID, b.lineOf(b.byWire[name]))
		return
	case body.Name == "":
		b.fault(row, "「%s」の name が空です", "%q has no name", body.ID)
	case body.Kind == "":
		b.fault(row, "kind「%s」はこの地域にありません（%s）", "the kind %q is not in this region (%s)", row.cells["kind"], strings.Join(b.region.kindIDs(), ", "))
	}
	b.bodies, b.rows[body], b.byID[foldID(body.ID)], b.byWire[name] = append(b.bodies, body), row, body, body
	b.byKind[body.Kind] = append(b.byKind[body.Kind], body)
	for _, written := range append([]string{body.Name}, body.Aliases...) {
		if folded := text.Fold(written); folded != "" && !slices.Contains(b.byName[folded], body) {
			b.byName[folded] = append(b.byName[folded], body)
		}
	}
	for _, written := range row.several("email") {
		if address, valid := mail.Canonical(written); !valid {
			b.fault(row, "「%s」はメールアドレスではありません", "%q is not a mail address", written)
		} else if !slices.Contains(body.Email, address) {
			body.Email, b.byEmail[address] = append(body.Email, address), append(b.byEmail[address], body)
		}
	}
	b.addFaxes(body, row)
	b.addStations(body, row)
	b.addKey(body, row)
}

var (
	// A spreadsheet shows fifteen digits as 3.00234E+14, and saves them so.
	roundedNumber   = regexp.MustCompile(`^\d(?:[.,]\d+)?E\+?\d+$`)
	satelliteNumber = regexp.MustCompile(`^(?:IMEI|TEL)?:?'?(\+?\d+)(?:\.0+)?$`)
	separators      = strings.NewReplacer(" ", "", "-", "", "‐", "", "−", "", "ー", "", "(", "", ")", "")
)

// A spreadsheet takes a number with no hyphens for a quantity, and drops its zero.
var lostZero = regexp.MustCompile(`^([1-9]\d{8,9})(?:\.0+)?$`)

func (b *builder) addFaxes(body *Body, row record) {
	for _, written := range row.several("fax") {
		plain := strings.ToUpper(width.Fold.String(written))
		if digits := lostZero.FindStringSubmatch(plain); digits != nil {
			written = "0" + digits[1]
		}
		switch number := faxmail.Number(written); {
		case roundedNumber.MatchString(plain):
			b.fault(row, "FAX番号「%s」は表計算ソフトで桁が失われています。セルを文字列にして入れ直してください", "a spreadsheet has rounded the fax number %q; make the cell text and enter it again", written)
		case number != "" && !slices.Contains(b.byFax[number], body):
			b.byFax[number] = append(b.byFax[number], body)
		}
		body.Fax = append(body.Fax, written)
	}
}

func (b *builder) addStations(body *Body, row record) {
	for _, written := range row.several("radio") {
		body.Radio = append(body.Radio, strings.TrimSuffix(strings.ToUpper(strings.Join(strings.Fields(width.Fold.String(written)), "")), "-0"))
	}
	for _, written := range row.several("satellite") {
		plain := separators.Replace(strings.ToUpper(width.Fold.String(written)))
		if number := satelliteNumber.FindStringSubmatch(plain); number != nil {
			written = number[1]
		} else if roundedNumber.MatchString(plain) {
			b.fault(row, "衛星の番号「%s」は表計算ソフトで桁が失われています。セルを文字列にして入れ直してください", "a spreadsheet has rounded the satellite number %q; make the cell text and enter it again", written)
		}
		body.Satellite = append(body.Satellite, written)
	}
	for _, address := range slices.Concat(body.Radio, body.Satellite) {
		if !slices.Contains(b.byStation[address], body) {
			b.byStation[address] = append(b.byStation[address], body)
		}
	}
}

func (b *builder) addKey(body *Body, row record) {
	var keys []wire.PublicKey
	for _, written := range row.several("key") {
		key, err := wire.ParsePublicKey(width.Fold.String(written))
		if err != nil {
			b.faults = append(b.faults, row.wrap(err))
			return
		}
		if other := b.byKey[key]; other != nil {
			b.fault(row, "鍵が %s 行目と同じです。鍵はゲートウェイごとに作ります", "the key is repeated from line %s; each gateway has its own", b.lineOf(other))
		}
		keys, b.byKey[key] = append(keys, key), body
	}
	if len(keys) > 2 {
		b.fault(row, "鍵は、今のものと一つ前のものの二つまでです", "a body has at most two keys: the current one, then the one before it")
	}
	if body.setKeys(keys); body.HasGateway() {
		b.gateways = append(b.gateways, body.ID)
	}
}

// link resolves a cell that names another body.
func (b *builder) link(body *Body, column string) string {
	row := b.rows[body]
	written := strings.Join(strings.Fields(row.cells[column]), " ")
	if written == "" {
		return ""
	}
	other := b.Find(written)
	if other == nil && column == "municipality" && len(b.byName[text.Fold(written)]) == 0 {
		other = b.officeOf(written)
	}
	switch {
	case other == nil && len(b.byName[text.Fold(written)]) > 1:
		b.fault(row, "%s「%s」と同名の機関が複数あります。id で書いてください", "the %s %q fits several bodies; give its id", column, written)
	case other == nil:
		b.fault(row, "%s「%s」は名簿にありません", "unknown %s %q", column, written)
	case other == body && column == "standin":
		b.fault(row, "「%s」が自分自身の代行になっています", "%q is its own stand-in", body.ID)
	default:
		return other.ID
	}
	return ""
}

// officeOf finds うみべ市災害対策本部 for うみべ市, as a column of addresses has it.
func (b *builder) officeOf(town string) *Body {
	var offices []*Body
	for _, suffix := range []string{"災害対策本部", "本部", "役所", "役場"} {
		offices = append(offices, b.byName[text.Fold(town+suffix)]...)
	}
	if offices = slices.Compact(offices); len(offices) == 1 {
		return offices[0]
	}
	return nil
}

func (b *builder) findCycles() {
	cleared := map[*Body]bool{}
	for _, start := range b.bodies {
		var path []string
		onPath := map[*Body]int{}
		for body := start; body != nil && !cleared[body]; body = b.byID[foldID(body.Parent)] {
			if first, again := onPath[body]; again {
				b.fault(b.rows[body], "parent が循環しています: %s", "the parents form a cycle: %s", strings.Join(append(path[first:], body.ID), " → "))
				break
			}
			onPath[body], path = len(path), append(path, body.ID)
		}
		for body := range onPath {
			cleared[body] = true
		}
	}
}
