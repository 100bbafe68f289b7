// Package termtest makes random constraint systems for tests. Each is kept as plain
// expressions, whose meaning is written here a second time, with math/big and Go's
// floats, so that it can judge the Builder and the solvers.
package termtest

import (
	"fmt"
	"iter"
	"math/big"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// sort is the type of an expression.
type sort uint8

const (
	integer sort = iota
	truth
	single
	double
)

func (s sort) width() int {
	if s == single {
		return 32
	}
	return 64
}

// Expr is an expression as it was drawn, with nothing simplified.
type Expr struct {
	op     *operation // nil for a variable or a constant
	args   []*Expr
	sort   sort
	name   string   // of a variable
	lo, hi *big.Int // of a variable or a constant
	degree int      // as a polynomial, which keeps products small
}

func (e *Expr) String() string {
	switch {
	case e.name != "":
		return e.name
	case e.op == nil:
		return e.lo.String()
	}
	texts := make([]string, len(e.args))
	for i, arg := range e.args {
		texts[i] = arg.String()
	}
	return e.op.name + "(" + strings.Join(texts, ", ") + ")"
}

// System is a conjunction of Constraints.
type System struct {
	Vars        []*Expr
	Exprs       []*Expr // all that was drawn, arguments first
	Constraints []*Expr
	// Planted, if set, is a solution.
	Planted *Point
}

// GoString is what rapid prints of a failing case.
func (s *System) GoString() string {
	var text strings.Builder
	for _, v := range s.Vars {
		fmt.Fprintf(&text, "\n%s in [%s, %s]", v.name, v.lo, v.hi)
	}
	for _, c := range s.Constraints {
		fmt.Fprintf(&text, "\n%s", c)
	}
	return text.String()
}

// The range of the unknown functions.
const funcLo, funcHi = -1, 1

// Point gives a value to every expression.
type Point struct {
	values map[*Expr]*big.Int
	table  map[string]*big.Int
	// choose gives an unknown function its value where it has none yet.
	choose func(function string, args []*big.Int) *big.Int
}

func newPoint(choose func(string, []*big.Int) *big.Int) *Point {
	return &Point{map[*Expr]*big.Int{}, map[string]*big.Int{}, choose}
}

// Value returns the value of e: 0 or 1 for a truth value, and the key for a float.
func (p *Point) Value(e *Expr) num.Int { return num.OfBig(p.value(e)) }

func (p *Point) value(e *Expr) *big.Int {
	if v, found := p.values[e]; found {
		return v
	}
	if e.op == nil {
		return e.lo
	}
	args := make([]*big.Int, len(e.args))
	for i, arg := range e.args {
		args[i] = p.value(arg)
	}
	if e.op.compute != nil {
		p.values[e] = e.op.compute(args)
		return p.values[e]
	}
	place := fmt.Sprint(e.op.name, args)
	if p.table[place] == nil {
		p.table[place] = p.choose(e.op.name, args)
	}
	p.values[e] = p.table[place]
	return p.values[e]
}

// Satisfies reports whether p is a solution of s.
func (p *Point) Satisfies(s *System) bool {
	outside := func(v *Expr) bool { return p.value(v).Cmp(v.lo) < 0 || p.value(v).Cmp(v.hi) > 0 }
	fails := func(c *Expr) bool { return p.value(c).Sign() == 0 }
	return !slices.ContainsFunc(s.Vars, outside) && !slices.ContainsFunc(s.Constraints, fails)
}

// Points yields every assignment of a Narrow system. The unknown functions take
// all their values at each place where the loop's body looks.
func (s *System) Points() iter.Seq[*Point] {
	return func(yield func(*Point) bool) {
		// The choices turn like an odometer that grows a wheel when one is asked for.
		type wheel struct{ at, last int64 }
		var wheels []wheel
		for {
			used := 0
			next := func(lo, hi *big.Int) *big.Int {
				if used == len(wheels) {
					wheels = append(wheels, wheel{0, new(big.Int).Sub(hi, lo).Int64()})
				}
				used++
				return new(big.Int).Add(lo, big.NewInt(wheels[used-1].at))
			}
			p := newPoint(func(string, []*big.Int) *big.Int { return next(big.NewInt(funcLo), big.NewInt(funcHi)) })
			for _, v := range s.Vars {
				p.values[v] = next(v.lo, v.hi)
			}
			if !yield(p) {
				return
			}
			for len(wheels) > 0 && wheels[len(wheels)-1].at == wheels[len(wheels)-1].last {
				wheels = wheels[:len(wheels)-1]
			}
			if len(wheels) == 0 {
				return
			}
			wheels[len(wheels)-1].at++
		}
	}
}

// Enumerate reports whether a Narrow system has a solution.
func (s *System) Enumerate() bool {
	for p := range s.Points() {
		if p.Satisfies(s) {
			return true
		}
	}
	return false
}

// Built is a System as terms.
type Built struct {
	*term.Builder
	Constraints []*term.Term
	Terms       map[*Expr]*term.Term

	system *System
	funcs  map[string]*term.Func
}

// Build puts s through a new Builder.
func (s *System) Build() *Built {
	b := &Built{Builder: term.NewBuilder(), Terms: map[*Expr]*term.Term{}, system: s, funcs: map[string]*term.Func{}}
	for _, e := range s.Exprs {
		b.Terms[e] = b.build(e)
	}
	for _, c := range s.Constraints {
		b.Constraints = append(b.Constraints, b.Terms[c])
	}
	return b
}

func (b *Built) build(e *Expr) *term.Term {
	switch {
	case e.name != "" && e.sort == truth:
		return b.BoolVar(e.name)
	case e.name != "":
		return b.Var(e.name, num.OfBig(e.lo), num.OfBig(e.hi))
	case e.op == nil:
		return b.Const(num.OfBig(e.lo))
	}
	args := make([]*term.Term, len(e.args))
	for i, arg := range e.args {
		args[i] = b.Terms[arg]
	}
	if e.op.build != nil {
		return e.op.build(b.Builder, args)
	}
	if b.funcs[e.op.name] == nil {
		b.funcs[e.op.name] = b.NewFunc(term.Func{Name: e.op.name, Lo: num.Of(funcLo), Hi: num.Of(funcHi)})
	}
	return b.Apply(b.funcs[e.op.name], args...)
}

// Point returns the assignment that model stands for.
func (b *Built) Point(model *term.Model) *Point {
	p := newPoint(func(function string, args []*big.Int) *big.Int {
		constants := make([]*term.Term, len(args))
		for i, arg := range args {
			constants[i] = b.Const(num.OfBig(arg))
		}
		return model.Value(b.Apply(b.funcs[function], constants...)).Big()
	})
	for _, v := range b.system.Vars {
		p.values[v] = model.Value(b.Terms[v]).Big()
	}
	return p
}

// Model returns the Model that stands for p.
func (b *Built) Model(p *Point) *term.Model {
	model := term.NewModel()
	for _, e := range b.system.Exprs {
		if e.name != "" || (e.op != nil && e.op.compute == nil) {
			model.Set(b.Terms[e], p.Value(e))
		}
	}
	return model
}
