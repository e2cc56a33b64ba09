package routing_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"denrei/codecs/form"
	"denrei/configs"
	"denrei/routing"
)

// profiled is a region over a directory.
type profiled struct {
	*routing.Region
	directory *routing.Directory
}

func loadProfile(t *testing.T, profile, directory string) profiled {
	t.Helper()
	region, err := routing.ReadRegion([]byte(profile))
	if err != nil {
		t.Fatal(err)
	}
	bodies, err := routing.ReadDirectory([]byte(directory), region)
	if err != nil {
		t.Fatal(err)
	}
	return profiled{region, bodies}
}

func profileText(name string) string {
	profile, _ := configs.Region(name)
	return string(profile)
}

func loadBuiltIn(t *testing.T, name string) profiled {
	t.Helper()
	return loadProfile(t, profileText(name), string(configs.Example(name)))
}

// matterOf takes a form's id or a topic.
func matterOf(what, phase string) routing.Matter {
	if strings.Contains(what, "/") {
		return routing.Matter{Form: what, Phase: phase}
	}
	return routing.Matter{Topic: what, Phase: phase}
}

// first writes the first addressees as "a+b", and copies as "(c)".
func (p profiled) first(from string, m routing.Matter) (written, next string) {
	plan := p.Plan(p.directory, p.directory.Body(from), m)
	written = strings.Join(plan.To, "+")
	if len(plan.Copies) > 0 {
		written += "(" + strings.Join(plan.Copies, "+") + ")"
	}
	if plan.Group {
		return written, ""
	}
	return written, plan.To[0]
}

// line follows a matter from a body to its end.
func (p profiled) line(from string, m routing.Matter) string {
	var hops []string
	for from != "" && len(hops) < 10 {
		written, next := p.first(from, m)
		if next == from {
			break
		}
		hops, from = append(hops, written), next
	}
	return strings.Join(hops, " ")
}

type expectedLine struct{ from, what, phase, want string }

func (p profiled) expectLines(t *testing.T, lines []expectedLine) {
	t.Helper()
	for _, l := range lines {
		if got := p.line(l.from, matterOf(l.what, l.phase)); got != l.want {
			t.Errorf("%s from %s, phase %q: %q, want %q", l.what, l.from, l.phase, got, l.want)
		}
	}
}

func TestBuiltInRegionsAreSound(t *testing.T) {
	for _, name := range configs.Regions() {
		t.Run(name, func(t *testing.T) {
			p := loadBuiltIn(t, name)
			if flaws := p.Flaws(p.directory); len(flaws) > 0 {
				t.Error(flaws)
			}
			if p.Activation().Intensity == "" || len(p.RollCall().Forms) == 0 || len(p.Phases()) == 0 {
				t.Error("it lacks an activation, a roll call or phases")
			}
		})
	}
}

// Few directories list every desk and partner, so no route may depend on one.
func TestBuiltInRegionsNeedNoParticularLeaf(t *testing.T) {
	for _, name := range configs.Regions() {
		p := loadBuiltIn(t, name)
		rows := strings.Split(strings.TrimSpace(string(configs.Example(name))), "\n")
		for i, row := range rows[1:] {
			id, _, _ := strings.Cut(row, ",")
			if slices.ContainsFunc(p.directory.Bodies(), func(b *routing.Body) bool { return b.Parent == id || b.Municipality == id }) {
				continue
			}
			fewer, err := routing.ReadDirectory([]byte(strings.Join(slices.Delete(slices.Clone(rows), i+1, i+2), "\n")), p.Region)
			if err != nil {
				t.Fatal(err)
			}
			if flaws := p.Flaws(fewer); len(flaws) > 0 {
				t.Errorf("%s without %s: %v", name, id, flaws)
			}
		}
	}
}

