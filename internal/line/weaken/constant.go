package weaken

import (
	"cmp"
	"slices"

	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/internal/logic/num"
)

// maxSet is the most values that a set may grow to; bounds take over from there.
const maxSet = 8

// againstConstant weakens "x op c".
func (s scope) againstConstant(x *syntax.Node, op string, c *syntax.Node) []string {
	if op == "==" {
		return s.members(x, []*syntax.Node{c})
	}
	if op == "!=" || c.Kind != syntax.Int && c.Kind != syntax.Float {
		return nil
	}
	if len(op) == 1 {
		if found := s.first(binary(x, op+"=", c)); found != nil {
			return found
		}
	}
	if op[0] == '>' {
		return s.bound(x, ">=", c)
	}
	return s.bound(x, "<=", c)
}

// members weakens the claim that x is one of some constants.
func (s scope) members(x *syntax.Node, constants []*syntax.Node) []string {
	are := func(kind syntax.Kind) bool {
		return len(constants) > 0 && !slices.ContainsFunc(constants, func(c *syntax.Node) bool { return c.Kind != kind })
	}
	switch {
	case are(syntax.List):
		return s.lists(x, constants)
	case are(syntax.Float):
		byValue := func(a, b *syntax.Node) int { return cmp.Compare(a.Float, b.Float) }
		return append(s.bound(x, ">=", slices.MinFunc(constants, byValue)), s.bound(x, "<=", slices.MaxFunc(constants, byValue))...)
	case !are(syntax.Int):
		return nil
	}
	values := s.values(x, constants)
	if found := s.largerSet(x, values); found != nil {
		return found
	}
	return append(s.bound(x, ">=", syntax.NewInt(values[0])), s.bound(x, "<=", syntax.NewInt(values[len(values)-1]))...)
}

// values returns the constants in order, as x's type reads them.
func (s scope) values(x *syntax.Node, constants []*syntax.Node) []num.Int {
	_, hi, ok := s.oracle.TypeRange(variableName(x))
	var values []num.Int
	for _, c := range constants {
		v := c.Int
		if ok && hi.BitLen() == 64 {
			v = v.Wrap(64, false)
		}
		values = append(values, v)
	}
	return sortedSet(values)
}

func sortedSet(values []num.Int) []num.Int {
	slices.SortFunc(values, num.Int.Cmp)
	return slices.CompactFunc(values, num.Int.Eq)
}

// variableName returns the name by which the Oracle knows x.
func variableName(x *syntax.Node) string {
	if x.Kind == syntax.Elements {
		x = x.Args[0]
	}
	return x.String()
}

// largerSet adds the values that x is seen to take, until the set is proved or too large.
func (s scope) largerSet(x *syntax.Node, values []num.Int) []string {
	if x.Kind == syntax.Binary {
		return nil
	}
	for {
		grown := s.withObserved(x, values)
		isRun := grown[len(grown)-1].Sub(grown[0]).Is(int64(len(grown) - 1))
		if len(grown) == len(values) || len(grown) > maxSet || isRun && len(grown) > 3 {
			return nil
		}
		values = grown
		items := make([]*syntax.Node, len(values))
		for i, v := range values {
			items[i] = syntax.NewInt(v)
		}
		if found := s.first(syntax.New(syntax.Phrase, syntax.OneOf, x, syntax.New(syntax.Set, "", items...))); found != nil {
			return found
		}
	}
}

// maxProbes bounds the values that are tested one by one against a premise.
const maxProbes = 64

// withObserved returns values and those that x has in the known calls that meet the premise.
func (s scope) withObserved(x *syntax.Node, values []num.Int) []num.Int {
	values = slices.Clone(values)
	observed := s.oracle.Observed(variableName(x))
	if s.premise != nil && len(observed) > maxProbes {
		return values
	}
	for _, v := range observed {
		if s.premise == nil || s.refuted(binary(x, "!=", syntax.NewInt(v))) {
			values = append(values, v)
		}
	}
	return sortedSet(values)
}

// lists weakens the claim that a sequence is one of some lists, to one about its elements.
func (s scope) lists(x *syntax.Node, lists []*syntax.Node) []string {
	var items []*syntax.Node
	for _, list := range lists {
		items = append(items, list.Args...)
	}
	elements := syntax.New(syntax.Elements, "", x)
	set := syntax.Normalize(syntax.New(syntax.Set, "", items...))
	claim := syntax.New(syntax.Phrase, syntax.OneOf, elements, set)
	switch count := len(set.Args); {
	case count == 0 || count > maxSet:
		return s.members(elements, set.Args)
	case count == 1:
		claim = binary(elements, "==", set.Args[0])
	}
	return s.orWeaker(claim)
}
