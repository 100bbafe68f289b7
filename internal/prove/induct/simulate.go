package induct

import (
	"math/rand/v2"
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

// Limits on simulation, which only saves the solver work.
const (
	runs        = 24
	runSteps    = 12_000 // terms evaluated in one run
	maxPasses   = 70
	maxCalls    = 24 // deep
	maxElements = 64 // of a range
	// A long loop shows all of its first passes, and then only some.
	firstPasses = 8
	everyNth    = 5
)

// simulation runs the constraints on values that it makes up, and shows the
// families each state that it meets at a CutPoint.
type simulation struct {
	*Prover
	random    *rand.Rand
	spread    int64 // the size of made-up numbers
	seed      map[*term.Term]num.Int
	sampler   *sampler
	steps     int
	shown     bool // some state
	fromModel bool
	// stuck is set when a value could not be worked out. Whoever asked clears it.
	stuck bool
}

// world gives values to the leaves that are born in one pass of a loop, in one
// call, or outside all CutPoints.
type world struct {
	*simulation
	point   *summary
	outer   *world // has the older leaves
	from    *world // is where binding's terms are evaluated
	binding *encode.Binding
	model   *term.Model // if set, has all leaves
	depth   int

	values map[*term.Term]num.Int
	loops  map[*summary]*world // the last pass of each
	calls  map[*term.Term]*world
}

func (p *Prover) simulate(runs int) {
	random := rand.New(rand.NewPCG(1, uint64(len(p.summaries)))) //nolint:gosec // it must repeat
	reached := 0
	for run := 0; run < runs && (run < 2 || !p.engine.Exhausted()); run++ {
		s := &simulation{Prover: p, random: random, spread: []int64{4, 10, 30, 120, 160, 20}[run%6]}
		if len(p.Seeds) > 0 && run%3 == 2 {
			s.seed = p.Seeds[run/3%len(p.Seeds)]
		}
		if 2*reached < run && s.seed == nil && len(p.summaries) > 0 {
			s.sampler = p.samplerFor(p.summaries[run%len(p.summaries)])
		}
		if s.run() && s.sampler == nil {
			reached++
		}
		p.engine.Total.Steps -= int64(s.steps / 4)
	}
}

// run reports whether it came to a CutPoint.
func (s *simulation) run() bool {
	if s.sampler != nil {
		defer s.sampler.Scope()()
		defer func(before int64) { s.steps += int(s.sampler.Work() - before) }(s.sampler.Work())
	}
	if w := (&world{simulation: s}); w.holds(s.b.And(s.given...)) {
		w.explore()
	}
	return s.shown
}

// learn admits the state in which a solution meets an Obligation, and those that follow from it.
func (p *Prover) learn(s *summary, obligation encode.Obligation, model *term.Model) {
	sim := &simulation{Prover: p, random: rand.New(rand.NewPCG(2, uint64(len(s.failed)))), spread: 4, fromModel: true, steps: runSteps * 3 / 4} //nolint:gosec // it must repeat
	solution := &world{simulation: sim, model: model}
	for _, f := range s.families {
		f.admit(func(t *term.Term) (num.Int, bool) { return solution.try(obligation.Binding.Apply(t)) })
	}
	if s.Kind == encode.LoopHead {
		solution.iterate(s, obligation)
	}
	p.engine.Total.Steps -= int64(sim.steps-runSteps*3/4) / 4
}

func (w *world) child(point *summary, from *world, binding *encode.Binding) *world {
	return &world{simulation: w.simulation, point: point, outer: w, from: from, binding: binding, depth: w.depth + 1}
}

// try evaluates t, and reports whether it could.
func (w *world) try(t *term.Term) (v num.Int, known bool) {
	was := w.stuck
	w.stuck = false
	v = w.value(t)
	known, w.stuck = !w.stuck, was
	return v, known
}

func (w *world) holds(t *term.Term) bool {
	v, known := w.try(t)
	return known && !v.Is(0)
}

func (w *world) show() {
	w.shown = true
	for _, f := range w.point.families {
		f.admit(w.try)
	}
}

// ownerOf returns the outermost loop within w in which a leaf of that birth is born, or nil.
func (w *world) ownerOf(birth int) *summary {
	for _, s := range w.summaries {
		if s.Kind == encode.LoopHead && s.Birth <= birth && birth <= s.End && (w.point == nil || s.Birth > w.point.Birth) {
			return s
		}
	}
	return nil
}

// isHere reports whether code of that birth runs in w itself.
func (w *world) isHere(birth int) bool {
	if w.point != nil {
		return w.point.Birth <= birth && birth <= w.point.End
	}
	for _, s := range w.summaries {
		if s.Kind == encode.FunctionStart {
			return birth < s.Birth
		}
	}
	return true
}

// explore runs the loops and the calls that stand directly in w.
func (w *world) explore() {
	was := w.stuck
	for _, s := range w.summaries {
		if s.Kind == encode.LoopHead && w.isHere(s.Birth) && w.ownerOf(s.Birth) == s {
			w.lastPassOf(s)
		}
		for i, u := range s.Uses {
			if s.Kind == encode.FunctionEnd && w.isHere(u.Birth) && w.ownerOf(u.Birth) == nil {
				w.returnOf(s, i)
			}
		}
	}
	w.stuck = was
}

// lastPassOf runs a loop to its end. It returns nil if the loop is not reached, or does not end soon.
func (w *world) lastPassOf(s *summary) *world {
	last, done := w.loops[s]
	if !done {
		if w.loops == nil {
			w.loops = map[*summary]*world{}
		}
		if w.holds(s.Obligations[0].Path) {
			last = w.iterate(s, s.Obligations[0])
		}
		w.loops[s] = last
	}
	return last
}

func (w *world) iterate(s *summary, first encode.Obligation) *world {
	pass := w.child(s, w, first.Binding)
	for n := 0; n < maxPasses && w.steps < runSteps; n++ {
		if !w.fromModel {
			w.LongestLoop = max(w.LongestLoop, n)
		}
		goesOn, known := pass.try(s.Passes)
		if n < firstPasses || n%everyNth == 0 || goesOn.Is(0) {
			pass.show()
			pass.explore()
		}
		if !known {
			break
		}
		if goesOn.Is(0) {
			return pass
		}
		pass = w.child(s, pass, s.Obligations[1].Binding)
	}
	return nil
}

// returnOf runs the call that is use number i of the end of a function. It returns
// the state at that end, or nil if the call is not made or does not return soon.
func (w *world) returnOf(end *summary, i int) *world {
	holds := end.Uses[i].Holds
	result, done := w.calls[holds]
	if done || w.depth > maxCalls {
		return result
	}
	if w.calls == nil {
		w.calls = map[*term.Term]*world{}
	}
	w.calls[holds] = nil
	for _, start := range w.summaries {
		if start.Birth != end.Since || !w.holds(start.Obligations[i].Path) {
			continue
		}
		body := w.child(start, w, start.Obligations[i].Binding)
		body.show()
		body.explore()
		if body.holds(end.Obligations[0].Path) {
			result = body.child(end, body, end.Obligations[0].Binding)
			result.show()
		}
	}
	w.calls[holds] = result
	return result
}

// Contradicted runs the constraints again, from the Seeds too, and returns a fact
// that was proved and yet fails in a run, or nil. That would be a bug of ours.
func (p *Prover) Contradicted() *term.Term {
	standing := make([]claims, len(p.summaries))
	for i, s := range p.summaries {
		standing[i] = slices.Clone(s.proved)
		s.families = []family{&standing[i]}
	}
	p.simulate(runs / 2)
	var fallen *term.Term
	for i, s := range p.summaries {
		s.families = nil
		for _, fact := range s.proved {
			if !slices.Contains(standing[i], fact) {
				fallen = fact
			}
		}
	}
	return fallen
}
