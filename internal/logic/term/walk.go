package term

import "slices"

// Walk visits each term under the roots once, parents first. It leaves out what
// lies only under terms for which visit returns false.
func Walk(visit func(*Term) bool, roots ...*Term) {
	var seen Set
	var walk func(*Term)
	walk = func(t *Term) {
		if seen.Add(t) && visit(t) {
			for _, arg := range t.Args {
				walk(arg)
			}
		}
	}
	for _, root := range roots {
		walk(root)
	}
}

// IsSmall reports whether t has no more than so many distinct parts.
func (t *Term) IsSmall(parts int) bool {
	if !t.isCounted && int(t.counted) <= parts {
		count := 0
		Walk(func(part *Term) bool {
			if count++; int(part.counted) > parts {
				count = parts + 1
			}
			return count <= parts
		}, t)
		t.counted, t.isCounted = int32(min(count, parts+1)), count <= parts
	}
	return int(t.counted) <= parts
}

// Set is a set of terms of one Builder. The zero value is empty.
type Set struct {
	few   [24]*Term
	count int
	bits  []uint64 // by ID, for those that few has no room for
}

// Has reports whether t is in the set.
func (s *Set) Has(t *Term) bool {
	return (t.ID/64 < len(s.bits) && s.bits[t.ID/64]&(1<<(t.ID%64)) != 0) || slices.Contains(s.few[:s.count], t)
}

// Add puts t in the set, and reports whether it is new.
func (s *Set) Add(t *Term) bool {
	switch {
	case s.Has(t):
		return false
	case s.bits == nil && s.count < len(s.few):
		s.few[s.count] = t
		s.count++
		return true
	}
	for _, old := range s.few[:s.count] {
		s.mark(old)
	}
	s.count = 0
	s.mark(t)
	return true
}

func (s *Set) mark(t *Term) {
	if missing := t.ID/64 + 1 - len(s.bits); missing > 0 {
		s.bits = append(s.bits, make([]uint64, missing)...)
	}
	s.bits[t.ID/64] |= 1 << (t.ID % 64)
}

// HasProduct reports whether a product of variables occurs under the roots.
func HasProduct(roots ...*Term) bool {
	return Any(func(t *Term) bool { return t.Op == Mul }, roots...)
}

// Any reports whether some term under the roots passes a test.
func Any(test func(*Term) bool, roots ...*Term) (found bool) {
	Walk(func(t *Term) bool {
		found = found || test(t)
		return !found
	}, roots...)
	return found
}