func TestRegionRoutesFollowTheManuals(t *testing.T) {
	for name, lines := range map[string][]expectedLine{
		"kochi": {
			{"minato", "kochi/1", "", "umibe(higashi) higashi hq"},
			{"minato", "kochi/2", "subacute", "umibe(higashi) higashi hq"},
			{"minato", "kochi/6", "", "umibe higashi hq"},
			{"hama", "kochi/3", "", "umibe higashi hq"},
			{"takasaki", "kochi/4", "", "higashi hq"},
			{"chuo", "blood", "", "hq"},
			{"hq", "kochi/7", "", ""},
		},
		"tokyo": {
			{"asahi-chuo", "tokyo/2-1", "", "kita+to+asahi to"},
			{"asahi-chuo", "tokyo/2-2", "subacute", "to+asahi"},
			{"sakura", "tokyo/2-1", "", "asahi kita to"},
			{"sakura", "tokyo/4", "acute", "asahi kita to kuni"},
			{"sakura", "tokyo/4", "subacute", "asahi to kuni"},
			{"asahi-chuo", "tokyo/4", "", "kita to kuni"},
			{"asahi-chuo", "tokyo/4", "chronic", "to kuni"},
			{"kojima", "tokyo/4", "", "to kuni"},
			{"tsubaki", "tokyo/7", "", "asahi kita to kuni"},
			{"momiji", "tokyo/8", "", "asahi kita to suido"},
			{"asahi-chuo", "tokyo/9", "", "kita to kuni"},
			{"asahi-sho", "tokyo/drugs", "", "yakuji asahi to oroshi"},
			{"asahi-chuo", "tokyo/drugs", "", "asahi to oroshi"},
			{"sakura", "tokyo/blood", "", "asahi to ketsueki kuni"},
			{"to", "tokyo/3-1", "", "asahi-chuo+wakaba-sogo+nagisa-shimin"},
			{"asahi-chuo", "tokyo/3-2", "", "to"},
			{"kita", "tokyo/6", "", "to"},
			{"to", "tokyo/1", "", "kita+minami"},
			{"to", "tokyo/1", "subacute", "asahi+wakaba+nagisa+kojima"},
			{"kuni", "", "", "to"},
		},
		"hiroshima": {
			{"shiomi-sogo", "hiroshima/first", "", "dmat ken"},
			{"kamome", "hiroshima/first", "", "nishi iryo ken"},
			{"izumi", "hiroshima/first", "", "toseki dmat ken"},
			{"izumi", "hiroshima/dialysis", "", "toseki dmat ken"},
			{"misaki", "hiroshima/dialysis", "", "nishi dmat ken"},
			{"nagi", "hiroshima/psychiatry", "", "dpat ken kuni"},
			{"shiomi-sogo", "hiroshima/transfer", "", "dmat-nishi dmat ken"},
			{"shiomi-sogo", "hiroshima/air", "", "dmat-nishi dmat shobo kuni"},
			{"yamabiko", "hiroshima/air", "", "dmat shobo kuni"},
			{"izumi", "hiroshima/water", "", "suido eisei saitai jieitai"},
			{"kamome", "hiroshima/fuel", "", "ken saitai kuni"},
			{"kamome", "hiroshima/drugs", "", "nishi shizai ken"},
			{"shiomi-sho", "hiroshima/team", "subacute", "shiomi nishi ken kuni"},
		},
		"kyoto": {
			{"komichi", "kyoto/2", "", "aoi iryo(shi) shi"},
			{"miyako", "kyoto/2", "", "fu"},
			{"aoi", "kyoto/3", "first-week", "iryo(shi) shi"},
			{"aoi-sho", "kyoto/team", "", "aoi hinanjo(shi) iryo fu"},
			{"takeno", "kyoto/team", "", "iryo(shi) fu"},
			{"takeno", "kyoto/drugs", "", "aoi chotatsu(shi) shi fu"},
			{"aoi", "kyoto/6", "", "tokatsu(shi) shi"},
		},
		"hospital": {
			{"east5", "hospital/4", "", "taisaku honbu shi"},
			{"kyukyu", "hospital/9", "", "taisaku"},
			{"taisaku", "hospital/emis", "", "ken"},
			{"kyukyu", "hospital/transfer", "level-1", "taisaku dmat"},
			{"east5", "hospital/drugs", "", "taisaku dmat"},
			{"east5", "hospital/rescue", "", "taisaku honbu shobo"},
			{"kensa", "hospital/repair", "", "taisaku honbu"},
		},
	} {
		t.Run(name, func(t *testing.T) { loadBuiltIn(t, name).expectLines(t, lines) })
	}
}

func TestKochiGoesOnToThePartnersThatAreListed(t *testing.T) {
	p := loadProfile(t, profileText("kochi"), `id,name,kind,parent
hq,本部,headquarters,
chuo,中央,wide-base-hospital,hq
saitai,災対,disaster-headquarters,
blood,血液,blood-centre,hq
ishikai,医師会,association,hq
kuni,国,national,
`)
	p.expectLines(t, []expectedLine{
		{"chuo", "water", "", "hq saitai"},
		{"chuo", "blood", "", "hq blood"},
		{"chuo", "kochi/18-1", "", "hq kuni"},
		{"chuo", "kochi/6", "", "hq"},
		{"chuo", "kochi/1", "", "hq"},
		{"hq", "kochi/7", "", "ishikai"},
		{"saitai", "", "", "hq"},
	})
	if flaws := p.Flaws(p.directory); len(flaws) > 0 {
		t.Error(flaws)
	}
}

