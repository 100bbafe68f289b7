package acsl

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
)

// variable spells a scalar Param, Result or Load.
func (s *speller) variable(e *formula.Expr) text {
	switch e.Op {
	case formula.Param:
		return s.identifier(s.fn.Params[e.Index].Name)
	case formula.Result:
		if s.clause == formula.Entry {
			return s.fail()
		}
		return s.at(formula.Exit, func() text { return atom(`\result`) })
	default:
		return s.at(e.When, func() text { return s.object(e.Args[0], e.Type) })
	}
}

// keywords are the C identifiers that Frama-C cannot read in an annotation.
var keywords = []string{"boolean", "integer", "real"}

var plainIdentifier = regexp.MustCompile(`^[A-Za-z_]\w*$`)

func (s *speller) identifier(name string) text {
	if !plainIdentifier.MatchString(name) || slices.Contains(keywords, name) {
		return s.fail()
	}
	return atom(name)
}

// global names g, if a contract can: it sees no function's statics, no other
// file's, and nothing that a parameter hides.
func (s *speller) global(g *ir.Global) text {
	hidden := slices.ContainsFunc(s.fn.Params, func(p *ir.Value) bool { return p.Name == g.Name })
	if hidden || g.Owner != nil || g.Static && g.Unit != s.fn.Unit {
		return s.fail()
	}
	return s.identifier(g.Name)
}

// isAddress reports whether the pointer e is the address of something that has a name.
func isAddress(e *formula.Expr) bool {
	switch e.Op {
	case formula.GlobalAddr, formula.Member, formula.Element:
		return true
	case formula.Param, formula.Result:
		return e.Type.IsRecord()
	default:
		return false
	}
}

// pointee returns the type of what the pointer e points to, or nil.
func pointee(e *formula.Expr) *ir.Type {
	switch e.Op {
	case formula.GlobalAddr:
		return e.Global.Type
	case formula.Member:
		return e.Field.Type
	case formula.Element:
		return e.Type.Elem
	case formula.Step:
		return e.Type
	case formula.Param, formula.Result, formula.Load:
		if e.Type.IsRecord() {
			return e.Type
		}
		return e.Type.Elem
	default:
		return nil
	}
}

// sameType ignores qualifiers.
func sameType(a, b *ir.Type) bool {
	if a == nil || b == nil || !ir.Compatible(a, b) || a.Signed != b.Signed || a.Kind == ir.Int && a.Name != b.Name {
		return false
	}
	return a.Elem == nil || sameType(a.Elem, b.Elem)
}

// object spells the lvalue of type t at the pointer e, which may be the first element of an array there.
func (s *speller) object(e *formula.Expr, t *ir.Type) text {
	lvalue, found := s.target(e), pointee(e)
	for found != nil && found.Kind == ir.Array && !sameType(found, t) {
		lvalue, found = atom(lvalue.within(postfix)+"[0]"), found.Elem
	}
	if !sameType(found, t) {
		return s.fail()
	}
	return lvalue
}

// target spells the lvalue that the pointer e points to.
func (s *speller) target(e *formula.Expr) text {
	switch {
	case e.Op == formula.GlobalAddr:
		return s.global(e.Global)
	case e.Op == formula.Member:
		return s.member(e)
	case e.Op == formula.Element:
		return subscript(s.object(e.Args[0], e.Type), s.term(e.Args[1]))
	case e.Op == formula.Step:
		if base, found := e.Args[0], pointee(e.Args[0]); found != nil && found.Kind == ir.Array && sameType(found.Elem, e.Type) {
			return subscript(s.target(base), s.term(e.Args[1]))
		}
		return subscript(s.pointerTo(e.Args[0], e.Type), s.term(e.Args[1]))
	case isAddress(e):
		return s.variable(e)
	}
	return unary("*", s.pointer(e))
}

func subscript(array, index text) text { return atom(array.within(postfix) + "[" + index.text + "]") }

