package prover

import (
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
	"github.com/invsift/invsift/internal/prove/induct"
	"github.com/invsift/invsift/internal/prove/theorem"
)

// Limits on one encoding, at an effort of 1.
const (
	instructions    = 3000    // written out
	manyTerms       = 5_000   // past this, only the cheapest reasoning pays
	termRequests    = 600_000 // of its Builder
	requestsPerLine = 2_000
	maxRestarts     = 2
)

// Limits on one query, at an effort of 1.
var (
	queryBudget      = decide.Budget{Steps: 60_000, Time: 1500 * time.Millisecond}
	frameQueryBudget = decide.Budget{Steps: 4_000}
)

// shape is a way to write a Problem as constraints. The zero shape inlines calls as
// far as the limit allows, and leaves loops and the other calls to summaries.
type shape struct {
	frameOnly, typesOnly bool // see encode.Options
	unroll               int
	peel                 int
	anyCaller            bool // its pointers may alias, and it may write what a library owns, whatever the context says
	shallow              bool // it inlines little
	lazy                 bool // see decide.Engine
}

// encoding is a Problem as constraints, with what has been learnt of them.
type encoding struct {
	*Problem
	shape
	system    *encode.System
	b         *term.Builder
	engine    *decide.Engine
	summaries *induct.Prover

	given   []*term.Term
	terms   int // before any line was stated
	large   bool
	carried bool // see carryInvariants
	lemmas  map[callFact]*theorem.Theorem
	stated  map[theorem.Statement][]induct.Goal
	objects map[*ir.Function][]encode.Object
	ghosts  []*term.Term
	speller *term.Speller
	found   *Findings // of the prover at work
	tried   map[*term.Model]bool
}

type callFact struct {
	point *encode.CutPoint
	fact  *term.Term
}

// with does some work on the encoding of the given shape, and returns what it finds. If the
// terms outgrow their limit, that work is cut short, and the next starts afresh if it can.
func (p *Problem) with(s shape, budget *decide.Budget, work func(*encoding)) (found Findings) {
	e, made := p.encodings[s]
	if made && e == nil {
		return found
	}
	if p.encodings == nil {
		p.encodings = map[shape]*encoding{}
	}
	finished := term.Guard(func() {
		if !made {
			e = p.encode(s, budget)
			p.encodings[s] = e
		}
		e.found, e.engine.Total, e.engine.SMT = &found, budget, nil
		if budget.Time > 0 && p.Session != nil {
			if e.engine.SMT = p.Session; p.inSession != e {
				p.inSession = e
				p.Session.Begin(filepath.Base(p.Root.Unit.Path) + "." + p.Root.Name)
			}
		}
		work(e)
	})
	if !finished {
		if p.encodings[s] = nil; e != nil && !e.large && p.restarts < maxRestarts {
			p.restarts++
			delete(p.encodings, s)
		}
	}
	return found
}

// shows reports whether the encoding of the given shape is there to pass a test.
func (p *Problem) shows(s shape, budget *decide.Budget, test func(*encoding) bool) (passed bool) {
	p.with(s, budget, func(e *encoding) { passed = test(e) })
	return passed
}

func (p *Problem) scaled(amount int64) int64 { return int64(min(float64(amount)*p.Effort, 1e17)) }

func (p *Problem) encode(s shape, budget *decide.Budget) *encoding {
	e := &encoding{
		Problem: p, shape: s, b: term.NewBuilder(),
		lemmas: map[callFact]*theorem.Theorem{}, stated: map[theorem.Statement][]induct.Goal{}, tried: map[*term.Model]bool{},
		objects: map[*ir.Function][]encode.Object{},
	}
	limit := p.scaled(termRequests)
	if s.frameOnly || s.lazy {
		limit *= 8 // a line may list a large array, and refinement asks for the same terms again and again
	}
	e.b.Permit = func(requests int64) bool {
		return requests < limit+int64(len(e.stated)+len(p.Context.Given)+len(p.Context.Invariants))*requestsPerLine && p.Ctx.Err() == nil
	}
	context, summaries := p.Context, p.Effects
	if s.anyCaller {
		if context.NoAlias = false; context.Library != nil {
			context.Library, summaries = nil, context.Library.Plain
		}
	}
	e.system = encode.New(e.b, p.Program, summaries, p.Root, context, p.options(s))
	e.terms = e.b.Size()
	e.large = !s.frameOnly && int64(e.terms) > p.scaled(manyTerms)

	each := queryBudget.Times(p.Effort)
	if e.large {
		each.Steps /= 4
	}
	if s.frameOnly {
		each = frameQueryBudget
	} else {
		for _, line := range context.Given {
			e.given = append(e.given, e.system.About(e.system.Root).Line(line))
		}
		for _, line := range context.Invariants {
			e.given = append(e.given, e.system.About(e.system.Formal()).Line(line))
		}
	}
	e.engine = decide.New(p.Ctx, e.b, each, budget)
	e.engine.Lazy = s.lazy
	e.summaries = induct.New(e.system, e.engine, e.given)
	e.assumeLemmas()
	return e
}

