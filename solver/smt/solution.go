package smt

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// maxSolutionBits keeps a chain of lets from squaring a number without end.
const maxSolutionBits = 512

// readSolution reads the reply to get-model. A relation that it does not define is true.
func (p *hornProblem) readSolution(b *term.Builder, reply string) (map[*Relation]*term.Term, error) {
	parsed, err := parse(reply)
	if err != nil || len(parsed) != 1 || parsed[0].atom != "" {
		return nil, unexpected(reply)
	}
	definitions := map[string][]sexp{}
	for _, d := range parsed[0].list {
		// (define-fun NAME ((PARAMETER SORT)...) Bool BODY)
		if d.head() == "define-fun" && len(d.list) == 5 {
			definitions[d.list[1].atom] = d.list
		}
	}
	solution := map[*Relation]*term.Term{}
	for _, r := range p.Relations {
		args := append([]*term.Term{b.True}, r.Params...)
		solution[r] = b.True
		if d := definitions[p.names[r]]; d != nil && len(d[2].list) == len(args) {
			solution[r] = readPredicate(b, d[2].list, args, d[4])
		}
	}
	return solution, nil
}

// reader turns S-expressions into terms, or into nil if it cannot.
type reader struct {
	b     *term.Builder
	scope map[string][]*term.Term // the innermost binding of a name is its last
	gaps  map[*term.Term]bool     // variables that stand for unreadable truth values
}

// readPredicate returns the conjuncts of body that can be read, with args for params.
func readPredicate(b *term.Builder, params []sexp, args []*term.Term, body sexp) *term.Term {
	r := &reader{b, map[string][]*term.Term{}, map[*term.Term]bool{}}
	for i, param := range params {
		r.scope[param.head()] = []*term.Term{args[i]}
	}
	whole := r.truth(r.read(body))
	return b.And(slices.DeleteFunc(slices.Clone(term.Conjuncts(whole)), r.hasGap)...)
}

func (r *reader) hasGap(t *term.Term) bool {
	return term.Any(func(part *term.Term) bool { return r.gaps[part] }, t)
}

func (r *reader) truth(t *term.Term) *term.Term {
	if t == nil || !t.IsBool {
		t = r.b.BoolVar("unreadable")
		r.gaps[t] = true
	}
	return t
}

func (r *reader) read(s sexp) *term.Term {
	if bound := r.scope[s.atom]; s.atom != "" && len(bound) > 0 {
		return bound[len(bound)-1]
	}
	if s.atom == "true" || s.atom == "false" {
		return r.b.Bool(s.atom == "true")
	}
	if v, ok := s.constant(); ok {
		return r.b.Const(v)
	}
	switch {
	case len(s.list) < 2:
		return nil
	case s.head() == "let" && len(s.list) == 3:
		return r.let(s.list[1].list, s.list[2])
	case s.head() == "!":
		return r.read(s.list[1])
	}
	args := make([]*term.Term, len(s.list)-1)
	for i, arg := range s.list[1:] {
		args[i] = r.read(arg)
	}
	t := r.operation(s.head(), args)
	if t != nil && signedWidth(t.Bounds()) > maxSolutionBits {
		return nil
	}
	return t
}

func (r *reader) let(bindings []sexp, body sexp) *term.Term {
	values := make([]*term.Term, len(bindings))
	for i, binding := range bindings {
		if len(binding.list) != 2 {
			return nil
		}
		values[i] = r.read(binding.list[1])
	}
	for i, binding := range bindings {
		r.scope[binding.head()] = append(r.scope[binding.head()], values[i])
	}
	result := r.read(body)
	for _, binding := range bindings {
		bound := r.scope[binding.head()]
		r.scope[binding.head()] = bound[:len(bound)-1]
	}
	return result
}

func (r *reader) operation(name string, args []*term.Term) *term.Term {
	if slices.Contains([]string{"and", "or", "not", "=>", "xor"}, name) {
		for i, arg := range args {
			args[i] = r.truth(arg)
		}
		return r.connective(name, args)
	}
	if slices.Contains(args, nil) {
		return nil
	}
	switch {
	case name == "ite" && len(args) == 3 && args[0].IsBool && args[1].IsBool == args[2].IsBool:
		return r.b.Ite(args[0], args[1], args[2])
	case name == "=" && len(args) == 2 && args[0].IsBool == args[1].IsBool:
		return r.b.Eq(args[0], args[1])
	case slices.ContainsFunc(args, func(arg *term.Term) bool { return arg.IsBool }):
		return nil
	case name == "-" && len(args) == 1:
		return r.b.Neg(args[0])
	case name == "+" || name == "-" || name == "*":
		return r.arithmetic(name, args)
	case len(args) == 2:
		return r.binary(name, args[0], args[1])
	}
	return nil
}

func (r *reader) connective(name string, args []*term.Term) *term.Term {
	switch {
	case name == "and":
		return r.b.And(args...)
	case name == "or":
		return r.b.Or(args...)
	case name == "not" && len(args) == 1:
		return r.b.Not(args[0])
	case name == "=>" && len(args) == 2:
		return r.b.Implies(args[0], args[1])
	case name == "xor" && len(args) == 2:
		return r.b.Ne(args[0], args[1])
	}
	return nil
}

// arithmetic reads only what is linear, which is all that Spacer writes.
func (r *reader) arithmetic(name string, args []*term.Term) *term.Term {
	result := args[0]
	for _, arg := range args[1:] {
		switch {
		case name == "+":
			result = r.b.Add(result, arg)
		case name == "-":
			result = r.b.Sub(result, arg)
		case (result.IsConst() || arg.IsConst()) && signedWidth(result.Bounds()) <= maxSolutionBits:
			result = r.b.Mul(result, arg)
		default:
			return nil
		}
	}
	return result
}

func (r *reader) binary(name string, x, y *term.Term) *term.Term {
	mayDivide := !y.Bounds().Contains(num.Zero)
	switch {
	case name == "<=":
		return r.b.Le(x, y)
	case name == ">=":
		return r.b.Le(y, x)
	case name == "<":
		return r.b.Lt(x, y)
	case name == ">":
		return r.b.Lt(y, x)
	case name == "distinct":
		return r.b.Ne(x, y)
	case name == "div" && mayDivide:
		return r.b.Div(x, y)
	case name == "mod" && mayDivide:
		return r.b.Mod(x, y)
	}
	return nil
}
