package smt

import (
	"fmt"
	"strings"
	"time"

	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/solver"
)

// Relation is an unknown predicate.
type Relation struct {
	Name   string
	Params []*term.Term // distinct Vars or Applys, of either sort, over which its solution is stated
}

// Atom says that Relation holds of Args.
type Atom struct {
	Relation *Relation
	Args     []*term.Term
	// Holds, in the Uses of a Clause, is the truth variable that stands for the atom
	// in the Body, where it occurs only positively. If it is nil, the atom is a premise.
	Holds *term.Term
}

// Clause says that Body implies Head, for all values of its variables. A nil Head is false.
type Clause struct {
	Body *term.Term
	Uses []Atom
	Head *Atom
}

// HornSystem asks for Relations that make all Clauses true.
type HornSystem struct {
	Relations []*Relation
	Clauses   []Clause
}

// Inlining and slicing would leave quantifiers in the solution.
const hornPreamble = `(set-logic HORN)
(set-option :fp.engine spacer)
(set-option :fp.xform.inline_linear false)
(set-option :fp.xform.inline_eager false)
(set-option :fp.xform.slice false)
`

// SolvesHorn reports whether Session.Horn can ever succeed.
func (p *Program) SolvesHorn() bool { return p.dialect.hasHorn }

// Horn looks for a solution of system, and gives a term for each of its Relations. That is
// a guess, which the caller must check: what cannot be read back is left out of it.
func (s *Session) Horn(b *term.Builder, system HornSystem, limit time.Duration) (solution map[*Relation]*term.Term, ok bool) {
	if !s.program.SolvesHorn() || s.ctx.Err() != nil {
		return nil, false
	}
	problem := newHornProblem(system)
	text := problem.script()
	s.newDump().write("horn", text+checkSat+"\n")
	reply, err := s.solveHorn(text, limit)
	if err == nil && reply != "" {
		solution, err = problem.readSolution(b, reply)
	}
	if err != nil {
		s.abandon(err)
	}
	return solution, solution != nil
}

// solveHorn returns the text of the solution, or "". Spacer does not work after a push, hence the reset.
func (s *Session) solveHorn(script string, limit time.Duration) (string, error) {
	s.loaded = nil
	if err := s.tell(s.reset()+script, limit); err != nil {
		return "", err
	}
	if answer, err := s.decide(checkSat, limit); answer != solver.Sat {
		return "", err
	}
	return s.ask("(get-model)\n", transferGrace)
}

// hornProblem is a HornSystem as Spacer sees it. A Body may use a relation under a condition, so
// each gets a first parameter that says whether the use counts, and holds of anything where that is false.
type hornProblem struct {
	HornSystem
	names map[*Relation]string
}

func newHornProblem(system HornSystem) *hornProblem {
	p := &hornProblem{system, map[*Relation]string{}}
	for i, r := range system.Relations {
		p.names[r] = fmt.Sprintf("%s!r%d", identifier(r.Name), i)
	}
	return p
}

func (p *hornProblem) script() string {
	var text strings.Builder
	text.WriteString(hornPreamble)
	for _, r := range p.Relations {
		sorts := each(r.Params, func(param *term.Term) string {
			if param.IsBool {
				return "Bool"
			}
			return "Int"
		})
		text.WriteString(symbol{p.names[r], append([]string{"Bool"}, sorts...), "Bool"}.declaration())
		variables, args := make([]symbol, len(sorts)), []string{"false"}
		for i, sort := range sorts {
			variables[i] = symbol{name: fmt.Sprint("x", i), sort: sort}
			args = append(args, variables[i].name)
		}
		text.WriteString(rule(variables, call(p.names[r], args...)))
	}
	for _, c := range p.Clauses {
		text.WriteString(p.clause(c))
	}
	return text.String()
}

func (p *hornProblem) clause(c Clause) string {
	f := newFragment()
	e := newIntegerTheory(f)
	e.linear, f.theory = true, e
	atom := func(a Atom, counts string) string {
		args := []string{counts}
		for i, arg := range a.Args {
			if a.Relation.Params[i].IsBool {
				args = append(args, f.truth(arg))
			} else {
				args = append(args, e.value(arg))
			}
		}
		return call(p.names[a.Relation], args...)
	}
	for _, use := range c.Uses {
		if use.Holds == nil {
			f.assume(atom(use, "true"))
		} else {
			f.assume(atom(use, f.truth(use.Holds)))
		}
	}
	f.assume(f.truth(c.Body))
	head := "false"
	if c.Head != nil {
		head = atom(*c.Head, "true")
	}
	return rule(f.symbols, f.scoped(call("=>", f.conjunction(), head)))
}

func rule(variables []symbol, body string) string {
	if len(variables) > 0 {
		binders := each(variables, func(v symbol) string { return call(v.name, v.sort) })
		body = "(forall (" + strings.Join(binders, " ") + ")\n" + body + ")"
	}
	return "(assert " + body + ")\n"
}
