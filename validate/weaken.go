package validate

import (
	"fmt"
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/weaken"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/refute/hunt"
)

// weaken finds the lines that stand in for the refuted ones.
func (b *batch) weaken(claims []*claim) {
	var found []*claim
	searched := map[question]bool{}
	for _, c := range claims {
		if c.Verdict != Refuted || c.line.Partial != "" || b.check.ctx.Err() != nil {
			continue
		}
		o := &oracle{batch: b, origin: c, proofs: map[string]*claim{}, probes: map[string]*hunt.Probe{}, searched: searched}
		for _, text := range weaken.Weaken(c.Invariant, o) {
			if o.Proves(text) && !c.isListed(text) {
				c.weaker = append(c.weaker, o.proofs[text])
			}
		}
		found = append(found, c.weaker...)
	}
	if len(found) == 0 {
		return
	}
	b.pronounce(found) // all at once, since it tests every proof so far on every run
	for _, c := range claims {
		c.weaker = slices.DeleteFunc(c.weaker, func(w *claim) bool { return w.Verdict != Proved || w.isVacuous() })
	}
}

// isListed reports whether c's point already has a line with this text.
func (c *claim) isListed(text string) bool {
	has := func(other *claim) bool { return other.within == c.within && other.Invariant == text }
	return slices.ContainsFunc(c.subject.claims, func(other *claim) bool { return has(other) || slices.ContainsFunc(other.weaker, has) })
}

// insertAdded lists the lines that stand in for a refuted one just after it.
func (s *subject) insertAdded() {
	for _, c := range s.claims {
		for i, w := range c.weaker {
			c.within.Results = slices.Insert(c.within.Results, slices.Index(c.within.Results, c.Result)+1+i, w.Result)
		}
	}
}

// oracle answers the questions of package weaken about one point.
type oracle struct {
	batch     *batch
	origin    *claim
	proofs    map[string]*claim
	probes    map[string]*hunt.Probe
	searched  map[question]bool // the answers of Searches, which the lines of a batch share
	undecided float64
}

type question struct {
	point *daikon.Point
	text  string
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
	b := o.batch
	c, asked := o.proofs[text]
	if !asked && o.undecided < maxUndecided*b.check.options.Effort {
		if c = o.claim(text); c != nil {
			if b.DecideBriefly(b.enlist([]*claim{c}), b.check.options.ladder); c.goal.IsOpen() {
				o.undecided++
			}
			b.Hunter.Close(c.goal.Number)
		}
		o.proofs[text] = c
	}
	return c != nil && c.goal.Theorem != nil
}

func (o *oracle) Refutes(text string) bool {
	if o.probes[text] == nil {
		c := o.claim(text)
		if c == nil {
			return false
		}
		o.probes[text] = o.batch.Hunter.Probe(c.subject.fn, c.line)
	}
	return o.probes[text].Broken()
}

// searchWork is enough for some tens of runs that aim at one line.
const searchWork = hunt.DefaultWork / 512

func (o *oracle) Searches(text string) bool {
	key, hunter := question{o.origin.point, text}, o.batch.Hunter
	broken, asked := o.searched[key]
	if asked {
		return broken
	}
	if broken = o.Refutes(text); !broken && o.probes[text] != nil {
		number := hunter.AddAt(o.origin.subject.fn, o.claim(text).line)
		hunter.Search(o.batch.check.ctx, searchWork)
		broken = hunter.Broken(number)
		hunter.Close(number)
	}
	o.searched[key] = broken
	return broken
}

func (o *oracle) FromType(text string) bool {
	c := o.claim(text)
	return c != nil && o.batch.FromType(c.statement())
}

func (o *oracle) Observed(name string) []num.Int {
	v, err := o.origin.subject.binder.Variable(o.origin.point, name)
	if err != nil {
		return nil
	}
	return o.batch.Hunter.ObservedAt(o.origin.subject.fn, v).Ints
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
