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
	runs      = 24
	runSteps  = 12_000 // terms evaluated in one run
	maxPasses = 70
	// The first passes of a loop are all observed, and then only some.
	firstPasses = 8
	everyNth    = 5
)

// simulation is one run of the constraints on random inputs. Each state that it meets at a loop head weakens the templates there.
type simulation struct {
	*Prover
	random    *rand.Rand
	spread    int64 // the size of made-up numbers
	fromModel bool  // it starts from a counter-example, which no execution may reach
	faithful  bool  // it makes up no result of a call, which the callee's lemmas might rule out
	short     bool  // its arrays are short, so that range operations can be evaluated
	steps     int
	draws     int // of inputs, in a run with short arrays
	layout    layout
	meeting   bool // a given is being evaluated
	redrawing bool // the first inputs drawn did not meet a given
	// stuck is set when a value could not be worked out. Whoever asked clears it.
	stuck bool
}

// frame holds the values of the variables of one pass of a loop, or of those outside all loops.
type frame struct {
	*simulation
	point   *summary
	outer   *frame // the frame around the loop
	from    *frame // the pass before, or outer: binding gives the loop's state in terms of it
	binding *encode.Binding
	model   *term.Model // if set, has all values

	values map[*term.Term]num.Int
	loops  map[*summary]*frame // the last pass of each
}

func (p *Prover) simulate(runs int, faithful bool) {
	random := rand.New(rand.NewPCG(1, uint64(len(p.summaries)))) //nolint:gosec // it must repeat
	for run := 0; run < runs && (run < 2 || !p.engine.Exhausted()); run++ {
		s := &simulation{Prover: p, random: random, faithful: faithful, spread: []int64{4, 10, 30, 120, 160, 20}[run%6]}
		if f := (&frame{simulation: s}); f.holds(s.b.And(s.given...)) {
			f.explore()
		}
		p.engine.Total.Steps -= int64(s.steps / 4)
	}
}

func (s *simulation) limit() int {
	if s.short {
		return shortRunSteps
	}
	return runSteps
}

// learn weakens the templates by the state in which a counter-example meets an Obligation, and by the passes that follow it.
func (p *Prover) learn(s *summary, obligation encode.Obligation, model *term.Model) {
	sim := &simulation{Prover: p, random: rand.New(rand.NewPCG(2, uint64(len(s.failed)))), spread: 4, fromModel: true, steps: runSteps * 3 / 4} //nolint:gosec // it must repeat
	solution := &frame{simulation: sim, model: model}
	for _, template := range s.templates {
		template.weaken(func(t *term.Term) (num.Int, bool) { return solution.try(obligation.Binding.Apply(t)) })
	}
	if s.Kind == encode.LoopHead {
		solution.iterate(s, obligation)
	}
	p.engine.Total.Steps -= int64(sim.steps-runSteps*3/4) / 4
}

func (f *frame) child(point *summary, from *frame, binding *encode.Binding) *frame {
	return &frame{simulation: f.simulation, point: point, outer: f, from: from, binding: binding}
}

// try evaluates t, and reports whether it could.
func (f *frame) try(t *term.Term) (v num.Int, known bool) {
	was := f.stuck
	f.stuck = false
	v = f.value(t)
	known, f.stuck = !f.stuck, was
	return v, known
}

func (f *frame) holds(t *term.Term) bool {
	v, known := f.try(t)
	return known && !v.Is(0)
}

// loopOf returns the outermost loop within f that holds the variables with that term.Term.Birth, or nil.
func (f *frame) loopOf(birth int) *summary {
	for _, s := range f.summaries {
		if s.encloses(birth) && (f.point == nil || s.Birth > f.point.Birth) {
			return s
		}
	}
	return nil
}

// explore runs the loops that stand directly in f.
func (f *frame) explore() {
	for _, s := range f.summaries {
		if f.loopOf(s.Birth) == s && f.isHere(s.Birth) {
			f.lastPassOf(s)
		}
	}
}

// isHere reports whether code of that birth runs in f itself, and not in a function that has a summary.
func (f *frame) isHere(birth int) bool {
	if f.point != nil {
		return birth <= f.point.End
	}
	return !slices.ContainsFunc(f.summaries, func(s *summary) bool { return s.Kind == encode.FunctionStart && s.Birth <= birth })
}

// lastPassOf runs a loop to its end. It returns nil if the loop is not reached, or does not end soon.
func (f *frame) lastPassOf(s *summary) *frame {
	last, done := f.loops[s]
	if !done {
		if f.loops == nil {
			f.loops = map[*summary]*frame{}
		}
		if f.holds(s.Obligations[0].Path) {
			last = f.iterate(s, s.Obligations[0])
		}
		f.loops[s] = last
	}
	return last
}

func (f *frame) iterate(s *summary, first encode.Obligation) *frame {
	pass := f.child(s, f, first.Binding)
	for n := 0; n < maxPasses && f.steps < f.limit(); n++ {
		if !f.fromModel && !f.short {
			f.LongestLoop = max(f.LongestLoop, n)
		}
		goesOn, known := pass.try(s.Passes)
		if n < firstPasses || n%everyNth == 0 || goesOn.Is(0) {
			for _, template := range s.templates {
				template.weaken(pass.try)
			}
			pass.explore()
		}
		if !known {
			break
		}
		if goesOn.Is(0) {
			return pass
		}
		pass = f.child(s, pass, s.Obligations[1].Binding)
	}
	return nil
}

// Contradicted runs the constraints again, and returns a fact
// that was proved and yet fails in a run, or nil. That would be a bug of ours.
func (p *Prover) Contradicted() *term.Term {
	standing := make([]conjectures, len(p.summaries))
	for i, s := range p.summaries {
		standing[i] = slices.Clone(s.proved)
		s.templates = []template{&standing[i]}
	}
	p.simulate(runs/2, true)
	var fallen *term.Term
	for i, s := range p.summaries {
		s.templates = nil
		for _, fact := range s.proved {
			if !slices.Contains(standing[i], fact) {
				fallen = fact
			}
		}
	}
	return fallen
}
