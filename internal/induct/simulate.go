package induct

import (
	"math/rand/v2"
	"slices"

	"github.com/invsift/invsift/internal/encode"
	"github.com/invsift/invsift/internal/num"
	"github.com/invsift/invsift/internal/term"
)

// Limits on simulation, which only saves the solver work.
const (
	runs        = 24
	runSteps    = 12_000 // terms evaluated in one run
	maxPasses   = 48
	maxCalls    = 24 // deep
	maxElements = 64 // of a range
	// A long loop shows all of its first passes, and then only some.
	firstPasses = 8
	everyNth    = 5
)

// simulation runs the constraints on values that it makes up, and shows the
// families each state that it meets at a Site.
type simulation struct {
	*Prover
	random    *rand.Rand
	spread    int64 // the size of made-up numbers
	seed      map[*term.Term]num.Int
	steps     int
	fromModel bool
	// stuck is set when a value could not be worked out. Whoever asked clears it.
	stuck bool
}

// world gives values to the leaves that are born in one pass of a loop, in one
// call, or outside all Sites.
type world struct {
	*simulation
	site    *summary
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
	for run := 0; run < runs && (run < 2 || !p.engine.Exhausted()); run++ {
		s := &simulation{Prover: p, random: random, spread: []int64{4, 10, 30, 120, 160, 20}[run%6]}
		if len(p.Seeds) > 0 && run%3 == 2 {
			s.seed = p.Seeds[run/3%len(p.Seeds)]
		}
		w := &world{simulation: s}
		if w.holds(p.b.And(p.given...)) {
			w.explore()
		}
		p.engine.Total.Steps -= int64(s.steps / 4)
	}
}

// learn admits the state in which a solution meets a Duty, and those that follow from it.
func (p *Prover) learn(s *summary, duty encode.Duty, model *term.Model) {
	sim := &simulation{Prover: p, random: rand.New(rand.NewPCG(2, uint64(len(s.failed)))), spread: 4, fromModel: true, steps: runSteps * 3 / 4} //nolint:gosec // it must repeat
	solution := &world{simulation: sim, model: model}
	for _, f := range s.families {
		f.admit(func(t *term.Term) (num.Int, bool) { return solution.try(duty.Binding.Apply(t)) })
	}
	if s.Kind == encode.LoopHead {
		solution.iterate(s, duty)
	}
	p.engine.Total.Steps -= int64(sim.steps-runSteps*3/4) / 4
}

func (w *world) child(site *summary, from *world, binding *encode.Binding) *world {
	return &world{simulation: w.simulation, site: site, outer: w, from: from, binding: binding, depth: w.depth + 1}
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
	for _, f := range w.site.families {
		f.admit(w.try)
	}
}

// ownerOf returns the outermost loop within w in which a leaf of that birth is born, or nil.
func (w *world) ownerOf(birth int) *summary {
	for _, s := range w.summaries {
		if s.Kind == encode.LoopHead && s.Birth <= birth && birth <= s.End && (w.site == nil || s.Birth > w.site.Birth) {
			return s
		}
	}
	return nil
}

// isHere reports whether code of that birth runs in w itself.
func (w *world) isHere(birth int) bool {
	if w.site != nil {
		return w.site.Birth <= birth && birth <= w.site.End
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
		if w.holds(s.Duties[0].Path) {
			last = w.iterate(s, s.Duties[0])
		}
		w.loops[s] = last
	}
	return last
}

func (w *world) iterate(s *summary, first encode.Duty) *world {
	pass := w.child(s, w, first.Binding)
	for n := 0; n < maxPasses && w.steps < runSteps; n++ {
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
		pass = w.child(s, pass, s.Duties[1].Binding)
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
		if start.Birth != end.Since || !w.holds(start.Duties[i].Path) {
			continue
		}
		body := w.child(start, w, start.Duties[i].Binding)
		body.show()
		body.explore()
		if body.holds(end.Duties[0].Path) {
			result = body.child(end, body, end.Duties[0].Binding)
			result.show()
		}
	}
	w.calls[holds] = result
	return result
}

