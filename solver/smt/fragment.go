package smt

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/invsift/invsift/internal/logic/term"
)

// encoding is a choice of sort for the integer terms.
type encoding string

const (
	integers encoding = "int"
	vectors  encoding = "bv"
)

// theory is the part of a translation that depends on the encoding.
type theory interface {
	// compare translates an Le or an Eq.
	compare(t *term.Term) string
	// sort is that of the constant that stands for the leaf t.
	sort(t *term.Term) string
	// inBounds says that this constant lies within the bounds of t.
	inBounds(name string, t *term.Term) string
	// apply translates an Apply.
	apply(t *term.Term) string
}

// fragment is a conjunction in SMT-LIB, with the symbols that it needs.
//
// Shared terms are bound by let. Z3 takes quadratic time over define-fun, and
// constants with defining equations would hide structure from its simplifier.
// Names depend on IDs alone, so fragments that share terms can be asserted together.
type fragment struct {
	theory  theory
	symbols []symbol
	leaves  []*term.Term // the opaque terms and Applys, whose values make a model
	facts   []string

	bindings strings.Builder
	depth    int
	declared map[string]bool
	truths   map[*term.Term]string
}

type symbol struct {
	name   string
	params []string
	sort   string
}

func (s symbol) declaration() string {
	return fmt.Sprintf("(declare-fun %s (%s) %s)\n", s.name, strings.Join(s.params, " "), s.sort)
}

func newFragment() *fragment {
	return &fragment{declared: map[string]bool{}, truths: map[*term.Term]string{}}
}

// translate returns the conjunction of constraints.
func translate(e encoding, constraints []*term.Term) *fragment {
	f := newFragment()
	if e == vectors {
		f.theory = newVectorTheory(f)
	} else {
		f.theory = newIntegerTheory(f)
	}
	for _, c := range constraints {
		f.assume(f.truth(c))
	}
	return f
}

// assertion returns the commands that assert f, given the symbols that are known already, to which it adds.
func (f *fragment) assertion(known map[string]bool) string {
	var text strings.Builder
	for _, s := range f.symbols {
		if !known[s.name] {
			known[s.name] = true
			text.WriteString(s.declaration())
		}
	}
	text.WriteString("(assert\n" + f.scoped(f.conjunction()) + ")\n")
	return text.String()
}

func (f *fragment) conjunction() string {
	if len(f.facts) == 0 {
		return "true"
	}
	return chain("and", f.facts...)
}

// scoped returns body within the bindings.
func (f *fragment) scoped(body string) string {
	return f.bindings.String() + body + strings.Repeat(")", f.depth)
}

func (f *fragment) assume(fact string) { f.facts = append(f.facts, fact) }

// bind gives value a name, which is that of t with a suffix.
func (f *fragment) bind(t *term.Term, suffix, value string) string {
	name := "t" + strconv.Itoa(t.ID) + suffix
	f.bindings.WriteString("(let ((" + name + " " + value + "))\n")
	f.depth++
	return name
}

// declare reports whether s is new.
func (f *fragment) declare(s symbol) bool {
	if f.declared[s.name] {
		return false
	}
	f.declared[s.name] = true
	f.symbols = append(f.symbols, s)
	return true
}

func isLeaf(t *term.Term) bool { return t.IsOpaque() || t.Op == term.Apply || t.Op == term.Bound }

// leaf returns the constant that stands for t.
func (f *fragment) leaf(t *term.Term) string {
	name := leafName(t)
	if !f.declare(symbol{name: name, sort: f.sort(t)}) {
		return name
	}
	f.leaves = append(f.leaves, t)
	if !t.IsBool {
		f.assume(f.theory.inBounds(name, t))
	}
	if t.Op == term.Apply {
		f.assume(call("=", name, f.theory.apply(t)))
	}
	return name
}

func (f *fragment) sort(t *term.Term) string {
	if t.IsBool {
		return "Bool"
	}
	return f.theory.sort(t)
}

// function declares an uninterpreted function and applies it.
func (f *fragment) function(s symbol, args ...string) string {
	f.declare(s)
	return call(s.name, args...)
}

func (f *fragment) truth(t *term.Term) string {
	if t.IsConst() {
		return strconv.FormatBool(!t.IsFalse())
	}
	if isLeaf(t) {
		return f.leaf(t)
	}
	if t.Op == term.Not {
		return call("not", f.truth(t.Args[0]))
	}
	name, found := f.truths[t]
	switch {
	case found:
		return name
	case t.Op == term.And:
		name = f.bind(t, "", call("and", each(t.Args, f.truth)...))
	default:
		name = f.bind(t, "", f.theory.compare(t))
	}
	f.truths[t] = name
	return name
}

func leafName(t *term.Term) string {
	name := t.Name
	if t.Func != nil {
		name = t.Func.Name
	}
	return identifier(name) + "." + strconv.Itoa(t.ID)
}

// funcName returns the symbol for the Func of t at the given shape of arguments.
func funcName(t *term.Term, shape string) string {
	return fmt.Sprintf("%s!%d!%s", identifier(t.Func.Name), t.Func.ID, shape)
}

// identifier keeps what is harmless of a name, for the reader of a dump.
func identifier(name string) string {
	const maxLength = 32
	kept := plainName(name, maxLength)
	if kept == "" || !unicode.IsLetter(rune(kept[0])) {
		return "v" + kept
	}
	return kept
}

var notPlain = regexp.MustCompile(`[^a-zA-Z0-9]`)

// plainName cuts name short, and puts _ for all but ASCII letters and digits.
func plainName(name string, maxLength int) string {
	return notPlain.ReplaceAllString(name[:min(len(name), maxLength)], "_")
}

func call(head string, args ...string) string {
	if len(args) == 0 {
		return head
	}
	return "(" + head + " " + strings.Join(args, " ") + ")"
}

// chain applies an associative operation to one or more operands.
func chain(head string, operands ...string) string {
	if len(operands) == 1 {
		return operands[0]
	}
	return call(head, operands...)
}

func each[T any](xs []T, text func(T) string) []string {
	texts := make([]string, len(xs))
	for i, x := range xs {
		texts[i] = text(x)
	}
	return texts
}
