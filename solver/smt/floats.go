package smt

import (
	"fmt"
	"strconv"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// floatView is a key, read as a float of a width.
type floatView struct {
	key   *term.Term
	width int
}

var floatNames = map[term.Op]string{term.FloatAdd: "fp.add", term.FloatSub: "fp.sub", term.FloatMul: "fp.mul", term.FloatDiv: "fp.div"}

// indexed returns a symbol of the FP theory for floats of the given width.
func indexed(name string, width int) string {
	if width == 32 {
		return "(_ " + name + " 8 24)"
	}
	return "(_ " + name + " 11 53)"
}

// floatOfKey reads width bits as term.KeyFloat does.
func floatOfKey(key string, width int) string {
	flipped := call("bvxor", key, literal(num.Pow2(width-1).Sub(num.One), width))
	return call(indexed("to_fp", width), call("ite", call("bvslt", key, literal(num.Zero, width)), flipped, key))
}

// float returns the float whose key is t. What is no key is read as NaN.
func (e *vectorTheory) float(t *term.Term, width int) string {
	name, found := e.floats[floatView{t, width}]
	if found {
		return name
	}
	var text string
	switch {
	case t.IsFloat() && t.Op != term.FloatToInt && t.K.Is(int64(width)):
		text = e.floatOperation(t, width)
	case t.Op == term.Ite:
		text = call("ite", e.truth(t.Args[0]), e.float(t.Args[1], width), e.float(t.Args[2], width))
	default:
		text = floatOfKey(e.bits(t, width), width)
		if wide := signedWidth(t.Bounds()); wide > width {
			text = call("ite", between(vector{e.bits(t, wide), wide, true}, term.FloatKeys(width)), text, indexed("NaN", width))
		}
	}
	name = e.bind(t, "_f"+strconv.Itoa(width), text)
	e.floats[floatView{t, width}] = name
	return name
}

func (e *vectorTheory) floatOperation(t *term.Term, width int) string {
	x := t.Args[0]
	switch t.Op {
	case term.FloatOfInt:
		return call(indexed("to_fp", width), "RNE", e.bits(x, signedWidth(x.Bounds())))
	case term.FloatResize:
		return call(indexed("to_fp", width), "RNE", e.float(x, 32+64-width))
	}
	return call(floatNames[t.Op], "RNE", e.float(x, width), e.float(t.Args[1], width))
}

// key returns the key of a floating-point result. SMT-LIB has no function from
// floats to bits, so it is a new constant; exactly one key meets the two facts.
func (e *vectorTheory) key(t *term.Term) vector {
	width := int(t.K.Bits())
	key := vector{"key!" + strconv.Itoa(t.ID), width, true}
	if e.declare(symbol{name: key.text, sort: vectorSort(width)}) {
		e.assume(between(key, term.FloatKeys(width)))
		e.assume(call("=", floatOfKey(key.text, width), e.float(t, width)))
	}
	return key
}

// truncated translates FloatToInt, keeping clear of what fp.to_sbv leaves unspecified.
func (e *vectorTheory) truncated(t *term.Term) vector {
	const stop, resultBits = 65, 67
	width, limit := int(t.K.Bits()), num.Pow2(stop)
	x := e.float(t.Args[0], width)
	asFloat := func(v num.Int) string { return floatOfKey(literal(term.FloatKey(v.Float(), width), width), width) }
	text := fmt.Sprintf("((_ fp.to_sbv %d) RTZ %s)", resultBits, x)
	text = call("ite", call("fp.geq", x, asFloat(limit)), literal(limit, resultBits), text)
	text = call("ite", call("fp.leq", x, asFloat(limit.Neg())), literal(limit.Neg(), resultBits), text)
	return vector{call("ite", call("fp.isNaN", x), literal(num.Zero, resultBits), text), resultBits, true}
}
