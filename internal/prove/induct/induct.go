// Package induct finds summaries for loops and recursive functions.
//
// It fills templates for facts about each encode.CutPoint with terms from its code and from
// the lines being checked (vocabulary.go, guess.go). A template starts as strong as it can be
// (templates.go), and is weakened by the states of random runs (simulate.go) and by each
// counter-example to induction, until the candidates that are left follow from each other at
// every Obligation. This is Flanagan and Leino's Houdini, with candidates that weaken before they
// are dropped. Nothing is used before that point, so a bad guess costs time and never a verdict.
// Facts with a quantifier have a search of their own (quantified.go), which ends in the same check.
package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
	"github.com/invsift/invsift/solver"
)

// Level is how much to guess. Each is tried only where those before it fall short.
type Level uint8

// The levels.
const (
	// Bounds are those of single variables, and parts of the goals themselves.
	Bounds Level = iota
	// Linear adds linear equalities and inequalities, congruences, and facts over a range of an array.
	Linear
	// Guarded adds polynomial equalities, and facts that hold under a condition.
	Guarded
)

// Goal is a claim to be proved wherever Path holds.
type Goal struct{ Path, Claim *term.Term }

// Prover holds the summaries of one constraint system.
type Prover struct {
	// LongestLoop is the most passes that simulation has seen a loop make.
	LongestLoop int

	system    *encode.System
	b         *term.Builder
	engine    *decide.Engine
	given     []*term.Term
	common    []*term.Term // the givens that every query has
	index     decide.Index // of the givens, if they are many
	summaries []*summary
	uses      map[*term.Term]use // by Holds
	expansion *term.Rewriter
	unwrapper *term.Rewriter
	supports  map[premise][]premise
}

// summary is what is known, and what is guessed, about one CutPoint.
type summary struct {
	*encode.CutPoint
	proved     []*term.Term
	bySMT      map[*term.Term]bool
	templates  []template
	failed     map[*term.Term]bool // guesses that could not be shown
	candidates []*term.Term        // what templates say, as of the last refresh
	moving     []*term.Term        // what reads has found
}

// encloses reports whether s is a loop, and what has that term.Term.Birth is its head or lies within it.
func (s *summary) encloses(birth int) bool {
	return s.Kind == encode.LoopHead && s.Birth <= birth && birth <= s.End
}

// loopsAround returns the loops that enclose a birth, outermost first.
func (p *Prover) loopsAround(birth int) []*summary {
	return slices.DeleteFunc(slices.Clone(p.summaries), func(s *summary) bool { return !s.encloses(birth) })
}

type use struct {
	of *summary
	encode.Use
}

// New returns a Prover with no summaries yet. The given constraints hold of every execution that counts.
func New(system *encode.System, engine *decide.Engine, given []*term.Term) *Prover {
	p := &Prover{system: system, b: system.B, engine: engine, given: given, uses: map[*term.Term]use{}, supports: map[premise][]premise{}}
	p.divideGivens()
	for _, point := range system.CutPoints {
		s := &summary{CutPoint: point, failed: map[*term.Term]bool{}, bySMT: map[*term.Term]bool{}}
		p.summaries = append(p.summaries, s)
		for _, u := range point.Uses {
			p.uses[u.Holds] = use{s, u}
		}
	}
	return p
}

// Assume adds to the summary of an opaque call a fact that is proved elsewhere.
func (p *Prover) Assume(point *encode.CutPoint, fact *term.Term) {
	s := p.summaries[slices.Index(p.system.CutPoints, point)]
	s.proved, p.supports[premise{s, fact}], p.expansion = append(s.proved, fact), nil, nil
}

// Background returns path with the givens, and with each CutPoint's summary in its place.
func (p *Prover) Background(path *term.Term) *term.Term {
	return p.b.And(p.b.And(p.given...), p.background(path))
}

// background is Background with the common givens alone, unless the engine chooses among them itself.
func (p *Prover) background(path *term.Term) *term.Term {
	if p.expansion == nil {
		p.expansion = p.expand(func(s *summary) []*term.Term { return slices.Concat(s.proved, s.candidates) })
	}
	given := p.common
	if p.engine.Lazy {
		given = p.given
	}
	return p.b.And(p.b.And(given...), p.expansion.Rewrite(path))
}

// expand returns a Rewriter that puts the chosen facts in the place of each Use.
func (p *Prover) expand(facts func(*summary) []*term.Term) *term.Rewriter {
	return p.b.NewRewriter(func(t *term.Term, _ []*term.Term) *term.Term {
		if u, found := p.uses[t]; found {
			return u.Binding.Apply(p.b.And(facts(u.of)...))
		}
		return nil
	})
}

