// Package judge decides lines. It alone knows the provers and the refuters, and the
// order in which they are tried.
//
// The lines about one function form a Case, and climb the table of steps together
// (steps.go). Functions are judged in parallel, callees before callers (schedule.go), so
// that a caller can rest on the theorems of its callees (lemmas.go), or ask them for
// more (ask.go). What a Case finds depends on nothing but its own lines and its callees'
// theorems, so verdicts are the same for any number of jobs.
package judge

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"time"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/ownership"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/prove/prover"
	"github.com/invsift/invsift/internal/prove/theorem"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/seed"
	"github.com/invsift/invsift/solver/smt"
)

// Options tune a Judge.
type Options struct {
	Effort  float64      // scales every budget; 0 means 1
	Jobs    int          // functions judged at once; 0 means one for each CPU
	Solver  *smt.Program // nil for the built-in solver alone
	DumpSMT string       // a directory for its queries, if set

	// Library, if set, is the program as a library: only the calls that its clients can bring about count.
	Library *ownership.Library

	// Seeds, if set, holds calls for the searches to start from.
	Seeds *daikon.Trace

	// Observe, if set, is told of each step that is taken. Calls do not overlap.
	Observe func(Yield)
}

// Yield is what one step decided of one Case, and what that cost.
type Yield struct {
	Step            string
	Proved, Refuted int
	Time            time.Duration
}

// Judge holds what all the cases of one program share. Any number of goroutines may use it.
type Judge struct {
	Program *ir.Program
	Effects *effects.Program
	Index   *bind.Index
	Seeds   *seed.Set
	Library *Library // nil without Options.Library

	ctx      context.Context
	options  Options
	code     *interp.Code
	theorems *theorem.Store
	graph    *callGraph

	mutex     sync.Mutex
	solverErr error
}

// New returns a Judge that decides nothing more once ctx is done.
func New(ctx context.Context, program *ir.Program, options Options) *Judge {
	options.Effort, options.Jobs = cmp.Or(options.Effort, 1), cmp.Or(options.Jobs, runtime.GOMAXPROCS(0))
	j := &Judge{Program: program, Index: bind.NewIndex(program), ctx: ctx, options: options, code: interp.Compile(program), theorems: theorem.NewStore()}
	j.Seeds = seed.New(j.Index, options.Seeds)
	if options.Library == nil {
		j.Effects = effects.Analyze(program)
	} else {
		j.Effects = options.Library.Effects
		j.Library = newLibrary(j, options.Library)
	}
	j.graph = newCallGraph(program, j.Effects)
	return j
}

// SolverErr returns the first failure of the SMT solver in a Worker that is closed.
func (j *Judge) SolverErr() error { return j.solverErr }

// Worker is what one goroutine has to itself.
type Worker struct {
	judge   *Judge
	proving *prover.Environment
	machine *interp.Machine // nil until something runs
}

// NewWorker returns a Worker, which must be closed.
func (j *Judge) NewWorker() *Worker {
	w := &Worker{judge: j, proving: &prover.Environment{Ctx: j.ctx, Program: j.Program, Effects: j.Effects, Solver: j.options.Solver}}
	if j.options.Solver != nil {
		w.proving.Session = &decide.External{Session: j.options.Solver.Open(j.ctx, smt.Options{DumpDir: j.options.DumpSMT})}
	}
	return w
}

// Close ends the Worker's SMT solver.
func (w *Worker) Close() {
	if session := w.proving.Session; session != nil {
		session.Close()
		w.judge.mutex.Lock()
		defer w.judge.mutex.Unlock()
		w.judge.solverErr = cmp.Or(w.judge.solverErr, session.Err())
	}
}

func (j *Judge) observe(yield Yield) {
	if j.options.Observe != nil {
		j.mutex.Lock()
		defer j.mutex.Unlock()
		j.options.Observe(yield)
	}
}
