package hunt

import (
	"context"
	"slices"
	"sync"

	"github.com/invsift/invsift/internal/c/api"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/lengths"
	"github.com/invsift/invsift/internal/refute/witness"
)

// Library is a pool of the sequences of calls that bring a library to different code and
// different states. It grows as in Pacheco et al., "Feedback-directed Random Test
// Generation" (2007): by one more call at the end of a sequence that it has. Once
// Explore has returned it never changes, and any number of Hunters may share it.
type Library struct {
	api     *api.Interface
	noAlias bool

	dictionaries map[*ir.Function]*dictionary // of the public functions
	callers      map[*ir.Function][]*ir.Function
	names        map[string]bool       // of the program's functions and globals
	setsMember   map[*ir.Function]bool // it assigns to a member of an owned type
	setsGlobal   map[*ir.Function]bool // it or a callee assigns to a global
	// settable are the globals that a sequence may assign to.
	settable []*ir.Global
	// handles lists the types of all that the pool has got from the library, or had it initialise.
	handles []*ir.Type

	// lengths is worked out for the first counter-example.
	lengths func() *lengths.Uses

	pool []*trial
	// ending indexes the pool by the function of the last call, entering by each function
	// that the last call enters, and holding by the types of the objects that are left.
	ending, entering map[*ir.Function][]*trial
	holding          map[*api.Type][]*trial
	// updating holds the short sequences that end by changing an object, by its type.
	updating map[*api.Type][]*trial
}

// exploringPatience is how many open lines each public function counts as, for the patience of an exploration.
const exploringPatience = 2

// Explore fills a pool for the library that prog is. It stops as a Search does. DefaultWork
// suits a library of ten public functions, and ExploringWork any library.
func Explore(ctx context.Context, prog *ir.Program, in *api.Interface, options Options, work int64) *Library {
	l := &Library{
		api: in, noAlias: options.Context.NoAlias,
		dictionaries: map[*ir.Function]*dictionary{}, callers: map[*ir.Function][]*ir.Function{}, names: map[string]bool{},
		ending: map[*ir.Function][]*trial{}, entering: map[*ir.Function][]*trial{}, holding: map[*api.Type][]*trial{},
		updating: map[*api.Type][]*trial{}, setsMember: map[*ir.Function]bool{}, setsGlobal: map[*ir.Function]bool{},
	}
	l.readProgram(prog)
	l.lengths = sync.OnceValue(func() *lengths.Uses { return lengths.Find(prog, in) })
	options.Library, options.Ctx = l, ctx
	h := New(prog, &ir.Function{Type: &ir.Type{Kind: ir.Func}}, options)
	h.exploring, h.gen.own = true, nil
	for _, f := range in.Functions {
		if isCallable(f) {
			h.entries = append(h.entries, f.Function)
			l.dictionaries[f.Function] = newDictionary(f.Function, false)
		}
	}
	if len(h.entries) > 0 {
		h.explore(ctx, work)
	}
	return l
}

// ExploringWork returns a budget for Explore.
func ExploringWork(in *api.Interface) int64 {
	return DefaultWork / 10 * int64(max(len(in.Functions), 10))
}

// isCallable reports whether a sequence may call f. It would have to get hold of one that is only handed out.
func isCallable(f *api.Function) bool { return f != nil && !f.HandedOut }

func (l *Library) readProgram(prog *ir.Program) {
	for _, fn := range prog.Funcs {
		l.names[fn.Name] = true
		for _, b := range fn.Blocks {
			for _, v := range b.Values {
				if v.Op == ir.Store && v.Args[0].Op == ir.FieldAddr && l.api.Owned(v.Args[0].Field.Owner) != nil {
					l.setsMember[fn] = true
				}
				if known := l.callers[v.Func]; v.Func != nil && (len(known) == 0 || known[len(known)-1] != fn) {
					l.callers[v.Func] = append(known, fn)
				}
			}
		}
	}
	for _, fn := range prog.Funcs {
		for v := range fn.Values() {
			if v.Op == ir.Store && isInGlobal(v.Args[0]) {
				l.noteSetsGlobal(fn)
			}
		}
	}
	for _, g := range prog.Globals {
		l.names[g.Name] = l.names[g.Name] || g.Owner == nil
	}
	l.settable = slices.DeleteFunc(slices.Clone(l.api.Globals), func(g *ir.Global) bool { return !g.Type.IsScalar() || g.Unit == nil })
}

func isInGlobal(address *ir.Value) bool {
	for address.Op == ir.FieldAddr || address.Op == ir.ElemAddr || address.Op == ir.Offset {
		address = address.Args[0]
	}
	return address.Op == ir.GlobalAddr
}

func (l *Library) noteSetsGlobal(fn *ir.Function) {
	if !l.setsGlobal[fn] {
		l.setsGlobal[fn] = true
		for _, caller := range l.callers[fn] {
			l.noteSetsGlobal(caller)
		}
	}
}

func (l *Library) script(in *witness.Input) *witness.Script {
	return witness.NewScript(in, func(t *ir.Type) string { return l.api.Spell(t).Name }, func(name string) bool { return l.names[name] })
}

func (l *Library) add(t *trial, entered []*ir.Function) {
	if len(t.in.Calls) == 0 {
		return
	}
	last := t.in.Calls[len(t.in.Calls)-1].Func
	l.pool, l.ending[last] = append(l.pool, t), append(l.ending[last], t)
	for _, fn := range entered {
		l.entering[fn] = append(l.entering[fn], t)
	}
	for _, o := range t.in.Objects {
		isKnown := func(elem *ir.Type) bool { return ir.Compatible(elem, o.Elem) }
		if (o.Role == witness.Handle || o.Role == witness.Storage) && !slices.ContainsFunc(l.handles, isKnown) {
			l.handles = append(l.handles, o.Elem)
		}
	}
	for _, owned := range t.holds {
		l.holding[owned] = append(l.holding[owned], t)
	}
	owned, _ := l.firstOwned(t.in.Calls[len(t.in.Calls)-1])
	updates := slices.Contains(t.holds, owned) && slices.ContainsFunc(entered, func(fn *ir.Function) bool { return l.setsMember[fn] })
	if updates && len(t.in.Calls) <= maxGraft && !t.in.HasFailure() {
		l.updating[owned] = append(l.updating[owned], t)
	}
}

// maxGraft is the most calls that one sequence takes from another at a time.
const maxGraft = 4

// firstOwned returns the first owned object that a call is given, with its type, or nil.
func (l *Library) firstOwned(call witness.Call) (owned *api.Type, object int) {
	for i, arg := range call.Args {
		if owned = l.api.OwnedTarget(call.Params()[i]); owned != nil && arg.Object != 0 && call.Func != nil {
			return owned, arg.Object
		}
	}
	return nil, 0
}