// Infer adds to the summaries what it can show at the given level. The claims of
// the goals, and the hints, which are facts hoped for at some CutPoint, guide it.
func (p *Prover) Infer(level Level, goals []Goal, hints []*term.Term) {
	p.guess(goals, hints, func(v *vocabulary) []template { return v.templates(level) })
	if level > Bounds {
		p.simulate(runs*int(level), false)
	}
	p.houdini(goals)
}

// InferHinted adds to the summaries those of the CutPoints' Hints that are inductive together, and guesses nothing else.
func (p *Prover) InferHinted() {
	for _, s := range p.summaries {
		s.templates, s.failed = []template{new(conjectures(slices.Clone(s.Hints)))}, map[*term.Term]bool{}
	}
	p.keepInductive()
}

// keepInductive is houdini with no goal in mind.
func (p *Prover) keepInductive() { p.houdini([]Goal{{p.b.False, p.b.True}}) }

// maxRounds bounds Houdini's passes. If it is reached, nothing is kept.
const maxRounds = 60

func (p *Prover) houdini(goals []Goal) {
	before, stable := p.engine.BySMT, false
	for round := 0; round < maxRounds && !stable && !p.engine.Exhausted(); round++ {
		stable = true
		for _, s := range p.summaries {
			p.refresh(s)
		}
		// Guesses only get weaker, so once they prove no goal the rest is wasted.
		for len(goals) > 0 && p.Check(goals[0]).Answer != solver.Unsat {
			goals = goals[1:]
		}
		if len(goals) == 0 {
			stable = false
			break
		}
		for _, s := range p.summaries {
			for _, obligation := range s.Obligations {
				stable = p.discharge(s, obligation) && stable
			}
		}
	}
	for _, s := range p.summaries {
		if stable {
			s.proved = append(s.proved, s.candidates...)
			for _, fact := range s.candidates {
				s.bySMT[fact] = p.engine.BySMT > before
			}
		}
		s.templates, s.candidates = nil, nil
	}
	p.expansion = nil
}

// stepsPerGuess is what writing a guess down costs, in steps of the solver.
const stepsPerGuess = 8

// refresh brings s.guessed up to date with the templates.
func (p *Prover) refresh(s *summary) {
	seen := map[*term.Term]bool{p.b.True: true}
	for _, fact := range s.proved {
		seen[fact] = true
	}
	var candidates []*term.Term
	for _, f := range s.templates {
		for _, fact := range f.facts(p.b, seen) {
			if !seen[fact] && !s.failed[fact] {
				seen[fact] = true
				candidates = append(candidates, fact)
			}
		}
	}
	p.engine.Total.Steps -= int64(stepsPerGuess * len(seen))
	p.engine.PayForTerms()
	if !slices.Equal(candidates, s.candidates) {
		s.candidates, p.expansion = candidates, nil
	}
}

// discharge checks each guess at one Obligation, and reports whether all of them hold.
func (p *Prover) discharge(s *summary, obligation encode.Obligation) (holds bool) {
	// Of so many guesses, none is worth what a goal is.
	defer func(each decide.Budget) { p.engine.Each = each }(p.engine.Each)
	if !p.engine.Lazy {
		p.engine.Each.Steps = p.engine.Each.Steps * 4 / 9
		p.engine.Each.Time /= 6
	}
	// A state that breaks a guess under this background also does under any weaker
	// one, so it need not be renewed as the guesses give way.
	background := p.background(obligation.Path)
	checked := map[*term.Term]bool{}
	for holds = true; !p.engine.Exhausted(); holds = false {
		// The states that are found also strike guesses from the list, which saves their queries.
		unchecked := conjectures(slices.DeleteFunc(slices.Clone(s.candidates), func(fact *term.Term) bool { return checked[fact] }))
		s.templates = append(s.templates, &unchecked)
		failed := false
		for len(unchecked) > 0 && !p.engine.Exhausted() {
			fact := unchecked[0]
			unchecked, checked[fact] = unchecked[1:], true
			// A number is no fact, and what is not admitted takes something that changes from pass to pass for a constant.
			if !fact.IsBool || !s.Admits(fact) {
				failed, s.failed[fact] = true, true
				continue
			}
			result := p.engine.Check(background, p.b.Not(obligation.Binding.Apply(fact)))
			if result.Answer == solver.Sat {
				p.learn(s, obligation, result.Model)
			}
			if result.Answer != solver.Unsat {
				failed, s.failed[fact] = true, true
			}
		}
		s.templates = s.templates[:len(s.templates)-1]
		if !failed && len(unchecked) == 0 {
			return holds
		}
		p.refresh(s)
	}
	return false
}
