package judge

import (
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/api"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/ownership"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/prove/theorem"
	"github.com/invsift/invsift/internal/refute/hunt"
)

// A library is judged in three stages. First come the invariants that hold between the
// client's calls: of each owned type, and of the globals. Then, for each function, what holds
// at the start of every call of it, the library's own calls included. Both are guessed, and
// weeded out until they follow from each other (inductive.go). Last, the lines of each
// function are judged like any others, with those facts assumed at its start.

// Library is what is known of a library as a whole. It does not change once Prepare has returned.
type Library struct {
	*ownership.Library
	judge *Judge
	pool  *hunt.Library // nil if nothing is run

	// points stand for the states between calls: one for each owned type, and the last for the globals.
	points []*ir.Function
	// kept holds the invariants of each point, and atStart those of each function's start.
	kept, atStart map[*ir.Function][]*formula.Line
	prepared      bool // they are all proved
	// hidden are the lines that no text spells.
	hidden map[*formula.Line]bool
	// reachable are the functions that a client's call may lead to, callers first.
	reachable []*ir.Function
	// isClient is set for each that acts as a client, and is called only by such. Every invariant holds at its calls.
	isClient map[*ir.Function]bool
	// Unproved says why no invariant can be proved, if that is so.
	Unproved string
}

// Enter is the point at which the lines of an invariant are bound.
var Enter = &daikon.Point{Kind: daikon.Enter}

func newLibrary(j *Judge, owned *ownership.Library) *Library {
	l := &Library{
		Library: owned, judge: j,
		kept: map[*ir.Function][]*formula.Line{}, atStart: map[*ir.Function][]*formula.Line{}, hidden: map[*formula.Line]bool{},
	}
	for _, t := range owned.Types {
		l.points = append(l.points, l.newPoint(t))
	}
	l.points = append(l.points, &ir.Function{ID: -1, Name: "the globals", Unit: j.Program.Units[0], Type: &ir.Type{Kind: ir.Func, Elem: ir.VoidType}})

	reached := map[*ir.Function]bool{}
	for _, members := range slices.Backward(j.Effects.Components()) {
		isEntered := func(fn *ir.Function) bool { return reached[fn] || fn.AddressTaken || owned.Function(fn) != nil }
		if !slices.ContainsFunc(members, isEntered) || members[0].Unit == nil {
			continue
		}
		for _, fn := range members {
			l.reachable = append(l.reachable, fn)
			for _, callee := range j.Effects.Callees(fn) {
				reached[callee] = true
			}
		}
	}
	l.findClients()
	l.Unproved = l.obstacle()
	return l
}

func (l *Library) findClients() {
	l.isClient = map[*ir.Function]bool{}
	calledWithin := map[*ir.Function]bool{}
	for _, fn := range l.reachable {
		l.isClient[fn] = l.Function(fn) != nil && !calledWithin[fn] && !fn.AddressTaken && !l.Effects.Of(fn).Recursive && l.ActsAsClient(fn)
		for _, callee := range l.Effects.Callees(fn) {
			calledWithin[callee] = calledWithin[callee] || !l.isClient[fn]
		}
	}
}

// newPoint returns void TYPE(TYPE *this), in a file that uses the type.
func (l *Library) newPoint(t *api.Type) *ir.Function {
	this := &ir.Value{Op: ir.Param, Name: "this", Type: ir.PointerTo(t.Struct)}
	point := &ir.Function{
		ID: -1, Name: t.Name, Unit: l.judge.Program.Units[0], Params: []*ir.Value{this},
		Type: &ir.Type{Kind: ir.Func, Elem: ir.VoidType, Params: []*ir.Type{this.Type}},
	}
	for _, f := range slices.Backward(l.Functions) {
		if slices.ContainsFunc(f.Type.Params, func(param *ir.Type) bool { return l.OwnedTarget(param) == t }) {
			point.Unit = f.Unit
		}
	}
	return point
}

// obstacle says why the calls of the library's functions cannot all be seen, or returns "".
// Code that is not seen may call a public function while an invariant is broken.
func (l *Library) obstacle() string {
	if program := l.judge.Program; len(program.Skipped) > 0 {
		return "a file that was left out may hold anything"
	} else if hooks := slices.Concat(program.Constructors, program.Destructors); len(hooks) > 0 {
		return hooks[0].Name + " runs before or after the client"
	}
	for _, fn := range l.reachable {
		if own := l.Effects.Of(fn); own.Hazard != "" {
			return own.Hazard + " is not modelled"
		} else if own.Everything {
			return own.Unseen + " may do anything"
		}
	}
	return ""
}

