package cli

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

func (c *checker) run(ctx context.Context, args []string) error {
	ctx, cancel := withTimeout(ctx, c.timeout)
	defer cancel()
	var file *daikon.File
	// The C is read on for a moment after ctx ends, so that even a very short --timeout lists every line.
	lasting, stopReading := context.WithCancel(context.WithoutCancel(ctx))
	defer stopReading()
	err := abandonable(ctx, "the input was still being read", func() (err error) {
		file, err = c.read(ctx, lasting, args)
		return err
	})
	if err != nil {
		return err
	}
	c.selectFunctions(file)
	if err := c.prepareOutputs(); err != nil {
		return err
	}

	// Until now Ctrl-C simply ends the process, and a second one still will.
	interruptible := signals.interruptible(ctx)
	c.report.Hurry = after(interruptible, grace/2)
	found, err := c.find(interruptible, file)
	if err != nil {
		return err
	}
	bySignal := interruptible.Err() != nil && ctx.Err() == nil

	switch err := c.write(found); {
	case err == nil:
		c.summarize(found, context.Cause(ctx))
	case !errors.Is(err, errClosedPipe):
		return err
	}
	switch {
	case bySignal:
		return statusInterrupted
	case c.fails(found.results), found.changes != nil && !c.baseline.update && (found.changes.Regressions() > 0 || found.results.Interrupted):
		return statusFound
	}
	return nil
}

// read reads every input: the C until lasting ends, and the rest until ctx does.
func (c *checker) read(ctx, lasting context.Context, args []string) (*daikon.File, error) {
	if err := c.readBaseline(ctx); err != nil {
		return nil, err
	}
	if err := c.checkFlags(); err != nil {
		return nil, err
	}
	file, sources, err := c.readLines(ctx, args)
	if err != nil {
		return nil, err
	}
	if c.decls != "" {
		if c.validate.Decls, err = readDecls(c.decls); err != nil {
			return nil, err
		}
	}
	if c.program, err = c.sources.load(lasting, sources, c.con); err != nil {
		return nil, c.explainAdopted(err)
	}
	c.inputs = slices.Concat(args, []string{c.decls, c.daikonJar}, c.seeds, c.sources.read, slices.Collect(maps.Keys(c.program.Text)))
	return file, c.readSeeds(ctx)
}

// needsInvariants reports whether the first argument must be a file of them.
func (c *checker) needsInvariants() bool {
	return len(c.properties) == 0 && !c.validate.Infer && c.baseline.results == nil
}

// readLines returns the lines of the files that the arguments start with and of --invariant, and the arguments that are left to name sources.
func (c *checker) readLines(ctx context.Context, args []string) (*daikon.File, []string, error) {
	if len(args) == 0 && c.needsInvariants() {
		return nil, nil, usagef("check needs a file of invariants, then the C sources")
	}
	typed, err := typedInvariants(c.properties)
	if err != nil {
		return nil, nil, err
	}
	n := 0
	for n < len(args) && (n == 0 && (c.needsInvariants() || c.validate.Infer && !namesSource(args[0])) || holdsInvariants(args[n])) {
		n++
	}
	if n > 0 && n == len(args) && args[n-1] == "-" && c.sources.compileCommands == "" && (n > 1 || !c.needsInvariants()) {
		n-- // it was meant as the source
	}
	paths, all := args[:n], &daikon.File{}
	if err := c.refuseSharedInput(paths); err != nil {
		return nil, nil, err
	}
	for i, path := range paths {
		in, err := readInvariants(ctx, path, c.daikonJar)
		if err != nil {
			return nil, nil, explainMisplaced(args[i:], err)
		}
		file, err := in.lines()
		if err != nil {
			return nil, nil, err
		}
		all.Points = append(all.Points, file.Points...)
	}
	all.Points = append(all.Points, typed.Points...)
	for _, path := range append([]string{c.baseline.path}, paths...) {
		if c.report.Input == "" && path != "-" {
			c.report.Input = path
		}
	}
	return all, args[n:], nil
}

// refuseSharedInput returns an error if two inputs are standard input.
func (c *checker) refuseSharedInput(invariants []string) error {
	var users []string
	note := func(user string, paths ...string) {
		for _, path := range paths {
			if path == "-" {
				users = append(users, user)
			}
		}
	}
	note("the invariants", invariants...)
	note("--decls", c.decls)
	note("--seeds", c.seeds...)
	note("--baseline", c.baseline.path)
	if len(users) > 1 {
		return usagef("%s and %s cannot both be standard input", users[0], users[1])
	}
	return nil
}

// find checks the lines of file, by themselves or beside those of a baseline.
func (c *checker) find(ctx context.Context, file *daikon.File) (*findings, error) {
	if c.baseline.results != nil {
		return c.runGate(ctx, file)
	}
	r, err := c.judge(ctx, file)
	if err != nil {
		return nil, err
	}
	return &findings{results: r}, c.checkSelection(r, nil)
}

// checkOptions starts the progress bar for a number of lines, which stop ends.
func (c *checker) checkOptions(lines int) (options validate.Options, stop func()) {
	options = c.validate
	options.Reproducers, options.Traces, options.ACSL = c.reproducers != "", c.dtrace != "", c.writes(report.ACSL)
	options.Outline = slices.ContainsFunc(report.Formats(), func(f report.Format) bool { return f.IsDocumentation() && c.writes(f) })
	options.Progress, stop = c.con.showProgress(lines)
	return options, stop
}

// judge gives each line a verdict, and the results their record.
func (c *checker) judge(ctx context.Context, file *daikon.File) (*validate.Report, error) {
	lines := 0
	for _, p := range file.Points {
		lines += len(p.Lines)
	}
	options, stop := c.checkOptions(lines)
	defer stop()
	r, err := validate.Check(ctx, c.program, file, options)
	if err != nil {
		return nil, err
	}
	return r, c.addRecord(ctx, r)
}
