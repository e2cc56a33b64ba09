package jma

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/width"

	"denrei/codecs/message"
)

const (
	fullTitle  = "震源・震度に関する情報"
	quickTitle = "震度速報"
	unheard    = "震度5弱以上未入電"
)

var (
	statuses  = map[string]Status{"通常": Real, "訓練": Drill, "試験": Test}
	eventID   = regexp.MustCompile(`^[\w-]{1,64}$`)
	magnitude = regexp.MustCompile(`^-?\d{1,2}(?:\.\d{1,2})?$`)
)

// Read reads a VXSE53 or a VXSE51. Any other report is an error that names it.
func Read(data []byte) (*Bulletin, error) {
	doc, err := parse(data)
	if err != nil {
		return nil, err
	}
	title := plain(doc.Control.Title)
	if title != fullTitle && title != quickTitle {
		return nil, message.Phrasef("気象庁の「%.40s」は扱えません。読めるのは震度速報と震源・震度に関する情報です",
			"the JMA report %.40q is not an intensity bulletin (VXSE51 or VXSE53)", title)
	}
	b := &Bulletin{EventID: plain(doc.Head.EventID), Status: statuses[plain(doc.Control.Status)]}
	if err := b.readHead(doc); err != nil {
		return nil, err
	}
	if b.Cancelled {
		return b, nil
	}
	quake := doc.Body.Earthquake
	origin := quake.OriginTime
	if title == quickTitle {
		origin = doc.Head.TargetDateTime
	}
	if b.OriginTime, err = readTime("OriginTime", origin); err != nil {
		return nil, err
	}
	b.Epicentre = strings.TrimSpace(quake.Epicentre)
	b.Magnitude = magnitude.FindString(plain(quake.Magnitude))
	if _, err := b.addPlaces(&doc.Body.Observation, nil); err != nil {
		return nil, err
	}
	return b, nil
}

func (b *Bulletin) readHead(doc *document) (err error) {
	switch infoType := plain(doc.Head.InfoType); {
	case b.Status == "":
		return unreadable("Status", doc.Control.Status)
	case !eventID.MatchString(b.EventID):
		return unreadable("EventID", b.EventID)
	case infoType == "取消":
		b.Cancelled = true
	case infoType != "発表" && infoType != "訂正" && infoType != "遅延":
		return unreadable("InfoType", infoType)
	}
	if serial := plain(doc.Head.Serial); serial != "" {
		if b.Serial, err = strconv.Atoi(serial); err != nil || b.Serial < 0 {
			return unreadable("Serial", serial)
		}
	}
	// Control's time has the seconds, which order a cancellation after its bulletin.
	b.IssuedAt, err = readTime("DateTime", doc.Control.DateTime)
	return err
}

// addPlaces returns the district's rank. A district becomes a place only for
// what those inside it do not account for, so that excepting them excepts it.
func (b *Bulletin) addPlaces(d *district, codes []string) (highest int, err error) {
	if code := plain(d.Code); code != "" {
		codes = append(slices.Clip(codes), code)
	}
	for _, inside := range [][]district{d.Pref, d.Area, d.City} {
		for i := range inside {
			inner, err := b.addPlaces(&inside[i], codes)
			if err != nil {
				return 0, err
			}
			highest = max(highest, inner)
		}
	}
	own := place{codes: codes, unheard: plain(d.Condition) == unheard}
	for _, written := range append(d.Stations, d.MaxInt) {
		switch intensity := plain(written); {
		case intensity == unheard:
			own.unheard = true
		case intensity != "" && rank(intensity) == 0:
			return 0, unreadable("Int", written)
		case rank(intensity) > highest:
			own.rank, highest = rank(intensity), rank(intensity)
		}
	}
	if own.rank > 0 || own.unheard {
		b.places = append(b.places, own)
	}
	return highest, nil
}

func readTime(element, written string) (time.Time, error) {
	at, err := time.Parse(time.RFC3339, plain(written))
	if err != nil {
		return time.Time{}, unreadable(element, written)
	}
	return at.In(message.Japan), nil
}

func plain(s string) string { return width.Fold.String(strings.TrimSpace(s)) }

func unreadable(element, written string) error {
	return message.Phrasef("気象庁 XML の %s「%.40s」を読み取れません", "cannot read the JMA XML's %s %.40q", element, written)
}
