package eval

import (
	"math"
	"slices"

	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/refute/interp"
)

// node is a compiled formula.Expr with its latest value.
type node struct {
	expr *formula.Expr
	args []*node
	// free lists the bound variables that its value depends on.
	free []int
	// usesLayout is set if its value depends on where objects lie. It is then never cached.
	usesLayout bool

	// The value is good for the call with this stamp, and the bindings with this key.
	stamp uint64
	key   int64
	value value
}

// value is an Int, or else the bits of a Bool, a Float or a Pointer.
type value struct {
	number num.Int
	bits   uint64
}

func boolean(b bool) value {
	if b {
		return value{bits: 1}
	}
	return value{}
}

func float(f float64) value { return value{bits: math.Float64bits(f)} }

func count(n int64) value { return value{number: num.Of(n)} }

var alwaysTrue = &formula.Expr{Op: formula.Const, Sort: formula.Bool, Int: num.One}

func (e *Evaluator) compile(x *formula.Expr) *node {
	if x == nil {
		x = alwaysTrue
	}
	if n, ok := e.nodes[x]; ok {
		return n
	}
	n := &node{expr: x, args: make([]*node, len(x.Args)), usesLayout: x.Op == formula.Address}
	for i, operand := range x.Args {
		arg := e.compile(operand)
		n.args[i], n.usesLayout = arg, n.usesLayout || arg.usesLayout
		for _, index := range arg.free {
			if boundHere := isRange(x.Op) && i == 2 && index == x.Index; !boundHere && !slices.Contains(n.free, index) {
				n.free = append(n.free, index)
			}
		}
	}
	if x.Op == formula.Bound {
		n.free = []int{x.Index}
	}
	if x.Op == formula.Bound || isRange(x.Op) {
		e.reserve(x.Index)
	}
	if e.nodes == nil {
		e.nodes = map[*formula.Expr]*node{}
	}
	e.nodes[x] = n
	return n
}

func isRange(op formula.Op) bool {
	return op == formula.ForAll || op == formula.Exists || op == formula.Sum || op == formula.Min || op == formula.Max
}

func (e *Evaluator) reserve(index int) {
	for len(e.bound) <= index {
		e.bound = append(e.bound, 0)
	}
}

// get returns the value of n. Keying a node by its one bound variable lets all
// the lines about a sequence of one element, the usual case, share their reads.
func (e *Evaluator) get(n *node) value {
	var key int64
	switch len(n.free) {
	case 0:
	case 1:
		key = e.bound[n.free[0]]
	default:
		key = e.epoch
	}
	if n.stamp == e.stamp && n.key == key {
		return n.value
	}
	if e.unsure {
		return value{}
	}
	e.Work++
	v := e.compute(n)
	if !e.unsure && !n.usesLayout {
		n.stamp, n.key, n.value = e.stamp, key, v
	}
	return v
}

func (e *Evaluator) truth(n *node) bool           { return e.get(n).bits != 0 }
func (e *Evaluator) integer(n *node) num.Int      { return e.get(n).number }
func (e *Evaluator) float(n *node) float64        { return math.Float64frombits(e.get(n).bits) }
func (e *Evaluator) pointer(n *node) interp.Value { return interp.Value(e.get(n).bits) }

// small returns an Int that serves as a position.
func (e *Evaluator) small(n *node) int64 {
	v, fits := e.integer(n).Int64()
	e.require(fits)
	return v
}

// require gives up on the question unless ok, and reports whether it still stands.
func (e *Evaluator) require(ok bool) bool {
	e.unsure = e.unsure || !ok
	return !e.unsure
}

