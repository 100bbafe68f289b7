package validate

import (
	"fmt"
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/weaken"
	"github.com/invsift/invsift/internal/logic/num"
)

// weaken finds the lines that stand in for a refuted one.
func (l *ladder) weaken(c *claim) {
	defer func(was bool) { l.brief = was }(l.brief)
	l.brief = true
	o := &oracle{ladder: l, origin: c, proofs: map[string]*claim{}}
	for _, text := range weaken.Weaken(c.Invariant, o) {
		if o.Proves(text) && !c.isListed(text) {
			c.weaker = append(c.weaker, o.proofs[text])
		}
	}
	l.verdicts(c.weaker)
	c.weaker = slices.DeleteFunc(c.weaker, func(w *claim) bool {
		return w.Verdict != Proved || slices.ContainsFunc(w.Assumptions, func(a Assumption) bool { return a.Kind == Vacuous })
	})
}

// isListed reports whether c's point already has a line with this text.
func (c *claim) isListed(text string) bool {
	has := func(other *claim) bool { return other.within == c.within && other.Invariant == text }
	return slices.ContainsFunc(c.subject.claims, func(other *claim) bool { return has(other) || slices.ContainsFunc(other.weaker, has) })
}

// insertWeaker lists the lines that stand in for c just after it.
func (c *claim) insertWeaker() {
	for i, w := range c.weaker {
		c.within.Results = slices.Insert(c.within.Results, slices.Index(c.within.Results, c.Result)+1+i, w.Result)
	}
}

// oracle answers the questions of package weaken about one point.
type oracle struct {
	*ladder
	origin    *claim
	proofs    map[string]*claim
	undecided int64
}

// maxUndecided is how many questions about one line may go unanswered. Each costs the whole ladder.
const maxUndecided = 4

// claim binds a line at the origin's point, or returns nil.
func (o *oracle) claim(text string) *claim {
	line, err := o.origin.subject.binder.Text(o.origin.point, text)
	if err != nil {
		return nil
	}
	result := &Result{Invariant: text, Raw: text, WeakenedFrom: o.origin.Invariant}
	return &claim{Result: result, subject: o.origin.subject, point: o.origin.point, within: o.origin.within, line: line}
}

func (o *oracle) Proves(text string) bool {
	c, asked := o.proofs[text]
	if !asked && o.undecided < max(o.scaled(maxUndecided), 1) {
		if c = o.claim(text); c != nil {
			c.number = o.hunter.AddAt(c.subject.fn, c.line)
			if o.climb([]*claim{c}); c.isOpen() && !o.isBroken(c) {
				o.undecided++
			}
			o.hunter.Close(c.number)
		}
		o.proofs[text] = c
	}
	return c != nil && c.Verdict == Proved
}

func (o *oracle) Refutes(text string) bool {
	c := o.claim(text)
	if c == nil {
		return false
	}
	number := o.hunter.AddAt(c.subject.fn, c.line)
	defer o.hunter.Close(number)
	return o.hunter.Broken(number)
}

func (o *oracle) FromType(text string) bool {
	c := o.claim(text)
	return c != nil && o.outlineShows(c, true, (*attempt).holds)
}

func (o *oracle) Observed(name string) []num.Int {
	v, err := o.origin.subject.binder.Variable(o.origin.point, name)
	if err != nil {
		return nil
	}
	return o.hunter.ObservedAt(o.origin.subject.fn, v).Ints
}

func (o *oracle) TypeRange(name string) (lo, hi num.Int, ok bool) {
	v, err := o.origin.subject.binder.Variable(o.origin.point, name)
	if err != nil || v.Type == nil || v.String || !v.Type.IsInteger() {
		return lo, hi, false
	}
	lo, hi = num.Range(v.Type.Width(), v.Type.Signed)
	return lo, hi, true
}

// maxCompared is how many parameters are worth comparing with each other.
const maxCompared = 4

func (o *oracle) Conditions() []string {
	if o.origin.point.Kind != daikon.Exit {
		return nil
	}
	var conditions, numbers []string
	for _, param := range o.origin.subject.fn.Params {
		name := "orig(" + param.Name + ")"
		if param.Type.Kind == ir.Int {
			numbers = append(numbers, name)
		} else if param.Type.Kind == ir.Pointer && !param.Type.Elem.IsChar() {
			conditions = append(conditions, name+" != null")
		}
	}
	for _, test := range []string{"!= 0", ">= 0", "<= 0", "> 0", "< 0"} {
		for _, name := range numbers {
			conditions = append(conditions, name+" "+test)
		}
	}
	numbers = numbers[:min(len(numbers), maxCompared)]
	for i, a := range numbers {
		for _, b := range numbers[i+1:] {
			for _, relation := range []string{"!=", "<=", ">=", "<", ">"} {
				conditions = append(conditions, fmt.Sprint(a, " ", relation, " ", b))
			}
		}
	}
	return conditions
}
