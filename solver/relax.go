package solver

import (
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// relaxation is what the view says about sums. Whatever is not a sum is an
// unknown, with the linear facts that its operation allows.
type relaxation struct {
	equations
	s     *store
	forms []linear // by slot of the view

	zeros     []linear // each is 0
	ranges    []bounded
	products  []product
	quotients []quotient

	calls     []call
	arguments []linear       // of the calls
	places    map[uint64]int // by hash: of the ranges while they are merged, and then of the calls
}

// bounded is a linear form with bounds.
type bounded struct {
	form   linear
	lo, hi limit
}

// limit is a bound, if it is set, with the reasons for it.
type limit struct {
	set   bool
	value num.Int
	why   levels
}

// point is a solution of the relaxation, rounded to integers.
type point struct {
	values []num.Int // by slot of the view
	// fractional is a term whose value had to be rounded, from just above floor.
	fractional *term.Term
	floor      num.Int
}

// relax solves the relaxation of the view. On Unsat it sets s.conflict.
func (s *Solver) relax(v *view) (*point, Answer) {
	r := &s.relaxation
	r.definitions, r.forms = r.definitions[:0], zeroed(r.forms, len(v.numbers))
	r.zeros, r.ranges, r.products, r.quotients = r.zeros[:0], r.ranges[:0], r.products[:0], r.quotients[:0]
	for slot, t := range v.numbers {
		r.forms[slot] = r.describe(t)
	}
	for _, t := range v.compared {
		if t.Op == term.Sum || t.Op == term.Ite {
			r.confine(t, r.form(t))
		}
	}
	rows, consistent := r.eliminate()
	if consistent && r.deduce(v) {
		rows, consistent = r.eliminate()
	}
	if !consistent {
		s.conflict = r.conflict
		return nil, Unsat
	}
	s.simplex.reset(len(r.definitions), rows)
	if answer := s.simplex.solve(s); answer != Sat {
		return nil, answer
	}
	r.round(v, s.simplex.values, &s.point)
	return &s.point, Sat
}

// zeroed returns n zero elements, in the storage of old if they fit.
func zeroed[T any](old []T, n int) []T { return append(old[:0], make([]T, n)...) }

func (r *relaxation) form(t *term.Term) linear { return r.forms[r.s.node(t).slot] }

// describe returns the form of t, and records what is known about it.
func (r *relaxation) describe(t *term.Term) linear {
	s := r.s
	switch {
	case t.IsConst():
		return linear{constant: t.K}
	case t.Op == term.Sum:
		f := linear{constant: t.K}
		for i, arg := range t.Args {
			f = f.plus(t.Coef[i], r.form(arg))
		}
		return f
	case t.Op == term.Ite && s.isFixed(t.Args[0]):
		return r.form(s.branch(t)).because(s.why(t.Args[0]))
	}
	f := linear{constant: s.domain(t).lo(), why: s.why(t)}
	if !s.isFixed(t) {
		f = single(r.fresh())
		r.confine(t, f)
	}
	switch t.Op {
	case term.Mul:
		r.multiply(t, f)
	case term.Div, term.Mod, term.Quo, term.Rem:
		r.divide(t, f)
	case term.BitAnd, term.BitOr, term.BitXor:
		r.combineBits(t, f)
	}
	return f
}

// confine keeps f, the form of t, within t's domain.
func (r *relaxation) confine(t *term.Term, f linear) {
	d, why := r.s.domain(t), r.s.why(t)
	row := bounded{form: f, lo: limit{true, d.lo(), why}, hi: limit{true, d.hi(), why}}
	if d.lo().Eq(t.Lo) {
		row.lo.why = 0
	}
	if d.hi().Eq(t.Hi) {
		row.hi.why = 0
	}
	r.ranges = append(r.ranges, row)
}

// atMost records f <= g.
func (r *relaxation) atMost(f, g linear, why levels) {
	r.ranges = append(r.ranges, bounded{form: g.minus(f), lo: limit{set: true, why: why}})
}

// eliminate solves the equations, and returns the ranges over the free unknowns,
// one for each direction. A range that closes up is a further equation.
func (r *relaxation) eliminate() (rows []bounded, consistent bool) {
	for {
		for _, f := range r.zeros {
			if !r.equate(f) {
				return nil, false
			}
		}
		r.zeros = r.zeros[:0]
		if !r.mergeRanges() {
			return nil, false
		}
		open := r.ranges[:0]
		for _, row := range r.ranges {
			switch {
			case !row.lo.set || !row.hi.set || row.lo.value.Less(row.hi.value):
				open = append(open, row)
			case row.lo.value.Eq(row.hi.value):
				r.zeros = append(r.zeros, row.form.shifted(row.lo.value.Neg()).because(row.lo.why|row.hi.why))
			default:
				r.conflict = row.lo.why | row.hi.why
				return nil, false
			}
		}
		if r.ranges = open; len(r.zeros) == 0 {
			return open, true
		}
	}
}

// mergeRanges brings each range to primitive form, which rounds its bounds
// inwards, and joins those of one form.
func (r *relaxation) mergeRanges() bool {
	merged := r.ranges[:0]
	clear(r.places)
	for _, row := range r.ranges {
		f := r.reduce(row.form)
		lo, hi := row.lo.less(f), row.hi.less(f)
		if len(f.entries) == 0 {
			switch {
			case lo.set && lo.value.Sign() > 0:
				r.conflict = lo.why
			case hi.set && hi.value.Sign() < 0:
				r.conflict = hi.why
			default:
				continue
			}
			return false
		}
		entries, scale := f.primitive()
		if scale.Sign() < 0 {
			lo, hi, scale = hi, lo, scale.Neg()
			lo.value, hi.value = lo.value.Neg(), hi.value.Neg()
		}
		if !scale.Is(1) {
			lo.value, hi.value = lo.value.CeilDiv(scale), hi.value.Div(scale)
		}
		hash := hashEntries(entries)
		if i, found := r.places[hash]; found && sameEntries(merged[i].form.entries, entries) {
			merged[i].lo, merged[i].hi = merged[i].lo.tighter(lo, 1), merged[i].hi.tighter(hi, -1)
		} else {
			r.places[hash] = len(merged)
			merged = append(merged, bounded{linear{entries: entries}, lo, hi})
		}
	}
	r.ranges = merged
	return true
}

// less returns the bound on the unknowns of f, given that l bounds all of f.
func (l limit) less(f linear) limit { return limit{l.set, l.value.Sub(f.constant), l.why | f.why} }

// tighter returns the greater of two bounds, or the lesser if inward is -1.
func (l limit) tighter(m limit, inward int) limit {
	order := m.value.Cmp(l.value) * inward
	if m.set && (!l.set || order > 0 || (order == 0 && m.why < l.why)) {
		return m
	}
	return l
}

// round rounds the free unknowns down, so that the equations still hold.
func (r *relaxation) round(v *view, solution []ratio, at *point) {
	*at = point{values: zeroed(at.values, len(v.numbers))}
	evaluate := func(f linear) (exact ratio, rounded num.Int) {
		f = r.reduce(f)
		exact, rounded = whole(f.constant), f.constant
		for _, e := range f.entries {
			if value := solution[e.of]; !value.top.Is(0) {
				exact, rounded = exact.add(whole(e.coef).mul(value)), rounded.Add(e.coef.Mul(value.floor()))
			}
		}
		return exact, rounded
	}
	// A cut through the term with the fewest values ends soonest.
	var narrowest num.Int
	consider := func(t *term.Term, values term.Interval, exact ratio) {
		if width := values.Hi.Sub(values.Lo); at.fractional == nil || width.Less(narrowest) {
			at.fractional, at.floor, narrowest = t, exact.floor(), width
		}
	}
	for slot, t := range v.numbers {
		var exact ratio
		if exact, at.values[slot] = evaluate(r.forms[slot]); !exact.isWhole() {
			consider(t, r.s.domain(t).hull(), exact)
		}
	}
	for _, q := range r.quotients {
		if exact, _ := evaluate(q.times); !exact.isWhole() {
			t := q.quotient(r.s.b)
			consider(t, t.Bounds(), exact)
		}
	}
}
