//go:build interop

package paper

import (
	"bytes"
	"image"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"denrei/codecs/internal/fixture"
	"denrei/codecs/message"
)

func TestInteropFilledSheetsSurviveABadLine(t *testing.T) {
	face, f := japanese(t), fixture.Forms(t).Find("kochi/7")
	ticks, remark := replyLayout(true)
	for n, size := range []int{50, 120, 250, 410, 1000, 4096} {
		s := example(f, noise(size))
		pages := printOut(t, filled(t, face, s))
		h, o := newHand(pages[0], *sheetSeed+uint64(n)), ticks.options[n%3]
		h.mark(o, manners[n])
		if n%2 == 0 {
			h.write(remark)
		}
		slices.Reverse(pages)
		readings, _, _ := receive(t, nil, transmit(t, pages, h.dice, badLine))
		if len(readings) != 1 {
			t.Fatalf("%d bytes: %d readings", size, len(readings))
		}
		r := readings[0]
		if !bytes.Equal(r.Payload, s.Payload) || r.Reference != reference || message.Text(r.Response) != o.value || (r.Remark != nil) != (n%2 == 0) || r.Problems != nil {
			t.Errorf("%d bytes: %d came back, with response %q, remark %v and problems %v", size, len(r.Payload), r.Response, r.Remark != nil, r.Problems)
		}
	}
}

func TestInteropFormOneIsOnePageAfterACover(t *testing.T) {
	s := example(&fixture.Forms(t)[0], noise(400))
	pages := append([]*image.Gray{white(1654, 2339)}, printOut(t, filled(t, japanese(t), s))...)
	readings, kinds, _ := receive(t, nil, transmit(t, pages, rand.New(rand.NewPCG(1, 1)), func(*rand.Rand) []string {
		return []string{"-virtual-pixel", "white", "-distort", "SRT", "0.97 1.5", "+repage", "-resize", "1728x1146!", "-threshold", "55%"}
	}))
	if !slices.Equal(kinds, []PageKind{Empty, Ours}) || !bytes.Equal(readings[0].Payload, s.Payload) || readings[0].Problems != nil {
		t.Errorf("pages %v, readings %+v", kinds, readings)
	}
}

func TestInteropPDFHoldsTheWordsAndMatchesImages(t *testing.T) {
	s := example(&fixture.Forms(t)[0], noise(100))
	s.Message.Drill, s.Message.Fields = true, message.Fields{"power_supplied": message.Flag(false), "water_supplied": message.Flag(true)}
	d := filled(t, japanese(t), s)
	pdf, err := d.PDF()
	if err != nil || len(pdf) > 100<<10 {
		t.Fatalf("%d bytes, %v", len(pdf), err)
	}
	text := strings.Join(strings.Fields(string(run(t, "", pdf, "pdftotext", "-raw", "-", "-"))), "")
	for _, want := range []string{"【訓練】", "発災直後情報", "みなと病院", "Mainspowersupplied▲無", "Mainswatersupplied有", reference} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in %q", want, text)
		}
	}

	theirs, ours, differ := printOut(t, d)[0], d.Images(testDPI)[0], 0
	for i, shade := range ours.Pix {
		if gap := int(shade) - int(theirs.Pix[i]); max(gap, -gap) > 200 {
			differ++
		}
	}
	if differ > len(ours.Pix)/100 {
		t.Errorf("%d pixels differ from poppler's", differ)
	}
}

func TestInteropUntouchedSheetsSayNothing(t *testing.T) {
	face, forms := japanese(t), fixture.Forms(t)
	for i := range forms {
		d, err := face.Blank(Blank{Form: &forms[i], Facility: "minato"})
		if err != nil {
			t.Fatal(err)
		}
		if r := readOne(t, forms, printOut(t, d)...); len(r.Fields) > 0 || r.Crops != nil || r.Problems != nil {
			t.Errorf("%+v", r)
		}
	}
}
