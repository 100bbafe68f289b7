package compare

import (
	"cmp"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/internal/logic/num"
)

// Index finds the lines that imply a claim, without trying them all. The forms
// that can come in thousands about one variable are filed by their constant.
type Index[T any] struct {
	meaning   func(T) *Meaning
	bySubject map[string]*shelf[T]
}

// shelf holds the lines about one set of variables.
type shelf[T any] struct {
	byAnchor map[string][]T
	bounds   [][]T // for each sum and comparison, the strongest first
	others   []T
}

// NewIndex indexes lines by their meanings.
func NewIndex[T any](lines []T, meaning func(T) *Meaning) *Index[T] {
	x := &Index[T]{meaning: meaning, bySubject: map[string]*shelf[T]{}}
	type bounded struct{ subject, sum, op string }
	positions := map[bounded]int{}
	for _, line := range lines {
		m := meaning(line)
		s := x.bySubject[m.subject]
		if s == nil {
			s = &shelf[T]{byAnchor: map[string][]T{}}
			x.bySubject[m.subject] = s
		}
		switch {
		case m.anchor != "":
			s.byAnchor[m.anchor] = append(s.byAnchor[m.anchor], line)
		case m.threshold != nil && strings.ContainsAny(m.threshold.Text, "<>"):
			key := bounded{m.subject, m.threshold.Args[0].String(), m.threshold.Text}
			if _, seen := positions[key]; !seen {
				positions[key], s.bounds = len(s.bounds), append(s.bounds, nil)
			}
			s.bounds[positions[key]] = append(s.bounds[positions[key]], line)
		default:
			s.others = append(s.others, line)
		}
	}
	for key, position := range positions {
		slices.SortStableFunc(x.bySubject[key.subject].bounds[position], func(a, b T) int {
			if key.op[0] == '>' {
				a, b = b, a
			}
			return meaning(a).threshold.Args[1].Int.Cmp(meaning(b).threshold.Args[1].Int)
		})
	}
	return x
}

// Implies reports whether some usable line implies claim.
func (x *Index[T]) Implies(claim *Meaning, usable func(T) bool) bool {
	s := x.bySubject[claim.subject]
	if s == nil {
		return false
	}
	serves := func(line T) bool { return usable(line) && x.meaning(line).Implies(claim) }
	for _, constant := range claim.constants {
		if slices.ContainsFunc(s.byAnchor[constant], serves) {
			return true
		}
	}
	for _, bounds := range s.bounds {
		if strongest := slices.IndexFunc(bounds, usable); strongest >= 0 && serves(bounds[strongest]) {
			return true
		}
	}
	return slices.ContainsFunc(s.others, serves)
}

// asThreshold returns claim as a comparison of a value or a sum with an integer, or nil.
func asThreshold(claim *syntax.Node) *syntax.Node {
	if sum := collected(claim); sum != nil {
		return sum
	}
	if claim.IsComparison() && claim.Args[1].Kind == syntax.Int && !claim.Args[0].IsSequence() {
		return claim
	}
	return nil
}

// anchorOf returns the constant of x != c, or of x == c ==> claim. Such a line
// tells only of that one value, and so implies none that does not name it.
func anchorOf(tree, threshold *syntax.Node) string {
	switch {
	case tree.Is(syntax.Binary, "==>"):
		if condition := asThreshold(tree.Args[0]); condition != nil && condition.Text == "==" {
			return constantKey(condition.Args[1].Int)
		}
	case threshold != nil && threshold.Text == "!=":
		return constantKey(threshold.Args[1].Int)
	}
	return ""
}

// constantsOf returns the constants that a line names, also once its sums are collected.
func constantsOf(tree *syntax.Node) []string {
	var constants []string
	for n := range tree.Walk() {
		if n = cmp.Or(collected(n), n); n.IsComparison() {
			n = n.Args[1]
		}
		if n.Kind == syntax.Int {
			constants = append(constants, constantKey(n.Int))
		}
	}
	slices.Sort(constants)
	return slices.Compact(constants)
}

// constantKey has no sign, since a constant may stand on either side.
func constantKey(v num.Int) string { return v.Abs().String() }
