package term

// Speller replaces range operations by their first few elements. That is exact
// where Limits hold, so a solution of both is a real one, with no axioms needed.
type Speller struct {
	*Rewriter
	// Limits says that each range met so far is short enough.
	Limits []*Term

	elements int
}

// NewSpeller returns a Speller for ranges of up to so many elements.
func (b *Builder) NewSpeller(elements int) *Speller {
	s := &Speller{elements: elements}
	s.Rewriter = b.NewRewriter(s.spell)
	s.Keep = func(t *Term) bool { return !t.hasRange || !t.IsClosed() }
	return s
}

// HasRange reports whether there is a range operation in t.
func (t *Term) HasRange() bool { return t.hasRange }

func (s *Speller) spell(t *Term, args []*Term) *Term {
	if !t.IsRange() || t.Op == Digest {
		return nil
	}
	b, lo, hi := s.b, args[0], args[1]
	fits := b.Le(hi, b.Plus(lo, int64(s.elements)))
	result := b.Value(t, truth(t.Op == ForAll))
	if t.Op == First {
		result = hi
	}
	// From the last element back, so that the first has the last word.
	for i := int64(s.elements) - 1; i >= 0; i-- {
		position := b.Plus(lo, i)
		present, element := b.Lt(position, hi), s.Rewrite(b.At(t, position))
		alone := b.Le(hi, b.Plus(position, 1))
		switch t.Op {
		case ForAll:
			result = b.And(result, b.Implies(present, element))
		case First:
			result, fits = b.Ite(b.And(present, element), position, result), b.Or(fits, element)
		case Total:
			result = b.Add(result, b.Ite(present, element, b.Int(0)))
		case Least:
			result = b.Ite(b.And(present, b.Or(alone, b.Lt(element, result))), element, result)
		default:
			result = b.Ite(b.And(present, b.Or(alone, b.Lt(result, element))), element, result)
		}
	}
	s.Limits = append(s.Limits, fits)
	return result
}
