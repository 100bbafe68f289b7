package report

import (
	"cmp"
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/export/prose"
	"github.com/invsift/invsift/internal/line/compare"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/validate"
)

// fact is a line for the documentation.
type fact struct {
	*validate.Result
	text    string // resolved, with its point's condition
	kind    daikon.PointKind
	meaning *compare.Meaning
	// given are the assumed facts that its proof needs.
	given []*fact
	// isBackground is set if it is not to be listed: it is assumed, or a type's invariant, which is told with the type.
	isBackground bool
	dropped      bool
}

func newFact(r *validate.Result, kind daikon.PointKind, condition string) *fact {
	text := r.Invariant
	if condition != "" {
		text = "(" + condition + ") ==> (" + text + ")"
	}
	text = cmp.Or(r.Resolved, text)
	return &fact{Result: r, text: text, kind: kind, meaning: compare.Understand(text)}
}

// isWorthTelling is false of a line that is not proved, or that holds whatever the code does.
func isWorthTelling(r *validate.Result) bool {
	return r.Verdict == validate.Proved && !r.FromType && r.Resolved != prose.Trivial && !prose.IsAboutAddresses(r.Resolved) && !assumes(r, validate.Vacuous)
}

func assumes(r *validate.Result, kind validate.AssumptionKind) bool {
	return slices.ContainsFunc(r.Assumptions, func(a validate.Assumption) bool { return a.Kind == kind })
}

// facts returns what is proved of f, the inferred lines first, and then the assumed lines that those
// are given. requirements are ENTER lines that are proved apart from f's points, and so need no assuming.
func (f *function) facts(requirements []*validate.Result, o Options) (facts []*fact) {
	entry := map[string]*fact{}
	for _, r := range requirements {
		if entry[r.Invariant] = newFact(r, daikon.Enter, ""); isWorthTelling(r) && o.keeps(r) {
			facts = append(facts, entry[r.Invariant])
		}
	}
	for _, p := range f.points {
		for _, r := range p.Results {
			if isWorthTelling(r) && o.keeps(r) {
				facts = append(facts, newFact(r, p.kind, p.condition))
			}
			if p.kind == daikon.Enter && entry[r.Invariant] == nil && r.Reason == validate.Assumed {
				entry[r.Invariant] = newFact(r, p.kind, p.condition)
			}
		}
	}
	rank := map[bool]int{true: 0, false: 1}
	slices.SortStableFunc(facts, func(a, b *fact) int { return rank[a.Inferred] - rank[b.Inferred] })
	for _, proof := range facts {
		for _, text := range givens(proof.Result) {
			if entry[text] == nil {
				entry[text] = newFact(&validate.Result{Invariant: text}, daikon.Enter, "")
			}
			if given := entry[text]; given.Verdict != validate.Proved && given.text != prose.Trivial {
				if proof.given = append(proof.given, given); !given.isBackground {
					given.isBackground, facts = true, append(facts, given)
				}
			}
		}
	}
	return facts
}

// factIndex finds the facts that another may follow from.
type factIndex struct {
	lines     *compare.Index[*fact]
	unchanged map[string]*fact   // by the variable's name
	constants map[string][]*fact // likewise
}

// essential returns the facts that are not in the background, and follow from no others.
func essential(facts []*fact, o Options) []*fact {
	index := factIndex{unchanged: map[string]*fact{}, constants: map[string][]*fact{}}
	for _, f := range facts {
		if name, ok := f.meaning.Unchanged(); ok {
			index.unchanged[name] = f
		}
		if name, _, ok := f.meaning.Constant(); ok {
			index.constants[name] = append(index.constants[name], f)
		}
	}
	index.lines = compare.NewIndex(facts, func(f *fact) *compare.Meaning { return f.meaning })
	// From the end, so that of two equivalent lines the first stays.
	for _, f := range slices.Backward(facts) {
		if o.hurried() {
			break
		}
		f.dropped = !f.isBackground && (index.shows(f, f.kind, f.meaning) || index.restatesEntry(f))
	}
	return slices.DeleteFunc(slices.Clone(facts), func(f *fact) bool { return f.dropped || f.isBackground })
}

// shows is implies, with the help of facts that give a variable one value:
// n == 0 and i >= 0 show i >= n.
func (x factIndex) shows(f *fact, kind daikon.PointKind, claim *compare.Meaning) bool {
	rest, holds := claim.Fixing(func(name string) (num.Int, bool) {
		for _, other := range x.constants[name] {
			if other.kind == kind && other.supports(f) {
				_, value, _ := other.meaning.Constant()
				return value, true
			}
		}
		return num.Zero, false
	})
	return holds || x.implies(f, kind, claim) || rest != nil && x.implies(f, kind, rest)
}

// implies reports whether another fact, at a point of the given kind, implies claim and supports f.
func (x factIndex) implies(f *fact, kind daikon.PointKind, claim *compare.Meaning) bool {
	return x.lines.Implies(claim, func(other *fact) bool { return other.kind == kind && other.supports(f) })
}

// restatesEntry reports whether f only repeats at EXIT what holds at ENTER, of variables that are left unchanged.
func (x factIndex) restatesEntry(f *fact) bool {
	if f.kind != daikon.Exit {
		return false
	}
	claim := f.meaning.AtEntry(func(name string) bool {
		return x.unchanged[name] != nil && x.unchanged[name].supports(f) || f.Resolved != "" && prose.IsFixed(name)
	})
	return claim != nil && x.shows(f, daikon.Enter, claim)
}

// supports reports whether the reader has f wherever other applies. The assumptions that a page states once do not count.
func (f *fact) supports(other *fact) bool {
	switch {
	case f == other || f.dropped:
		return false
	case f.Verdict != validate.Proved:
		return slices.Contains(other.given, f)
	}
	needsMore := slices.ContainsFunc(f.given, func(given *fact) bool { return !slices.Contains(other.given, given) })
	return !needsMore && (!assumes(f.Result, validate.FloatTolerance) || assumes(other.Result, validate.FloatTolerance))
}