// Reaches reports whether a call by a client may lead to one of fn.
func (l *Library) Reaches(fn *ir.Function) bool { return slices.Contains(l.reachable, fn) }

// Point returns the function that stands for the objects of an owned type, or nil if there is no such type.
func (l *Library) Point(typeName string) *ir.Function {
	if i := slices.Index(l.Types, l.TypeNamed(typeName)); i >= 0 {
		return l.points[i]
	}
	return nil
}

// Invariants returns the text of what is proved of a Point, the plainest first.
func (l *Library) Invariants(point *ir.Function) (texts []string) {
	for _, line := range l.kept[point] {
		if !l.hidden[line] {
			texts = append(texts, line.Text)
		}
	}
	return texts
}

// Proved returns the lines that Invariants spells, once all are proved.
func (l *Library) Proved(point *ir.Function) []*formula.Line {
	return slices.DeleteFunc(slices.Clone(l.kept[point]), func(line *formula.Line) bool { return l.hidden[line] || !l.prepared || l.judge.ctx.Err() != nil })
}

// StatePoint returns the function that stands for the globals.
func (l *Library) StatePoint() *ir.Function { return l.globals() }

// Context returns the calls of fn that count. fn may be a Point.
func (l *Library) Context(fn *ir.Function) execution.Context {
	if fn.ID < 0 {
		return l.assuming(slices.Concat(l.kept[fn], l.kept[l.globals()]))
	}
	return l.assuming(l.atStart[fn])
}

func (l *Library) assuming(invariants []*formula.Line) execution.Context {
	return execution.Context{Start: execution.InnerCall, Library: l.Library, Invariants: invariants}
}

func (l *Library) globals() *ir.Function { return l.points[len(l.points)-1] }

// Explore runs sequences of calls, from which the Hunter of each Case then starts.
func (l *Library) Explore(noAlias bool) {
	j := l.judge
	work := min(float64(hunt.ExploringWork(l.Interface))*j.options.Effort, 1e17)
	l.pool = hunt.Explore(j.ctx, j.Program, l.Interface, hunt.Options{Context: execution.Context{NoAlias: noAlias}, Traced: j.Seeds, Code: j.code}, int64(work))
}

// Prepare proves the invariants. It also tries the given lines: those at a Point, and the ENTER lines of functions.
func (l *Library) Prepare(lines map[*ir.Function][]*formula.Line) {
	if l.Unproved == "" {
		l.proveKept(lines)
		l.proveStarts(lines)
	}
	// The lemmas so far were derived before any line was judged, and lack those lines.
	l.judge.theorems, l.prepared = theorem.NewStore(), true
}

// about returns what a client's call of fn starts from: the invariants, and pointers that are whole.
func (l *Library) about(fn *ir.Function) []*formula.Line {
	var b formula.Builder
	lines := l.keptBy(fn, formula.Entry)
	for i, param := range fn.Params {
		switch t, p := fn.Type.Params[i], b.Param(i, param.Type); {
		case t.Kind != ir.Pointer || t.Elem.Size == 0 || t.Elem.Kind == ir.Func:
		case l.OwnedTarget(t) == nil:
			lines = append(lines, isWholeArray(&b, param.Name, p, t.Elem, b.Bool(true)))
		case l.initialises(fn, i) && !l.OwnedTarget(t).Indexed && !t.Elem.EndsInArray():
			lines = append(lines, isOneObject(&b, param.Name, p, t.Elem))
		}
	}
	return lines
}

func (l *Library) initialises(fn *ir.Function, param int) bool {
	return l.Function(fn) != nil && l.Function(fn).Initialises[param] != nil
}

// keptBy returns, in one state of a call of fn, the invariants of the globals and of the
// owned objects that its parameters point to. An initialiser's own may be any storage.
func (l *Library) keptBy(fn *ir.Function, when formula.When) (lines []*formula.Line) {
	var b formula.Builder
	for _, line := range l.kept[l.globals()] {
		lines = append(lines, b.Rebind(line, nil, when))
	}
	for i, param := range fn.Params {
		if l.OwnedTarget(fn.Type.Params[i]) == nil || l.initialises(fn, i) {
			continue
		}
		lines = append(lines, l.keptAt(&b, handle{param.Name, b.Param(i, param.Type), param.Type, b.Bool(true)}, when)...)
	}
	return lines
}

