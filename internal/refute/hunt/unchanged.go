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
	place := v.Value
	if place.Op == formula.Load && !v.String {
		place = place.Args[0]
	}
	return &unchanged{source(place).Global}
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

// noteWriter remembers a run that has just been kept, if it is a good start for breaking such a line.
func (h *Hunter) noteWriter(t *trial, run *interp.Run) {
	if t.counts && !h.whole && len(h.changed(run.Call)) > 0 {
		h.corpus.writers = append(h.corpus.writers, t)
	}
}
