package term

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
)

// Compute returns the value of t, which is neither opaque nor an Apply, given
// that of its arguments. It asks only for those that matter.
func (t *Term) Compute(value func(*Term) num.Int) num.Int {
	switch t.Op {
	case Const:
		return t.K
	case Not:
		return truth(value(t.Args[0]).Is(0))
	case And:
		return truth(!slices.ContainsFunc(t.Args, func(arg *Term) bool { return value(arg).Is(0) }))
	case Le:
		return truth(!t.K.Less(value(t.Args[0])))
	case Eq:
		return truth(t.K.Eq(value(t.Args[0])))
	case Ite:
		if value(t.Args[0]).Is(0) {
			return value(t.Args[2])
		}
		return value(t.Args[1])
	case Sum:
		total := t.K
		for i, arg := range t.Args {
			total = total.Add(t.Coef[i].Mul(value(arg)))
		}
		return total
	case Mul:
		total := num.One
		for _, arg := range t.Args {
			total = total.Mul(value(arg))
		}
		return total
	case Div:
		return value(t.Args[0]).Div(value(t.Args[1]))
	case Mod:
		return value(t.Args[0]).Mod(value(t.Args[1]))
	case Quo:
		return value(t.Args[0]).Quo(value(t.Args[1]))
	case Rem:
		return value(t.Args[0]).Rem(value(t.Args[1]))
	}
	points := make([]Interval, len(t.Args))
	for i, arg := range t.Args {
		points[i] = Point(value(arg))
	}
	return t.Image(points).Lo
}

func truth(holds bool) num.Int {
	if holds {
		return num.One
	}
	return num.Zero
}

// Model gives every term a value. What it was not told is as near to 0 as it can be.
type Model struct {
	values map[*Term]num.Int
	tables map[*Func][]Entry
	told   Set
	leaves []*Term // what it was told, in order
}

// Entry is the value of a Func at one point.
type Entry struct {
	Args  []num.Int
	Value num.Int
}

// NewModel returns a Model that was told nothing.
func NewModel() *Model {
	return &Model{values: map[*Term]num.Int{}, tables: map[*Func][]Entry{}}
}

// Set gives a value to an opaque term or to an Apply. All that lies under an
// Apply must have been set before, which the order of IDs ensures.
func (m *Model) Set(t *Term, v num.Int) {
	if m.leaves = append(m.leaves, t); t.Op == Apply {
		m.lookUp(t, v)
		return
	}
	m.values[t] = v
	m.told.Add(t)
}

// Covers reports whether every range operation in t was given a value. The model
// makes up the others without regard to their meaning.
func (m *Model) Covers(t *Term) bool {
	covered := true
	Walk(func(part *Term) bool {
		covered = covered && (!part.IsRange() || m.told.Has(part))
		return covered && part.hasRange && !part.IsRange()
	}, t)
	return covered
}

// Entries returns the points at which f was given a value.
func (m *Model) Entries(f *Func) []Entry { return m.tables[f] }

// Holds reports whether the truth value t is true.
func (m *Model) Holds(t *Term) bool { return !m.Value(t).Is(0) }

// Value returns the value of the closed term t.
func (m *Model) Value(t *Term) num.Int {
	if t.Op == Const {
		return t.K
	}
	v, found := m.values[t]
	switch {
	case found:
		return v
	case t.IsOpaque():
		v = t.Bounds().Nearest(num.Zero)
	case t.Op == Apply:
		v = m.lookUp(t, t.Bounds().Nearest(num.Zero))
	default:
		v = t.Compute(m.Value)
	}
	m.values[t] = v
	return v
}

func (m *Model) lookUp(t *Term, otherwise num.Int) num.Int {
	args := make([]num.Int, len(t.Args))
	for i, arg := range t.Args {
		args[i] = m.Value(arg)
	}
	if v, found := m.entry(t.Func, args); found {
		return v
	}
	m.tables[t.Func] = append(m.tables[t.Func], Entry{args, otherwise})
	return otherwise
}

// entry returns the value that f was given at one point.
func (m *Model) entry(f *Func, args []num.Int) (v num.Int, found bool) {
	for _, entry := range m.tables[f] {
		if slices.EqualFunc(entry.Args, args, num.Int.Eq) {
			return entry.Value, true
		}
	}
	return v, false
}
