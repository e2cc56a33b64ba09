// Package jma reads the Japan Meteorological Agency's earthquake bulletins:
// VXSE53 (震源・震度に関する情報) and the quicker VXSE51 (震度速報).
package jma

import (
	"slices"
	"time"
)

// Status says whether a bulletin is meant.
type Status string

// The statuses.
const (
	Real  Status = "real"  // 通常
	Drill Status = "drill" // 訓練
	Test  Status = "test"  // 試験
)

// Bulletin is one report on one earthquake.
type Bulletin struct {
	EventID string // shared by the reports on one earthquake
	// Serial is 0 in a VXSE51, which has none. A cancellation repeats the last one.
	Serial    int
	Status    Status
	Cancelled bool
	IssuedAt  time.Time
	// OriginTime is, in a VXSE51, when the shaking was detected. It is zero in a cancellation.
	OriginTime time.Time
	Epicentre  string // empty in a VXSE51
	Magnitude  string // empty if unknown, as for the very largest

	places []place
}

// scale is in rising order, which is not that of the text: + sorts before -.
var scale = []string{"1", "2", "3", "4", "5-", "5+", "6-", "6+", "7"}

// rank is 1 for intensity 1, and 0 for what is not on the scale.
func rank(intensity string) int { return slices.Index(scale, intensity) + 1 }

// place is the smallest district for which the bulletin gives a figure.
type place struct {
	codes   []string // of its prefecture, area and city, as far as they are given
	rank    int
	unheard bool
}

func (p place) within(areas, except []string) bool {
	listedIn := func(list []string) bool {
		return slices.ContainsFunc(p.codes, func(code string) bool { return slices.Contains(list, code) })
	}
	return (len(areas) == 0 || listedIn(areas)) && !listedIn(except)
}

// Reaches returns the highest intensity in areas, less except, and whether it
// is at least the one given. Both are spelled like 4, 5+ or 6-; one that is not
// on the scale is never reached. The lists hold JMA's codes of prefectures (2
// digits), areas (3) or cities (7), and no areas means anywhere. A VXSE51 names
// no city, so there a city's code neither selects nor excepts anything.
func (b *Bulletin) Reaches(intensity string, areas, except []string) (observed string, reached bool) {
	highest := 0
	for _, p := range b.places {
		if p.within(areas, except) {
			highest = max(highest, p.rank)
		}
	}
	if highest == 0 {
		return "", false
	}
	return scale[highest-1], rank(intensity) > 0 && highest >= rank(intensity)
}

// Unheard reports whether a station in areas, less except, is presumed to have
// had 5- or more but has sent nothing (震度５弱以上未入電).
func (b *Bulletin) Unheard(areas, except []string) bool {
	return slices.ContainsFunc(b.places, func(p place) bool { return p.unheard && p.within(areas, except) })
}
