package encode

import (
	"math"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/term"
)

// Claims translates lines about one call.
type Claims struct {
	s    *System
	call *Call
	done map[*formula.Expr]value
}

// About returns the translator for the lines of call's function.
func (s *System) About(call *Call) *Claims {
	if call.claims == nil {
		call.claims = &Claims{s: s, call: call, done: map[*formula.Expr]value{}}
	}
	return call.claims
}

// Line says that the call does not break line.
func (c *Claims) Line(line *formula.Line) *term.Term {
	b := c.s.B
	claim := b.And(c.Term(line.InRange), c.Term(line.Body))
	if claim.IsTrue() {
		return claim
	}
	return b.Under(c.Term(line.Guard), claim)
}

// Term returns the value of a formula that is not a pointer; a Float is the key of a double.
func (c *Claims) Term(e *formula.Expr) *term.Term { return c.value(e).t }

func (c *Claims) value(e *formula.Expr) value {
	v, found := c.done[e]
	if !found {
		v = c.translate(e)
		c.done[e] = v
	}
	return v
}

func (c *Claims) translate(e *formula.Expr) value {
	s, b := c.s, c.s.B
	switch e.Op {
	case formula.Const:
		return c.constant(e)
	case formula.Param:
		return c.typed(c.call.args[e.Index], e.Type)
	case formula.Result:
		return c.typed(c.call.result, e.Type)
	case formula.HasResult:
		return value{t: b.Or(c.call.hasResult, b.Bool(c.call.Function.Type.Elem.IsRecord()))}
	case formula.GlobalAddr:
		return s.global(e.Global)
	case formula.Bound:
		return value{t: b.Bound(e.Index)}
	case formula.Member:
		return s.member(c.value(e.Args[0]), e.Field)
	case formula.Element:
		if array := e.Args[0]; array.Op == formula.Member && e.Type.Len <= 0 && array.Args[0].Op != formula.Member {
			p := c.value(array)
			p.end = p.limit // a flexible member runs to the end of its object
			return s.step(p, c.Term(e.Args[1]), e.Type.Elem.Size)
		}
		trusted := e.Type.Elem.Kind != ir.Array && (e.Args[0].Op == formula.GlobalAddr || (e.Args[0].Op == formula.Member && !isLast(e.Args[0].Field)))
		return s.element(c.value(e.Args[0]), e.Type, c.Term(e.Args[1]), trusted)
	case formula.Step:
		return s.step(c.value(e.Args[0]), c.Term(e.Args[1]), e.Type.Size)
	case formula.Load:
		return c.typed(c.load(e), e.Type)
	case formula.Readable, formula.Extent, formula.IsString, formula.ByteCount, formula.CharCount, formula.StringOrder, formula.Address:
		return value{t: c.inspect(e)}
	case formula.If:
		return s.choose(c.Term(e.Args[0]), c.value(e.Args[1]), c.value(e.Args[2]))
	case formula.Eq:
		if e.Args[0].Sort == formula.Pointer {
			return value{t: s.samePointer(c.value(e.Args[0]), c.value(e.Args[1]))}
		}
	}
	args := make([]*term.Term, len(e.Args))
	for i, arg := range e.Args {
		args[i] = c.Term(arg)
	}
	if e.Args[0].Sort == formula.Float {
		return value{t: c.floating(e, args[0], args[1])}
	}
	return value{t: c.exact(e, args)}
}

func isLast(f *ir.Field) bool { return f.Offset+f.Type.Size+f.Owner.Align > f.Owner.Size }

func (c *Claims) constant(e *formula.Expr) value {
	switch e.Sort {
	case formula.Bool:
		return value{t: c.s.B.Bool(!e.Int.Is(0))}
	case formula.Int:
		return value{t: c.s.B.Const(e.Int)}
	case formula.Float:
		return c.s.constant(ir.DoubleType, math.Float64bits(e.Float))
	}
	return c.s.zero(classOf(anyPointer))
}

