package compare

import (
	"context"
	"fmt"
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/prove/prover"
	"github.com/invsift/invsift/internal/prove/theorem"
)

// solver decides the implications that the text does not show. It makes each variable a
// parameter of an empty function, gives the lines their meaning there as a check would,
// and proves the implication for every choice of types under which all the lines bind.
type solver struct {
	budget decide.Budget // of the whole comparison
}

// Limits on the solver. A question that passes one gets the answer no.
const (
	maxUnknowns = 4
	maxPremises = 8
	// The steps of one comparison, the most for one typing, and what it costs to set one up.
	allSteps, typingSteps, setUpSteps = 20_000_000, 60_000, 1_000
)

// numberTypes stand for all: narrower ones have fewer values, and compare in the same way.
var numberTypes = []*ir.Type{ir.LongType, ir.ULongType, ir.DoubleType}

func newSolver() *solver { return &solver{decide.Budget{Steps: allSteps}} }

// strength is the function of that name, with the solver's help.
func (s *solver) strength(old, fresh *Meaning) Strength {
	implies := func(a, b *Meaning) bool { return a.Implies(b) || s.entails([]*Meaning{a}, b) }
	return strengthOf(implies(fresh, old), implies(old, fresh))
}

// upholds reports whether the lines that there are now say, between them, as much as old.
func (s *solver) upholds(now []line, old line) bool {
	var premises []*Meaning
	for _, fresh := range now {
		if s.budget.Steps--; s.budget.Steps <= 0 || len(premises) == maxPremises {
			break
		}
		if fresh.mayHold() && fresh.meaning.isWithin(old.meaning) && needsNoMore(fresh, old) {
			premises = append(premises, fresh.meaning)
		}
	}
	return s.entails(premises, old.meaning)
}

// entails reports whether every call that meets the premises is sure to meet claim.
func (s *solver) entails(premises []*Meaning, claim *Meaning) bool {
	if len(claim.variables) == 0 || len(claim.variables) > maxUnknowns || s.budget.Steps <= 0 {
		return false
	}
	u := &unknowns{}
	goal, ok := u.restate(claim.tree)
	var facts []string
	for _, premise := range premises {
		// A subscript claims to be in range, which only a premise that always reads it can vouch for.
		vouches := !hasSubscript(claim.tree) || len(premise.variables) == len(claim.variables) && !hasConnective(premise.tree)
		if !ok || !premise.isWithin(claim) || !vouches {
			continue
		}
		known := *u
		if fact, fits := u.restate(premise.tree); fits && len(u.names) == len(known.names) {
			facts = append(facts, fact)
		} else {
			*u = known
		}
	}
	return len(facts) > 0 && s.holdsUnderAllTypings(u, facts, goal)
}

func (s *solver) holdsUnderAllTypings(u *unknowns, facts []string, goal string) bool {
	typings := [][]*ir.Type{nil}
	for i := range u.names {
		choices := numberTypes
		if u.isPointer[i] {
			choices = []*ir.Type{ir.PointerTo(ir.IntType)}
		}
		var longer [][]*ir.Type
		for _, typing := range typings {
			for _, t := range choices {
				longer = append(longer, append(slices.Clip(typing), t))
			}
		}
		typings = longer
	}
	anyBinds := false
	for _, typing := range typings {
		binds, holds := s.prove(typing, facts, goal)
		if binds && !holds {
			return false
		}
		anyBinds = anyBinds || binds
	}
	return anyBinds
}

// prove binds the lines with parameters of the given types, and if they all bind, tries to prove goal from facts.
func (s *solver) prove(types []*ir.Type, facts []string, goal string) (binds, holds bool) {
	s.budget.Steps -= setUpSteps
	program := emptyFunction(types)
	fn := program.Funcs[0]
	binder, point := bind.New(bind.NewIndex(program), fn, nil), &daikon.Point{Kind: daikon.Enter, Function: fn.Name}
	claim, err := binder.Text(point, goal)
	if err != nil {
		return false, false
	}
	b, guards := binder.Builder(), []*formula.Expr{}
	for _, text := range facts {
		fact, err := binder.Text(point, text)
		if err != nil {
			return false, false
		}
		guards = append(guards, b.Or(b.Not(fact.Guard), b.And(fact.InRange, fact.Body)))
	}
	claim.Guard = b.And(append(guards, claim.Guard)...)
	environment := &prover.Environment{Ctx: context.Background(), Program: program, Effects: effects.Analyze(program)}
	budget := decide.Budget{Steps: typingSteps}
	found := prover.Propagate(&prover.Problem{Environment: environment, Root: fn, Effort: 1}, []theorem.Statement{{Function: fn, Line: claim}}, &budget)
	s.budget.Steps -= typingSteps - budget.Steps
	return true, len(found.Theorems) > 0
}

func parameterName(i int) string { return fmt.Sprint("v", i) }

// emptyFunction returns a program with one function, which takes parameters of the given types and returns.
func emptyFunction(types []*ir.Type) *ir.Program {
	unit, block := &ir.Unit{Path: "lines.c"}, &ir.Block{}
	fn := &ir.Function{Name: "lines", Type: &ir.Type{Kind: ir.Func, Elem: ir.VoidType, Params: types}, Unit: unit, Blocks: []*ir.Block{block}, NumValues: len(types) + 1}
	for i, t := range types {
		fn.Params = append(fn.Params, &ir.Value{ID: i, Op: ir.Param, Type: t, Block: block, Name: parameterName(i), Bits: uint64(i)})
	}
	block.Values = append(slices.Clone(fn.Params), &ir.Value{ID: len(types), Op: ir.Return, Type: ir.VoidType, Block: block})
	return &ir.Program{Units: []*ir.Unit{unit}, Funcs: []*ir.Function{fn}}
}

// unknowns are the variables of a question, by the position of the parameter that stands for each.
type unknowns struct {
	names     []string
	isPointer [maxUnknowns]bool
}

// restate writes a line with parameters for its variables. It fails unless those are scalars,
// or the line is one claim about each element of a sequence.
func (u *unknowns) restate(tree *syntax.Node) (text string, ok bool) {
	ok = true
	var visit func(n, parent *syntax.Node) *syntax.Node
	visit = func(n, parent *syntax.Node) *syntax.Node {
		isElement := n.Kind == syntax.Elements && parent == tree && len(variables(tree)) == 1 && (tree.IsComparison() || tree.Is(syntax.Phrase, syntax.OneOf))
		switch {
		case isElement || isScalar(n) && n.Text != syntax.Position:
			i := slices.Index(u.names, n.String())
			if i < 0 {
				i, u.names = len(u.names), append(slices.Clip(u.names), n.String())
			}
			if ok = ok && i < maxUnknowns; ok && parent != nil && parent.IsComparison() && parent.Args[1].Is(syntax.Name, "null") {
				u.isPointer[i] = true
			}
			return syntax.New(syntax.Name, parameterName(i))
		case isVariable(n), n.Kind == syntax.Elements, n.Kind == syntax.Quantifier:
			ok = false
		}
		args := make([]*syntax.Node, len(n.Args))
		for i, arg := range n.Args {
			args[i] = visit(arg, n)
		}
		return n.With(args...)
	}
	return visit(tree, nil).String(), ok
}

func hasSubscript(tree *syntax.Node) bool {
	for n := range tree.Walk() {
		if n.Kind == syntax.Index || n.Kind == syntax.Slice {
			return true
		}
	}
	return false
}

func hasConnective(tree *syntax.Node) bool {
	for n := range tree.Walk() {
		if isConnective(n) || n.Kind == syntax.Conditional {
			return true
		}
	}
	return false
}
