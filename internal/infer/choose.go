package infer

import (
	"math"
	"math/bits"
	"slices"
	"strings"
)

// scale weighs the wrong values that lines rule out.
type scale struct {
	*function
	// worth holds, by output and sample, what one far-off wrong value counts for.
	worth [][]float64
}

// plausibleWorth is how many far-off values a plausible one counts for.
const plausibleWorth = 4

func weigh(wrong variants) float64 {
	return float64(plausibleWorth*bits.OnesCount32(uint32(wrong&plausible)) + bits.OnesCount32(uint32(wrong&^plausible&^asItWas)))
}

// newScale makes the wrong values of all calls count for about 1 for each output. Calls
// that go the same way share their part, so that a common early return does not drown the rest.
func (f *function) newScale() *scale {
	ways, alike := make([]string, f.samples), map[string]int{}
	for sample := range ways {
		var way strings.Builder
		way.WriteRune(rune(1 + slices.IndexFunc(f.distinctRoutes, func(route condition) bool {
			return !slices.ContainsFunc(route, func(test *predicate) bool { return test.holds[sample]&asItWas == 0 })
		})))
		for _, c := range f.cells {
			if c != nil && c.changedIn.has(sample) {
				way.WriteByte('+')
			}
		}
		ways[sample] = way.String()
		alike[ways[sample]]++
	}
	share, total := make([]float64, f.samples), 0.0
	for sample, way := range ways {
		if share[sample] = 1 / math.Sqrt(float64(alike[way])); f.oddIn.has(sample) {
			share[sample] /= 1000
		}
		total += share[sample]
	}
	s := &scale{function: f, worth: make([][]float64, len(f.cells))}
	for i, c := range f.cells {
		s.worth[i] = make([]float64, f.samples)
		for sample := 0; c != nil && sample < f.samples; sample++ {
			if s.worth[i][sample] = share[sample] / total / max(weigh(c.wrong[sample]), 1); !c.changedIn.has(sample) {
				s.worth[i][sample] /= 4
			}
		}
	}
	return s
}

// ruledOut holds, by output and sample, the wrong values that some lines rule out.
type ruledOut [][]variants

func (s *scale) ruledOutBy(lines ...*candidate) ruledOut {
	out := make(ruledOut, len(s.cells))
	for i := range out {
		out[i] = make([]variants, s.samples)
	}
	for _, line := range slices.Concat(s.known, lines) {
		out.add(line)
	}
	return out
}

func (r ruledOut) add(line *candidate) {
	for sample, wrong := range line.breaks {
		r[line.subject][sample] |= wrong
	}
}

// gain returns the worth of what a line rules out beyond what already is.
func (s *scale) gain(line *candidate, already ruledOut) (gain float64) {
	cell := s.cells[line.subject]
	for sample := 0; cell != nil && sample < len(line.breaks); sample++ {
		if wrong := line.breaks[sample] & cell.wrong[sample] &^ already[line.subject][sample]; wrong != 0 {
			gain += s.worth[line.subject][sample] * weigh(wrong)
		}
	}
	return gain
}

// appeal is what a line's gain is multiplied by. Short lines that say what the code does are best.
func appeal(line *candidate) float64 {
	const overhead = 80 // of reading any line, in characters
	appeal := [...]float64{exact: 1, unchanged: 1, template: 0.5, special: 0.4}[line.kind()]
	for _, test := range slices.Concat(line.cases...) {
		if test.subject == line.claim.subject {
			appeal *= 0.7
		} else if test.testKind == template {
			appeal *= 0.9
		}
	}
	if line.hasCast() {
		appeal *= 0.8
	}
	return appeal * overhead / float64(overhead+len(line.Text))
}

// kind returns that of the line's claim, unless one of its tests is special.
func (c *candidate) kind() kind {
	if slices.ContainsFunc(slices.Concat(c.cases...), isSpecial) {
		return special
	}
	return c.claim.kind
}

func isSpecial(test *predicate) bool { return test.testKind == special }

// score returns a line's gain times its appeal, or 0 if it adds too little to be worth reading.
func (s *scale) score(line *candidate, already ruledOut) float64 {
	least := [...]float64{exact: 0.003, unchanged: 0.004, template: 0.04, special: 0.025}[line.kind()]
	if gain := s.gain(line, already); gain >= least {
		return gain * appeal(line)
	}
	return 0
}

// choose picks up to most lines, each time the one that adds most to those before it.
// None follows from the others, since each rules out a wrong value that the others allow.
func (s *scale) choose(lines []*candidate, most int) []*candidate {
	chosen := s.rank(lines, 2*most)
	for i := len(chosen) - 1; i >= 0; i-- {
		others := slices.Delete(slices.Clone(chosen), i, i+1)
		if s.score(chosen[i], s.ruledOutBy(others...)) == 0 {
			chosen = others
		}
	}
	for i := range chosen {
		chosen[i] = s.plainest(chosen[i], lines, s.ruledOutBy(slices.Delete(slices.Clone(chosen), i, i+1)...))
	}
	return s.rank(chosen, most)
}

// plainest returns the best line about the same claim, now that it is known what the other lines leave to it.
func (s *scale) plainest(line *candidate, lines []*candidate, already ruledOut) *candidate {
	gain := s.gain(line, already)
	for _, other := range lines {
		if other.claim == line.claim && other.subject == line.subject && len(other.cases) <= len(line.cases) && line.isIff && !other.isIff && s.gain(other, already) >= gain {
			return other
		}
	}
	return line
}

func (s *scale) rank(lines []*candidate, most int) []*candidate {
	return s.rankAfter(s.ruledOutBy(), lines, most)
}

func (s *scale) rankAfter(already ruledOut, lines []*candidate, most int) (ranked []*candidate) {
	// A line's score only falls, so it need not be worked out again while its last is below the best.
	scores := slices.Repeat([]float64{math.Inf(1)}, len(lines))
	for len(ranked) < most {
		best, bestScore := -1, 0.0
		for i, line := range lines {
			if scores[i] > bestScore {
				if scores[i] = s.score(line, already); scores[i] > bestScore {
					best, bestScore = i, scores[i]
				}
			}
		}
		if best < 0 {
			break
		}
		ranked = append(ranked, lines[best])
		already.add(lines[best])
	}
	return ranked
}
