// Package effects works out, for a whole program at once, what each function and
// loop may write, through calls and pointers. What none of its writes can reach
// is unchanged, and no solver is needed to see it. It also works out where C's type
// rules may be trusted to tell accesses apart (retype.go).
package effects

import (
	"cmp"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// Summary is what running a function or a loop may do, callees included.
type Summary struct {
	Writes []Write
	// Everything is set if it runs code that we cannot see, which may write
	// whatever is not constant or a local that no pointer leaves.
	Everything bool
	// CallsBack is set if it gives the library a function that changes nothing before it returns.
	CallsBack bool
	// RunsClient is set if it calls a function that the client of a library has given it.
	RunsClient bool
	// ReadsShared is set if it may read memory that another thread could write.
	ReadsShared bool
	// Allocates is set if it makes objects. Writes to those are not listed.
	Allocates bool
	Frees     bool
	// Releases is set if it calls free itself, as against realloc or unseen code.
	Releases bool
	// SetsErrno and ReusesText are set if it may change errno, or text that the library returned earlier.
	SetsErrno, ReusesText bool
	// Puns is clear if each of its pointers is shown to point to an object of its own type,
	// in every call that the program makes. Only then do types tell which accesses overlap.
	// It is set in every caller of a function that has it set, and means nothing for a loop.
	Puns bool
	// Hazard names a construct in it that rules out any proof, with its place.
	Hazard string
	// Threads is set if it may start a thread, which then runs beside every call.
	Threads bool
	// Unseen names the first call of unknown code, with its place.
	Unseen string

	// Size is the number of instructions with all calls inlined, up to MaxSize.
	Size      int
	Recursive bool // the function may call itself
	Loops     bool // it has a loop or a recursion
	Aborts    bool // it may fail an assertion or call abort

	listed map[Write]bool
}

// MaxSize is where Summary.Size stops counting.
const MaxSize = 1 << 30

// Write is a set of memory cells. They are in Global, or else in the object that
// Root points into, or else in any object that a pointer from memory can reach.
type Write struct {
	Global *ir.Global
	// Root is a Param or ResultSlot of a function, or a value from outside a loop.
	Root *ir.Value
	Tag  Tag
}

func (s *Summary) add(w Write) {
	if !s.listed[w] {
		if s.listed == nil {
			s.listed = map[Write]bool{}
		}
		s.listed[w] = true
		s.Writes = append(s.Writes, w)
	}
}

// include adds all that other may do, but for its writes.
func (s *Summary) include(other *Summary) {
	s.Everything, s.Allocates, s.Frees = s.Everything || other.Everything, s.Allocates || other.Allocates, s.Frees || other.Frees
	s.Puns, s.Threads, s.CallsBack = s.Puns || other.Puns, s.Threads || other.Threads, s.CallsBack || other.CallsBack
	s.SetsErrno, s.ReusesText, s.RunsClient = s.SetsErrno || other.SetsErrno, s.ReusesText || other.ReusesText, s.RunsClient || other.RunsClient
	s.Aborts = s.Aborts || other.Aborts
	s.ReadsShared, s.Loops, s.Releases = s.ReadsShared || other.ReadsShared, s.Loops || other.Loops, s.Releases || other.Releases
	s.Hazard, s.Unseen = cmp.Or(s.Hazard, other.Hazard), cmp.Or(s.Unseen, other.Unseen)
	s.Size = min(s.Size+other.Size, MaxSize)
}

// weight grows whenever the summary does.
func (s *Summary) weight() int {
	weight := len(s.Writes)
	for _, flag := range []bool{s.Everything, s.CallsBack, s.RunsClient, s.ReadsShared, s.Releases, s.Allocates, s.Frees, s.Threads, s.SetsErrno, s.ReusesText, s.Hazard != ""} {
		if flag {
			weight++
		}
	}
	return weight
}

// Program holds the summaries of a program. Any number of goroutines may read it.
type Program struct {
	program   *ir.Program
	ownership Ownership  // nil outside the library context
	functions []*Summary // by ID
	callees   [][]*ir.Function
	groups    [][]*ir.Function
	called    map[*ir.Function]bool
	targets   map[*ir.Value][]*ir.Function // by CallIndirect
	hooked    map[*ir.Value]*ir.Value      // see Hooked
	fresh     map[*ir.Function]bool        // returns null or an object that it made
	escapes   map[*ir.Value]bool           // Allocas
	movesNull map[*ir.Value]bool
	leaked    map[*ir.Global]bool
	pointedTo map[*ir.Global]bool // by an initial value
	// unseenData is set if a file that we were not given defines a global that may hold an address.
	unseenData bool

	pools           map[*ir.Global]bool
	retypedInMemory map[outline]bool // by type of pointer

	library libraryUse
}

// Analyze summarises every function of the program.
func Analyze(program *ir.Program) *Program { return analyze(program, nil, nil) }

// For returns the summaries of p's program as a library whose callers keep to the given Ownership.
func (p *Program) For(ownership Ownership) *Program { return analyze(p.program, p.hooked, ownership) }

func analyze(program *ir.Program, hooked map[*ir.Value]*ir.Value, ownership Ownership) *Program {
	p := &Program{
		program: program, hooked: hooked, ownership: ownership, called: map[*ir.Function]bool{}, retypedInMemory: map[outline]bool{},
		targets: map[*ir.Value][]*ir.Function{}, pools: map[*ir.Global]bool{}, pointedTo: map[*ir.Global]bool{},
		functions: make([]*Summary, len(program.Funcs)), callees: make([][]*ir.Function, len(program.Funcs)),
		fresh: map[*ir.Function]bool{}, escapes: map[*ir.Value]bool{}, movesNull: map[*ir.Value]bool{}, leaked: map[*ir.Global]bool{},
	}
	for _, fn := range program.Funcs {
		p.functions[fn.ID] = &Summary{}
		p.survey(fn)
		p.findMovedNulls(fn)
	}
	p.surveyLibrary()
	p.surveyGlobals()
	p.groups = p.components(program.Funcs)
	for _, group := range p.groups {
		p.summarise(group)
	}
	p.findRetyping(p.groups)
	return p
}

// summarise handles functions that call each other, once their other callees are done.
func (p *Program) summarise(group []*ir.Function) {
	for _, fn := range group {
		p.fresh[fn] = p.returnsFresh(fn)
		for _, callee := range p.callees[fn.ID] {
			p.Of(fn).Recursive = p.Of(fn).Recursive || len(group) > 1 || callee == fn
		}
	}
	for changed := true; changed; {
		changed = false
		for _, fn := range group {
			s := p.Of(fn)
			before := s.weight()
			s.Size, s.Loops = 0, s.Recursive || len(fn.Loops) > 0
			if fn.Unmodelled != "" {
				s.Everything, s.Hazard = true, fn.Unmodelled
			}
			(&scope{Program: p, summary: s}).scan(fn.Blocks)
			changed = changed || (s.Recursive && s.weight() != before)
		}
	}
}

// Of returns the summary of a function that has source.
func (p *Program) Of(fn *ir.Function) *Summary {
	if fn.ID < 0 { // it stands for a state, and has no code
		return &Summary{}
	}
	return p.functions[fn.ID]
}

// OfRun returns what a whole run from entry may do, but for its writes. That includes
// the code that runs before and after entry, and whatever unseen code may call back.
func (p *Program) OfRun(entry *ir.Function) *Summary {
	s := &Summary{}
	for _, fn := range slices.Concat([]*ir.Function{entry}, p.program.Constructors, p.program.Destructors) {
		s.include(p.Of(fn))
	}
	for _, fn := range p.program.Funcs {
		if (s.Everything || s.CallsBack) && fn.AddressTaken {
			s.include(p.Of(fn))
			s.Threads = s.Threads || libc.Lookup(fn.Name).Has(libc.StartsThread)
		}
	}
	return s
}

// OfLoop returns the summary of any number of passes through a loop.
func (p *Program) OfLoop(loop *ir.Loop) *Summary {
	s := &Summary{}
	(&scope{Program: p, summary: s, loop: loop}).scan(loop.Blocks)
	return s
}

// Callees returns the functions that fn calls by name, through a table, or as a comparator.
func (p *Program) Callees(fn *ir.Function) []*ir.Function { return p.callees[fn.ID] }

// Components returns the sets of functions that call each other, callees first.
func (p *Program) Components() [][]*ir.Function { return p.groups }

// ReturnsFresh reports whether fn is an allocator: it returns null or a new object that has no type yet.
func (p *Program) ReturnsFresh(fn *ir.Function) bool { return p.fresh[fn] }

// IsUsed reports whether the program calls fn, or takes its address.
func (p *Program) IsUsed(fn *ir.Function) bool { return p.called[fn] || fn.AddressTaken }

// IsPrivate reports whether the address of an Alloca is only ever used on the spot.
func (p *Program) IsPrivate(alloca *ir.Value) bool { return !p.escapes[alloca] }

// IsPrivateGlobal reports whether no pointer from memory or from a caller can reach g.
func (p *Program) IsPrivateGlobal(g *ir.Global) bool { return !g.Exposed && !p.leaked[g] }

// IsOnlyNamed reports whether the sources define g and never make a pointer to it that lasts.
func (p *Program) IsOnlyNamed(g *ir.Global) bool {
	return g.Unit != nil && !p.leaked[g] && !p.pointedTo[g] && !g.Unfollowed && (g.Static || !p.unseenData)
}

// KeepsMemory reports whether it leaves all memory as it was, but perhaps for errno and what a library's client writes.
func (s *Summary) KeepsMemory() bool {
	return len(s.Writes) == 0 && !s.Everything && !s.Frees && !s.ReusesText
}
