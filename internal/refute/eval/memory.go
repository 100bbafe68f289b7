package eval

import (
	"bytes"
	"cmp"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/interp"
)

// address evaluates an operation that makes a pointer.
func (e *Evaluator) address(n *node) interp.Value {
	x, state := n.expr, e.states[formula.Entry]
	if x.Op == formula.GlobalAddr {
		return state.Global(x.Global)
	}
	p := e.pointer(n.args[0])
	if x.Op == formula.Member {
		return state.Member(p, x.Field)
	}
	i := e.small(n.args[1])
	if x.Op == formula.Element {
		return state.Element(p, x.Type, i)
	}
	return state.Step(p, x.Type, i)
}

// read evaluates a question about what a pointer points to.
func (e *Evaluator) read(n *node) value {
	x, state := n.expr, e.states[n.expr.When]
	p := e.pointer(n.args[0])
	if e.unsure {
		return value{}
	}
	switch x.Op {
	case formula.Load:
		if !e.knows(p) {
			return value{}
		}
		if e.Instead != nil && x.When == formula.Exit {
			if v, ok := e.Instead(state.Locate(p)); ok {
				return scalar(v, x)
			}
		}
		var v interp.Value
		var ok bool
		if at := x.Args[0]; at.Op == formula.Member && at.Field.BitWidth > 0 {
			v, ok = state.LoadBits(p, at.Field)
		} else {
			v, ok = state.Load(p, x.Type)
		}
		e.require(ok)
		return scalar(v, x)
	case formula.Readable:
		readable, ok := state.Readable(p, x.Type)
		if e.require(ok) && !readable && e.Measured != nil {
			e.Measured(state.Locate(p), 0, 0)
		}
		return boolean(readable)
	case formula.Extent:
		extent, ok := state.Extent(p, x.Type)
		if e.require(ok) && e.Measured != nil {
			e.Measured(state.Locate(p), x.Type.Size, extent)
		}
		return count(extent)
	default:
		return count(e.lay(state.Locate(p)))
	}
}

func (e *Evaluator) knows(p interp.Value) bool {
	return e.require(e.Known == nil || e.Known(e.states[formula.Entry].Locate(p)))
}

// layouts is the number of ways in which objects are given addresses.
const layouts = 3

// lay returns the address of a place in the current layout: objects in
// ascending order, in descending order, or scattered.
func (e *Evaluator) lay(place interp.Place) int64 {
	if place.Kind == interp.Nowhere {
		return place.Offset
	}
	const middle, spacing, alignment = 1 << 46, 1<<26 + 4112, 16
	id := int64(place.ID) + 1
	switch e.layout {
	case 0:
		return middle + id*spacing + place.Offset
	case 1:
		return middle - id*id*alignment - id*spacing + place.Offset
	default:
		return (int64(uint64(id)*0x9e3779b97f4a7c15>>22)+1)*alignment + place.Offset
	}
}

// readString evaluates a question about strings.
func (e *Evaluator) readString(n *node) value {
	x := n.expr
	p := e.pointer(n.args[0])
	var q interp.Value
	if x.Op == formula.StringOrder {
		q = e.pointer(n.args[1])
	}
	text, isString := e.text(0, p, x.When)
	if x.Op == formula.IsString {
		return boolean(isString)
	}
	e.require(isString)
	switch x.Op {
	case formula.ByteCount:
		return count(int64(len(text)))
	case formula.CharCount:
		return count(units(text))
	default:
		other, isString := e.text(1, q, formula.When(x.Index))
		e.require(isString)
		return count(int64(orderByUnit(text, other)))
	}
}

// text reads a string into one of the evaluator's two buffers.
func (e *Evaluator) text(buffer int, p interp.Value, when formula.When) (text []byte, isString bool) {
	if !e.knows(p) {
		return nil, false
	}
	if e.Measured != nil {
		extent, _ := e.states[when].Extent(p, ir.CharType)
		e.Measured(e.states[when].Locate(p), 1, extent)
	}
	text, isString, ok := e.states[when].String(e.texts[buffer][:0], p)
	if text != nil {
		e.texts[buffer] = text
	}
	e.Work += int64(len(text))
	return text, e.require(ok) && isString && utf8.Valid(text)
}

// units returns the length of text in UTF-16.
func units(text []byte) (n int64) {
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		n, text = n+int64(utf16.RuneLen(r)), text[size:]
	}
	return n
}

// orderByUnit compares two strings as Java does.
func orderByUnit(a, b []byte) int {
	for len(a) > 0 && len(b) > 0 {
		x, size := utf8.DecodeRune(a)
		y, _ := utf8.DecodeRune(b)
		if x != y {
			return cmp.Or(cmp.Compare(firstUnit(x), firstUnit(y)), cmp.Compare(x, y))
		}
		a, b = a[size:], b[size:]
	}
	return bytes.Compare(a, b)
}

func firstUnit(r rune) rune {
	if utf16.RuneLen(r) == 2 {
		r, _ = utf16.EncodeRune(r)
	}
	return r
}
