package canvas

import (
	"sync"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gomedium"
	"golang.org/x/image/font/sfnt"
)

// em is the number of units in which outlines are kept.
const em = 1000

// glyph is an outline in units of the em, with y downwards.
type glyph struct {
	letter  rune
	advance int
	outline sfnt.Segments
}

// Font draws each letter from the first of its faces that has it. It is safe
// for concurrent use.
type Font struct {
	faces []*sfnt.Font

	mu     sync.Mutex
	buffer sfnt.Buffer
	glyphs map[rune]*glyph
}

// NewFont reads a font or the first of a collection, and backs it with the Go
// font. With nil it is the Go font alone.
func NewFont(file []byte) (*Font, error) {
	f := &Font{glyphs: map[rune]*glyph{}}
	for _, data := range [][]byte{file, gomedium.TTF} {
		if data == nil {
			continue
		}
		collection, err := sfnt.ParseCollection(data)
		if err != nil {
			return nil, err
		}
		face, err := collection.Font(0)
		if err != nil {
			return nil, err
		}
		f.faces = append(f.faces, face)
	}
	return f, nil
}

// Has reports whether every letter of s can be drawn.
func (f *Font) Has(s string) bool {
	letters := []rune(s)
	for i, g := range f.shape(s) {
		if g.letter != letters[i] && g.letter != ' ' {
			return false
		}
	}
	return true
}

// Width is the length of s at that size.
func (f *Font) Width(s string, size float64) float64 {
	units := 0
	for _, g := range f.shape(s) {
		units += g.advance
	}
	return float64(units) * size / em
}

func (f *Font) shape(s string) []*glyph {
	f.mu.Lock()
	defer f.mu.Unlock()
	var glyphs []*glyph
	for _, letter := range s {
		if unicode.IsControl(letter) || unicode.IsSpace(letter) && f.load(letter) == nil {
			letter = ' '
		}
		g := &glyph{letter: unicode.ReplacementChar, advance: em}
		// A letter that cannot be drawn must leave a trace.
		for _, candidate := range [...]rune{letter, '〓', '?'} {
			if found := f.load(candidate); found != nil {
				g = found
				break
			}
		}
		glyphs = append(glyphs, g)
	}
	return glyphs
}

func (f *Font) load(letter rune) *glyph {
	if g := f.glyphs[letter]; g != nil {
		return g
	}
	for _, face := range f.faces {
		index, err := face.GlyphIndex(&f.buffer, letter)
		if err != nil || index == 0 {
			continue
		}
		advance, err := face.GlyphAdvance(&f.buffer, index, em, font.HintingNone)
		if err != nil {
			continue
		}
		outline, err := face.LoadGlyph(&f.buffer, index, em, nil)
		if err != nil {
			continue
		}
		f.glyphs[letter] = &glyph{letter, int(advance), append(sfnt.Segments(nil), outline...)}
		return f.glyphs[letter]
	}
	return nil
}
