package validate

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
)

var (
	programs   = flag.Uint64("programs", 6, "how many programs TestNearMisses generates")
	firstSeed  = flag.Uint64("first-seed", 1, "the seed of the first")
	effort     = flag.Float64("effort", 0.1, "the effort of each judge")
	apartEvery = flag.Uint64("apart-every", 3, "give the whole check and each method alone one program in so many, or none for 0")
	smtEvery   = flag.Uint64("smt-every", 5, "likewise for the SMT solvers")
	keep       = flag.String("keep", "", "a directory in which to leave the programs")
)

// TestNearMisses compares the verdicts on generated functions with the truth, which
// comes from running every input of theirs natively.
func TestNearMisses(t *testing.T) {
	counts := &tally{counts: map[string]*score{}}
	// Parallel subtests would all start at once, and -failfast could then stop none.
	var seeds atomic.Uint64
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for n := seeds.Add(1); n <= *programs; n = seeds.Add(1) {
				seed := *firstSeed + n - 1
				t.Run(fmt.Sprint(seed), func(t *testing.T) {
					rng := rand.New(rand.NewPCG(seed, 0))
					(&trial{newSpecimen(t, seed, rng, cmp.Or(*keep, t.TempDir())), t, counts, rng}).hold(seed)
				})
			}
		})
	}
	workers.Wait()
	t.Log(counts)
	for name, s := range counts.counts {
		if !t.Failed() && s.proved+s.refuted == 0 {
			t.Errorf("%s decided nothing, so it was not tested", name)
		}
	}
}

// trial puts lines about one program to the judges.
type trial struct {
	*specimen
	t      *testing.T
	counts *tally
	rng    *rand.Rand
}

// charge is lines about one function, with the calls that decide them.
type charge struct {
	function string
	rows     []row
	guesses  []guess
	contract []guess
	// partial is set if the rows are only some of the executions, so that a line may be refuted by another.
	partial bool
}

// hold gives the lines of callers and callees together, since those that are proved of a callee serve as lemmas.
func (tr *trial) hold(seed uint64) {
	var anyCall, closed, contracts []charge
	for _, fn := range tr.callees {
		var rows []row
		for _, runs := range tr.subjects {
			rows = append(rows, runs.rows[fn]...)
		}
		anyCall = append(anyCall, tr.changes(fn, rows)...)
	}
	for _, runs := range tr.subjects {
		rows, q := runs.rows[runs.fn], tr.quantities(runs.fn)
		if len(rows) == 0 {
			continue
		}
		g, name, own := guesser{tr.rng, q.args}, "closed_"+runs.fn.Name, tr.changes(runs.fn, rows)
		anyCall, closed = append(anyCall, own...), append(closed, charge{function: name, rows: rows, guesses: g.states(q, rows)})

		first := g.condition(rows)
		second := g.condition(first.among(rows))
		guesses := distinct(g.about(q.result[0], second.among(first.among(rows))))
		contracts = append(contracts, charge{function: name, rows: rows, guesses: guesses, contract: distinct([]guess{first, second})})

		for _, fn := range tr.callees {
			own = append(own, tr.changes(fn, runs.rows[fn])...)
		}
		tr.hear(allProofs, Options{Context: ProgramContext, Entry: runs.entry}, own)
	}
	tr.hear(allProofs, Options{Context: FunctionContext}, slices.Concat(anyCall, closed))
	tr.hear(allProofs, Options{Context: ContractContext}, contracts)
	if tr.hooks {
		// Here runs pass callbacks of their own, and one that broke a proved line would be an internal error.
		tr.hear(arbiter{name: "callbacks", runs: true}, Options{Context: FunctionContext}, anyCall)
	}
	for _, j := range furtherJudges(seed) {
		tr.hear(j, Options{Context: FunctionContext}, closed)
	}
}

