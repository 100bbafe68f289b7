package bind

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

// text is what a term has if it is a string.
type text struct {
	literal string // if the term is one
	when    formula.When
	// valid says that there is a string at the pointer, or at each one in its sequence.
	// A line needs that only if it looks at the characters: a typed s != null does not.
	valid *formula.Expr
}

func (l *binding) asString(pointer term, when formula.When) term {
	pointer.text = &text{when: when, valid: l.Implies(pointer.inRange, l.IsString(pointer.expr, when))}
	return pointer
}

// contents returns t for use as a string or a sequence of strings, if it is one.
func (l *binding) contents(t term) term {
	s := t.text
	if t.sequence != nil {
		s = t.sequence.at(l.Int64(0)).text
	}
	if s == nil {
		return t
	}
	if t.literal {
		l.checkLiteral(s.literal)
	}
	t.present = l.And(t.present, s.valid)
	return t
}

func (l *binding) checkLiteral(s string) {
	switch {
	case strings.ContainsRune(s, utf8.RuneError):
		l.setAside("the string has bytes that are not UTF-8, which Daikon loses")
	case strings.ContainsRune(s, 0):
		l.setAside("the string has a NUL inside it")
	case strings.Contains(s, "[]") && !l.verbatim:
		l.setAside("the [] in the string may have been [..], which Daikon rewrites everywhere; --wrap_xml output keeps it")
	}
}

func (l *binding) stringOf(n *syntax.Node) term {
	t := l.term(n)
	if t.text == nil {
		l.wrongKind(t, "a string")
	}
	return l.contents(t)
}

func (l *binding) stringLength(s term) term {
	if s.literal {
		return l.constant(l.Int64(int64(len(utf16.Encode([]rune(s.text.literal))))))
	}
	return term{needs: s.needs, expr: l.CharCount(s.expr, s.text.when)}
}

func (l *binding) byteCount(s term) *formula.Expr {
	if s.literal {
		return l.Int64(int64(len(s.text.literal)))
	}
	return l.ByteCount(s.expr, s.text.when)
}

// byteAt returns the char at k in a string that is in memory.
func (l *binding) byteAt(s term, k *formula.Expr) *formula.Expr {
	return l.Load(l.Step(s.expr, k, s.typ.Elem), s.typ.Elem, s.text.when)
}

// spells says that the bytes of s from start on are those of literal.
func (l *binding) spells(s term, start *formula.Expr, literal string) *formula.Expr {
	bytes := make([]*formula.Expr, len(literal))
	for i := range bytes {
		bytes[i] = l.Eq(l.byteAt(s, l.Add(start, l.Int64(int64(i)))), l.Wrap(l.Int64(int64(literal[i])), ir.CharType))
	}
	return l.And(bytes...)
}

// compareStrings compares contents. Equality is spelled out byte by byte, so that
// it follows from equal memory alone. That never reads past an end: the shorter
// string differs at its NUL.
func (l *binding) compareStrings(op string, x, y term) term {
	var holds *formula.Expr
	switch isEquality := op == "==" || op == "!="; {
	case x.literal || y.literal && !isEquality:
		l.setAside("a string literal can only be compared with a variable, by == or !=")
	case !isEquality:
		return l.atom(l.join(x, y), l.exactly(op, l.StringOrder(x.expr, x.text.when, y.expr, y.text.when), l.Int64(0)))
	case y.literal:
		holds = l.spells(x, l.Int64(0), y.text.literal+"\x00")
	default:
		holds = l.forAll(l.Add(l.byteCount(y), l.Int64(1)), func(k *formula.Expr) *formula.Expr {
			return l.Eq(l.byteAt(x, k), l.byteAt(y, k))
		})
	}
	if op == "!=" {
		holds = l.Not(holds)
	}
	return l.atom(l.join(x, y), holds)
}

func (l *binding) printable(s term) term {
	if s.literal {
		l.wrongKind(s, "a variable")
	}
	return l.atom(s.needs, l.forAll(l.byteCount(s), func(k *formula.Expr) *formula.Expr {
		c := l.byteAt(s, k)
		return l.Or(l.between(' ', c, '~'), l.Eq(c, l.Int64('\t')))
	}))
}

// substring compares bytes, which for valid UTF-8 is the same as comparing characters.
func (l *binding) substring(part, whole term) term {
	if whole.literal {
		l.wrongKind(whole, "a variable")
	}
	starts := l.Add(l.Sub(l.byteCount(whole), l.byteCount(part)), l.Int64(1))
	found := l.over(formula.Exists, l.Int64(0), starts, func(start *formula.Expr) term {
		if part.literal {
			return l.computed(l.spells(whole, start, part.text.literal))
		}
		return l.computed(l.forAll(l.byteCount(part), func(k *formula.Expr) *formula.Expr {
			return l.Eq(l.byteAt(whole, l.Add(start, k)), l.byteAt(part, k))
		}))
	})
	return l.atom(l.join(part, whole), found.expr)
}
