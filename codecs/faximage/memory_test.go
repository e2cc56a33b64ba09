package faximage

import (
	"bytes"
	"compress/zlib"
	"image"
	"image/jpeg"
	"testing"
)

func TestAPhotographFitsByWhatItsDecoderNeeds(t *testing.T) {
	var encoded bytes.Buffer
	if err := jpeg.Encode(&encoded, image.NewNRGBA(image.Rect(0, 0, 8, 8)), nil); err != nil {
		t.Fatal(err)
	}
	const baseline, progressive, halved, full = 0xc0, 0xc2, 0x22, 0x11
	for _, c := range []struct {
		kind, sampling byte
		size           image.Point
		fits           bool
	}{
		{baseline, halved, image.Pt(7000, 5000), true},
		{baseline, full, image.Pt(7000, 5000), false},
		{progressive, halved, image.Pt(4032, 3024), true},
		{progressive, full, image.Pt(4032, 3024), false},
	} {
		file := bytes.Clone(encoded.Bytes())
		before, _, _ := bytes.Cut(file, []byte{0xff, baseline})
		frame := file[len(before):]
		frame[1], frame[11] = c.kind, c.sampling
		p, err := openJPEG(file)
		if err != nil || (roomLeft(c.size, p.perPixel) >= 0) != c.fits {
			t.Errorf("%+v: %v, %v bytes a pixel", c, err, p.perPixel)
		}
	}
}

func TestAStripMayNotUnpackFarPastItsPage(t *testing.T) {
	const side = 3000
	page := func(unpacked int) []byte {
		var strip bytes.Buffer
		w, _ := zlib.NewWriterLevel(&strip, zlib.BestSpeed)
		_, _ = w.Write(make([]byte, unpacked))
		_ = w.Close()
		return onePage(side, side, deflate, strip.Bytes(), fields{tagBitsPerSample: 8})
	}
	sound(t, page(side*side), 1)
	_, err := DecodePage(t.Context(), page(6*side*side), 0)
	refused(t, err, "too large")
}