func TestKyotosEnvelopeGoesByItsSubject(t *testing.T) {
	p := loadBuiltIn(t, "kyoto")
	for subject, want := range map[string]string{
		"たけの病院の被害状況":   "iryo(shi)",
		"救護班の派遣要請":     "hinanjo(shi)",
		"医薬品が足りません":    "chotatsu(shi)",
		"会議の時刻":        "tokatsu(shi)",
		"被害状況と医薬品について": "tokatsu(shi)",
	} {
		if got, _ := p.first("aoi", routing.Matter{Form: "kyoto/6", Topic: p.TopicOf(subject)}); got != want {
			t.Errorf("%s: %s, want %s", subject, got, want)
		}
	}
}

func TestTokyosWorkedRoutes(t *testing.T) {
	p := loadBuiltIn(t, "tokyo")
	for _, c := range []struct{ from, to, topic, phase, want string }{
		// The guideline's five.
		{"asahi-chuo", "wakaba-sogo", "transfer", "", "wakaba-sogo"},
		{"asahi-chuo", "nagisa-shimin", "transfer", "", "kita minami nagisa-shimin"},
		{"sakura", "kaede", "transfer", "", "kaede"},
		{"sakura", "asahi-chuo", "transfer", "", "asahi asahi-chuo"},
		{"sakura", "nagisa-shimin", "transfer", "", "asahi kita minami nagisa-shimin"},

		{"sakura", "wakaba-sogo", "transfer", "", "asahi wakaba-sogo"},
		{"sakura", "nagisa-shimin", "transfer", "subacute", "asahi to nagisa-shimin"},
		{"sakura", "nagisa-shimin", "drugs", "", "nagisa-shimin"},
	} {
		path := p.Path(p.directory, p.directory.Body(c.from), p.directory.Body(c.to), matterOf(c.topic, c.phase))
		if got := strings.Join(path, " "); got != c.want {
			t.Errorf("%+v: %q", c, got)
		}
	}
}

func TestAnAgreementComesFirstAndCopiesTheUsualAddressee(t *testing.T) {
	p := loadBuiltIn(t, "tokyo")
	for _, a := range []routing.Agreement{
		{From: []string{"さくら坂病院"}, Topics: []string{"transfer"}, To: []string{"nagisa-shimin"}, Copy: []string{"minami"}},
		{From: []string{"linked-hospital"}, Topics: []string{"transfer"}, To: []string{"asahi-chuo"}},
	} {
		if err := p.Agree(p.directory, a); err != nil {
			t.Fatal(err)
		}
	}
	for _, l := range []expectedLine{
		{"sakura", "tokyo/7", "", "nagisa-shimin(minami+asahi)"},
		{"kaede", "tokyo/7", "", "asahi-chuo(asahi)"},
		{"sakura", "tokyo/4", "", "asahi"},
		{"momiji", "tokyo/7", "", "asahi"},
	} {
		if got, _ := p.first(l.from, matterOf(l.what, l.phase)); got != l.want {
			t.Errorf("%+v: %q", l, got)
		}
	}
	for fault, a := range map[string]routing.Agreement{
		`"nowhere" is not in the directory`: {From: []string{"sakura"}, To: []string{"nowhere"}},
		`"zone" is not in the directory`:    {From: []string{"sakura"}, To: []string{"zone"}},
		`"gossip" is not defined`:           {From: []string{"sakura"}, To: []string{"kita"}, Topics: []string{"gossip"}},
		"needs from and to":                 {To: []string{"kita"}},
	} {
		if err := p.Agree(p.directory, a); err == nil || !strings.Contains(err.Error(), fault) {
			t.Errorf("%s: %v", fault, err)
		}
	}
}

func editProfile(t *testing.T, name, old, with string) string {
	t.Helper()
	profile := profileText(name)
	if !strings.Contains(profile, old) {
		t.Fatalf("%s has no %q", name, old)
	}
	return strings.Replace(profile, old, with, 1)
}

