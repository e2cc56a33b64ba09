package mail

import (
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// htmlText returns what a page shows: a table row to a line with tabs between
// its cells, and a quotation behind >. Struck-out words are marked, so that a
// value that was crossed out is not read as given.
func htmlText(page string) string {
	var out, line strings.Builder
	hidden, quoted, cells, preformatted := 0, 0, 0, 0
	endLine := func(evenIfEmpty bool) {
		if shown := strings.Trim(line.String(), " "); shown != "" || evenIfEmpty {
			if quoted > 0 {
				out.WriteString("> ")
			}
			out.WriteString(strings.TrimRight(shown, "\t ") + "\n")
		}
		line.Reset()
	}
	for tokens := html.NewTokenizer(strings.NewReader(page)); ; {
		kind := tokens.Next()
		if kind == html.ErrorToken {
			endLine(false)
			return out.String()
		}
		if kind == html.TextToken {
			if shown := strings.ReplaceAll(string(tokens.Text()), "\u00a0", " "); hidden == 0 && preformatted > 0 {
				for i, piece := range strings.Split(shown, "\n") {
					if i > 0 {
						endLine(true)
					}
					line.WriteString(piece)
				}
			} else if hidden == 0 && (strings.TrimSpace(shown) != "" || !strings.Contains(shown, "\n")) {
				line.WriteString(strings.ReplaceAll(shown, "\n", " "))
			}
			continue
		}
		name, _ := tokens.TagName()
		step := 1
		if kind == html.EndTagToken {
			step = -1
		}
		switch tag := atom.Lookup(name); tag {
		case atom.Script, atom.Style, atom.Title:
			hidden = max(hidden+step, 0)
		case atom.S, atom.Strike, atom.Del:
			line.WriteString("~~")
		case atom.Blockquote:
			endLine(false)
			quoted = max(quoted+step, 0)
		case atom.Pre:
			endLine(false)
			preformatted = max(preformatted+step, 0)
		case atom.Td, atom.Th:
			if step > 0 {
				if cells++; cells > 1 {
					line.WriteByte('\t')
				}
			}
		case atom.Tr, atom.Table:
			endLine(false)
			cells = 0
		case atom.Br:
			endLine(cells == 0)
		case atom.P, atom.Div, atom.Li, atom.Hr, atom.H1, atom.H2, atom.H3, atom.H4:
			if cells == 0 {
				endLine(false)
			} else if step < 0 {
				line.WriteByte(' ')
			}
		default:
		}
	}
}
