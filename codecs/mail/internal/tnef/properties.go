package tnef

// The types of a MAPI property whose values carry their own length.
const (
	typeObject  = 0x000d
	typeString  = 0x001e
	typeUnicode = 0x001f
	typeBinary  = 0x0102
	typeList    = 0x1000 // a flag on any type
)

// The sizes of all other types, with their padding.
var fixedSizes = map[int64]int64{0x01: 4, 0x02: 4, 0x03: 4, 0x04: 4, 0x05: 8, 0x06: 8, 0x07: 8, 0x0a: 4, 0x0b: 4, 0x14: 8, 0x40: 8, 0x48: 16}

type property struct {
	id, kind int64
	value    []byte
}

// cursor reads little-endian data. Past the end it gives what is left, and notes that.
type cursor struct {
	rest  []byte
	short bool
}

func (c *cursor) take(n int64) []byte {
	if n > int64(len(c.rest)) {
		n, c.short = int64(len(c.rest)), true
	}
	taken := c.rest[:n:n]
	c.rest = c.rest[n:]
	return taken
}

func (c *cursor) number(size int64) (n int64) {
	for i, b := range c.take(size) {
		n |= int64(b) << (8 * i)
	}
	return n
}

// sized takes a length, that many bytes, and their padding to a multiple of four.
func (c *cursor) sized() []byte {
	size := c.number(4)
	value := c.take(size)
	c.take(min(-size&3, int64(len(c.rest))))
	return value
}

// readProperties visits each value, and reports whether it reached the list's end (MS-OXTNEF §2.1.3.4).
func readProperties(list []byte, visit func(property)) (whole bool) {
	const firstNamed, guidSize = 0x8000, 16
	c := &cursor{rest: list}
	for left := c.number(4); left > 0 && !c.short; left-- {
		kind, id := c.number(2), c.number(2)
		if id >= firstNamed {
			if c.take(guidSize); c.number(4) == 0 {
				c.take(4) // named by a number
			} else {
				c.sized()
			}
		}
		single := kind &^ typeList
		size, fixed := fixedSizes[single]
		if !fixed && single != typeObject && single != typeString && single != typeUnicode && single != typeBinary {
			return false
		}
		count := int64(1)
		if !fixed || kind != single {
			count = c.number(4)
		}
		for ; count > 0 && !c.short; count-- {
			if fixed {
				visit(property{id, single, c.take(size)})
			} else {
				visit(property{id, single, c.sized()})
			}
		}
	}
	return !c.short
}
