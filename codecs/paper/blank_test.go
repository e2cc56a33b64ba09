package paper

import (
	"fmt"
	"image"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"denrei/codecs/form"
	"denrei/codecs/internal/fixture"
	"denrei/codecs/message"
)

func blankPages(t *testing.T, f *form.Form, facility string) []*image.Gray {
	t.Helper()
	d, err := english(t).Blank(Blank{Form: f, Facility: facility, To: "Town hall", FaxTo: "000-0000-0001"})
	if err != nil {
		t.Fatal(err)
	}
	return d.Images(testDPI)
}

// itemOf finds a field's first item on a page, counted from 0.
func itemOf(t *testing.T, f *form.Form, page int, field string) item {
	t.Helper()
	for _, it := range newLayout(f).pages[page] {
		if it.field == field {
			return it
		}
	}
	t.Fatalf("page %d has no %s", page, field)
	return item{}
}

func problemFields(r Reading) (fields []string) {
	for _, p := range r.Problems {
		fields = append(fields, p.Field)
	}
	return fields
}

func cropFields(r Reading) (fields []string) {
	for _, c := range r.Crops {
		fields = append(fields, c.Field)
	}
	return fields
}

// If this fails, every sheet of that form that is already printed has become
// unreadable.
func TestLayoutsAreFrozen(t *testing.T) {
	got := fmt.Sprintln(marks, markSide, labelSquare)
	for _, f := range fixture.Forms(t) {
		l := newLayout(&f)
		got += fmt.Sprintf("%s %d %x\n", f.ID, len(l.pages), l.hash())
	}
	for _, request := range []bool{false, true} {
		ticks, remark := replyLayout(request)
		got += fmt.Sprintf("reply %x\n", (&layout{pages: [][]item{{{entries: []entry{ticks, remark}}}}}).hash())
	}
	for _, l := range []label{
		{sheet: sheetID{blank: true, form: "a/1", facility: "minato"}, page: 1, pages: 2},
		{sheet: sheetID{blank: true, form: "a/1", facility: "港"}, page: 1, pages: 2},
		{sheet: sheetID{parts: 2, request: true, reference: "7K3M-9QXD-2B4F"}, page: 1, pages: 1, codes: codeGrid{2, 5, 130}},
	} {
		got += fmt.Sprintf("%x\n", l.encode())
	}
	const want = `[{12 14} {105 14} {198 14} {12 95} {198 95} {12 180} {198 180} {12 283} {105 283} {198 283}] 6 {143 21 48 48}
kochi/1 1 64c90810
kochi/2 4 d3674a57
kochi/3 2 8d7c57d1
kochi/4 1 3453b1bc
kochi/5 2 dd43003e
kochi/6 1 51d5b6dd
kochi/7 1 3a8641b4
kochi/18-1 1 cf42c0b6
reply 3b3b9c64
reply c5a8af40
d74201020000000003612f316d696e61746f9973c2bf
d75701020000000003612f316e2f08af5413
d7460101000000000202058201374b334d2d395158442d32423446690e9e3c
`
	if got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestEveryMannerOfMarkIsRead(t *testing.T) {
	t.Parallel()
	forms := fixture.Forms(t)
	f := forms.Find("kochi/1")
	page := blankPages(t, f, "minato")[0]
	h, want := newHand(page, 1), message.Fields{}
	for i, manner := range manners {
		id := f.Fields[i].ID
		o := itemOf(t, f, 0, id).entries[0].options[i%2]
		h.mark(o, manner)
		want[id] = o.value
	}
	h.mark(itemOf(t, f, 0, drillField).entries[0].options[0], "tick")
	h.write(itemOf(t, f, 0, timeField).entries[0])
	h.write(itemOf(t, f, 0, "contact").entries[0])

	sideways, pencil := white(page.Rect.Dy(), page.Rect.Dx()), white(page.Rect.Dx()+9, page.Rect.Dy()+9)
	for i, shade := range page.Pix {
		x, y := i%page.Stride, i/page.Stride
		sideways.Pix[x*sideways.Stride+sideways.Stride-1-y] = shade
		pencil.Pix[pencil.PixOffset(x+9, y+9)] = 120 + shade/3
	}
	torn := faxed(page, 0)
	paint(torn, image.Rect(0, 0, 160, 2292), 0xff)
	paint(torn, image.Rect(0, 2100, 1728, 2292), 0xff)
	slipped := faxed(page, 1) // the paper jumps by a millimetre
	copy(slipped.Pix[1900*1728:], slipped.Pix[1908*1728:])
	for name, arrived := range map[string]*image.Gray{
		"skewed": faxed(page, 3), "upside down": faxed(page, 177), "sideways": sideways, "torn": torn, "slipped": slipped,
		"grey": pencil.SubImage(image.Rect(9, 9, pencil.Rect.Dx(), pencil.Rect.Dy())).(*image.Gray),
	} {
		r := readOne(t, forms, arrived)
		if r.Form != f.ID || r.Facility != "minato" || !r.Fields.Equal(want) || !r.Drill || r.Urgent || r.Problems != nil ||
			!slices.Equal(cropFields(r), []string{timeField, "contact"}) {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func TestDoubtIsNeverAValue(t *testing.T) {
	t.Parallel()
	forms := fixture.Forms(t)
	f := forms.Find("kochi/1")
	page := blankPages(t, f, "minato")[0]
	h := newHand(page, 2)
	var want []string
	spoil := func(field string) []option {
		want = append(want, field)
		return itemOf(t, f, 0, field).entries[0].options
	}
	for _, field := range []string{urgentField, drillField} {
		cover(page, spoil(field)[0].box.Grow(-1.7, -1.7), 0)
	}
	for _, o := range spoil("ward_collapse_risk") {
		h.mark(o, "tick")
	}
	cover(page, spoil("power_supplied")[1].box.Grow(4, -2.2), 0) // a short streak
	h.shape(spoil("water_supplied")[1].word.Centre(), 8, -0.5, -0.5, 0.5, 0.5)
	h.shape(spoil("medical_gas_short")[1].box.Move(point{X: 45}).Centre(), 5, -0.5, 0, 0, 0.5, 0.5, -0.5)
	cover(page, spoil("supplies_short")[0].box.Grow(1, 1), 0xff) // correction tape
	c := spoil("patient_surge")[1].box.Centre()
	h.stroke(point{X: c.X - 9, Y: c.Y + 4}, point{X: c.X + 9, Y: c.Y - 4})
	cover(page, spoil("staff_short")[0].box.Grow(40, -1), 0) // a wide streak

	r := readOne(t, forms, faxed(page, 1))
	if len(r.Fields) > 0 || !r.Urgent || r.Drill || !slices.Equal(problemFields(r), want) || !slices.Equal(cropFields(r), want) {
		t.Errorf("fields %v, urgent %v, drill %v, problems %v, crops %v", r.Fields, r.Urgent, r.Drill, problemFields(r), cropFields(r))
	}
}

func dirty(page *image.Gray, specks int) *image.Gray {
	dice := rand.New(rand.NewPCG(3, 3))
	for range specks {
		x, y := dice.IntN(1728), dice.IntN(1146)*2
		paint(page, image.Rect(x, y, x+1+dice.IntN(2), y+2), 0)
	}
	return page
}

func TestNoiseIsNotInk(t *testing.T) {
	t.Parallel()
	forms := fixture.Forms(t)
	page := dirty(faxed(blankPages(t, &forms[0], "minato")[0], 0.5), 5000)
	for n := range 10 { // through the boxes, at every offset
		paint(page, image.Rect(600+n*41, 0, 602+n*41, 2292), 0)
		paint(page, image.Rect(0, 700+n*88, 1728, 702+n*88), 0)
	}
	if r := readOne(t, forms, page); len(r.Fields) > 0 || r.Urgent || r.Drill || r.Crops != nil || r.Problems != nil {
		t.Errorf("%+v", r)
	}
}

func TestTablesGiveACropForEachWrittenRow(t *testing.T) {
	t.Parallel()
	forms := fixture.Forms(t)
	f := forms.Find("kochi/5")
	pages := blankPages(t, f, "minato")
	newHand(pages[0], 1).write(itemOf(t, f, 0, "patients").entries[1])
	for _, e := range itemOf(t, f, 1, "patients").entries {
		if e.options != nil {
			newHand(pages[1], 1).mark(e.options[0], "tick")
		}
	}
	first, second := faxed(pages[0], -2), faxed(pages[1], 2)
	r := readOne(t, forms, second, first)
	if len(r.Crops) != 2 || r.Crops[0].Label.JA != "患者 1" || r.Crops[1].Label.JA != "患者 3" || len(r.Fields) > 0 || r.Problems != nil {
		t.Errorf("%+v", r)
	}

	readings := readAll(t, forms, first, first, second)
	if len(readings) != 2 || len(readings[0].Problems) != 1 || !strings.Contains(readings[1].Problems[1].EN, "page 2 of 2") {
		t.Errorf("with page 1 twice: %+v", readings)
	}
}

func TestAnotherDefinitionGivesNoValues(t *testing.T) {
	t.Parallel()
	forms := fixture.Forms(t)
	f := &forms[0]
	facility := strings.Repeat("架空病院", 16)
	page := blankPages(t, f, facility)[0]
	newHand(page, 1).mark(itemOf(t, f, 0, "power_supplied").entries[0].options[0], "tick")
	page = faxed(page, 2)

	f.Fields[1].Label.EN, f.Fields[1].Also = "Reworded", nil
	if r := readOne(t, forms, page); r.Fields["power_supplied"] != message.Flag(false) || r.Facility != facility {
		t.Errorf("with other English: %+v", r)
	}
	f.Fields[1].Trouble = nil // which swaps 有 and 無
	if r := readOne(t, forms, page); len(r.Fields) > 0 || len(r.Problems) != 1 || r.Form != f.ID {
		t.Errorf("with the boxes swapped: %+v", r)
	}
	if r := readOne(t, nil, page); r.Form != "" || len(r.Problems) != 1 || r.Facility != facility {
		t.Errorf("with no such form: %+v", r)
	}
}

func TestBlankRefuses(t *testing.T) {
	forms := fixture.Forms(t)
	endless := &form.Form{Fields: []form.Field{{ID: "a", Type: form.Choice, Options: make([]form.Option, 200)}}}
	for _, b := range []Blank{{}, {Form: &forms[0], Facility: strings.Repeat("x", 400)}, {Form: endless}} {
		if _, err := english(t).Blank(b); err == nil {
			t.Errorf("no error for %+v", b)
		}
	}
}