// handle is a pointer to an owned type, which can be read where present holds.
type handle struct {
	name    string
	value   *formula.Expr
	typ     *ir.Type
	present *formula.Expr
}

// keptAt returns the invariants of the object that h points to, and of the objects in it.
func (l *Library) keptAt(b *formula.Builder, h handle, when formula.When) (lines []*formula.Line) {
	for _, point := range l.points[:len(l.Types)] {
		for _, members := range l.Paths(h.typ.Elem, point.Params[0].Type.Elem) {
			part, name := h.value, h.name
			for _, f := range members {
				part, name = b.Member(part, f), "(&"+name+"->"+f.Name+")"
			}
			for _, line := range l.kept[point] {
				instance := b.Rebind(line, part, when)
				instance.Text = rename(line.Text, map[string]string{"this": name})
				instance.Guard = b.And(h.present, b.Not(b.Eq(h.value, b.Null())), instance.Guard)
				lines = append(lines, instance)
			}
		}
	}
	return lines
}

// maxLinked is how many objects, besides its arguments, a function starts with the invariants of.
const maxLinked = 4

// keptByLinked returns, at the start of a client's call of fn, the invariants of the nearest objects
// that its arguments point to, such as an iterator's container. Between calls, every object keeps its own.
func (l *Library) keptByLinked(fn *ir.Function) (lines []*formula.Line) {
	var b formula.Builder
	var handles []handle
	for i, param := range fn.Params {
		if l.OwnedTarget(fn.Type.Params[i]) != nil && !l.initialises(fn, i) {
			handles = append(handles, handle{param.Name, b.Param(i, param.Type), param.Type, b.Bool(true)})
		}
	}
	for i, most := 0, len(handles)+maxLinked; i < len(handles); i++ {
		from := handles[i]
		for _, f := range from.typ.Elem.Fields {
			target := l.OwnedTarget(f.Type)
			if target == nil || !l.Protects(f) || len(handles) == most || len(l.Invariants(l.points[slices.Index(l.Types, target)])) == 0 {
				continue
			}
			link := b.Load(b.Member(from.value, f), f.Type, formula.Entry)
			to := handle{from.name + "->" + f.Name, link, f.Type, b.And(from.present, b.Not(b.Eq(from.value, b.Null())))}
			handles, lines = append(handles, to), append(lines, l.keptAt(&b, to, formula.Entry)...)
		}
	}
	return lines
}

// withKeeping adds to the lemmas of each public function that it keeps the invariants, whoever calls it as a
// client would. While those are still being proved, that is assumed of callees only, so nothing rests on itself.
func (l *Library) withKeeping(lemmas map[*ir.Function][]*theorem.Theorem) (added bool) {
	for fn := range lemmas {
		// An object that is freed need not keep its invariant. A function that acts as a client needs those of all objects.
		if l.Function(fn) == nil || l.ActsAsClient(fn) || l.Effects.Of(fn).Releases || len(l.Effects.Of(fn).Writes) == 0 {
			continue
		}
		context := execution.Context{Start: execution.Lemma, Library: l.Library, Given: l.about(fn)}
		for _, line := range l.keptBy(fn, formula.Exit) {
			keeps := &theorem.Theorem{Statement: theorem.Statement{Function: fn, Line: line}, Context: context, Method: theorem.Induction, Ownership: true}
			lemmas[fn], added = append(lemmas[fn], keeps), true
		}
	}
	return added
}

// isOneObject says that p is null, or points to a t that is no part of an array.
func isOneObject(b *formula.Builder, name string, p *formula.Expr, t *ir.Type) *formula.Line {
	body := b.And(b.Readable(p, t, formula.Entry), b.Eq(b.Extent(p, t, formula.Entry), b.Int64(1)))
	return &formula.Line{Text: name + " points to one object", Guard: b.Not(b.Eq(p, b.Null())), InRange: b.Bool(true), Body: body}
}

// isWholeArray says that where guard holds, nothing can be touched past the end of the array that p points into.
func isWholeArray(b *formula.Builder, name string, p *formula.Expr, elem *ir.Type, guard *formula.Expr) *formula.Line {
	unit := ir.CharType
	if elem.EndsInArray() {
		unit = elem // the last one may be longer than its type
	}
	past := b.Readable(b.Step(p, b.Extent(p, elem, formula.Entry), elem), unit, formula.Entry)
	return &formula.Line{Text: name + "[] is all that it may touch", Guard: guard, InRange: b.Bool(true), Body: b.Not(past)}
}
