package cli

import (
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

// checker is one run of invsift check.
type checker struct {
	con *console

	properties       []string // from --invariant
	decls, daikonJar string
	seeds            []string
	sources          sourceFlags
	selection        selection
	baseline         baseline
	flags            recordedFlags

	validate validate.Options
	timeout  time.Duration

	report                      report.Options
	output, reproducers, dtrace string
	also                        []destination
	noRecord                    bool
	failOn                      []string // verdicts, and reasons of unknown

	program *ir.Program
	inputs  []string // every file that the run reads, which no output may replace
}

func checkCommand(con *console) *cli.Command {
	c := &checker{con: con, validate: validate.Options{Context: validate.FunctionContext, Solver: "auto"}}
	return &cli.Command{
		Name: "check",
		Usage: `Mark each of Daikon's likely invariants proved, refuted (with a call that breaks it) or unknown.
INVARIANTS is Daikon's text or binary output, invsift's own output, or - for standard input.
A SOURCE is a C file, or a directory to search for them.`,
		UsageText: `invsift check [flags] INVARIANTS... SOURCE...
invsift check [flags] --baseline FILE [--update] SOURCE...
invsift check [flags] --invariant 'FUNCTION: PROPERTY' SOURCE...
invsift check [flags] --infer [INVARIANTS...] SOURCE...`,
		Description: `invsift check prog.invs prog.c
java daikon.Daikon prog.decls prog.dtrace | invsift check - src/ -Iinclude -DNDEBUG
invsift check --invariant 'foo: return >= orig(r)' --fail-on refuted,unknown prog.c
invsift check --context library --infer --format markdown -o API.md lib.c
invsift check --keep proved --format daikon -o proved.invs prog.invs prog.c
invsift check --baseline baseline.txt --format gcc --also sarif=regressions.sarif src/`,
		Flags: c.flags.watch(slices.Concat(c.inputFlags(), c.meaningFlags(), c.effortFlags(), c.baselineFlags(), c.outputFlags())),
		Action: func(ctx *cli.Context) error {
			c.flags.parsed(ctx)
			return c.run(ctx.Context, ctx.Args().Slice())
		},
	}
}

func (c *checker) inputFlags() []cli.Flag {
	const g = flagGroup("Input")
	return append(c.sources.flags(g),
		g.option("invariant", texts("PROPERTY", "", &c.properties), "check 'foo: return >= 0' beside the files or in their place; may be repeated"),
		g.option("decls", text("FILE", &c.decls), "Kvasir's declarations, to settle ambiguous lines"),
		g.option("seeds", texts("FILE", "", &c.seeds), "start the search from the calls in this .dtrace; may be repeated"),
		daikonJarFlag(g, &c.daikonJar),
		g.option("function", pattern(&c.selection.include), "check only the functions whose names match"),
		g.option("exclude", patterns(&c.selection.exclude), "do not check the functions whose names match; may be repeated"),
	)
}

func (c *checker) meaningFlags() []cli.Flag {
	const g = flagGroup("Meaning")
	return []cli.Flag{
		g.option("context", oneOf("NAME", &c.validate.Context, validate.FunctionContext, validate.ContractContext, validate.ProgramContext, validate.LibraryContext),
			"which calls count: function (all; the default), contract (those\nthat meet the ENTER lines), program (those in a run from main)\nor library (those that a client can bring about)"),
		g.option("entry", text("FUNCTION", &c.validate.Entry), "where a run starts in the program context (default main)"),
		g.option("api", texts("HEADER", "", &c.validate.API), "in the library context, only what this declares is public; may be repeated"),
		g.option("owns", texts("TYPE", "", &c.validate.Owns), "take it that only the library writes this struct; may be repeated"),
		g.option("not-owns", texts("TYPE", "", &c.validate.NotOwns), "take it that the client may write this struct; may be repeated"),
		g.toggle("no-alias", &c.validate.NoAlias, "assume that callers' pointers alias neither each other nor globals"),
		c.sources.overflowFlag(g),
		g.toggle("weaken", &c.validate.Weaken, "add the strongest provable weaker form of each refuted line"),
		g.toggle("infer", &c.validate.Infer, "add a proved contract for each function; INVARIANTS may be left out"),
	}
}

func (c *checker) effortFlags() []cli.Flag {
	const g = flagGroup("Effort")
	return []cli.Flag{
		g.option("solver", oneOf("NAME", &c.validate.Solver, "auto", "builtin", "z3", "cvc5"),
			"auto (z3 or cvc5 if installed; the default), builtin, z3 or cvc5"),
		g.option("effort", effortFactor(&c.validate.Effort), "multiply every budget by this (default 1)"),
		g.option("timeout", duration(&c.timeout), "stop after this long, such as 30s; open lines stay unknown"),
		g.option("jobs j", jobCount(&c.validate.Jobs), "functions to check at once (default: one for each CPU)"),
	}
}

func (c *checker) baselineFlags() []cli.Flag {
	const g = flagGroup("Baseline")
	return []cli.Flag{
		g.option("baseline", text("FILE", &c.baseline.path), "check this earlier result again, with its flags; print what\nchanged, and exit with 1 on a regression"),
		g.toggle("update", &c.baseline.update, "accept the changes: rewrite the baseline, or make it"),
	}
}

// failures are what --fail-on can name.
var failures = []string{
	string(validate.Proved), string(validate.Refuted), string(validate.Unknown),
	string(validate.Assumed), string(validate.Budget), string(validate.Inconclusive), string(validate.InternalError), string(validate.NoSource),
	string(validate.SampleStatement), string(validate.Unreadable), string(validate.Unsupported),
}

func (c *checker) outputFlags() []cli.Flag {
	const g = flagGroup("Output")
	verdicts := []validate.Verdict{validate.Proved, validate.Refuted, validate.Unknown}
	return append([]cli.Flag{
		g.option("format", oneOf("NAME", &c.report.Format, report.Formats()...), "annotated (the default), daikon, json, markdown,\ndoxygen, acsl, html, sarif or gcc"),
		outputFlag(g, &c.output),
		g.toggle("explain", &c.report.Explain, "give each proof's summaries, and its assumptions in full"),
		g.option("also", destinations(&c.also), "write another output too, as in html=page.html; may be repeated"),
		g.toggle("helpers", &c.report.Helpers, "document static functions too, in markdown and doxygen"),
		g.option("keep", someOf("VERDICTS", &c.report.Keep, verdicts...), "write only these, such as proved,unknown"),
		g.toggle("only-selected", &c.selection.alone, "write nothing about the functions that are not checked"),
		g.toggle("no-record", &c.noRecord, "leave out the record that --baseline and diff go by"),
		g.option("fail-on", someOf("VERDICTS", &c.failOn, failures...), "exit with 1 if a line has one of these verdicts or reasons of\nunknown, such as refuted,budget,no-source"),
		g.option("reproducers", text("DIR", &c.reproducers), "write a C program for each counter-example"),
		g.option("dtrace", text("FILE", &c.dtrace), "write the counter-examples as a trace for Daikon; needs --decls"),
		g.option("dump-smt", text("DIR", &c.validate.DumpSMT), "write the queries that go to the SMT solver"),
	}, c.con.flags(g)...)
}

func outputFlag(g flagGroup, to *string) cli.Flag {
	return g.option("output o", text("FILE", to), "write the results here instead of to standard output")
}

// checkFlags refuses flags that make no sense together.
func (c *checker) checkFlags() error {
	switch {
	case c.validate.Entry != "" && c.validate.Context != validate.ProgramContext:
		return usagef("--entry needs --context program")
	case c.baseline.results != nil && len(c.report.Keep) > 0 && !slices.ContainsFunc(c.outputs(), func(d destination) bool { return !report.ShowsChanges(d.format) }):
		return usagef("--keep has no effect on the changes from a baseline")
	case len(c.validate.API)+len(c.validate.Owns)+len(c.validate.NotOwns) > 0 && c.validate.Context != validate.LibraryContext:
		return usagef("--api, --owns and --not-owns need --context library")
	case c.dtrace != "" && c.decls == "":
		return usagef("--dtrace needs --decls: a trace must list the variables that Kvasir declared")
	case c.dtrace != "" && output(c.dtrace).isSame(output(c.output)):
		return usagef("--dtrace and the results would go to the same place")
	}
	return nil
}
