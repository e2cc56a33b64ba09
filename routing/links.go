package routing

import (
	"cmp"
	"slices"
)

// links says who may contact whom about some topics, besides a body's parent,
// its children and its routes. On other topics anyone may contact anyone.
type links struct {
	Topics []string `yaml:"topics"`
	Allow  []link   `yaml:"allow"`
}

// link holds both ways.
type link struct {
	Between []string `yaml:"between"`
	And     []string `yaml:"and"`
	Within  string   `yaml:"within"` // both must stand beneath one body of this kind
}

// enclosing is the body itself or the nearest above it, if of that kind, open or closed.
func (c chart) enclosing(body *Body, wanted string) string {
	line := slices.Concat([]string{body.ID, body.Municipality}, c.Above(body.ID))
	if i := slices.IndexFunc(line, func(id string) bool { return id != "" && c.Body(id).Kind == wanted }); i >= 0 {
		return line[i]
	}
	return ""
}

func (c chart) linked(from, to *Body) bool {
	oneWay := func(a, b *Body) bool {
		above := c.Above(a.ID)
		if i := slices.IndexFunc(above, c.isOpen); i >= 0 && above[i] == b.ID || slices.Contains(c.plan(a).To, b.ID) {
			return true
		}
		return slices.ContainsFunc(c.profile.Links.Allow, func(l link) bool {
			return slices.Contains(l.Between, a.Kind) && slices.Contains(l.And, b.Kind) &&
				(l.Within == "" || c.enclosing(a, l.Within) != "" && c.enclosing(a, l.Within) == c.enclosing(b, l.Within))
		})
	}
	return oneWay(from, to) || oneWay(to, from)
}

// Path lists the hops by which a body may reach another, that one last. It is empty if none is permitted.
func (r *Region) Path(d *Directory, from, to *Body, m Matter) []string {
	return r.chart(d, m).path(from, to)
}

func (c chart) path(from, to *Body) []string {
	if from == to || !slices.Contains(c.profile.Links.Topics, c.Topic) {
		return []string{to.ID}
	}
	// Only offices pass a matter on. The lowest are tried first, so that of two equal paths the sideways one wins.
	offices := slices.DeleteFunc(c.Bodies(), func(b *Body) bool { return b == from || b == to || c.IsFacility(b) || !c.isOpen(b.ID) })
	slices.SortStableFunc(offices, func(a, b *Body) int { return cmp.Compare(len(c.Above(b.ID)), len(c.Above(a.ID))) })
	// A body's own line comes before its neighbours'.
	ownLine := append(c.Above(from.ID), c.Above(to.ID)...)
	foreign := func(b *Body) int { return map[bool]int{false: 1}[slices.Contains(ownLine, b.ID)] }
	slices.SortStableFunc(offices, func(a, b *Body) int { return foreign(a) - foreign(b) })
	paths := map[*Body][]string{from: nil}
	for queue := []*Body{from}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		if c.linked(at, to) {
			return append(paths[at], to.ID)
		}
		for _, next := range offices {
			if _, seen := paths[next]; !seen && c.linked(at, next) {
				paths[next], queue = append(slices.Clone(paths[at]), next.ID), append(queue, next)
			}
		}
	}
	return nil
}
