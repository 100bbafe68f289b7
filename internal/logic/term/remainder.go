package term

// HasRemainder reports whether t takes a remainder by a variable.
func (b *Builder) HasRemainder(t *Term) (found bool) {
	if b.hasRemainder {
		Walk(func(part *Term) bool {
			found = found || isRemainder(part)
			return !found
		}, t)
	}
	return found
}

func isRemainder(t *Term) bool {
	return (t.Op == Mod || t.Op == Rem) && !t.Args[1].IsConst() && t.IsClosed()
}

// RelaxRemainders returns constraints that allow all that the given ones do. A remainder by a
// variable is exact in them only while its quotient is 0 or 1, which is linear, and is all that a ring buffer needs.
func (b *Builder) RelaxRemainders(constraints []*Term) []*Term {
	return b.NewRewriter(func(t *Term, args []*Term) *Term {
		if !isRemainder(t) {
			return nil
		}
		x, y, relaxed := args[0], args[1], b.Var("remainder", t.Lo, t.Hi)
		for _, rest := range []*Term{b.Sub(x, y), x} {
			relaxed = b.Ite(b.And(b.Le(b.Int(0), rest), b.Lt(rest, y)), rest, relaxed)
		}
		return relaxed
	}).All(constraints)
}
