package ir

import "iter"

// Types share their parts, so n declarations can spell a tree of 2^n nodes. These keep a walk linear.

// Members yields each member of a t, and of the structs, unions and arrays in it, once.
func (t *Type) Members() iter.Seq[*Field] {
	return func(yield func(*Field) bool) {
		seen := map[*Field]bool{}
		for pending := []*Type{t}; len(pending) > 0; pending = pending[1:] {
			fields := pending[0].Innermost().Fields
			if len(fields) == 0 || seen[fields[0]] {
				continue
			}
			seen[fields[0]] = true
			for _, field := range fields {
				if pending = append(pending, field.Type); !yield(field) {
					return
				}
			}
		}
	}
}

// Visits is for a search of what lies at an offset, which branches only at unions. Its zero value is ready to use.
type Visits struct {
	outermost bool
	seen      map[visit]bool
}

type visit struct {
	first  *Field
	offset int64
}

// Repeats reports whether the search has already been at this offset in a t.
func (v *Visits) Repeats(t *Type, offset int64) bool {
	switch {
	case t.Kind != Union || len(t.Fields) == 0:
		return false
	case !v.outermost:
		v.outermost = true // it is not met again, and is mostly the only one
		return false
	case v.seen == nil:
		v.seen = map[visit]bool{}
	}
	at := visit{t.Fields[0], offset}
	repeats := v.seen[at]
	v.seen[at] = true
	return repeats
}
