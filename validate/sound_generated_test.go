package validate

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/invsift/invsift/daikon"
)

var (
	programs  = flag.Int("programs", 4, "how many programs TestNearMisses generates")
	firstSeed = flag.Uint64("first-seed", 1, "the seed of the first")
	effort    = flag.Float64("effort", 0.2, "the effort of each judge")
	smtEvery  = flag.Uint64("smt-every", 4, "give the SMT solvers one program in so many, or none for 0")
	keep      = flag.String("keep", "", "a directory in which to leave the programs")
)

// TestNearMisses compares the verdicts on generated functions with the truth, which
// comes from running every input of theirs natively.
func TestNearMisses(t *testing.T) {
	counts := &tally{counts: map[string]*score{}}
	t.Run("seed", func(t *testing.T) {
		for seed := *firstSeed; seed < *firstSeed+uint64(*programs); seed++ {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				t.Parallel()
				rng := rand.New(rand.NewPCG(seed, 0))
				s := newSpecimen(t, seed, rng, cmp.Or(*keep, t.TempDir()))
				for i := range s.subjects {
					if len(s.rows[i]) > 0 {
						(&trial{s, t, counts, seed, i}).hold(rng)
					}
				}
			})
		}
	})
	t.Log(counts)
	for name, s := range counts.counts {
		if !t.Failed() && s.proved+s.refuted == 0 {
			t.Errorf("%s decided nothing, so it was not tested", name)
		}
	}
}

// trial puts lines about one subject to every judge.
type trial struct {
	*specimen
	t       *testing.T
	counts  *tally
	seed    uint64
	subject int
}

// hearing is lines about one function, to be judged together.
type hearing struct {
	name     string
	function string
	options  Options
	guesses  []guess
	contract []guess
	// partial is set if the rows are only some of the executions, so that a line may be refuted by another.
	partial bool
}

func (tr *trial) hold(rng *rand.Rand) {
	f, rows := tr.subjects[tr.subject], tr.rows[tr.subject]
	args, result, before, after := tr.quantities(f)
	g := guesser{rng, args}
	exits := slices.Concat(g.about(result, rows), g.implications(result, rows, 18))
	var changes []guess
	for i, x := range after {
		unchanged := compared(x, "==", before[i])
		changes = append(changes, unchanged, implication(g.condition(rows), unchanged))
		exits = append(exits, g.bounds(x, rows)...)
		if compared(x, "==", literal(x.value(rows[0]))).breaker(rows) != nil {
			exits = slices.Concat(exits, g.about(x, rows), g.implications(x, rows, 6), g.bounds(difference(x, result), rows))
			changes = append(changes, g.bounds(difference(x, before[i]), rows)...)
		}
	}
	for _, arg := range args {
		exits = slices.Concat(exits, g.bounds(arg, rows), g.values(arg, rows))
	}
	exits = distinct(exits)

	closed := hearing{function: "closed_" + f.Name, guesses: exits}
	judges := []arbiter{{name: "run", only: ByRun, runs: true}, wholeCheck}
	for _, method := range []Method{BySimplify, ByPropagate, ByInduction} {
		judges = append(judges, arbiter{name: string(method), only: method})
	}
	if *smtEvery > 0 && tr.seed%*smtEvery == 0 {
		judges = append(judges, z3Alone, cvc5Alone)
	}
	for _, j := range judges {
		tr.hear(j, closed)
	}
	changes = distinct(slices.Concat(changes, g.about(result, rows)))
	tr.hear(allProofs, hearing{name: ", any globals", function: f.Name, guesses: changes, partial: true})
	tr.hear(allProofs, hearing{name: ", program", function: f.Name, guesses: changes, options: Options{Context: ProgramContext, Entry: "run_" + f.Name}})

	first := g.condition(rows)
	second := g.condition(first.among(rows))
	tr.hear(allProofs, hearing{
		name: ", contract", function: closed.function, options: Options{Context: ContractContext},
		guesses: distinct(g.about(result, second.among(first.among(rows)))), contract: distinct([]guess{first, second}),
	})
}

func (tr *trial) hear(j arbiter, h hearing) {
	t, file := tr.t, &daikon.File{}
	for _, g := range h.guesses {
		addLine(t, file, h.function, daikon.Exit, g.text)
	}
	for _, g := range h.contract {
		addLine(t, file, h.function, daikon.Enter, g.text)
	}
	h.options.Effort = *effort
	start := time.Now()
	results := j.verdicts(t, tr.program, file, h.options)
	s := score{lines: len(h.guesses), time: time.Since(start)}
	for i, g := range h.guesses {
		got, rows := results[i], tr.rows[tr.subject]
		// A proof must hold under just the givens that it names.
		for _, given := range h.contract {
			if got.Verdict != Proved || slices.Contains(got.Assumptions, Assumption{Given, given.text}) {
				rows = given.among(rows)
			}
		}
		breaker := g.breaker(rows)
		if breaker == nil {
			s.true++
		}
		problem := ""
		switch {
		case got.Verdict == Proved && breaker != nil:
			problem = fmt.Sprintf("wrong proof (%s): the arguments %d and %d break it", got.Detail, int64(breaker[0]), int64(breaker[1]))
		case got.Verdict == Refuted && breaker == nil && !h.partial:
			problem = "wrong refutation: " + got.Counterexample.Text
		case got.Verdict == Proved:
			s.proved++
		case got.Verdict == Refuted:
			s.refuted++
		case got.Verdict == Unknown && got.Reason != Budget && (got.Reason != Unsupported || !j.runs):
			problem = fmt.Sprintf("%s: %s", got.Reason, got.Detail)
		}
		if problem != "" {
			s.wrong++
			t.Errorf("%s%s on `%s: %s`: %s", j.name, h.name, h.function, g.text, problem)
		}
	}
	tr.counts.add(j.name+h.name, s)
}

type score struct {
	lines, true, proved, refuted, wrong int
	time                                time.Duration
}

// tally holds the score of each judge.
type tally struct {
	mutex  sync.Mutex
	counts map[string]*score
}

func (c *tally) add(name string, s score) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	sum := cmp.Or(c.counts[name], &score{})
	c.counts[name] = &score{sum.lines + s.lines, sum.true + s.true, sum.proved + s.proved, sum.refuted + s.refuted, sum.wrong + s.wrong, sum.time + s.time}
}

func (c *tally) String() string {
	var text strings.Builder
	const layout = "\n%-20s %8v %8v %8v %8v %6v %8v"
	fmt.Fprintf(&text, layout, "judge", "lines", "true", "proved", "refuted", "wrong", "time")
	for _, name := range slices.Sorted(maps.Keys(c.counts)) {
		s := c.counts[name]
		fmt.Fprintf(&text, layout, name, s.lines, s.true, s.proved, s.refuted, s.wrong, s.time.Round(time.Second/10))
	}
	return text.String()
}
