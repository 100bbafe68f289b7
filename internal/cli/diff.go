package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/invsift/invsift/internal/gate"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

// differ is one run of invsift diff.
type differ struct {
	con                               *console
	format, failOn, output, daikonJar string
	timeout                           time.Duration
}

func diffCommand(con *console) *cli.Command {
	const g = flagGroup("Flags")
	d := &differ{con: con}
	return &cli.Command{
		Name: "diff",
		Usage: `Show the lines that were added, removed or changed, or whose verdict changed, by program point.
BEFORE and AFTER are Daikon's output or that of invsift check; one may be - for standard input.`,
		UsageText: "invsift diff [flags] BEFORE AFTER",
		Description: `invsift diff old.invs new.invs
invsift check prog.invs prog.c | invsift diff --fail-on regression baseline.txt -`,
		Flags: append([]cli.Flag{
			g.option("format", oneOf("NAME", &d.format, "text", "json", "sarif", "gcc"), "text (the default) or json; sarif or gcc for the regressions alone"),
			outputFlag(g, &d.output),
			g.option("fail-on", oneOf("WHAT", &d.failOn, "difference", "regression"),
				"exit with 1 on any difference (the default), or only on a\nregression: something that was proved and no longer is"),
			g.option("timeout", duration(&d.timeout), "give up after this long, such as 30s"),
			daikonJarFlag(g, &d.daikonJar),
		}, con.flags(g)...),
		Action: func(ctx *cli.Context) error { return d.run(ctx.Context, ctx.Args().Slice()) },
	}
}

func (d *differ) run(ctx context.Context, args []string) error {
	switch {
	case len(args) != 2:
		return usagef("diff needs two files, BEFORE and AFTER")
	case args[0] == "-" && args[1] == "-":
		return usagef("only one of BEFORE and AFTER can be standard input")
	}
	ctx, cancel := withTimeout(ctx, d.timeout)
	defer cancel()
	out := output(d.output)
	var diff *report.Diff
	err := abandonable(ctx, "the files were still being compared", func() (err error) {
		diff, err = d.compare(ctx, args)
		return err
	})
	if err != nil {
		return err
	}
	switch err := out.write(func(w io.Writer) error {
		if d.format == "" || d.format == "text" {
			return diff.WriteText(w, d.con.colors(out.stream()))
		}
		return diff.Write(w, report.Options{Format: report.Format(d.format), Input: displayName(args[0]), Version: version()})
	}); {
	case err == nil:
		d.con.summarize(diff.Summary())
	case !errors.Is(err, errClosedPipe):
		return err
	}
	if diff.Regressions() > 0 || d.failOn != "regression" && !diff.Empty() {
		return statusFound
	}
	return nil
}

func (d *differ) compare(ctx context.Context, paths []string) (*report.Diff, error) {
	var sides [2]report.Side
	for i, path := range paths {
		in, err := readInvariants(ctx, path, d.daikonJar)
		if err != nil {
			return nil, err
		}
		sides[i].Name = displayName(path)
		if sides[i].Report, err = in.verdicts(); err != nil {
			return nil, err
		}
	}
	if err := output(d.output).check(append(paths, d.daikonJar)); err != nil {
		return nil, err
	}
	d.warnOfMismatch(sides)
	return report.Compare(sides[0], sides[1]), nil
}

// warnOfMismatch says when the comparison cannot mean what the user takes it to.
func (d *differ) warnOfMismatch(sides [2]report.Side) {
	if a, b := gate.ContextOf(sides[0].Report), gate.ContextOf(sides[1].Report); a != "" && b != "" && a != b {
		d.con.warn(fmt.Sprintf("%s was checked in the %s context, and %s in the %s context", sides[0].Name, a, sides[1].Name, b))
	}
	if a, b := sides[0].Report.Record, sides[1].Report.Record; a != nil && b != nil {
		if a, b := gate.MeaningFlags(a.Flags), gate.MeaningFlags(b.Flags); !slices.Equal(a, b) {
			list := func(flags []string) string { return cmp.Or(strings.Join(flags, " "), "no such flag") }
			d.con.warn(fmt.Sprintf("%s was checked with %s, and %s with %s", sides[0].Name, list(a), sides[1].Name, list(b)))
		}
	}
	for i, side := range sides {
		if side.Report.Interrupted {
			d.con.warn(side.Name + " comes from a check that was cut short")
		}
		if d.failOn == "regression" && lacksVerdicts(side.Report) {
			consequence := []string{"nothing can be a regression", "only a missing line can be a regression"}[i]
			d.con.warn(fmt.Sprintf("%s holds no verdicts, so %s; compare the annotated or json output of invsift check", side.Name, consequence))
		}
	}
}

// lacksVerdicts reports whether r has lines, but a verdict on none.
func lacksVerdicts(r *validate.Report) bool {
	lines := 0
	for _, p := range r.Points {
		for _, result := range p.Results {
			if result.Verdict != "" {
				return false
			}
			lines++
		}
	}
	return lines > 0
}
