package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/gate"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

// baseline is the file of --baseline.
type baseline struct {
	path   string
	update bool
	// results are nil until they are read, and if --update is to make the file.
	results *validate.Report
	format  report.Format
}

// readBaseline reads the baseline, if there is one, and takes on its flags.
func (c *checker) readBaseline(ctx context.Context) error {
	b := &c.baseline
	if b.format = report.Annotated; filepath.Ext(b.path) == ".json" {
		b.format = report.JSON
	}
	switch {
	case b.path == "" && b.update:
		return usagef("--update needs --baseline")
	case b.path == "":
		return nil
	case b.update && (b.path == "-" || filepath.Ext(b.path) == ".sarif"):
		return usagef("--update can rewrite only a file in the annotated or the json format")
	}
	in, err := readInvariants(ctx, b.path, c.daikonJar)
	switch {
	case errors.Is(err, fs.ErrNotExist) && b.update:
		return nil
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%w; --update makes a new baseline", err)
	case err != nil:
		return err
	}
	if b.format = report.Annotated; in.json != nil {
		b.format = report.JSON
	}
	if b.results, err = in.verdicts(); err != nil {
		return err
	}
	switch {
	case b.update:
	case lacksVerdicts(b.results):
		return fmt.Errorf("%s holds no verdicts; a baseline is the annotated or json output of invsift check, and --update makes it one", in.name)
	case b.results.Interrupted:
		return fmt.Errorf("%s comes from a check that was cut short, so it lacks proofs that it should guard; --update completes it", in.name)
	}
	return c.adoptFlags(in.name)
}

// adoptFlags sets the flags that the baseline records, but for those that the command line has.
func (c *checker) adoptFlags(name string) error {
	b := &c.baseline
	switch context := gate.ContextOf(b.results); {
	case context == "" && !c.flags.isGiven("--context"):
		c.con.warn(name + " does not record its context and flags, so the function context is taken; give them if they were others, or --update")
	case context == "" || context == c.validate.Context:
	case !c.flags.isGiven("--context"):
		if err := c.flags.adopt("--context=" + string(context)); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	case !b.update:
		return usagef("%s was checked in the %s context, not the %s context; leave out --context, or change it with --update", name, context, c.validate.Context)
	}
	if b.results.Record == nil {
		return nil
	}
	recorded := b.results.Record.Flags
	for _, flag := range []string{"--function", "--exclude"} {
		if b.update && c.flags.isGiven(flag) && !slices.Equal(usesOf(flag, recorded), usesOf(flag, c.flags.given)) {
			return usagef("--update rewrites all of %s, and with another %s it would lose proofs; write a new baseline instead", name, flag)
		}
	}
	for _, flag := range recorded {
		switch name, value, _ := strings.Cut(flag, "="); {
		case c.flags.isGiven(name):
		case b.results.Context != c.validate.Context && slices.Contains([]string{"--entry", "--api", "--owns", "--not-owns"}, name):
		case name == "--decls" && !exists(value):
			c.con.warn("the baseline was checked with " + flag + ", which is not there; lines that need it will lose their proofs")
		default:
			if err := c.flags.adopt(flag); err != nil {
				return fmt.Errorf("%s: %w", displayName(b.path), err)
			}
		}
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// explainAdopted adds to a failure the flags that came from the baseline, which the user did not type.
func (c *checker) explainAdopted(err error) error {
	if len(c.flags.adopted) == 0 {
		return err
	}
	return fmt.Errorf("%w\n  The baseline adds these flags, unless the command line has its own: %s", err, strings.Join(c.flags.adopted, " "))
}

// runGate checks the sources against the baseline. more are lines to check beside its own.
func (c *checker) runGate(ctx context.Context, more *daikon.File) (*findings, error) {
	b := &c.baseline
	if record := b.results.Record; b.update && len(c.program.Skipped) > 0 && (record == nil || record.Skipped < len(c.program.Skipped)) {
		return nil, fmt.Errorf("will not update %s while a file is left out: the proofs about its functions would be lost", b.path)
	}
	options, stop := c.checkOptions(report.Count(b.results).Proved)
	sources, err := gate.Open(c.program, options, c.flags.recorded())
	var outcome *gate.Outcome
	if err == nil {
		outcome, err = sources.Check(ctx, b.results, gate.Options{Name: displayName(b.path), More: more.Points, EveryLine: len(c.failOn) > 0})
	}
	if stop(); err != nil {
		return nil, c.explainAdopted(err)
	}
	if err := c.checkSelection(outcome.After, outcome.Before.Record); err != nil {
		return nil, err
	}
	found := &findings{
		results: outcome.After, outcome: outcome,
		changes: report.Compare(report.Side{Name: displayName(b.path), Report: outcome.Before}, report.Side{Name: "the sources", Report: outcome.After}),
	}
	if !slices.ContainsFunc(c.outputs(), c.showsResults) {
		return found, nil
	}
	if found.results, err = c.judge(ctx, outcome.Lines()); err != nil {
		return nil, err
	}
	outcome.Improve(found.results)
	found.results.Warnings = distinct(slices.Concat(outcome.After.Warnings, found.results.Warnings))
	found.results.Interrupted = found.results.Interrupted || outcome.After.Interrupted
	return found, nil
}

func distinct(texts []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(texts, func(text string) bool {
		wasSeen := seen[text]
		seen[text] = true
		return wasSeen
	})
}

// summarizeGate says what was checked and what became of it.
func (c *checker) summarizeGate(found *findings) {
	b, outcome := &c.baseline, found.outcome
	if outcome.Proofs+outcome.Calls == 0 && !b.update {
		c.con.warn(displayName(b.path) + " has no proof to guard")
	}
	if solver := b.results.Solver; solver != "" && outcome.After.Solver == "" && found.changes.Regressions() > 0 {
		c.con.warn("the baseline was checked with " + solver + ", which this check did not have")
	}
	c.con.summarize(fmt.Sprintf("%s and %s checked: %s", counted(outcome.Proofs, "proof"), counted(outcome.Calls, "call"), found.changes.Outcome()))
	switch {
	case b.update:
	case found.changes.Regressions() > 0:
		c.con.hint("if these changes are meant, --update accepts them")
	case gate.LacksCalls(outcome.Before):
		c.con.hint("the baseline records no calls, so a new crash may go unseen; --update adds them")
	}
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
