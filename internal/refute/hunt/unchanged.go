package hunt

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/interp"
)

// Daikon says `x == orig(x)` of every table in sight. To test that costs as much as the table
// is long, and only a call that changes something can break it.

// unchanged is what a line says stays as it is.
type unchanged struct {
	// global holds all of it, if one does.
	global *ir.Global
	typ    *ir.Type // of its scalars, if known
}

// unchangedBy returns nil for a line that says anything else. So it does for floats, since NaN differs from itself.
func unchangedBy(line *formula.Line) *unchanged {
	if len(line.Variables) == 0 {
		return nil
	}
	v := line.Variables[0]
	if strings.TrimSuffix(line.Text, " (elementwise)") != v.Name+" == orig("+v.Name+")" || v.Value.Sort == formula.Float {
		return nil
	}
	place := unwrapped(v.Value)
	if place.Op == formula.Load && !v.String {
		place = place.Args[0]
	}
	return &unchanged{source(place).Global, v.Type}
}

// changed returns a scalar of each object that the current call has changed. It is for single calls.
func (h *Hunter) changed(call *interp.Call) []interp.Change {
	if h.changedIn != h.runs {
		h.changes, _ = call.Changes(1)
		h.changedIn = h.runs
	}
	return h.changes
}

// cannotBreak reports whether a call is not worth testing a line on.
func (h *Hunter) cannotBreak(call *interp.Call, g *goal) bool {
	return g.unchanged != nil && g.applied && !g.closed && !h.whole && !slices.ContainsFunc(h.changed(call), func(c interp.Change) bool {
		return g.unchanged.global == nil || call.Exit.Locate(c.At).Global == g.unchanged.global
	})
}

// writer is the cheapest run so far that changes a scalar of some type, or that has a
// function of some type and so could be made to change anything.
type writer struct {
	typ   *ir.Type
	trial *trial
}

// noteWriter takes in a run that has just been kept.
func (h *Hunter) noteWriter(t *trial, run *interp.Run) {
	if !t.counts || h.whole {
		return
	}
	note := func(typ *ir.Type) {
		writers := h.corpus.writers
		isSame := func(w writer) bool {
			return ir.Compatible(w.typ, typ) && (typ.Kind != ir.Func || ir.Callable(w.typ, typ))
		}
		if i := slices.IndexFunc(writers, isSame); i < 0 {
			h.corpus.writers = append(writers, writer{typ, t})
		} else if t.steps < writers[i].trial.steps {
			writers[i].trial = t
		}
	}
	changes, _ := run.Call.Changes(mostStores)
	for _, c := range changes {
		note(c.Type)
	}
	for _, s := range t.read() {
		if s.isFunction() && valueAt(t.in, s).Object != 0 {
			note(s.typ.Elem)
		}
	}
}

// pickWriter returns a run that is a good start for breaking such a line, or nil. Most often it can change something of the line's own type.
func (h *Hunter) pickWriter(line *unchanged) *trial {
	if line == nil || len(h.corpus.writers) == 0 {
		return nil
	}
	writers := slices.DeleteFunc(slices.Clone(h.corpus.writers), func(w writer) bool {
		return (w.typ.Kind != ir.Func || !h.meddles) && (line.typ == nil || !ir.Compatible(w.typ, line.typ))
	})
	if len(writers) == 0 || h.rng.IntN(3) == 0 {
		writers = h.corpus.writers
	}
	return pick(h.rng, writers).trial
}