func (w *world) value(t *term.Term) num.Int {
	switch {
	case t.IsConst():
		return t.K
	case w.model != nil:
		w.stuck = w.stuck || (t.HasRange() && !w.model.Covers(t))
		return w.model.Value(t)
	case w.site != nil && t.Birth < w.site.Birth:
		return w.outer.value(t)
	}
	if v, found := w.values[t]; found {
		return v
	}
	if w.steps++; w.stuck || w.steps > runSteps {
		w.stuck = true
		return t.Lo
	}
	v := w.evaluate(t)
	if !w.stuck {
		if w.values == nil {
			w.values = map[*term.Term]num.Int{}
		}
		w.values[t] = v
	}
	return v
}

func (w *world) evaluate(t *term.Term) num.Int {
	switch {
	case t.IsRange() && w.fromModel:
		// The model's older ranges only obey the axioms, and would not agree with this one.
		return w.in(nil, t)
	case t.IsRange():
		return w.overRange(t)
	case t.Op == term.Var:
		return w.leaf(t)
	case t.Op != term.Apply:
		return t.Compute(w.value)
	}
	args := make([]*term.Term, len(t.Args))
	for i, arg := range t.Args {
		args[i] = w.b.Const(w.value(arg))
	}
	if cell := w.b.Apply(t.Func, args...); cell != t {
		return w.value(cell)
	}
	return w.leaf(t)
}

// leaf returns the value of a variable, or of a function at constants.
func (w *world) leaf(t *term.Term) num.Int {
	if _, isUse := w.uses[t]; isUse {
		return num.One
	}
	if w.site != nil && t.Birth == w.site.Birth && w.binding.Binds(t) {
		return w.from.value(w.binding.Apply(t))
	}
	if loop := w.ownerOf(t.Birth); loop != nil {
		return w.in(w.lastPassOf(loop), t)
	}
	for _, s := range w.summaries {
		for i, u := range s.Uses {
			if s.Kind == encode.FunctionEnd && u.Birth == t.Birth {
				return w.leftBy(s, i, t)
			}
		}
	}
	return w.invent(t)
}

// leftBy returns the value of a leaf that a call leaves behind.
func (w *world) leftBy(end *summary, i int, t *term.Term) num.Int {
	formals := end.Cells
	for _, formal := range end.Vars {
		formals = append(formals[:len(formals):len(formals)], formal.Var)
	}
	for _, formal := range formals {
		if end.Uses[i].Binding.Apply(formal) == t {
			return w.in(w.returnOf(end, i), formal)
		}
	}
	return w.in(nil, t)
}

// in returns the value of t in another world. Without one, it is stuck.
func (w *world) in(other *world, t *term.Term) num.Int {
	if other == nil {
		w.stuck = true
		return t.Lo
	}
	return other.value(t)
}

func (w *world) invent(t *term.Term) num.Int {
	const distinctObjects = 1 << 30
	if v, given := w.seed[t]; given {
		return v
	}
	v := w.random.Int64N(w.spread>>w.random.IntN(2+int(w.spread/40)) + 1)
	switch {
	case t.IsBool:
		v = min(w.random.Int64N(4), 1)
	case encode.IsObject(t):
		v = int64(t.Hi.Sign()) * (distinctObjects + w.random.Int64N(distinctObjects))
	case t.Op == term.Var && t.Hi.Is(255):
		// A character that is read should sometimes be one that the code looks for.
		v = w.random.Int64N(128)
	case w.random.IntN(6) == 0:
		v = -v / 2
	}
	return t.Bounds().Nearest(num.Of(v))
}

func (w *world) overRange(t *term.Term) num.Int {
	lo, hi := w.value(t.Args[0]), w.value(t.Args[1])
	var result num.Int
	for k, n := lo, 0; k.Less(hi) && !w.stuck; k, n = k.Add(num.One), n+1 {
		if n == maxElements || t.Op == term.Digest {
			return w.in(nil, t)
		}
		element := w.value(w.b.At(t, w.b.Const(k)))
		switch {
		case t.Op == term.ForAll && element.Is(0):
			return num.Zero
		case t.Op == term.First && !element.Is(0):
			return k
		case t.Op == term.Total || n == 0:
			result = result.Add(element)
		case t.Op == term.Least:
			result = num.Min(result, element)
		default:
			result = num.Max(result, element)
		}
	}
	switch t.Op {
	case term.ForAll:
		return num.One
	case term.First:
		return hi
	case term.Digest:
		return w.in(nil, t)
	}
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
