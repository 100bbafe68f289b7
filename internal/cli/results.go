package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/export/acsl"
	"github.com/invsift/invsift/internal/gate"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

// findings are what a check has to write.
type findings struct {
	results *validate.Report
	// These are set by a check against a baseline.
	outcome *gate.Outcome
	changes *report.Diff
}

// destination is one output of a check.
type destination struct {
	output
	format     report.Format
	isBaseline bool
}

// destinations collects the uses of --also.
func destinations(to *[]destination) *value {
	return &value{placeholder: "FORMAT=FILE", set: func(s string) error {
		name, path, _ := strings.Cut(s, "=")
		if path == "" {
			return errors.New("give a format and a file, as in markdown=API.md")
		}
		d := destination{output: output(path)}
		err := oneOf("", &d.format, report.Formats()...).set(name)
		*to = append(*to, d)
		return err
	}}
}

// outputs lists them in the order of writing. Standard output comes last, since its reader may leave early.
func (c *checker) outputs() []destination {
	all := append(slices.Clone(c.also), destination{output: output(c.output), format: cmp.Or(c.report.Format, report.Annotated)})
	if c.baseline.update {
		all = slices.Insert(all, 0, destination{output(c.baseline.path), c.baseline.format, true})
	}
	isStream := func(d destination) bool { return d.stream() != nil }
	streams := slices.DeleteFunc(slices.Clone(all), func(d destination) bool { return !isStream(d) })
	return append(slices.DeleteFunc(all, isStream), streams...)
}

func (c *checker) writes(format report.Format) bool {
	return slices.ContainsFunc(c.outputs(), func(d destination) bool { return d.format == format })
}

// showsResults reports whether an output gets every verdict, and not the changes from a baseline.
func (c *checker) showsResults(d destination) bool {
	return c.baseline.results == nil || d.isBaseline || !report.ShowsChanges(d.format)
}

// takesRecord reports whether an output may be read back later.
func (c *checker) takesRecord(d destination) bool {
	return c.showsResults(d) && (d.format == report.Annotated || d.format == report.JSON) && (d.isBaseline || !c.noRecord && !d.isTerminal())
}

// prepareOutputs makes sure that the results can be written before the work on them starts.
func (c *checker) prepareOutputs() error {
	outputs := c.outputs()
	for i, d := range outputs {
		inputs := c.inputs
		if !d.isBaseline {
			inputs = append(slices.Clip(inputs), c.baseline.path)
		}
		if err := d.check(inputs); err != nil {
			return err
		}
		if slices.ContainsFunc(outputs[:i], func(other destination) bool { return other.isSame(d.output) }) || c.dtrace != "" && d.isSame(output(c.dtrace)) {
			return usagef("two outputs would go to %s", cmp.Or(strings.TrimPrefix(string(d.output), "-"), "standard output"))
		}
	}
	if c.dtrace != "" {
		if err := output(c.dtrace).check(append(slices.Clip(c.inputs), c.baseline.path)); err != nil {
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
	if c.writes(report.ACSL) {
		c.report.Units, c.report.Macros = acsl.Units(c.program), acsl.Macros(c.program)
	}
	return nil
}

// addRecord gives r a record if an output takes one, with calls if that is a file.
func (c *checker) addRecord(ctx context.Context, r *validate.Report) error {
	takers := slices.DeleteFunc(c.outputs(), func(d destination) bool { return !c.takesRecord(d) })
	if len(takers) == 0 {
		return nil
	}
	sources, err := gate.Open(c.program, c.validate, c.flags.recorded())
	if err != nil {
		return err
	}
	if takers[0].stream() != nil {
		r.Record = sources.Record(&validate.Report{}) // a brief record needs nothing from the lines
		return nil
	}
	r.Record = sources.Record(r)
	sources.AddCalls(ctx, r.Record)
	r.Record.Full = ctx.Err() == nil
	return nil
}

// write writes every output.
func (c *checker) write(found *findings) error {
	for _, warning := range found.results.Warnings {
		c.con.warn(warning)
	}
	refuted := found.results
	if found.outcome != nil {
		refuted = found.outcome.Refuted()
	}
	var err error
	if c.reproducers != "" {
		err = writeReproducers(c.reproducers, refuted, c.inputs, c.con)
	}
	if c.dtrace != "" && err == nil {
		err = writeTrace(output(c.dtrace), refuted, c.con)
	}
	for _, d := range c.outputs() {
		err = cmp.Or(err, c.writeTo(d, found))
	}
	return err
}

func (c *checker) writeTo(d destination, found *findings) error {
	if d.isBaseline && found.results.Interrupted {
		return fmt.Errorf("will not update %s from a check that was cut short", d.output)
	}
	options, r := c.report, *found.results
	var warnings []string
	options.Format, options.Functions, options.Version = d.format, c.validate.Functions, version()
	options.Helpers = options.Helpers || c.selection.include != nil // to name a helper is to ask for it
	options.Terminal, options.Color = d.isTerminal(), c.con.colors(d.stream())
	options.Warn = func(message string) { warnings = append(warnings, message) }
	if d.isBaseline {
		options.Keep, options.Color = nil, false
	} else if c.selection.alone {
		r.Points = slices.DeleteFunc(slices.Clone(r.Points), func(p *validate.Point) bool { return !c.selection.hasPoint(p) })
	}
	switch {
	case !c.takesRecord(d):
		r.Record = nil
	case d.stream() != nil:
		r.Record = gate.Brief(&r)
	}
	err := d.write(func(w io.Writer) error {
		if c.showsResults(d) {
			return report.Write(w, &r, options)
		}
		return found.changes.Write(w, options)
	})
	if err == nil {
		for _, warning := range warnings {
			c.con.warn(warning)
		}
	}
	return err
}

// summarize is told what ended the run early; if that was nothing of its own, it was a signal.
func (c *checker) summarize(found *findings, stop error) {
	r := found.results
	if r.Interrupted {
		c.con.warn(fmt.Sprintf("%v: the lines that were still open are unknown", cmp.Or(stop, errors.New("interrupted"))))
	}
	c.summarizeSeeds(r)
	if found.outcome != nil {
		c.summarizeGate(found)
		return
	}
	totals, hints := report.Summary(r, report.SummaryOptions{
		Color: c.con.colors(os.Stderr), SolverWanted: c.validate.Solver == "auto", Functions: c.validate.Functions,
	})
	c.con.summarize(totals)
	for _, hint := range hints {
		c.con.hint(hint)
	}
}
