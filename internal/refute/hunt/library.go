package hunt

import (
	"cmp"
	"context"
	"slices"

	"github.com/invsift/invsift/internal/c/api"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp"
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
	names        map[string]bool // of the program's functions and globals
	// settable are the globals that a sequence may assign to.
	settable []*ir.Global
	// handles lists the types of all that the pool has got from the library, or had it initialise.
	handles []*ir.Type

	pool []*trial
	// ending indexes the pool by the function of the last call, entering by each function
	// that the last call enters, and holding by the types of the objects that are left.
	ending, entering map[*ir.Function][]*trial
	holding          map[*api.Type][]*trial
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
	}
	l.readProgram(prog)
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
		h.search(ctx, work, func() int { return exploringPatience * len(h.entries) })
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
				if known := l.callers[v.Func]; v.Func != nil && (len(known) == 0 || known[len(known)-1] != fn) {
					l.callers[v.Func] = append(known, fn)
				}
			}
		}
	}
	for _, g := range prog.Globals {
		l.names[g.Name] = l.names[g.Name] || g.Owner == nil
	}
	l.settable = slices.DeleteFunc(slices.Clone(l.api.Globals), func(g *ir.Global) bool { return !g.Type.IsScalar() || g.Unit == nil })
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
}

// targets is what a Hunter's lines are about, and how a client gets there.
type targets struct {
	// watched are the functions that have lines, and statePoints those that stand for the state between calls.
	watched, statePoints []*ir.Function
	// unseeded are those of both kinds whose sequences have yet to be taken from the pool.
	unseeded []*ir.Function
	// entries are the public functions whose calls can bear on the lines.
	entries []*ir.Function
	isEntry map[*ir.Function]bool
	turn    int
}

// maxCallers bounds the walk up the call graph from one function.
const maxCallers = 200

// watch prepares for the first line about fn.
func (h *Hunter) watch(fn *ir.Function) {
	if h.library == nil {
		h.watched = append(h.watched, fn)
		return
	}
	if h.unseeded = append(h.unseeded, fn); h.isEntry == nil {
		h.isEntry = map[*ir.Function]bool{}
	}
	reaching := []*ir.Function{fn}
	if len(fn.Blocks) > 0 || fn.Unmodelled != "" {
		h.watched = append(h.watched, fn)
		for i := 0; i < len(reaching) && len(reaching) < maxCallers; i++ {
			for _, caller := range h.library.callers[reaching[i]] {
				if len(reaching) < maxCallers && !slices.Contains(reaching, caller) {
					reaching = append(reaching, caller)
				}
			}
		}
		for _, t := range h.library.entering[fn] {
			reaching = append(reaching, t.in.Calls[len(t.in.Calls)-1].Func)
		}
	} else {
		h.statePoints = append(h.statePoints, fn)
		for _, f := range h.library.api.Functions {
			reaching = append(reaching, f.Function)
		}
	}
	for _, fn := range reaching {
		if isCallable(h.library.api.Function(fn)) && !h.isEntry[fn] {
			h.entries, h.isEntry[fn] = append(h.entries, fn), true
		}
	}
}

// isTarget reports whether a call of the client can bear on the hunter's lines.
func (h *Hunter) isTarget(call witness.Call) bool {
	return h.exploring || len(h.statePoints) > 0 || h.isEntry[call.Func]
}

// How many sequences a hunter takes from the pool for a function, and for the state between calls.
const (
	functionSeeds = 48
	stateSeeds    = 400
)

// takeFromPool runs the sequences of the pool that bear on the functions that have just got their first lines.
func (h *Hunter) takeFromPool() {
	for _, fn := range h.unseeded {
		seeds, most := h.library.entering[fn], functionSeeds
		if slices.Contains(h.statePoints, fn) {
			seeds, most = h.library.pool, stateSeeds
			h.attempt(blank(), runOptions{style: repeating, limit: h.schedule.limit})
		}
		// The first run to break a line is its witness, so the plainest go first.
		seeds = slices.SortedStableFunc(slices.Values(seeds), func(a, b *trial) int {
			return cmp.Or(cmp.Compare(detour(a, fn), detour(b, fn)), cmp.Compare(a.cost, b.cost))
		})
		n := min(len(seeds), most)
		for i, extended := 0, !h.isEntry[fn]; i < n && h.ctx.Err() == nil; i++ {
			t := seeds[i*len(seeds)/n]
			if !extended && detour(t, fn) > 0 {
				h.callDirectly(fn)
				extended = true
			}
			h.attempt(t.mutant(), runOptions{style: repeating, limit: t.roomyLimit(), keep: true})
		}
	}
	h.unseeded = nil
}

// callDirectly makes a few calls of a public function on objects of the pool.
func (h *Hunter) callDirectly(fn *ir.Function) {
	const runs = 16
	for range runs {
		d := h.setUp(fn)
		d.Calls = append(d.Calls, h.newCall(d, fn))
		h.attempt(d, runOptions{style: modest, limit: h.schedule.limit})
	}
}

// detour ranks a sequence by how indirectly it calls fn.
func detour(t *trial, fn *ir.Function) int {
	switch {
	case t.in.HasFailure():
		return 2
	case t.in.Calls[len(t.in.Calls)-1].Func != fn:
		return 1
	}
	return 0
}

// keepPrefixes runs the beginnings of a sequence that showed something new, so that every sequence
// in a corpus ends in the call that it is there for. What a sequence showed before it crashed counts too.
func (h *Hunter) keepPrefixes(t *trial, lengths []int, seen []observation) {
	run := func(length int, o runOptions) {
		d := t.mutant()
		d.Calls, o.style, o.limit = d.Calls[:length], repeating, t.roomyLimit()
		h.attempt(d, o)
	}
	for _, length := range lengths {
		run(length, runOptions{isNew: true})
	}
	if t.outcome != interp.Returned && len(t.in.Calls) > 1 && slices.ContainsFunc(seen, func(o observation) bool { return o.verdict > o.goal.verdict && o.verdict.Refutes() }) {
		run(len(t.in.Calls)-1, runOptions{})
	}
}