// typed returns a C value of type t as a line takes it.
func (c *Claims) typed(v value, t *ir.Type) value {
	if t.Kind == ir.Float && t.Size == 4 {
		v.t = c.s.B.Float(term.FloatResize, 64, v.t)
	}
	return c.s.shaped(v, t)
}

// memory returns the state in which the address is read. The copy of a struct
// argument is as it was at entry, whatever became of the original.
func (c *Claims) memory(when formula.When, address *formula.Expr) *memory {
	for address.Op == formula.Member || address.Op == formula.Element || address.Op == formula.Step {
		address = address.Args[0]
	}
	if when == formula.Entry || (address.Op == formula.Param && c.call.Function.Type.Params[address.Index].IsRecord()) {
		return c.call.entry
	}
	return c.call.exit
}

func (c *Claims) load(e *formula.Expr) value {
	address := e.Args[0]
	var path []*ir.Field
	volatile := e.Type.Volatile
	for at := address; at.Op == formula.Member || at.Op == formula.Element; at = at.Args[0] {
		if at.Op == formula.Member {
			path = append(path, at.Field)
			volatile = volatile || at.Field.Type.Volatile
		}
	}
	var bits *ir.Field
	if address.Op == formula.Member {
		bits = address.Field
	}
	a := accessTo(c.value(address), e.Type, bits, effects.NewTag(e.Type, path))
	if g := c.s.objectAt(a.object).global; volatile || (g != nil && g.Type.Volatile) {
		return c.s.cell(c.s.newEpoch("volatile"), a)
	}
	if c.inUnion(address) || (!c.s.puns && c.s.followsRetyped(address)) {
		a.tag = effects.Tag{}
	}
	return c.s.read(c.memory(e.When, address), a)
}

func (c *Claims) inUnion(address *formula.Expr) bool {
	for at := address; at.Op == formula.Member || at.Op == formula.Element || at.Op == formula.Step; at = at.Args[0] {
		if at.Op == formula.Member && (at.Field.Owner.Kind == ir.Union || at.Field.Owner.Packed) {
			return true
		}
	}
	return false
}

// validKey names a question about memory whose answer the constraints do not track.
type validKey struct {
	question string
	when     formula.When
	size     int64
}

// valid says that the object of p is live, or that size bytes at p are also
// initialised. Unless the memory is the caller's and still there, either may be so.
func (c *Claims) valid(question string, when formula.When, p value, size int64) *term.Term {
	s, b := c.s, c.s.B
	stays := when == formula.Entry || (p.t.Lo.Sign() >= 0 && !s.frees)
	if c.call.kind == formalCall || (c.call.kind == givenCall && stays) || s.objectAt(p.t).global != nil {
		return b.True
	}
	key := validKey{question, when, size}
	if c.call.valid[key] == nil {
		c.call.valid[key] = b.NewFunc(term.Func{Name: question, IsBool: true, Birth: b.Now()})
	}
	if size == 0 {
		return b.Apply(c.call.valid[key], p.t)
	}
	return b.Apply(c.call.valid[key], p.t, p.off)
}

// inspect translates a question about what a pointer points to.
func (c *Claims) inspect(e *formula.Expr) *term.Term {
	s, b, p := c.s, c.s.B, c.value(e.Args[0])
	m := c.memory(e.When, e.Args[0])
	switch e.Op {
	case formula.Readable:
		readable := b.And(s.inBounds(p, b.Int(e.Type.Size)), c.valid("live", e.When, p, 0))
		if at := e.Args[0]; at.Op == formula.Member && at.Field.BitWidth > 0 {
			readable = b.And(s.inBounds(p, b.Int(1)), c.valid("live", e.When, p, 0))
		}
		if e.Type.IsScalar() {
			return b.And(readable, c.valid("initialised", e.When, p, e.Type.Size))
		}
		return readable
	case formula.Extent:
		count := b.Div(b.Sub(p.end, p.off), b.Int(stride(e.Type)))
		return b.Ite(b.And(s.nonNull(p), c.valid("live", e.When, p, 0), b.Le(b.Int(0), count)), count, b.Int(0))
	case formula.IsString:
		ends := b.Lt(b.Add(p.off, s.length(m, p)), p.end)
		return b.And(s.nonNull(p), c.valid("live", e.When, p, 0), c.valid("terminated", e.When, p, 1), ends, s.isUTF8(m, p))
	case formula.ByteCount:
		return s.length(m, p)
	case formula.CharCount:
		return s.units(m, p)
	case formula.StringOrder:
		return s.order(m, p, c.memory(formula.When(e.Index), e.Args[1]), c.value(e.Args[1]))
	}
	return s.address(p)
}