func (s *speller) member(e *formula.Expr) text {
	name, record := s.identifier(e.Field.Name), e.Args[0]
	owner := e.Field.Owner
	for record.Op == formula.Member && record.Field.Name == "" { // C looks through anonymous members
		owner, record = record.Field.Owner, record.Args[0]
	}
	if isAddress(record) || record.Op == formula.Step {
		return atom(s.object(record, owner).within(postfix) + "." + name.text)
	}
	return atom(s.pointerTo(record, owner).within(postfix) + "->" + name.text)
}

// pointerTo spells the pointer e as one to a t.
func (s *speller) pointerTo(e *formula.Expr, t *ir.Type) text {
	if sameType(pointee(e), t) {
		return s.pointer(e)
	}
	return unary("&", s.object(e, t))
}

func (s *speller) pointer(e *formula.Expr) text {
	switch {
	case e.Op == formula.Const:
		return atom(`\null`)
	case e.Op == formula.Step:
		return infix(s.pointerTo(e.Args[0], e.Type), "+", sum, s.term(e.Args[1]))
	case e.Op == formula.Member && e.Field.BitWidth > 0:
		return s.fail()
	case isAddress(e):
		// A returned struct has no address in ACSL, and a passed one is gone by the exit.
		if r := root(e); isAddress(r) && (r.Op == formula.Result || r.Op == formula.Param && s.state == formula.Exit) {
			return s.fail()
		}
		return unary("&", s.target(e))
	case e.Op == formula.If:
		return s.conditional(s.term(e.Args[0]), e)
	}
	return s.variable(e)
}

// root returns the pointer from which e is reached without a load.
func root(e *formula.Expr) *formula.Expr {
	for e.Op == formula.Member || e.Op == formula.Element || e.Op == formula.Step {
		e = e.Args[0]
	}
	return e
}

// readable spells a Readable. Where its pointer is a member's or an element's,
// the line has already tested that the whole is there.
func (s *speller) readable(e *formula.Expr) text {
	return s.at(e.When, func() text {
		p := s.pointerTo(e.Args[0], e.Type)
		valid, initialized := call(`\valid_read`, p), call(`\initialized`, p)
		switch {
		case !e.Type.IsScalar():
			return valid
		case root(e.Args[0]) != e.Args[0]:
			return initialized
		}
		return infix(valid, "&&", conjunction, initialized)
	})
}

// ExtentFunction counts the bytes from a pointer to the end of its array, and
// ExtentDeclaration declares it. ACSL's own \block_length will not do: the block
// of an array inside a struct is the whole struct.
const (
	ExtentFunction    = "bytes_to_end"
	ExtentDeclaration = `/*@ axiomatic BytesToEnd {
  // The bytes from p to the end of the array or the member that it points into; 0 if p is not valid.
  logic integer bytes_to_end{L}(void *p);
  axiom bytes_to_end_readable{L}:
    \forall void *p; bytes_to_end(p) >= 0 && \valid_read((char *)p + (0 .. bytes_to_end(p) - 1));
} */
`
)

var word = regexp.MustCompile(`[A-Za-z_]\w*`)

// extent spells the length of a sequence.
func (s *speller) extent(e *formula.Expr) text {
	if name, ok := s.sizes[e]; ok {
		return atom(name)
	}
	var pointer text
	length := func() text {
		pointer = s.pointerTo(e.Args[0], e.Type)
		return infix(call(ExtentFunction, unary("(void *)", pointer)), "/", product, call("sizeof", s.object(e.Args[0], e.Type)))
	}
	if e.Contains(func(part *formula.Expr) bool { return part.Op == formula.Bound }) {
		return s.at(e.When, length)
	}
	outer := s.state
	s.state = s.clause // where the definition stands
	value := s.at(e.When, length)
	s.state = outer

	stem := "size_of"
	if names := word.FindAllString(pointer.text, -1); len(names) > 0 {
		stem += "_" + names[len(names)-1]
	}
	if e.When != s.clause {
		stem = "old_" + stem
	}
	s.sizes[e] = s.fresh(stem)
	s.definitions = append(s.definitions, fmt.Sprintf(`\let %s = %s; `, s.sizes[e], value.text))
	return atom(s.sizes[e])
}
