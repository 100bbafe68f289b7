// Package weaken repairs a refuted line. Daikon hides the weaker facts that a
// line implies, so refuting it loses them; Weaken finds the strongest that can be
// proved. It works on text alone, and asks an Oracle what is true.
package weaken

import (
	"strings"

	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/internal/logic/num"
)

// Oracle answers questions about one program point. Lines and variables are in
// Daikon's syntax. About a line that does not bind, every answer is false.
type Oracle interface {
	// Proves tries to prove the line. It is the one costly question.
	Proves(line string) bool
	// Refutes reports whether a call that is already known breaks the line. Known
	// calls include the counter-examples that Proves has found.
	Refutes(line string) bool
	// Searches is Refutes, after a short search for such a call if none is known.
	Searches(line string) bool
	// FromType reports whether the line follows from the C types alone.
	FromType(line string) bool
	// Observed returns, in ascending order, the distinct values that an integer
	// variable, or the elements of an integer sequence, had in the known calls.
	Observed(variable string) []num.Int
	// TypeRange returns the range of an integer variable's C type, or of its elements'.
	TypeRange(variable string) (lo, hi num.Int, ok bool)
	// Conditions returns simple claims about the inputs, the plainest first: "orig(n) >= 0".
	Conditions() []string
}

// maxProofs bounds the calls of Proves for one line. Most lines need fewer than three.
const maxProofs = 100

// Weaken returns proved lines that follow from a refuted one, or none. No line
// that it returns is a mere type range or a vacuous implication.
func Weaken(line string, oracle Oracle) []string {
	n, err := syntax.Parse(line)
	if err != nil {
		return nil
	}
	s := scope{search: &search{oracle: oracle, answers: map[string]bool{n.String(): false}}}
	found := s.weaken(n)
	if len(found) == 0 {
		found = s.underCondition(n)
	}
	return found
}

// search is what all the attempts on one line share.
type search struct {
	oracle  Oracle
	answers map[string]bool
	proofs  int
}

// scope is the place in a line where a claim stands.
type scope struct {
	*search
	premise *syntax.Node // the left side of the implication around it, if any
	suffix  string       // such as elementwise
}

func binary(x *syntax.Node, op string, y *syntax.Node) *syntax.Node {
	return syntax.New(syntax.Binary, op, x, y)
}

// given returns the scope on the right of an implication.
func (s scope) given(premise *syntax.Node) scope {
	if s.premise != nil {
		premise = binary(s.premise, "&&", premise)
	}
	s.premise = premise
	return s
}

// line returns the whole line in which n stands.
func (s scope) line(n *syntax.Node) string {
	if s.suffix != "" {
		n = syntax.New(syntax.Suffixed, s.suffix, n)
	}
	if s.premise != nil {
		n = binary(s.premise, "==>", n)
		n.Wide = true
	}
	return n.String()
}

func (s scope) refuted(n *syntax.Node) bool { return s.oracle.Refutes(s.line(n)) }

func (s scope) searched(n *syntax.Node) bool { return s.oracle.Searches(s.line(n)) }

// holds reports whether n is proved. It spends a proof only where no known call settles it.
func (s scope) holds(n *syntax.Node) bool {
	line := s.line(n)
	answer, known := s.answers[line]
	if !known && s.proofs < maxProofs && !s.oracle.Refutes(line) {
		s.proofs++
		answer = s.oracle.Proves(line)
		s.answers[line] = answer
	}
	return answer
}

// trivial reports whether n says no more than the types do.
func (s scope) trivial(n *syntax.Node) bool {
	bare := s
	bare.premise = nil
	return s.oracle.FromType(bare.line(n)) || s.premise != nil && s.oracle.FromType(s.line(n))
}

// first returns the line of the first candidate that holds, unless that is trivial.
func (s scope) first(candidates ...*syntax.Node) []string {
	for _, n := range candidates {
		if !s.refuted(n) && !s.trivial(n) && s.holds(n) {
			return []string{s.line(n)}
		}
	}
	return nil
}

// orWeaker returns n if it holds, and else what weaken finds.
func (s scope) orWeaker(n *syntax.Node) []string {
	if found := s.first(n); found != nil {
		return found
	}
	return s.weaken(n)
}

