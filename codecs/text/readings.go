package text

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"denrei/codecs/message"
)

func (r *Reader) readParts(subject string, src source, lines []line, as *layout, now time.Time) []Reading {
	typed := texts(lines)
	how := style{named: true, correcting: as != nil || corrects(subject) || corrects(strings.Join(typed[:min(len(typed), 8)], "\n"))}
	first := cmp.Or(as, r.firstTitle(lines))
	if first == nil {
		first, how.named = r.guess(subject, lines, how, now)
	}
	parts := r.split(lines, first)
	var shared Reading
	if len(parts) > 1 {
		shared = r.plain.read(texts(parts[0].lines[:parts[0].shared]), "", how, now).Reading
		readMarks(&shared, subject, texts(parts[0].lines[:parts[0].shared]))
	}
	readings := make([]Reading, min(len(parts), maxReports))
	for i := range readings {
		p := parts[i]
		if i == maxReports-1 && len(parts) > maxReports {
			readings[i] = tooMany(src, slices.Concat(p.lines, parts[i+1].lines), readings[0].Drill)
			break
		}
		reading := p.read(how, now)
		readMarks(&reading, subject, p.marked(src))
		if i > 0 {
			reading.Drill = (reading.Drill || readings[0].Drill) && !slices.ContainsFunc(texts(p.lines), notADrill.MatchString)
			reading.Priority = cmp.Or(reading.Priority, shared.Priority)
			if reading.ReportedAt.IsZero() && !p.timed {
				if reading.ReportedAt = shared.ReportedAt; reading.Sender == readings[i-1].Sender {
					reading.ReportedAt = readings[i-1].ReportedAt
				}
			}
		}
		if len(parts) > 1 {
			reading.Text = src.text(p.lines)
		}
		readings[i] = reading
	}
	return readings
}

func (p *part) read(how style, now time.Time) Reading {
	s := p.layout.read(texts(p.lines), p.sender, how, now)
	s.answered = s.Form != "" && (s.items > 0 || len(s.Fields) > 0)
	if (p.titled || how.correcting && s.Form != "") && len(s.Fields)+len(s.Problems) == 0 && (s.Unread || s.blanks == 0) {
		s.problem("", message.Phrase{JA: "様式の項目を一つも読み取れませんでした", EN: "none of the form's items could be read"})
	}
	return s.Reading
}

// marked returns the part's lines with the marks that were cut from its title.
func (p *part) marked(src source) []string {
	lines := texts(p.lines)
	for i, l := range p.lines[:min(len(lines), 20)] {
		if len(l.sources) == 1 {
			words, _ := unquoted(src.raw[l.sources[0]])
			lines[i] = normalize(words)
		}
	}
	return lines
}

// tooMany keeps, as free text for a person, the reports that there is no room for.
func tooMany(src source, lines []line, drill bool) Reading {
	return Reading{Text: src.text(lines), Fields: message.Fields{}, Unread: true, Drill: drill, Problems: []message.Problem{{Phrase: message.Phrase{
		JA: "報告が 50 件を超えるため、50 件目からは読み取っていません", EN: "the text holds more than 50 reports; those from the 50th on were not read",
	}}}}
}