func (e *Evaluator) compute(n *node) value {
	x := n.expr
	switch x.Op {
	case formula.Const:
		return constant(x)
	case formula.Param:
		return scalar(e.call.Args[x.Index], x)
	case formula.Result:
		e.require(e.call.HasResult)
		return scalar(e.call.Result, x)
	case formula.HasResult:
		return boolean(e.call.HasResult)
	case formula.Bound:
		return count(e.bound[x.Index])
	case formula.GlobalAddr, formula.Member, formula.Element, formula.Step:
		return value{bits: uint64(e.address(n))}
	case formula.Load, formula.Readable, formula.Extent, formula.Address:
		return e.read(n)
	case formula.IsString, formula.ByteCount, formula.CharCount, formula.StringOrder:
		return e.readString(n)
	case formula.Not:
		return boolean(!e.truth(n.args[0]))
	case formula.And, formula.Or:
		decisive := x.Op == formula.Or
		for _, arg := range n.args {
			if e.truth(arg) == decisive {
				return boolean(decisive)
			}
		}
		return boolean(!decisive)
	case formula.If:
		if e.truth(n.args[0]) {
			return e.get(n.args[1])
		}
		return e.get(n.args[2])
	case formula.Eq, formula.Lt, formula.Le:
		return boolean(e.compare(x.Op, n.args[0], n.args[1]))
	case formula.ForAll, formula.Exists, formula.Sum, formula.Min, formula.Max:
		return e.fold(n)
	case formula.Wrap:
		return value{number: num.OfBits(x.Type.Wrap(e.integer(n.args[0]).Bits()), x.Type.Signed)}
	case formula.ToFloat:
		return float(e.integer(n.args[0]).Float())
	default:
		return e.arithmetic(n)
	}
}

func constant(x *formula.Expr) value {
	switch x.Sort {
	case formula.Bool:
		return boolean(x.IsTrue())
	case formula.Float:
		return float(x.Float)
	default:
		return value{number: x.Int}
	}
}

// scalar takes over a value of the interpreter's as the value of x.
func scalar(v interp.Value, x *formula.Expr) value {
	if x.Sort == formula.Int {
		return value{number: num.OfBits(uint64(v), x.Type.Signed)}
	}
	return value{bits: uint64(v)}
}

func (e *Evaluator) compare(op formula.Op, left, right *node) bool {
	x, y := e.get(left), e.get(right)
	switch left.expr.Sort {
	case formula.Int:
		order := x.number.Cmp(y.number)
		return order < 0 && op != formula.Eq || order == 0 && op != formula.Lt
	case formula.Float:
		a, b := math.Float64frombits(x.bits), math.Float64frombits(y.bits)
		return a < b && op != formula.Eq || a == b && op != formula.Lt
	case formula.Pointer:
		if e.unsure {
			return false
		}
		equal, ok := e.states[formula.Exit].Equal(interp.Value(x.bits), interp.Value(y.bits))
		return e.require(ok) && equal
	default:
		return x.bits == y.bits
	}
}

// fold evaluates a range operation.
func (e *Evaluator) fold(n *node) value {
	op, body := n.expr.Op, n.args[2]
	lo, hi := e.small(n.args[0]), e.small(n.args[1])
	e.require(lo < hi || op != formula.Min && op != formula.Max)

	result := boolean(op == formula.ForAll)
	outer := e.bound[n.expr.Index]
	for k := lo; k < hi && e.require(e.passes < maxPasses && e.reaches(k-lo)); k++ {
		e.passes++
		e.Bind(n.expr.Index, k)
		v := e.get(body)
		if n.expr.Sort == formula.Bool {
			if v.bits != result.bits {
				result = v
				break
			}
		} else if k == lo {
			result = v
		} else {
			result = accumulate(op, n.expr.Sort, result, v)
		}
	}
	e.Bind(n.expr.Index, outer)
	return result
}

func (e *Evaluator) reaches(element int64) bool { return e.Reach == 0 || element < e.Reach }

func accumulate(op formula.Op, sort formula.Sort, x, y value) value {
	a, b := math.Float64frombits(x.bits), math.Float64frombits(y.bits)
	switch {
	case sort == formula.Float && op == formula.Sum:
		return float(a + b)
	case sort == formula.Float && op == formula.Min:
		return float(min(a, b))
	case sort == formula.Float:
		return float(max(a, b))
	case op == formula.Sum:
		return value{number: x.number.Add(y.number)}
	case op == formula.Min:
		return value{number: num.Min(x.number, y.number)}
	default:
		return value{number: num.Max(x.number, y.number)}
	}
}

// arithmetic evaluates an operation on two numbers.
func (e *Evaluator) arithmetic(n *node) value {
	if n.expr.Sort == formula.Float {
		result, ok := n.expr.Op.OnFloats(e.float(n.args[0]), e.float(n.args[1]))
		e.require(ok)
		return float(result)
	}
	result, ok := n.expr.Op.OnInts(e.integer(n.args[0]), e.integer(n.args[1]))
	e.require(ok)
	return value{number: result}
}