func furtherJudges(seed uint64) (judges []arbiter) {
	if *apartEvery > 0 && seed%*apartEvery == 0 {
		judges = append(judges, arbiter{name: "run", only: ByRun, runs: true}, wholeCheck)
		for _, method := range []Method{BySimplify, ByPropagate, ByInduction} {
			judges = append(judges, arbiter{name: string(method), only: method})
		}
	}
	if *smtEvery > 0 && seed%*smtEvery == 0 {
		judges = append(judges, z3Alone, cvc5Alone)
	}
	return judges
}

// changes returns a charge on some calls of fn, unless there are none.
func (tr *trial) changes(fn *ir.Function, rows []row) []charge {
	if len(rows) == 0 {
		return nil
	}
	q := tr.quantities(fn)
	return []charge{{function: fn.Name, rows: rows, guesses: guesser{tr.rng, q.args}.changes(q, rows), partial: true}}
}

func (tr *trial) hear(j arbiter, options Options, charges []charge) {
	t, file := tr.t, &daikon.File{}
	for _, c := range charges {
		for _, g := range c.guesses {
			addLine(t, file, c.function, daikon.Exit, g.text)
		}
	}
	s := score{lines: len(file.Points)}
	if s.lines == 0 {
		return
	}
	for _, c := range charges {
		for _, g := range c.contract {
			addLine(t, file, c.function, daikon.Enter, g.text)
		}
	}
	if options.Effort = *effort; options.Context == ProgramContext {
		options.Effort /= 4 // a whole run gets that much more
	}
	start := time.Now()
	results := j.verdicts(t, tr.program, file, options)
	s.time = time.Since(start)
	name := fmt.Sprintf("%s, %s", j.name, options.Context)
	for _, c := range charges {
		for i, g := range c.guesses {
			if problem := s.count(c, g, results[i]); problem != "" {
				s.wrong++
				t.Errorf("%s on `%s: %s`: %s", name, c.function, g.text, problem)
			}
		}
		results = results[len(c.guesses):]
	}
	if tr.memory {
		s.memory = s.lines
	}
	tr.counts.add(name, s)
}

// count adds a verdict to the score, or says what is wrong with it.
func (s *score) count(c charge, g guess, got *Result) (problem string) {
	rows := c.rows
	// A proof must hold under just the givens that it names.
	for _, given := range c.contract {
		if got.Verdict != Proved || slices.Contains(got.Assumptions, Assumption{Given, given.text}) {
			rows = given.among(rows)
		}
	}
	breaker := g.breaker(rows)
	if breaker == nil {
		s.held++
	}
	switch {
	case got.Verdict == Proved && breaker != nil:
		return fmt.Sprintf("wrong proof (%s): the arguments %d and %d break it", got.Detail, int64(breaker[0]), int64(breaker[1]))
	case got.Verdict == Refuted && breaker == nil && !c.partial:
		return "wrong refutation: " + got.Counterexample.Text
	case got.Verdict == Proved:
		s.proved++
	case got.Verdict == Refuted:
		s.refuted++
	case slices.Contains([]Reason{InternalError, Unreadable, NoSource, SampleStatement}, got.Reason):
		return fmt.Sprintf("%s: %s", got.Reason, got.Detail)
	}
	return ""
}

// score counts lines. Those that held were broken by no native run.
type score struct {
	lines, memory, held, proved, refuted, wrong int
	time                                        time.Duration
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
	c.counts[name] = &score{
		sum.lines + s.lines, sum.memory + s.memory, sum.held + s.held, sum.proved + s.proved, sum.refuted + s.refuted, sum.wrong + s.wrong, sum.time + s.time,
	}
}

func (c *tally) String() string {
	var text strings.Builder
	const layout = "\n%-20s %8v %8v %8v %8v %8v %6v %8v"
	fmt.Fprintf(&text, layout, "judge", "lines", "memory", "held", "proved", "refuted", "wrong", "time")
	for _, name := range slices.Sorted(maps.Keys(c.counts)) {
		s := c.counts[name]
		fmt.Fprintf(&text, layout, name, s.lines, s.memory, s.held, s.proved, s.refuted, s.wrong, s.time.Round(time.Second/10))
	}
	return text.String()
}
