package smt

import (
	"slices"
	"time"
)

// attempt is one way to put a query.
type attempt struct {
	encoding encoding
	command  string
	// share is its weight in dividing the time that is left.
	share int
}

// checkSat is the one command that reuses the solver's work on the background.
const checkSat = "(check-sat)"

// Integers come first even where they are inexact: they fail fast, and most
// queries do not depend on the few bits or floats of their function.

func planZ3(f features) []attempt {
	const (
		afresh = "(check-sat-using (then simplify propagate-values solve-eqs smt))"
		// The older arithmetic stalls on other problems than the default does, but is weak on products.
		simplex = "(check-sat-using (then simplify propagate-values solve-eqs (using-params smt :arith.solver 2)))"
	)
	// After a push, plain check-sat would not use the SAT solver, and be up to 20 times slower.
	blast := "(check-sat-using qfufbv)"
	if f.floats {
		blast = "(check-sat-using qffpbv)"
	}
	switch {
	case f.hashes:
		return []attempt{{vectors, blast, 3}, {integers, afresh, 1}}
	case f.suitsVectors():
		return []attempt{{integers, checkSat, 1}, {vectors, blast, 12}, {integers, afresh, 3}}
	case f.nonlinear:
		return []attempt{{integers, checkSat, 1}, {integers, afresh, 3}, {vectors, blast, 4}}
	}
	return []attempt{{integers, checkSat, 1}, {integers, simplex, 3}, {vectors, blast, 4}}
}

func planCVC5(f features) []attempt {
	switch {
	case f.hashes:
		return []attempt{{vectors, checkSat, 3}, {integers, checkSat, 1}}
	case f.suitsVectors():
		return []attempt{{integers, checkSat, 1}, {vectors, checkSat, 7}}
	}
	return []attempt{{integers, checkSat, 1}, {vectors, checkSat, 1}}
}

// inRounds repeats plan with ever larger shares, so that an answer
// which a late attempt finds at once does not wait on a long limit.
func inRounds(plan []attempt, limit time.Duration) []attempt {
	const shortestRound, growth, mostRounds = 300 * time.Millisecond, 6, 4
	rounds := slices.Clone(plan)
	for scale := growth; limit/time.Duration(scale) >= shortestRound && len(rounds) < mostRounds*len(plan); scale *= growth {
		for _, a := range plan {
			rounds = append(rounds, attempt{a.encoding, a.command, a.share * scale})
		}
	}
	return rounds
}

// timeFor returns the part of left that is due to the first attempt of plan.
func timeFor(plan []attempt, left time.Duration) time.Duration {
	shares := 0
	for _, a := range plan {
		shares += a.share
	}
	return left / time.Duration(shares) * time.Duration(plan[0].share)
}
