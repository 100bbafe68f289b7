package report

import (
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/line/compare"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/validate"
)

// fact is a line for the documentation: a proved one, or an ENTER line that a proof is given.
type fact struct {
	*validate.Result
	at      point
	meaning *compare.Meaning
	dropped bool
}

// factIndex finds the facts that another may follow from.
type factIndex struct {
	lines     *compare.Index[*fact]
	unchanged map[string]*fact   // by the variable's name
	constants map[string][]*fact // likewise
}

// documentedFacts returns the facts of f, less those that follow from a type or from others.
func documentedFacts(f *function, o Options) []*fact {
	needed := f.needed(o)
	var facts []*fact
	index := factIndex{unchanged: map[string]*fact{}, constants: map[string][]*fact{}}
	for _, p := range f.points {
		for _, r := range p.Results {
			if needed[r] || r.Verdict == validate.Proved && !r.FromType && o.keeps(r) {
				facts = append(facts, &fact{Result: r, at: p, meaning: compare.Understand(r.Invariant)})
				index.add(facts[len(facts)-1])
			}
		}
	}
	index.lines = compare.NewIndex(facts, func(f *fact) *compare.Meaning { return f.meaning })
	// From the end, so that of two equivalent lines the first stays.
	for _, fact := range slices.Backward(facts) {
		if o.hurried() {
			break
		}
		fact.dropped = !needed[fact.Result] && (index.shows(fact, fact.at.kind, fact.meaning) || index.restatesEntry(fact))
	}
	return withoutIdleAssumptions(slices.DeleteFunc(facts, func(f *fact) bool { return f.dropped }))
}

// withoutIdleAssumptions removes the assumed lines that only facts which were left out are given.
func withoutIdleAssumptions(facts []*fact) []*fact {
	used := map[string]bool{}
	for _, f := range facts {
		for _, text := range givens(f.Result) {
			used[text] = true
		}
	}
	return slices.DeleteFunc(facts, func(f *fact) bool { return f.Verdict != validate.Proved && !used[f.Invariant] })
}

func (x factIndex) add(f *fact) {
	if name, ok := f.meaning.Unchanged(); ok && f.at.condition == "" {
		x.unchanged[name] = f
	}
	if name, _, ok := f.meaning.Constant(); ok {
		x.constants[name] = append(x.constants[name], f)
	}
}

// shows is implies, with the help of facts that give a variable one value:
// n == 0 and i >= 0 show i >= n.
func (x factIndex) shows(f *fact, kind daikon.PointKind, claim *compare.Meaning) bool {
	rest, holds := claim.Fixing(func(name string) (num.Int, bool) {
		for _, other := range x.constants[name] {
			if other.at.kind == kind && other.supports(f) {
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
	return x.lines.Implies(claim, func(other *fact) bool { return other.at.kind == kind && other.supports(f) })
}

// restatesEntry reports whether f only repeats at EXIT what holds at ENTER, of variables that are left unchanged.
func (x factIndex) restatesEntry(f *fact) bool {
	if f.at.kind != daikon.Exit {
		return false
	}
	claim := f.meaning.AtEntry(func(name string) bool { return x.unchanged[name] != nil && x.unchanged[name].supports(f) })
	return claim != nil && x.shows(f, daikon.Enter, claim)
}

// supports reports whether f is listed, and holds wherever other applies, on no more assumptions.
func (f *fact) supports(other *fact) bool {
	if f == other || f.dropped || f.at.condition != "" && f.at.condition != other.at.condition {
		return false
	}
	if f.Verdict != validate.Proved {
		return slices.Contains(givens(other.Result), f.Invariant)
	}
	return !slices.ContainsFunc(f.Assumptions, func(a validate.Assumption) bool {
		return a.Kind != validate.UndefinedBehavior && !slices.Contains(other.Assumptions, a)
	})
}