// weaken returns the weaker forms of n, which does not hold.
func (s scope) weaken(n *syntax.Node) []string {
	switch {
	case n.Kind == syntax.Suffixed && s.suffix == "":
		s.suffix = n.Text
		return s.weaken(n.Args[0])
	case n.Is(syntax.Binary, "&&"):
		return append(s.orWeaker(n.Args[0]), s.orWeaker(n.Args[1])...)
	case n.Is(syntax.Binary, "==>") && s.suffix == "":
		return s.given(n.Args[0]).weaken(n.Args[1])
	case n.Is(syntax.Binary, "<==>") && s.suffix == "":
		return append(s.direction(n.Args[0], n.Args[1]), s.direction(n.Args[1], n.Args[0])...)
	case n.IsComparison() && n.Args[0].IsLiteral() && !n.Args[1].IsLiteral():
		return s.weaken(binary(n.Args[1], syntax.Mirror(n.Text), n.Args[0]))
	case n.IsComparison() && n.Args[1].IsLiteral():
		return s.againstConstant(n.Args[0], n.Text, n.Args[1])
	case n.IsComparison():
		return s.between(n)
	case n.Kind == syntax.Congruence && n.Text == "==":
		return s.congruence(n)
	case n.Kind == syntax.Phrase:
		return s.phrase(n)
	}
	return nil
}

// direction returns one half of an equivalence, or a weaker form of it.
func (s scope) direction(premise, claim *syntax.Node) []string {
	inner := s.given(premise)
	if !inner.isMet(claim) {
		return nil
	}
	return inner.orWeaker(claim)
}

// between weakens a comparison of two variables.
func (s scope) between(n *syntax.Node) []string {
	x, op, y := n.Args[0], n.Text, n.Args[1]
	if op == "==" && s.suffix == "" && x.IsSequence() && y.IsSequence() {
		s.suffix = syntax.Elementwise
	}
	switch op {
	case "==":
		if found := s.first(binary(x, "<=", y), binary(x, ">=", y)); found != nil {
			return found
		}
		return append(s.slack(n, ">="), s.slack(n, "<=")...)
	case "<", ">":
		if found := s.first(binary(x, op+"=", y), binary(x, "!=", y)); found != nil {
			return found
		}
		return s.slack(n, op+"=")
	case "<=", ">=":
		return s.slack(n, op)
	}
	return nil
}

func (s scope) phrase(n *syntax.Node) []string {
	x := n.Args[0]
	sorted := func(x *syntax.Node, op string) *syntax.Node { return syntax.New(syntax.Phrase, syntax.SortedBy+op, x) }
	switch n.Text {
	case syntax.OneOf:
		return s.members(x, n.Args[1].Args)
	case syntax.IsBoolean:
		return s.members(x, []*syntax.Node{syntax.NewInt(num.Zero), syntax.NewInt(num.One)})
	case syntax.PowerOfTwo:
		return s.orWeaker(binary(x, ">=", syntax.NewInt(num.One)))
	case syntax.SortedBy + "<", syntax.SortedBy + ">":
		return s.first(sorted(x, strings.TrimPrefix(n.Text, syntax.SortedBy)+"="))
	case syntax.AreEqual:
		if x.Kind == syntax.Elements {
			return s.first(sorted(x.Args[0], "<="), sorted(x.Args[0], ">="))
		}
	}
	return nil
}

// maxModulus bounds the moduli whose divisors are tried.
const maxModulus = 1 << 16

// congruence tries the divisors of the modulus, the greatest first.
func (s scope) congruence(n *syntax.Node) []string {
	remainder, modulus := n.Args[1], n.Args[2]
	m, fits := modulus.Int.Int64()
	if remainder.Kind != syntax.Int || modulus.Kind != syntax.Int || !fits || m > maxModulus {
		return nil
	}
	var candidates []*syntax.Node
	for d := m / 2; d >= 2; d-- {
		if m%d == 0 {
			candidates = append(candidates, n.With(n.Args[0], syntax.NewInt(remainder.Int.Mod(num.Of(d))), syntax.NewInt(num.Of(d))))
		}
	}
	return s.first(candidates...)
}
