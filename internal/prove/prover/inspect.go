package prover

import (
	"github.com/invsift/invsift/internal/logic/decide"
)

// fewTerms is the size up to which a search for summaries costs less than a long run.
const fewTerms = 1_000

// IsSmall reports whether the constraints are few.
func (p *Problem) IsSmall() bool {
	return p.shows(shape{}, &decide.Budget{}, func(e *encoding) bool { return e.terms <= fewTerms })
}

// IsLarge reports whether the constraints are too many for more than the cheapest reasoning to pay.
func (p *Problem) IsLarge() bool {
	return !p.shows(shape{}, &decide.Budget{}, func(e *encoding) bool { return !e.large })
}

// NeedsSummaries reports whether a loop or a call is not written out in full.
func (p *Problem) NeedsSummaries() bool {
	return p.shows(shape{}, &decide.Budget{}, (*encoding).needsSummaries)
}

// GaveUp reports whether any goal has been left undecided by a query that ran out of budget.
func (p *Problem) GaveUp() bool { return p.gaveUp }

// Constraints lists the constraints for a reader, or returns "" if they are too large.
func (p *Problem) Constraints() (text string) {
	p.with(shape{}, &decide.Budget{}, func(e *encoding) { text = e.system.String() })
	return text
}
