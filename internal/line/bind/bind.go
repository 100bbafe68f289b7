// Package bind gives a line its meaning. It resolves Daikon's names to the objects
// of a C program, and writes out as a formula all that the text leaves unsaid:
// when its variables are present, what its subscripts claim, and how floats compare.
//
// Where the text has two readings whose verdicts could differ, or Kvasir is known
// to trace something other than the C object, the line is set aside with an Error.
// docs/lines.md tells users the same rules.
package bind

import (
	"errors"
	"fmt"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

// Error says why a line has no formula.
type Error struct {
	Kind   ErrorKind
	Detail string
}

func (e *Error) Error() string { return e.Detail }

// ErrorKind classifies an Error.
type ErrorKind uint8

// The kinds of error.
const (
	// Sample marks a statement about the set of samples, which no call can prove or refute.
	Sample ErrorKind = iota
	// Unreadable marks text that does not parse.
	Unreadable
	// Unsupported marks a line that is set aside.
	Unsupported
	// Stale marks a name that the source does not have.
	Stale
)

func (k ErrorKind) String() string {
	return [...]string{"sample", "unreadable", "unsupported", "stale"}[k]
}

func errorf(kind ErrorKind, format string, args ...any) *Error {
	return &Error{Kind: kind, Detail: fmt.Sprintf(format, args...)}
}

// Binder binds the lines of one function, which then share equal nodes. It is for
// use by one goroutine. Every error that it returns is an *Error.
type Binder struct {
	index *Index
	fn    *ir.Function
	decls *daikon.Decls

	build   formula.Builder
	always  needs
	heights map[*formula.Expr]int
	parsed  map[string]*syntax.Node
	points  map[*daikon.Point]*binding
	// hasResult guards the result. It is plain true unless fn may return without one.
	hasResult *formula.Expr
}

// New returns a Binder for fn. decls may be nil.
func New(x *Index, fn *ir.Function, decls *daikon.Decls) *Binder {
	b := &Binder{
		index: x, fn: fn, decls: decls,
		heights: map[*formula.Expr]int{}, parsed: map[string]*syntax.Node{}, points: map[*daikon.Point]*binding{},
	}
	yes := b.build.Bool(true)
	b.always, b.hasResult = needs{present: yes, inRange: yes, defined: yes}, yes
	if mayOmitResult(fn) {
		b.hasResult = b.build.HasResult()
	}
	return b
}

func mayOmitResult(fn *ir.Function) bool {
	for _, block := range fn.Blocks {
		if last := block.Values[len(block.Values)-1]; last.Op == ir.Return && len(last.Args) == 0 {
			return true
		}
	}
	return len(fn.Blocks) == 0
}

// Builder returns the builder of b's nodes, for making more that share with them.
func (b *Binder) Builder() *formula.Builder { return &b.build }

// Text is Line for a line that comes with no class.
func (b *Binder) Text(p *daikon.Point, text string) (*formula.Line, error) {
	return b.Line(p, &daikon.Line{Text: text})
}

// Line returns the meaning of a line at a point of b's function.
func (b *Binder) Line(p *daikon.Point, line *daikon.Line) (result *formula.Line, err error) {
	defer catch(&err)
	l := b.start(p)
	if result = l.line(line); l.hasCommaReading {
		l = b.start(p)
		l.withoutCommas = true
		result.Usual = l.line(line)
		result.Usual.Body = l.And(result.Usual.Body, result.Body)
	}
	return result, nil
}

func (l *binding) line(line *daikon.Line) *formula.Line {
	l.class, l.verbatim = line.Class, line.Exact != ""
	text := line.Text
	switch {
	case line.Broken:
		l.top, text = l.firstPiece(line), line.Start+"…"
	case strings.HasPrefix(line.Text, "getConfidence: "):
		l.fail(Sample, "it is a debugging message, on Daikon's confidence in its samples")
	default:
		l.top = l.parse(spelling(line))
	}
	n := l.top
	l.typed = l.isTyped(n)
	for part := range n.Walk() {
		l.implication = l.implication || part.Wide
		if part.Kind == syntax.Sample {
			l.fail(Sample, "it describes the samples that Daikon saw, not a call")
		}
	}
	claim := l.truth(l.term(n))
	guard := l.And(l.condition(), claim.present)
	return &formula.Line{
		Text: text, Guard: guard, InRange: claim.inRange, Body: claim.expr, Tolerant: l.tolerant, Partial: l.partial, Variables: l.variables,
	}
}

// isDaikonPoint reports whether the point is named as Daikon names it, and not by a short heading.
func (l *binding) isDaikonPoint() bool { return strings.Contains(l.point.Name, "(") }

// spelling returns the most exact text of a line.
func spelling(line *daikon.Line) string {
	if line.Exact != "" {
		return line.Exact
	}
	return line.Text
}

// Variable binds one variable, named as in a line or in a .decls file.
func (b *Binder) Variable(p *daikon.Point, name string) (v formula.Variable, err error) {
	defer catch(&err)
	l := b.start(p)
	n := l.parse(name)
	t := l.term(n)
	if t.expr == nil && t.sequence == nil {
		l.setAside("%s is not a variable", name)
	}
	v = l.describe(name, t)
	if declared := l.facts().repTypes[name]; declared != "" && isStringRep(declared) != v.String {
		l.setAside("%s is traced as %s, which is not its C type", name, declared)
	}
	return v, nil
}

// binding is the work at one point. Its methods give up on a line by calling fail.
type binding struct {
	*Binder
	*formula.Builder
	lineState

	point *daikon.Point
	known *pointFacts // see facts
	bound map[variableKey]boundVariable
}

// lineState is what starts afresh with each line.
type lineState struct {
	top *syntax.Node // the whole line

	class    string // Daikon's, if known
	verbatim bool   // Daikon has not rewritten [..] as []
	typed    bool   // see isTyped
	// implication is set for one of Daikon's own, in which a null test is part of a splitting condition.
	implication bool

	post        formula.When // the state that the point looks at
	when        formula.When // the state in which names are now read
	inCondition bool         // the text is a splitting condition, which is Java

	standIns map[*syntax.Node]term // the element that a sequence now stands for
	depth    int                   // of range operations
	// budget is how many more terms may be made. Some parts are read twice, which nesting compounds.
	budget int

	quantified       map[string]*formula.Expr // the variables of the quantifiers around
	quantifierHeight int                      // above the index of every quantifier bound so far

	variables []formula.Variable
	tolerant  bool
	partial   string
	// hasCommaReading is set once a string of a list may hold a comma, which withoutCommas forbids.
	hasCommaReading, withoutCommas bool
}

// start begins a line.
func (b *Binder) start(p *daikon.Point) *binding {
	if p.Kind == daikon.Other {
		panic(noPlace(p))
	}
	l := b.points[p]
	if l == nil {
		l = &binding{Binder: b, Builder: &b.build, point: p, bound: map[variableKey]boundVariable{}}
		b.points[p] = l
	}
	l.lineState = lineState{}
	if p.Kind == daikon.Exit {
		l.post, l.when = formula.Exit, formula.Exit
	}
	return l
}

func (l *binding) fail(kind ErrorKind, format string, args ...any) {
	panic(errorf(kind, format, args...))
}

func (l *binding) setAside(format string, args ...any) { l.fail(Unsupported, format, args...) }

// catch, when deferred, turns a call of fail into an error.
func catch(err *error) {
	switch failure := recover().(type) {
	case nil:
	case *Error:
		*err = failure
	default:
		panic(failure)
	}
}

// tree parses text, once for all points.
func (b *Binder) tree(text string) (*syntax.Node, error) {
	if n, ok := b.parsed[text]; ok {
		return n, nil
	}
	n, err := syntax.Parse(text)
	if err == nil {
		b.parsed[text] = n
	}
	return n, err
}

func (l *binding) parse(text string) *syntax.Node {
	l.budget = 1<<14 + 8*len(text)
	n, err := l.tree(text)
	if err != nil {
		l.fail(Unreadable, "%v", err)
	}
	return n
}

// condition says that the point's condition can be evaluated, and holds.
func (l *binding) condition() *formula.Expr {
	if l.point.Condition == "" {
		return l.Bool(true)
	}
	holds, err := l.tryCondition()
	if failure := (*Error)(nil); errors.As(err, &failure) {
		l.fail(failure.Kind, "in the condition %q: %s", l.point.Condition, failure.Detail)
	}
	return holds
}

func (l *binding) tryCondition() (holds *formula.Expr, err error) {
	defer catch(&err)
	l.inCondition, l.typed, l.class, l.post, l.when = true, false, "", formula.Exit, formula.Exit
	c := l.truth(l.term(l.parse(l.point.Condition)))
	holds = l.And(c.present, c.inRange, c.expr)
	if l.point.Kind == daikon.Enter && holds.Contains(readsExit) {
		l.setAside("%s", conditionAtEnter)
	}
	return holds, nil
}

const conditionAtEnter = "under ENTER, Daikon may have tested it at entry or at exit, and it is not about parameters alone"

func readsExit(e *formula.Expr) bool {
	return e.When == formula.Exit || e.Op == formula.Result || e.Op == formula.StringOrder && formula.When(e.Index) == formula.Exit
}
