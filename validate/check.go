// Package validate judges Daikon's lines against a C program.
//
// It binds each line to the function that it is about, and takes the lines of one
// function up a ladder of methods together, cheapest first (ladder.go). A line is
// proved when the function's constraints and the line's negation have no solution,
// and refuted only when the interpreter has run a call that breaks it. Functions
// are independent, so they are judged in parallel, and the verdicts do not depend
// on the order.
package validate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/solver/smt"
)

// checker is one call of Check.
type checker struct {
	ctx     context.Context
	options Options
	program *ir.Program
	effects *effects.Program
	index   *bind.Index
	code    *interp.Code
	solver  *smt.Program
	lines   map[string][]string // of the source files

	mutex       sync.Mutex
	done, total int
	solverErr   error
}

// Check returns a verdict on every line of file. If ctx ends first, the lines that
// are still open are unknown.
func Check(ctx context.Context, program *ir.Program, file *daikon.File, options Options) (*Report, error) {
	options.Context, options.Effort = cmp.Or(options.Context, FunctionContext), cmp.Or(options.Effort, 1)
	if !slices.Contains([]Context{FunctionContext, ContractContext, ProgramContext}, options.Context) {
		return nil, fmt.Errorf("there is no context %q", options.Context)
	}
	if options.Traces && options.Decls == nil {
		return nil, errors.New("a trace needs the declarations that Daikon read")
	}
	c, err := newChecker(ctx, program, options)
	if err != nil {
		return nil, err
	}
	report := &Report{Context: options.Context}
	if c.solver != nil {
		report.Solver = c.solver.Name
	}
	subjects := c.gather(file, report)
	if options.Context == ProgramContext {
		if err := c.judgeProgram(subjects, report); err != nil {
			return nil, err
		}
	} else {
		c.each(subjects, (*worker).judgeFunction)
	}
	c.complete(subjects, report)
	return report, nil
}

func newChecker(ctx context.Context, program *ir.Program, options Options) (*checker, error) {
	solver, err := smt.Find(options.Solver)
	if err != nil {
		return nil, err
	}
	return &checker{
		ctx: ctx, options: options, program: program, solver: solver,
		effects: effects.Analyze(program), index: bind.NewIndex(program), code: interp.Compile(program),
	}, nil
}

// worker is what one goroutine has to itself.
type worker struct {
	*checker
	session  *smt.Session    // nil without an SMT solver
	machine  *interp.Machine // nil until a hunter needs it
	smtOwner *attempt        // whose terms the session holds
}

// each does a job for every subject, in parallel.
func (c *checker) each(subjects []*subject, job func(*worker, *subject)) {
	// The largest go first, so that none is left to run alone at the end.
	queue := make(chan *subject, len(subjects))
	for _, s := range slices.SortedStableFunc(slices.Values(subjects), func(a, b *subject) int { return c.weight(b) - c.weight(a) }) {
		queue <- s
	}
	close(queue)
	var running sync.WaitGroup
	for range min(cmp.Or(c.options.Jobs, runtime.GOMAXPROCS(0)), len(subjects)) {
		running.Go(func() {
			w := c.newWorker()
			defer w.close()
			for s := range queue {
				guard(func() { job(w, s) }, s)
			}
		})
	}
	running.Wait()
}

func (c *checker) weight(s *subject) int {
	const costOfLine, largest = 10, 5000
	return costOfLine*len(s.claims) + min(c.effects.Of(s.fn).Size, largest)
}

func (c *checker) newWorker() *worker {
	w := &worker{checker: c}
	if c.solver != nil {
		w.session = c.solver.Open(c.ctx, smt.Options{DumpDir: c.options.DumpSMT})
	}
	return w
}

func (w *worker) close() {
	if w.session != nil {
		w.session.Close()
		w.mutex.Lock()
		defer w.mutex.Unlock()
		w.solverErr = cmp.Or(w.solverErr, w.session.Err())
	}
}

// guard keeps a bug of ours from costing more than the subjects that it is working on.
func guard(job func(), subjects ...*subject) {
	defer func() {
		if problem := recover(); problem != nil {
			for _, s := range subjects {
				s.fail(fmt.Sprint(problem))
			}
		}
	}()
	job()
}

// advance reports that more lines are done.
func (c *checker) advance(lines int) {
	if c.options.Progress != nil {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		c.done += lines
		c.options.Progress(c.done, c.total)
	}
}

// complete puts together what the subjects leave, in the order of the input.
func (c *checker) complete(subjects []*subject, report *Report) {
	for _, s := range subjects {
		report.Warnings = append(report.Warnings, s.warnings...)
		for _, claim := range s.claims {
			if claim.isOpen() {
				report.Interrupted = true
				claim.setAside(Budget, "the check was stopped before this line was decided")
			}
			claim.insertWeaker()
		}
	}
	if c.solverErr != nil && c.ctx.Err() == nil {
		report.Warnings = append(report.Warnings, fmt.Sprintf("%v; the queries that it failed on stay undecided", c.solverErr))
	}
}
