package encode

import (
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/term"
)

// CutPoint is a place that the constraints say nothing about until it gets a summary:
// the head of a loop, or the start or the end of a function that is not inlined.
//
// A summary is a term over the CutPoint's formals. It is sound if each Obligation implies it
// when every Use of every CutPoint may assume its own.
type CutPoint struct {
	Kind     CutPointKind
	Function *ir.Function
	Pos      ir.Pos // of a loop

	// The formals are the leaves born at Birth: variables, and cells of memory. A
	// summary may also speak of those born from Since on. The leaves of the code that
	// runs from a loop's head are born after Birth, up to End.
	Since, Birth, End int
	Vars              []Formal

	Uses        []Use
	Obligations []Obligation // of a loop: its entry, and then its back edge if it has one

	// Passes holds where a loop goes from its head to its back edge.
	Passes *term.Term
	// Moved is 0 at a loop's head until it has made a pass, and then 1.
	Moved *term.Term
	// Formal is, at a function's CutPoints, the call that their formals describe.
	Formal *Call
	// Cells are the integer globals that the loop or the function may write, as they are there.
	Cells []*term.Term
	// Hints are facts worth trying that comparing numbers would not find.
	Hints []*term.Term

	head *memory // of a loop
}

// CutPointKind says what a CutPoint is the place of.
type CutPointKind uint8

// The kinds of CutPoint.
const (
	LoopHead CutPointKind = iota
	FunctionStart
	FunctionEnd
	// OpaqueCall is the end of a function whose body is left out. Only its lemmas say what holds there.
	OpaqueCall
)

// Formal is a variable of a CutPoint.
type Formal struct {
	Var *term.Term
	// IsNumber is set if arithmetic on it means something: it is no float, and no
	// part of a pointer but the offset.
	IsNumber bool
}

// Use is an assumption that a summary holds. Holds stands for it in the constraints.
type Use struct {
	Holds   *term.Term
	Binding *Binding
	// Birth is, at the end of a function, that of the leaves that the call leaves behind.
	Birth int
}

// Obligation is a place where a summary must hold, wherever Path does.
type Obligation struct {
	Path    *term.Term
	Binding *Binding
}

// Binding gives values to the formals of a CutPoint. A nil Binding leaves them as they are.
type Binding struct {
	s        *System
	oldest   int
	vars     map[*term.Term]*term.Term
	memories map[*epoch]*memory
	rewriter *term.Rewriter
}

func (s *System) newBinding(oldest int) *Binding {
	return &Binding{s: s, oldest: oldest, vars: map[*term.Term]*term.Term{}, memories: map[*epoch]*memory{}}
}

func (binding *Binding) set(formal, actual value) {
	actuals := actual.parts()
	for i, part := range formal.parts() {
		binding.vars[part] = actuals[i]
	}
}

func (binding *Binding) setResult(formal, actual returned) {
	if binding.set(formal.value, actual.value); !formal.has.IsConst() {
		binding.vars[formal.has] = actual.has
	}
}

// Binds reports whether the leaf t is a formal that gets a value, which may be t itself.
func (binding *Binding) Binds(t *term.Term) bool {
	return binding.vars[t] != nil || binding.memories[binding.s.cells[t.Func].epoch] != nil
}

// Apply returns t with the formals replaced.
func (binding *Binding) Apply(t *term.Term) *term.Term {
	if binding == nil {
		return t
	}
	if binding.rewriter == nil {
		binding.rewriter = binding.s.B.NewRewriter(binding.replace)
		binding.rewriter.Keep = func(t *term.Term) bool { return t.Birth < binding.oldest }
	}
	return binding.rewriter.Rewrite(t)
}

func (binding *Binding) replace(t *term.Term, args []*term.Term) *term.Term {
	if t.Op != term.Apply {
		return binding.vars[t]
	}
	c := binding.s.cells[t.Func]
	m := binding.memories[c.epoch]
	if m == nil {
		return nil
	}
	c.like.object, c.like.off = args[0], args[1]
	return binding.s.read(m, c.like).parts()[c.part]
}

func (point *CutPoint) declare(v value, t *ir.Type) {
	for i, part := range v.parts() {
		point.Vars = append(point.Vars, Formal{part, t.IsInteger() || i == 1})
	}
}

// writtenCells returns the integer globals that summary writes, as they are in m.
func (s *System) writtenCells(summary *effects.Summary, m *memory) (cells []*term.Term) {
	for _, w := range summary.Writes {
		if g := w.Global; g != nil && g.Type.IsInteger() {
			cells = append(cells, s.read(m, accessTo(s.global(g), g.Type, nil, effects.NewTag(g.Type, nil))).t)
		}
	}
	return cells
}

// Admits reports whether t may be part of the CutPoint's summary.
func (point *CutPoint) Admits(t *term.Term) bool {
	if t.Birth > point.Birth || !t.IsClosed() {
		return false
	}
	admitted := true
	if point.Kind != LoopHead {
		term.Walk(func(part *term.Term) bool {
			born := part.Birth
			if part.Func != nil {
				born = part.Func.Birth
			}
			admitted = admitted && (born == 0 || born >= point.Since)
			return admitted
		}, t)
	}
	return admitted
}

// Describe names the CutPoint for the reader.
func (point *CutPoint) Describe() string {
	switch point.Kind {
	case LoopHead:
		return "the loop at " + point.Pos.String()
	case FunctionStart:
		return "the start of " + point.Function.Name
	}
	return "calls of " + point.Function.Name
}
