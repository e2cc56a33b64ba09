package routing

import (
	"slices"
	"strings"

	"golang.org/x/text/width"

	"denrei/codecs/text"
	"denrei/codecs/wire"
)

// Body is one row of the directory: a hospital, a city or an office.
type Body struct {
	ID           string
	Name         string
	Aliases      []string
	Kind         string
	Parent       string
	Municipality string // where it stands, if not its parent
	Standin      string
	Email        []string
	Fax          []string
	Radio        []string // call signs, in capitals
	Satellite    []string // IMEIs and telephone numbers, without separators
	Key          wire.PublicKey
	// PreviousKey is still accepted, for what the body sealed before it took Key.
	PreviousKey wire.PublicKey
}

// Keys lists the body's keys, the newest first.
func (b *Body) Keys() []wire.PublicKey {
	return slices.DeleteFunc([]wire.PublicKey{b.Key, b.PreviousKey}, func(key wire.PublicKey) bool { return key == wire.PublicKey{} })
}

func (b *Body) setKeys(keys []wire.PublicKey) {
	var both [2]wire.PublicKey
	copy(both[:], keys)
	b.Key, b.PreviousKey = both[0], both[1]
}

// HasGateway reports whether the body runs a gateway of its own.
func (b *Body) HasGateway() bool { return b.Key != wire.PublicKey{} }

// Directory is who there is, and who stands above whom. It does not change
// once it has been read.
type Directory struct {
	bodies    []*Body
	gateways  []string
	byID      map[string]*Body
	byWire    map[wire.Name]*Body
	byName    map[string][]*Body
	byEmail   map[string][]*Body
	byFax     map[string][]*Body
	byStation map[string][]*Body
	byKind    map[string][]*Body
}

func foldID(id string) string { return strings.ToLower(width.Fold.String(strings.TrimSpace(id))) }

// Bodies returns every body, in the order of the file.
func (d *Directory) Bodies() []*Body { return slices.Clone(d.bodies) }

// Body returns the body with that id, or nil.
func (d *Directory) Body(id string) *Body {
	if body := d.byID[id]; body != nil && body.ID == id { // spares the hash
		return body
	}
	return d.byWire[wire.NameOf(id)]
}

// Find returns the one body that a person means by an id, name or alias, or nil.
func (d *Directory) Find(written string) *Body {
	if body := d.byID[foldID(written)]; body != nil {
		return body
	}
	if named := d.byName[text.Fold(written)]; len(named) == 1 {
		return named[0]
	}
	return nil
}

// WithEmail returns the bodies that use a canonical address.
func (d *Directory) WithEmail(address string) []*Body { return slices.Clone(d.byEmail[address]) }

// WithStation returns the bodies that use a call sign or an IMEI. A call sign
// that nobody lists is also tried without its suffix, as in N0MIN-7 or N0MIN/5.
func (d *Directory) WithStation(address string) []*Body {
	bodies := d.byStation[address]
	if suffix := strings.IndexAny(address, "-/"); len(bodies) == 0 && suffix > 0 {
		bodies = d.byStation[address[:suffix]]
	}
	return slices.Clone(bodies)
}

// WithFax returns the bodies that use a number from faxmail.Number. Machines
// often announce theirs without the area code, so failing that its end is matched.
func (d *Directory) WithFax(number string) []*Body {
	const shortestLocal = 6
	bodies := slices.Clone(d.byFax[number])
	if len(bodies) == 0 && len(number) >= shortestLocal && number[0] != '0' {
		for listed, users := range d.byFax {
			if strings.HasSuffix(listed, number) {
				bodies = append(bodies, users...)
			}
		}
	}
	return bodies
}

// IDOf returns the id that a wire name stands for, or a stand-in id for a
// body that is not listed here.
func (d *Directory) IDOf(name wire.Name) string {
	if body := d.byWire[name]; body != nil {
		return body.ID
	}
	return name.String()
}

// NameOf returns a body's name, or its id if it is not listed.
func (d *Directory) NameOf(id string) string {
	if body := d.Body(id); body != nil {
		return body.Name
	}
	return id
}

func (d *Directory) hasGateway(id string) bool {
	body := d.Body(id)
	return body != nil && body.HasGateway()
}

// Above lists a body's ancestors, nearest first.
func (d *Directory) Above(id string) []string {
	var ancestors []string
	for body := d.Body(id); body != nil && body.Parent != ""; body = d.Body(body.Parent) {
		ancestors = append(ancestors, body.Parent)
	}
	return ancestors
}

// IsBeneath reports whether a body stands under another, or in it if that is its municipality.
func (d *Directory) IsBeneath(body *Body, top string) bool {
	return body.ID != top && (body.Municipality == top || slices.Contains(d.Above(body.ID), top))
}