func TestPlantedFlawsAreFound(t *testing.T) {
	tokyo := string(configs.Example("tokyo"))
	for want, p := range map[string]profiled{
		"loop: to → suido → to (water": loadProfile(t, editProfile(t, "tokyo", "{from: [waterworks], topics: [water], end: true}", "{from: [waterworks], topics: [fuel], end: true}"), tokyo),
		"dead end at stray":            loadProfile(t, profileText("tokyo"), tokyo+"stray,はぐれ病院,,linked-hospital,,,,\n"),
	} {
		if flaws := p.Flaws(p.directory); len(flaws) != 1 || !strings.Contains(flaws[0].EN, want) {
			t.Errorf("%s: %v", want, flaws)
		}
	}
}

func TestFaultsInAProfileAreNamed(t *testing.T) {
	for fault, edit := range map[string][2]string{
		`route 1: "zona" is not defined`:        {"to: [zone, headquarters", "to: [zona, headquarters"},
		`route 1: "dawn" is not defined`:        {"phases: [onset,", "phases: [dawn,"},
		`"tokyo/3-3" is not defined`:            {"forms: [tokyo/3-2,", "forms: [tokyo/3-3,"},
		`"blue" is not defined`:                 {"for: [red]", "for: [blue]"},
		"has none of to, group, ask and end":    {"[headquarters], end: true}", "[headquarters]}"},
		`links: "region" is not defined`:        {"within: municipality}", "within: region}"},
		`phase subacute: "area" is not defined`: {"closes: [zone]", "closes: [area]"},
		`capacity: "room" is not defined`:       {"red: accept_red", "red: room"},
		`"6弱" is not defined`:                   {`"6-"`, `"6弱"`},
		`"1300" is not a JMA code`:              {`["13"]`, `["1300"]`},
		"divides a day":                         {"every: 24h", "every: 7h"},
		"needs forms and within":                {"  within: 30m\n", ""},
		"field staff_shortage":                  {"{id: staff_short,", "{id: staff_shortage,"},
		"there is no text column":               {"{id: unit, wire: 4}", "{id: handover_place, wire: 4}"},
	} {
		if _, err := routing.ReadRegion([]byte(editProfile(t, "tokyo", edit[0], edit[1]))); err == nil || !strings.Contains(err.Error(), fault) {
			t.Errorf("%s: %v", fault, err)
		}
	}
}

func eachBuiltInField(t *testing.T, visit func(f *form.Form, field form.Field)) {
	t.Helper()
	for _, name := range configs.Regions() {
		for _, f := range loadBuiltIn(t, name).Forms() {
			for _, field := range f.Fields {
				for _, each := range append([]form.Field{field}, field.Columns...) {
					visit(&f, each)
				}
			}
		}
	}
}

func TestAFieldIDHasOneTypeInEveryRegion(t *testing.T) {
	seen := map[string]form.Field{}
	eachBuiltInField(t, func(f *form.Form, field form.Field) {
		if earlier, found := seen[field.ID]; !found {
			seen[field.ID] = field
		} else if earlier.Type != field.Type || earlier.Aspect != field.Aspect {
			t.Errorf("%s: %s is a %s of %q, elsewhere a %s of %q", f.ID, field.ID, field.Type, field.Aspect, earlier.Type, earlier.Aspect)
		}
	})
}

func TestBuiltInTablesMarkPatientsAndQuantities(t *testing.T) {
	eachBuiltInField(t, func(f *form.Form, field form.Field) {
		for _, column := range field.Columns {
			if field.ID == "patients" && !column.Personal && !slices.Contains([]string{"tag", "triage", "destination"}, column.ID) {
				t.Errorf("%s: a patient's %s is not personal", f.ID, column.ID)
			}
			if f.Kind == form.Request && (column.ID == "quantity" && !column.Need || column.ID == "name" && !column.Names) {
				t.Errorf("%s: a reply cannot use %s", f.ID, column.ID)
			}
		}
	})
}

func TestTheProfileInTheManualLoads(t *testing.T) {
	page, err := os.ReadFile("../docs/profiles.md")
	if err != nil {
		t.Fatal(err)
	}
	block := func(language string) string {
		_, rest, _ := strings.Cut(string(page), "```"+language+"\n")
		code, _, _ := strings.Cut(rest, "```")
		return code
	}
	p := loadProfile(t, block("yaml"), block("csv"))
	if flaws := p.Flaws(p.directory); len(flaws) > 0 {
		t.Error(flaws)
	}
	p.expectLines(t, []expectedLine{{"midori", "water", "", "kita ken suido"}, {"midori", "water", "recovery", "ken suido"}})
}
