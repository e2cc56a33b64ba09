package jma

import (
	"bytes"
	"encoding/xml"
	"errors"
	"regexp"
	"strings"

	"denrei/codecs/message"
	"denrei/codecs/text"
)

const (
	maxBytes    = 8 << 20 // the bulletin of 11 March 2011 has 0.4 MiB
	maxDepth    = 32      // a station's intensity stands 9 deep
	maxPreamble = 4 << 10
)

var (
	root = regexp.MustCompile(`<(?:\w+:)?Report\s[^<>]*["']http://xml\.kishou\.go\.jp/jmaxml1/["']`)

	errTooDeep = message.Phrase{JA: "気象庁 XML の入れ子が深すぎます", EN: "the JMA XML is nested too deeply"}
)

// Is reports whether data looks like a JMA XML report of any kind. A little
// text may stand before it, as in the body of a mail.
func Is(data []byte) bool { return rootAt(data) >= 0 }

func rootAt(data []byte) int {
	head := data[:min(len(data), maxPreamble)]
	if !bytes.Contains(head, []byte("xml.kishou.go.jp")) {
		return -1
	}
	if at := root.FindIndex(head); at != nil {
		return at[0]
	}
	return -1
}

// document is the part of the XML that is read.
type document struct {
	Control struct{ Title, DateTime, Status string }
	Head    struct{ TargetDateTime, EventID, InfoType, Serial string }
	Body    struct {
		Earthquake struct {
			OriginTime string
			Epicentre  string `xml:"Hypocenter>Area>Name"`
			Magnitude  string
		}
		Observation district `xml:"Intensity>Observation"`
	}
}

// district is the whole country, a prefecture, an area or a city.
type district struct {
	Code, MaxInt, Condition string
	Pref, Area, City        []district
	Stations                []string `xml:"IntensityStation>Int"`
}

// parse starts at the root and stops at its end, so that a greeting, a
// signature and a declared encoding that a mailer has changed do not matter.
func parse(data []byte) (*document, error) {
	if len(data) > maxBytes {
		return nil, message.Phrase{JA: "気象庁 XML が 8 MiB を超えています", EN: "the JMA XML is over 8 MiB"}
	}
	start := rootAt(data)
	if start < 0 {
		return nil, message.Phrase{JA: "気象庁防災情報 XML ではありません", EN: "this is not a JMA XML report"}
	}
	decoded, _ := text.Decode(data[start:], "")
	var doc document
	err := xml.NewTokenDecoder(&shallow{source: xml.NewDecoder(strings.NewReader(decoded))}).Decode(&doc)
	if errors.Is(err, errTooDeep) {
		return nil, errTooDeep
	} else if err != nil {
		return nil, message.Phrasef("気象庁 XML が壊れているか、途中で切れています（%.200s）", "the JMA XML is damaged or cut short (%.200s)", err.Error())
	}
	return &doc, nil
}

// shallow passes on tokens up to maxDepth.
type shallow struct {
	source *xml.Decoder
	depth  int
}

func (s *shallow) Token() (xml.Token, error) {
	token, err := s.source.RawToken()
	switch token.(type) {
	case xml.StartElement:
		if s.depth++; s.depth > maxDepth {
			return nil, errTooDeep
		}
	case xml.EndElement:
		s.depth--
	}
	return token, err
}
