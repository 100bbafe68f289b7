package gate

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/line/compare"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/hunt"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/stored"
	"github.com/invsift/invsift/validate"
)

// A proof is about the calls that return, so an edit that makes a call crash costs none.
// Only a call that is known to have returned can show it.

// maxCallText keeps a record readable. A longer call is left out.
const maxCallText = 600

// runner makes the calls of one goroutine.
type runner struct {
	*Sources
	reader  *stored.Reader
	options hunt.Options
}

// newRunner prepares for runs. In the library context it spends work on a pool of sequences.
func (s *Sources) newRunner(ctx context.Context, work int64) runner {
	code := interp.Compile(s.program)
	options := hunt.Options{Context: execution.Context{NoAlias: s.options.NoAlias}, Code: code, Machine: interp.NewMachine(code)}
	if s.api != nil {
		options.Library = hunt.Explore(ctx, s.program, s.api, options, work)
	}
	return runner{s, stored.NewReader(s.program, s.types), options}
}

// repeat makes a recorded call, and reports whether it still fits the sources. The Failure is nil if it returned.
func (r runner) repeat(text string) (_ *validate.Failure, fits bool) {
	in, fn := r.reader.Read(text), (*ir.Function)(nil)
	if r.api == nil {
		fn, in = stored.AsOneCall(in)
	} else if in != nil {
		for _, call := range in.Calls {
			if fn = call.Func; fn != nil && !r.isPublic(fn) {
				return nil, false
			}
		}
	}
	if fn == nil {
		return nil, false
	}
	fault, last, fits := hunt.New(r.program, fn, r.options).Repeat(in)
	if fault == nil {
		return nil, fits
	}
	return failureOf(last, fault), true
}

func failureOf(fn *ir.Function, fault *hunt.Fault) *validate.Failure {
	return &validate.Failure{Function: fn.Name, Call: fault.Text, What: fault.What, File: fault.Pos.File, Line: fault.Pos.Line}
}

// AddCalls gives each public function of a Record some calls that return, in the contexts where anyone may make them.
func (s *Sources) AddCalls(ctx context.Context, record *validate.Record) {
	if !compare.HasRequirements(s.options.Context) {
		return
	}
	var work int64
	if s.api != nil {
		work = int64(float64(hunt.ExploringWork(s.api)) * min(cmp.Or(s.options.Effort, 1), 1))
	}
	shared, queue := s.newRunner(ctx, work), make(chan *validate.Definition, len(record.Functions))
	for _, d := range record.Functions {
		if d.Public && !d.Static && s.selects(d.Name) && (d.Name != "main" || s.api != nil) {
			queue <- d
		}
	}
	close(queue)
	var workers sync.WaitGroup
	for range min(cmp.Or(s.options.Jobs, runtime.GOMAXPROCS(0)), len(queue)) {
		workers.Go(func() {
			own := shared
			own.options.Machine = interp.NewMachine(own.options.Code)
			for d := range queue {
				d.Calls = own.sample(ctx, s.program.Function(d.Name))
			}
		})
	}
	workers.Wait()
}

func (r runner) sample(ctx context.Context, fn *ir.Function) (calls []string) {
	defer func() { _ = recover() }() // a fault of ours here must not cost the verdicts
	if ctx.Err() != nil || len(fn.Blocks) == 0 {
		return nil
	}
	for _, in := range hunt.New(r.program, fn, r.options).Exercise(ctx) {
		text, ok := stored.Write(r.types, fn, in)
		if !ok || len(text) > maxCallText || slices.Contains(calls, text) {
			continue
		}
		// It must return as it will be read.
		if failure, fits := r.repeat(text); fits && failure == nil {
			calls = append(calls, text)
		}
	}
	return calls
}

// repeatCalls makes the calls that the baseline records. Of those that fail in one way, it keeps the shortest.
func (r *run) repeatCalls(recorded *validate.Record) {
	if recorded == nil || !compare.HasRequirements(r.options.Context) {
		return
	}
	runner, misfits := r.newRunner(r.ctx, 0), 0
	runner.reader.NewNames = compare.NewNames(recorded, r.After.Record)
	var failures []validate.Failure
	for _, d := range r.Before.Record.Functions {
		for _, text := range d.Calls {
			if r.ctx.Err() != nil {
				r.After.Interrupted = true
				break
			}
			switch failure, fits := runner.repeat(text); {
			case !fits:
				misfits++
				continue
			case failure != nil:
				failures = append(failures, *failure)
			}
			r.Calls++
		}
	}
	slices.SortStableFunc(failures, func(a, b validate.Failure) int {
		return cmp.Or(cmp.Compare(a.Function, b.Function), cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.What, b.What), len(a.Call)-len(b.Call))
	})
	r.After.Failures = slices.CompactFunc(failures, func(a, b validate.Failure) bool {
		a.Call = b.Call
		return a == b
	})
	if misfits > 0 {
		r.After.Warnings = append(r.After.Warnings, fmt.Sprintf("%d of the baseline's %d calls cannot be made in these sources; --update records others", misfits, misfits+r.Calls))
	}
}

// showRequirements looks, for each ENTER line that was refuted and is now proved, for a call that breaks it and is undefined.
func (r *run) showRequirements() {
	if r.options.Context != validate.FunctionContext {
		return
	}
	var index *bind.Index
	for _, l := range r.linesWhere(func(l *line) bool {
		return l.within.Kind == daikon.Enter && l.was != nil && l.was.Verdict == validate.Refuted && l.is != nil && l.is.Verdict == validate.Proved
	}) {
		if index == nil {
			index = bind.NewIndex(r.program)
		}
		if failure := r.undefinedWithout(index, l); failure != nil {
			r.After.Failures = append(r.After.Failures, *failure)
		}
	}
}

func (r *run) undefinedWithout(index *bind.Index, l *line) *validate.Failure {
	fn, err := index.Function(l.within.Point)
	if err != nil {
		return nil
	}
	binder := bind.New(index, fn, r.options.Decls)
	holds, err := binder.Line(l.within.Point, l.source)
	if err != nil {
		return nil
	}
	b, yes := binder.Builder(), binder.Builder().Bool(true)
	broken := &formula.Line{Guard: yes, InRange: yes, Body: b.And(holds.Guard, b.Not(b.And(holds.InRange, holds.Body))), Variables: holds.Variables}
	h := hunt.New(r.program, fn, hunt.Options{Context: execution.Context{Given: []*formula.Line{broken}, NoAlias: r.options.NoAlias}})
	h.Add(holds)
	h.Search(r.ctx, hunt.DefaultWork/16)
	fault := h.Undefined()
	if fault == nil {
		return nil
	}
	failure := failureOf(fn, fault)
	failure.Breaks = l.source.Text
	return failure
}
