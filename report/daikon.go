package report

import (
	"bufio"
	"cmp"
	"fmt"
	"maps"

	"github.com/invsift/invsift/internal/text/printable"
	"github.com/invsift/invsift/validate"
)

// writeDaikon writes the kept lines bare. With them go the ENTER lines that
// their proofs need, without which the file would claim too much.
func writeDaikon(w *bufio.Writer, r *validate.Report, o Options) {
	needed := map[*validate.Result]bool{}
	for _, f := range functions(r) {
		maps.Copy(needed, f.needed(o))
	}
	writeLine := func(text string) {
		if o.Terminal {
			text = printable.Line(text)
		}
		fmt.Fprintln(w, text)
	}
	var lost lostAssumptions
	for _, p := range r.Points {
		writeLine(separator)
		writeLine(cmp.Or(p.Raw, p.Name))
		for _, result := range p.Results {
			if o.keeps(result) || needed[result] {
				writeLine(cmp.Or(result.Raw, result.Invariant))
				lost.add(p, result)
			}
		}
	}
	if o.Warn != nil {
		lost.warn(o.Warn)
	}
}

// lostAssumptions tallies, by kind, the assumptions that a bare line cannot show.
type lostAssumptions []*lostAssumption

type lostAssumption struct {
	kind    validate.AssumptionKind
	lines   int
	example string
	last    *validate.Result
}

func (l *lostAssumptions) add(p *validate.Point, r *validate.Result) {
	for _, a := range r.Assumptions {
		if a.Kind == validate.Given {
			continue
		}
		tally := l.of(a.Kind)
		if tally.lines == 0 {
			tally.example = fmt.Sprintf("%s at %s: %s", r.Invariant, p.Name, a.Text)
		}
		if tally.last != r {
			tally.lines, tally.last = tally.lines+1, r
		}
	}
}

func (l *lostAssumptions) of(kind validate.AssumptionKind) *lostAssumption {
	for _, tally := range *l {
		if tally.kind == kind {
			return tally
		}
	}
	*l = append(*l, &lostAssumption{kind: kind})
	return (*l)[len(*l)-1]
}

func (l lostAssumptions) warn(warn func(string)) {
	for _, tally := range l {
		warn(fmt.Sprintf("the daikon format cannot show the %s assumption of %s; the first is %s",
			tally.kind, count(tally.lines, "proof"), tally.example))
	}
}
