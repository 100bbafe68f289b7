package report

import (
	"bufio"
	"cmp"
	"fmt"

	"github.com/invsift/invsift/internal/text/printable"
	"github.com/invsift/invsift/validate"
)

// writeGCC writes a line for each verdict, as a compiler would. A proof is no news, so it appears only if it is asked for.
func writeGCC(w *bufio.Writer, r *validate.Report, o Options) {
	for _, f := range functions(r) {
		for _, p := range f.points {
			for _, line := range p.Results {
				if !o.keeps(line) || len(o.Keep) == 0 && line.Verdict == validate.Proved {
					continue
				}
				severity := "note"
				if line.Verdict == validate.Refuted {
					severity = "warning"
				}
				writeDiagnostic(w, placeOf(f.source, o.Input), severity, sentence(line, f.name, p))
			}
		}
	}
}

// sentence tells a verdict apart from its block.
func sentence(r *validate.Result, function string, p point) string {
	return fmt.Sprintf("%s at %s %s is %s", r.Invariant, function, p.label(), explain(r))
}

// place is where a message points to. Its file is empty if there is none.
type place struct {
	file   string
	region sarifRegion
}

// placeOf returns the name in a function's definition, or without one, the start of the file of invariants.
func placeOf(f *validate.Function, input string) place {
	if f == nil || f.File == "" {
		return place{input, sarifRegion{1, 1, 1, 1}}
	}
	return place{f.File, nameRegion(f)}
}

func writeDiagnostic(w *bufio.Writer, at place, severity, text string) {
	line := fmt.Sprintf("%s:%d:%d: %s: %s", cmp.Or(at.file, "<input>"), at.region.StartLine, at.region.StartColumn, severity, text)
	fmt.Fprintln(w, printable.Line(line))
}
