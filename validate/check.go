// Package validate judges Daikon's lines against a C program.
//
// It binds each line to the function that it is about, has the lines of each function
// decided in the chosen context, and returns plain verdicts. A line is proved when the
// function's constraints and the line's negation have no solution, and refuted only when
// the interpreter has run a call that breaks it. The verdicts are the same for any number of jobs.
package validate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/export/repro"
	"github.com/invsift/invsift/internal/judge"
	"github.com/invsift/invsift/solver/smt"
)

// checker is one call of Check.
type checker struct {
	ctx         context.Context
	options     Options
	judge       *judge.Judge
	lines       map[string][]string // of the source files
	subjects    []*subject
	reproducers *repro.Project

	mutex       sync.Mutex
	done, total int
}

// judgeIn holds, for each context, the way to judge lines in it.
var judgeIn = map[Context]func(*checker, []*subject, *Report) error{
	FunctionContext: (*checker).judgeFunctions,
	ContractContext: (*checker).judgeFunctions,
	ProgramContext:  (*checker).judgeProgram,
	LibraryContext:  (*checker).judgeLibrary,
}

// Check returns a verdict on every line of file. If ctx ends first, the lines that
// are still open are unknown.
func Check(ctx context.Context, program *ir.Program, file *daikon.File, options Options) (*Report, error) {
	options.Context, options.Effort = cmp.Or(options.Context, FunctionContext), cmp.Or(options.Effort, 1)
	if judgeIn[options.Context] == nil {
		return nil, fmt.Errorf("there is no context %q", options.Context)
	}
	if options.Traces && options.Decls == nil {
		return nil, errors.New("a trace needs the declarations that Daikon read")
	}
	if options.ladder == nil {
		options.ladder = judge.Steps()
	}
	solver, err := smt.Find(options.Solver)
	if err != nil {
		return nil, err
	}
	library, err := findLibrary(program, options)
	if err != nil {
		return nil, err
	}
	main := program.Function("main")
	report := &Report{Context: options.Context, IsLibrary: main == nil || main.Unit == nil}
	if solver != nil {
		report.Solver = solver.Name
	}
	c := &checker{reproducers: repro.NewProject(program), ctx: ctx, options: options, judge: judge.New(ctx, program, judge.Options{
		Effort: options.Effort, Jobs: options.Jobs, Solver: solver, DumpSMT: options.DumpSMT, Library: library, Seeds: options.Seeds, Observe: options.Profile,
	})}
	subjects := c.welcome(c.gather(file, report), report)
	c.countSeeds(subjects, report)
	if err := judgeIn[options.Context](c, subjects, report); err != nil {
		return nil, err
	}
	c.complete(subjects, report)
	if options.Outline {
		report.Outline, err = c.outline(subjects, report)
	}
	return report, err
}

// each does a job for every subject, in parallel, and callees first.
func (c *checker) each(subjects []*subject, job func(*judge.Worker, *subject)) {
	functions, byFunction := make([]*ir.Function, len(subjects)), map[*ir.Function]*subject{}
	for i, s := range subjects {
		functions[i], byFunction[s.fn] = s.fn, s
	}
	c.judge.Each(functions, func(fn *ir.Function) int { return len(byFunction[fn].claims) }, func(w *judge.Worker, fn *ir.Function) {
		guard(func() { job(w, byFunction[fn]) }, byFunction[fn])
	})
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
		}
		s.insertAdded()
		s.insertInferred(report, c.ctx.Err() != nil)
	}
	if err := c.judge.SolverErr(); err != nil && c.ctx.Err() == nil {
		report.Warnings = append(report.Warnings, fmt.Sprintf("%v; the queries that it failed on stay undecided", err))
	}
}
