package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/export/acsl"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

func (c *checker) run(ctx context.Context, args []string) error {
	if err := c.checkFlags(); err != nil {
		return err
	}
	ctx, cancel := withTimeout(ctx, c.timeout)
	defer cancel()
	var file *daikon.File
	var program *ir.Program
	// The C is read on for a moment after ctx ends, so that even a very short --timeout lists every line.
	lasting, stopReading := context.WithCancel(context.WithoutCancel(ctx))
	defer stopReading()
	err := abandonable(ctx, "the input was still being read", func() (err error) {
		file, program, err = c.read(ctx, lasting, args)
		return err
	})
	if err != nil {
		return err
	}
	if c.report.Format == report.ACSL {
		c.report.Units, c.report.Macros = acsl.Units(program), acsl.Macros(program)
	}
	if err := c.prepareOutputs(); err != nil {
		return err
	}

	// Until now Ctrl-C simply ends the process, and a second one still will.
	interruptible := signals.interruptible(ctx)
	c.report.Hurry = after(interruptible, grace/2)
	r, err := c.judge(interruptible, program, file)
	if err != nil {
		return err
	}
	bySignal := interruptible.Err() != nil && ctx.Err() == nil

	switch err := c.write(r); {
	case err == nil:
		c.summarize(r, context.Cause(ctx))
	case !errors.Is(err, errClosedPipe):
		return err
	}
	switch {
	case bySignal:
		return statusInterrupted
	case c.fails(r):
		return statusFound
	}
	return nil
}

// fails reports whether --fail-on matches a line of a function that was checked.
func (c *checker) fails(r *validate.Report) bool {
	matches := func(result *validate.Result) bool { return slices.Contains(c.failOn, result.Verdict) }
	return slices.ContainsFunc(r.Points, func(p *validate.Point) bool {
		return c.selects(daikon.ParsePoint(p.Name)) && slices.ContainsFunc(p.Results, matches)
	})
}

func (c *checker) selects(p *daikon.Point) bool {
	return c.validate.Functions == nil || c.validate.Functions.MatchString(p.Function)
}

// read reads every input: the invariants until ctx ends, and the C until lasting does.
func (c *checker) read(ctx, lasting context.Context, args []string) (*daikon.File, *ir.Program, error) {
	file, sources, err := c.readLines(ctx, args)
	if err != nil {
		return nil, nil, err
	}
	if c.decls != "" {
		if c.validate.Decls, err = readDecls(c.decls); err != nil {
			return nil, nil, err
		}
	}
	program, err := c.sources.load(lasting, sources, c.con)
	if err != nil {
		return nil, nil, err
	}
	c.inputs = slices.Concat(args, []string{c.decls, c.daikonJar}, c.sources.read, slices.Collect(maps.Keys(program.Text)))
	return file, program, nil
}

// readLines returns the lines to check, and the arguments that are left to name sources.
func (c *checker) readLines(ctx context.Context, args []string) (*daikon.File, []string, error) {
	if len(c.properties) > 0 {
		file, err := typedInvariants(c.properties)
		return file, args, err
	}
	if c.validate.Infer && (len(args) == 0 || namesSource(args[0])) {
		return &daikon.File{}, args, nil
	}
	if len(args) == 0 {
		return nil, nil, usagef("check needs a file of invariants, then the C sources")
	}
	path, sources := args[0], args[1:]
	if path == "-" && c.decls == "-" {
		return nil, nil, usagef("the invariants and --decls cannot both be standard input")
	}
	in, err := readInvariants(ctx, path, c.daikonJar)
	if err != nil {
		return nil, nil, explainMisplaced(args, err)
	}
	if path != "-" {
		c.report.Input = path
	}
	file, err := in.lines()
	return file, sources, err
}

// prepareOutputs makes sure that the results can be written before the work on them starts.
func (c *checker) prepareOutputs() error {
	if err := output(c.output).check(c.inputs); err != nil {
		return err
	}
	if c.dtrace != "" {
		if err := output(c.dtrace).check(c.inputs); err != nil {
			return err
		}
		if err := refuseRecordedTrace(c.dtrace); err != nil {
			return err
		}
	}
	for _, dir := range []string{c.reproducers, c.validate.DumpSMT} {
		if dir == "" {
			continue
		}
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return fmt.Errorf("cannot make the directory %s: %w", dir, cause(err))
		}
	}
	return nil
}

func (c *checker) judge(ctx context.Context, program *ir.Program, file *daikon.File) (*validate.Report, error) {
	options := c.validate
	options.Reproducers, options.Traces, options.ACSL = c.reproducers != "", c.dtrace != "", c.report.Format == report.ACSL
	if options.Functions != nil && !options.Infer && !slices.ContainsFunc(file.Points, c.selects) {
		c.con.warn(fmt.Sprintf("--function %s matches no function that has a program point", options.Functions))
	}
	lines := 0
	for _, p := range file.Points {
		lines += len(p.Lines)
	}
	var stop func()
	options.Progress, stop = c.con.showProgress(lines)
	defer stop()
	return validate.Check(ctx, program, file, options)
}

// write writes every output. The results come last, since their reader may leave early.
func (c *checker) write(r *validate.Report) error {
	for _, warning := range r.Warnings {
		c.con.warn(warning)
	}
	var evidenceErr error
	if c.reproducers != "" {
		evidenceErr = writeReproducers(c.reproducers, r, c.inputs, c.con)
	}
	if c.dtrace != "" && evidenceErr == nil {
		evidenceErr = writeTrace(output(c.dtrace), r, c.con)
	}

	out, options := output(c.output), c.report
	options.Functions = c.validate.Functions
	var warnings []string
	options.Terminal, options.Color, options.Version = out.isTerminal(), c.con.colors(out.stream()), version()
	options.Warn = func(message string) { warnings = append(warnings, message) }
	err := out.write(func(w io.Writer) error { return report.Write(w, r, options) })
	if err == nil {
		for _, warning := range warnings {
			c.con.warn(warning)
		}
	}
	return cmp.Or(evidenceErr, err)
}

// summarize is told what ended the run early; if that was nothing of its own, it was a signal.
func (c *checker) summarize(r *validate.Report, stop error) {
	if r.Interrupted {
		c.con.warn(fmt.Sprintf("%v: the lines that were still open are unknown", cmp.Or(stop, errors.New("interrupted"))))
	}
	totals, hints := report.Summary(r, report.SummaryOptions{
		Color: c.con.colors(os.Stderr), SolverWanted: c.validate.Solver == "auto", Functions: c.validate.Functions,
	})
	c.con.summarize(totals)
	for _, hint := range hints {
		c.con.hint(hint)
	}
}
