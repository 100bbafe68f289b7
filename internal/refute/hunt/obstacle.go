package hunt

import (
	"cmp"
	"strings"

	"github.com/invsift/invsift/internal/refute/interp"
)

// stops is what has ended runs that were neither defined nor undefined. Each string is the first of its kind, with its place.
type stops struct {
	unmodelled, accident, limit string
	runs, accidents             int
}

func (s *stops) note(run *interp.Run) {
	var first *string
	switch s.runs++; {
	case run.Outcome == interp.OutOfBudget:
		first = &s.limit
	case run.Outcome != interp.Unmodelled:
		return
	case run.MayBeAccident():
		first = &s.accident
		s.accidents++
	default:
		first = &s.unmodelled
	}
	if *first == "" {
		*first = run.What + " at " + run.Pos.String()
	}
}

// bar returns what has no model. An accident counts once it ends a quarter of the runs, or if nothing else explains that none returns.
func (h *Hunter) bar() string {
	if s := &h.stops; s.unmodelled == "" && (4*s.accidents >= s.runs || !h.Returned() && s.limit == "") {
		return s.accident
	}
	return h.stops.unmodelled
}

// Obstacle names the unmodelled thing that stops runs, or else the limit that
// stopped one, or else what stopped a few. It is empty if none was stopped.
func (h *Hunter) Obstacle() string { return cmp.Or(h.bar(), h.stops.limit, h.stops.accident) }

// IsBarred reports whether more work would not get a run past the Obstacle.
func (h *Hunter) IsBarred() bool {
	return h.bar() != "" || h.stops.limit != "" && !strings.HasPrefix(h.stops.limit, interp.StepLimit) && !h.Returned()
}
