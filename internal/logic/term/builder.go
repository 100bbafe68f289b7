package term

import "github.com/invsift/invsift/internal/logic/num"

// Builder makes terms. It is for one goroutine, and terms of two Builders must not be mixed.
type Builder struct {
	True, False *Term
	// Permit, if set, is asked now and then whether to go on, given how many terms
	// were asked for so far. If not, the Builder panics, and Guard catches that: one
	// substitution can make any number of terms, so no caller can check in time.
	Permit func(requests int64) bool

	requests int64
	scanned  int64
	shared   table
	size     int
	funcs    int
	now      int
	skolems  map[*Term]*Term
	gcd      *Func // nil until one is asked for

	hasRemainder bool // by a variable
	patterns     map[*Term][]*Term
	elements     map[[2]*Term]*Term // what At has returned
	signs        []sign             // by ID; all 0 unless a grounder is at work
	signed       []int              // the IDs that have a sign
	memos        map[[3]int32]memo
}

// NewBuilder returns an empty Builder.
func NewBuilder() *Builder {
	b := &Builder{
		shared: table{slots: make([]slot, 64)}, skolems: map[*Term]*Term{}, patterns: map[*Term][]*Term{},
		elements: map[[2]*Term]*Term{}, memos: map[[3]int32]memo{},
	}
	b.False = b.intern(Term{Op: Const, IsBool: true})
	b.True = b.intern(Term{Op: Const, IsBool: true, K: num.One, Lo: num.One, Hi: num.One})
	return b
}

// Size is the number of terms made so far. Every ID is below it.
func (b *Builder) Size() int { return b.size }

// Tick advances the clock that stamps new leaves with their Birth, and returns
// its value. A term born before a loop was entered is the same in every pass.
func (b *Builder) Tick() int {
	b.now++
	return b.now
}

// Now returns the clock's value.
func (b *Builder) Now() int { return b.now }

// Const returns the integer v.
func (b *Builder) Const(v num.Int) *Term { return b.intern(Term{Op: Const, K: v, Lo: v, Hi: v}) }

// Int returns the integer v.
func (b *Builder) Int(v int64) *Term { return b.Const(num.Of(v)) }

// Bool returns True or False.
func (b *Builder) Bool(v bool) *Term {
	if v {
		return b.True
	}
	return b.False
}

// Value returns the constant v in the sort of like.
func (b *Builder) Value(like *Term, v num.Int) *Term {
	if like.IsBool {
		return b.Bool(!v.Is(0))
	}
	return b.Const(v)
}

// Var returns a new integer variable. Names need not be unique.
func (b *Builder) Var(name string, lo, hi num.Int) *Term {
	return b.number(&Term{Op: Var, Name: name, Lo: lo, Hi: hi, Birth: b.now})
}

// BoolVar returns a new truth variable.
func (b *Builder) BoolVar(name string) *Term {
	return b.number(&Term{Op: Var, Name: name, IsBool: true, Hi: num.One, Birth: b.now})
}

// Twin returns a new variable with the name, sort and range of v.
func (b *Builder) Twin(v *Term) *Term {
	return b.number(&Term{Op: Var, Name: v.Name, IsBool: v.IsBool, Lo: v.Lo, Hi: v.Hi, Birth: b.now})
}

// Ghost returns a new variable that is older than all code: it stands for every position at once.
func (b *Builder) Ghost(name string) *Term {
	return b.number(&Term{Op: Var, Name: name, Lo: leastPosition, Hi: positionLimit, hasGhost: true})
}

// NewFunc returns a new function like f.
func (b *Builder) NewFunc(f Func) *Func {
	b.funcs++
	f.ID = b.funcs
	if f.IsBool {
		f.Lo, f.Hi = num.Zero, num.One
	}
	return &f
}

// Apply returns f of the integers args.
func (b *Builder) Apply(f *Func, args ...*Term) *Term {
	return b.node(Term{Op: Apply, Func: f, IsBool: f.IsBool, Lo: f.Lo, Hi: f.Hi, Birth: f.Birth}, args...)
}

// While returns the claim that loop, started from the values start, ends with loop.State.
func (b *Builder) While(loop *Loop, start []*Term) *Term {
	return b.node(Term{Op: While, Loop: loop, IsBool: true, Hi: num.One, Birth: b.now}, start...)
}

func (b *Builder) number(t *Term) *Term {
	t.ID = b.size
	b.size++
	return t
}

// node is intern, but returns a constant if the bounds of t leave one value.
func (b *Builder) node(t Term, args ...*Term) *Term {
	if t.Lo.Eq(t.Hi) {
		return b.Value(&t, t.Lo)
	}
	return b.intern(t, args...)
}

// refusal is what a Builder panics with when Permit says no.
type refusal struct{}

// Guard runs work, and reports whether it ended without a Builder refusing to go on.
// If one did, all that was under way with that Builder must be dropped.
func Guard(work func()) (finished bool) {
	defer func() {
		if problem := recover(); problem != nil && problem != (refusal{}) {
			panic(problem)
		}
	}()
	work()
	return true
}

// Work returns how many terms have been asked for, whether or not they were new, or searched for axioms.
func (b *Builder) Work() int64 { return b.requests + b.scanned/4 }

// Spend counts work that makes no terms, and panics if Permit says no.
func (b *Builder) Spend(requests int64) {
	const interval = 1 << 10
	before := b.requests
	if b.requests += requests; b.requests/interval != before/interval && b.Permit != nil && !b.Permit(b.requests) {
		panic(refusal{})
	}
}

// intern returns the shared term like t with the given arguments. They are not part
// of t so that the caller's slice can stay on its stack.
func (b *Builder) intern(t Term, args ...*Term) *Term {
	b.Spend(requestsFor(args))
	hash := t.hashWith(args)
	if old := b.shared.find(&t, args, hash); old != nil {
		return old
	}
	made := new(Term)
	*made = t
	made.Args = append([]*Term(nil), args...)
	for _, arg := range args {
		made.Birth = max(made.Birth, arg.Birth)
		made.free |= arg.free
		made.hasRange = made.hasRange || arg.hasRange
		made.hasGhost = made.hasGhost || arg.hasGhost
	}
	if t.IsRange() {
		made.hasRange = true
		made.free = args[0].free | args[1].free | args[2].free&^(1<<t.K.Bits())
	}
	b.shared.add(b.number(made), hash)
	return made
}

func requestsFor(args []*Term) int64 { return 1 + int64(len(args)/8) }

// few is how many parts of a term are gathered on the stack. Most have no more.
const few = 8