func (p *Problem) options(s shape) encode.Options {
	options := encode.Options{
		Budget: int(min(p.scaled(instructions), 100*instructions)), FrameOnly: s.frameOnly, TypesOnly: s.typesOnly, Unroll: s.unroll, Peel: s.peel,
		Opaque: func(fn *ir.Function) bool { _, isLeftOut := p.Callees[fn]; return isLeftOut },
	}
	if p.Unchecked {
		options.Unchecked = effects.Doomed{}
	}
	if s.shallow {
		options.Budget /= 16
	}
	return options
}

// assumeLemmas makes the lemmas of each callee hold after every call of it that meets their givens.
func (e *encoding) assumeLemmas() {
	for _, point := range e.system.CutPoints {
		if point.Kind != encode.OpaqueCall {
			continue
		}
		about := e.system.About(point.Formal)
		for _, lemma := range e.Callees[point.Function] {
			fact := about.Line(lemma.Line)
			for _, given := range lemma.Context.Given {
				fact = e.b.Implies(about.Line(given), fact)
			}
			if key := (callFact{point, fact}); e.lemmas[key] == nil && !fact.IsTrue() {
				e.lemmas[key] = lemma
				e.summaries.Assume(point, fact)
			}
		}
	}
}

// needsSummaries reports whether a loop or a call is neither written out in full nor left to lemmas.
func (e *encoding) needsSummaries() bool {
	return slices.ContainsFunc(e.system.CutPoints, func(point *encode.CutPoint) bool { return point.Kind != encode.OpaqueCall })
}

// state returns what line says of a call. A claim about every element becomes one about an arbitrary element.
func (e *encoding) state(line *formula.Line, call *encode.Call) *term.Term {
	used := 0
	return e.b.Generalize(e.system.About(call).Line(line), func() *term.Term {
		if used == len(e.ghosts) {
			e.ghosts = append(e.ghosts, e.b.Ghost("k"+strings.Repeat("'", used)))
		}
		used++
		return e.ghosts[used-1]
	})
}

// calls returns the calls of fn that count.
func (e *encoding) calls(fn *ir.Function) []*encode.Call {
	if e.isWholeRun() {
		return e.system.Calls[fn]
	}
	return []*encode.Call{e.system.Root}
}

// obligations returns what must hold for a goal to be true: its line, at each place that counts.
func (e *encoding) obligations(goal theorem.Statement) []induct.Goal {
	all, found := e.stated[goal]
	if found {
		return all
	}
	switch {
	case goal.At != theorem.AtReturn && e.frameOnly:
		panic("prover: the frame says nothing of what a call does on its way")
	case goal.At == theorem.BetweenCalls:
		all = e.keeping(goal)
	default:
		calls := e.calls(goal.Function)
		if goal.At == theorem.AtCall {
			calls = e.system.Starts[goal.Function]
		}
		for _, call := range calls {
			// What a function hands on just as it was given needs no query.
			if goal.At != theorem.AtCall || !slices.Contains(e.given, e.system.About(call).Line(goal.Line)) {
				all = append(all, induct.Goal{Path: call.Returns, Claim: e.state(goal.Line, call)})
			}
		}
	}
	e.stated[goal] = all
	return all
}

// keeping returns the obligations of the root call to keep an invariant.
func (e *encoding) keeping(goal theorem.Statement) (all []induct.Goal) {
	objects, listed := e.objects[goal.Function]
	if !listed {
		var complete bool
		if objects, complete = e.system.Objects(goal.Function); !complete {
			objects = []encode.Object{{Path: e.b.True}}
		}
		e.objects[goal.Function] = objects
	}
	for _, object := range objects {
		claim := e.b.False
		if object.After != nil {
			claim = e.state(goal.Line, object.After)
		}
		if object.Before != nil {
			var held []*term.Term
			for _, line := range e.Kept[goal.Function] {
				held = append(held, e.system.About(object.Before).Line(line))
			}
			if slices.Contains(held, claim) {
				continue
			}
			claim = e.b.Implies(e.b.And(held...), claim)
		}
		all = append(all, induct.Goal{Path: object.Path, Claim: claim})
	}
	return all
}

// isComplete reports whether the constraints cover every execution.
func (e *encoding) isComplete() bool {
	return e.system.Beyond.IsFalse() || e.engine.Refutes(e.summaries.Background(e.system.Beyond), e.b.True)
}
