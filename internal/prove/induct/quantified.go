package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/prove/encode"
)

// SpeaksOfArrays reports whether a loop touches an array, and the goals or the givens speak of one.
func (p *Prover) SpeaksOfArrays(goals []Goal) bool { return len(p.surveyArrays(goals).mentions) > 0 }

// InferQuantified looks for facts of the form "every element from here to there has this property".
// The code and the goals suggest hundreds of properties (properties.go) and many ends (ends.go).
// Runs on short arrays (short.go) leave the few pairs that hold (ranges.go), and Houdini checks those.
//
// Whenever the summaries seem to prove a further goal, it tells progress of all such goals so far.
func (p *Prover) InferQuantified(goals []Goal, progress func(shown []Goal)) {
	arrays := p.surveyArrays(goals)
	numeric, likely, further := templateSet{}, templateSet{}, templateSet{}
	p.guess(goals, nil, func(v *vocabulary) []template {
		s := v.point
		if s.Kind == encode.LoopHead {
			withRanges, without := v.partialGoals()
			numeric[s] = []template{&unreached{}, newBounds(v.directions(Linear)), v.equalities(1), v.firstPass(), without, v.onceMoved(arrays)}
			defined := v.lastPassIsDefined()
			if !defined.IsConst() {
				numeric[s] = append(numeric[s], &guarded{guard: defined, inner: []template{v.unchangedCells()}})
			}
			likely[s], further[s] = v.rangeTemplates(arrays, defined)
			further[s] = slices.Concat(likely[s], further[s], []template{withRanges})
		}
		return slices.Concat(numeric[s], further[s])
	})
	goals, sampled := p.screen(goals)
	// Facts about numbers go first: they seldom need the others, whose queries cost far more.
	p.install(numeric)
	if p.keepInductive(); !sampled {
		return
	}
	n := &selection{Prover: p, progress: progress}
	goals = n.proveEasy(goals, likely)
	goals = n.proveNeeded(goals, likely)
	n.proveNeeded(goals, further)
}

// screen weakens the templates by runs on short arrays, if it can make any, and drops the goals that those
// break. A goal that fails only without the incidental givens may still hold, but goes last.
func (p *Prover) screen(goals []Goal) (left []Goal, sampled bool) {
	broken, doubted := map[Goal]bool{}, map[Goal]bool{}
	sampled = p.simulateShort(func(f *frame) {
		for _, goal := range goals {
			if !broken[goal] && f.holds(goal.Path) && f.holds(p.b.Not(goal.Claim)) {
				doubted[goal], broken[goal] = true, f.holds(p.b.And(p.given...))
			}
		}
	})
	first := slices.DeleteFunc(slices.Clone(goals), func(goal Goal) bool { return doubted[goal] })
	last := slices.DeleteFunc(slices.Clone(goals), func(goal Goal) bool { return !doubted[goal] || broken[goal] })
	return append(first, last...), sampled
}

// templateSet is the templates of each CutPoint.
type templateSet map[*summary][]template

func (p *Prover) install(set templateSet) {
	for _, s := range p.summaries {
		s.templates, s.candidates, p.expansion = set[s], nil, nil
	}
}
