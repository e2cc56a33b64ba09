package sheet

import (
	"bufio"
	"encoding/xml"
	"errors"
	"io"
	"iter"
	"strconv"
	"strings"
)

const (
	maxDepth      = 100
	maxAttributes = 256
	maxTokenBytes = 1 << 20 // Word keeps a shape's whole picture in one attribute
	maxNodes      = 200_000 // elements and attributes held at once
)

// node is an element, by local names only: strict and transitional files differ
// in their namespaces. Its methods take nil for an element that is not there.
type node struct {
	name     string
	attrs    []xml.Attr
	children []*node
	chars    []byte
}

func (n *node) attr(name string) string {
	if n != nil {
		for _, a := range n.attrs {
			if a.Name.Local == name && a.Name.Space != "xmlns" {
				return a.Value
			}
		}
	}
	return ""
}

func (n *node) child(path ...string) *node {
	for _, name := range path {
		var next *node
		for next = range n.each(name) {
			break
		}
		n = next
	}
	return n
}

func (n *node) each(name string) iter.Seq[*node] {
	return func(yield func(*node) bool) {
		if n == nil {
			return
		}
		for _, c := range n.children {
			if c.name == name && !yield(c) {
				return
			}
		}
	}
}

// find returns the first element of that name at any depth.
func (n *node) find(name string) *node {
	if n == nil || n.name == name {
		return n
	}
	for _, c := range n.children {
		if found := c.find(name); found != nil {
			return found
		}
	}
	return nil
}

func (n *node) size() int {
	size := 1 + len(n.attrs)
	for _, c := range n.children {
		size += c.size()
	}
	return size
}

func (n *node) text() string {
	if n == nil {
		return ""
	}
	return string(n.chars)
}

// allText joins the text at every depth.
func (n *node) allText() string {
	if n == nil {
		return ""
	}
	parts := []string{n.text()}
	for _, c := range n.children {
		parts = append(parts, c.allText())
	}
	return strings.Join(parts, "")
}

// on reads a switch such as <strike/> or <strike val="0"/>.
func (n *node) on() bool { return n != nil && (n.attr("val") == "" || isTrue(n.attr("val"))) }

func isTrue(s string) bool  { return s == "1" || s == "true" || s == "on" }
func isFalse(s string) bool { return s == "0" || s == "false" || s == "off" }

// whole reads a count or an index; anything else is 0.
func whole(s string) int {
	n, err := strconv.ParseUint(strings.TrimSpace(s), 10, 30)
	if err != nil {
		return 0
	}
	return int(n)
}

// visitors says what to do with the outermost elements of each name.
type visitors map[string]func(*node)

// scan streams a part, holding only the element being visited.
func (a *archive) scan(part string, visit visitors) {
	content := a.open(part)
	if content == nil {
		return
	}
	defer func() { _ = content.Close() }()
	source := &metered{Reader: content}
	decoder := xml.NewDecoder(bufio.NewReader(source))
	isVML := strings.HasSuffix(strings.ToLower(part), ".vml") // HTML in part, with <br> left open
	decoder.Strict = !isVML
	var open []*node
	for depth, held, rooted := 0, 0, false; a.err == nil; source.sinceToken = 0 {
		token, err := decoder.RawToken()
		switch t := token.(type) {
		case xml.StartElement:
			if isVML && t.Name.Local == "br" {
				continue
			}
			depth, rooted = depth+1, true
			if len(open) > 0 || visit[t.Name.Local] != nil {
				open, held = append(open, &node{name: t.Name.Local, attrs: t.Attr}), held+1+len(t.Attr)
			}
			if depth > maxDepth || len(t.Attr) > maxAttributes || held > maxNodes {
				a.fail(errTooLarge)
			}
		case xml.CharData:
			if len(open) > 0 {
				open[len(open)-1].chars = append(open[len(open)-1].chars, t...)
			}
		case xml.EndElement:
			if isVML && t.Name.Local == "br" {
				continue
			}
			depth--
			if last := len(open) - 1; last >= 0 && open[last].name != t.Name.Local || depth < 0 {
				a.fail(errDamaged)
			} else if last == 0 {
				visit[open[0].name](open[0])
				open, held = open[:0], 0
			} else if last > 0 {
				open[last-1].children, open = append(open[last-1].children, open[last]), open[:last]
			}
		case nil:
			if errors.Is(err, errTooLarge) {
				a.fail(errTooLarge)
			} else if !errors.Is(err, io.EOF) || depth != 0 || !rooted {
				a.fail(errDamaged)
			}
			return
		}
	}
}

// metered stops one tag from growing to the size of the part.
type metered struct {
	io.Reader
	sinceToken int
}

func (m *metered) Read(p []byte) (int, error) {
	if m.sinceToken > maxTokenBytes {
		return 0, errTooLarge
	}
	n, err := m.Reader.Read(p)
	m.sinceToken += n
	return n, err
}
