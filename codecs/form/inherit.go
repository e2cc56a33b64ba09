package form

import (
	"cmp"
	"slices"
)

// Inherit completes each field that has no type from the common field with its
// id, so that one meaning has one id and one list of synonyms in every region.
func (s Set) Inherit(common []Field) {
	for i := range s {
		inherit(s[i].Fields, common)
	}
}

func inherit(fields, common []Field) {
	for i := range fields {
		f := &fields[i]
		base := findField(common, f.ID)
		if base == nil {
			inherit(f.Columns, common)
			continue
		}
		if f.Type == "" {
			f.inherit(base)
		}
		// The table's own columns come first: a patient's name is not an item's.
		inherit(f.Columns, slices.Concat(base.Columns, common))
	}
}

// inherit keeps what the field says itself. Lists of words are joined, its own first.
func (f *Field) inherit(base *Field) {
	if f.Label.JA != "" && f.Label.JA != base.Label.JA {
		f.Also = union(f.Also, []string{base.Label.JA})
	}
	f.Type, f.Label.JA, f.Label.EN, f.Unit = base.Type, cmp.Or(f.Label.JA, base.Label.JA), cmp.Or(f.Label.EN, base.Label.EN), cmp.Or(f.Unit, base.Unit)
	f.Also, f.Group, f.Yes, f.No = union(f.Also, base.Also), union(f.Group, base.Group), union(f.Yes, base.Yes), union(f.No, base.No)
	f.Opposite, f.Subject, f.Trouble = union(f.Opposite, base.Opposite), union(f.Subject, base.Subject), cmp.Or(f.Trouble, base.Trouble)
	f.Personal, f.Aspect, f.Within, f.UnitInto = f.Personal || base.Personal, cmp.Or(f.Aspect, base.Aspect), cmp.Or(f.Within, base.Within), cmp.Or(f.UnitInto, base.UnitInto)
	f.Need, f.Names = f.Need || base.Need, f.Names || base.Names
	f.Parts, f.Substitutes, f.Causes = union(f.Parts, base.Parts), union(f.Substitutes, base.Substitutes), union(f.Causes, base.Causes)
	if len(f.Columns) == 0 {
		f.Columns = slices.Clone(base.Columns)
	}
	if len(f.Options) == 0 {
		f.Options = slices.Clone(base.Options)
	}
}

func union(own, more []string) []string {
	all := slices.Clone(own)
	for _, word := range more {
		if !slices.Contains(all, word) {
			all = append(all, word)
		}
	}
	return all
}