func (c *Claims) floating(e *formula.Expr, x, y *term.Term) *term.Term {
	b := c.s.B
	switch e.Op {
	case formula.Eq:
		return b.FloatEq(x, y, 64)
	case formula.Lt:
		return b.FloatLt(x, y, 64)
	case formula.Le:
		return b.FloatLe(x, y, 64)
	case formula.Rem:
		return c.s.unknown("fmod", term.FloatKeys(64), x, y)
	case formula.Pow:
		return c.s.unknown("pow", term.FloatKeys(64), x, y)
	}
	ops := map[formula.Op]term.Op{formula.Add: term.FloatAdd, formula.Sub: term.FloatSub, formula.Mul: term.FloatMul, formula.Div: term.FloatDiv}
	return b.Float(ops[e.Op], 64, x, y)
}

var (
	bitOps   = map[formula.Op]term.Op{formula.BitAnd: term.BitAnd, formula.BitOr: term.BitOr, formula.BitXor: term.BitXor}
	rangeOps = map[formula.Op]term.Op{formula.ForAll: term.ForAll, formula.Sum: term.Total, formula.Min: term.Least, formula.Max: term.Greatest}
)

// exact translates an operation on truth values or integers.
func (c *Claims) exact(e *formula.Expr, args []*term.Term) *term.Term {
	b, x, y := c.s.B, args[0], args[len(args)-1]
	switch e.Op {
	case formula.Not:
		return b.Not(x)
	case formula.And:
		return b.And(args...)
	case formula.Or:
		return b.Or(args...)
	case formula.Eq:
		return b.Eq(x, y)
	case formula.Lt:
		return b.Lt(x, y)
	case formula.Le:
		return b.Le(x, y)
	case formula.Add:
		return b.Add(x, y)
	case formula.Sub:
		return b.Sub(x, y)
	case formula.Mul:
		return b.Mul(x, y)
	case formula.Div:
		return b.Quo(x, y)
	case formula.Rem:
		return b.Rem(x, y)
	case formula.BitAnd, formula.BitOr, formula.BitXor:
		return b.Bitwise(bitOps[e.Op], x, y)
	case formula.ShiftLeft:
		return b.Mul(x, b.Pow2(y))
	case formula.ShiftRight:
		return b.Div(x, b.Pow2(y))
	case formula.Wrap:
		return c.s.wrap(x, e.Type)
	case formula.Pow:
		return c.power(x, y)
	case formula.GCD:
		return b.GCD(x, y)
	case formula.ToFloat:
		return b.Float(term.FloatOfInt, 64, x)
	case formula.Exists:
		return b.Not(b.Range(term.ForAll, e.Index, x, args[1], b.Not(args[2])))
	}
	return b.Range(rangeOps[e.Op], e.Index, x, args[1], args[2])
}

const maxExponent = 4

func (c *Claims) power(x, y *term.Term) *term.Term {
	exponent, known := y.Int64()
	if !known || exponent > maxExponent {
		return c.s.unknown("power", classOf(ir.LongType).ranges()[0], x, y)
	}
	result := c.s.B.Int(1)
	for range exponent {
		result = c.s.B.Mul(result, x)
	}
	return c.s.wrap(result, ir.LongType)
}
