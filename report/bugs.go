package report

import (
	"fmt"
	"slices"

	"github.com/invsift/invsift/internal/export/prose"
	"github.com/invsift/invsift/validate"
)

// bug is a counter-example that shows a fault of the code. It stands for all that show the same fault of one function.
type bug struct {
	*validate.Result
	of *function
	at point
}

// likelyBugs returns the bugs among the lines that o keeps.
func likelyBugs(r *validate.Report, o Options) (bugs []bug) {
	for _, f := range functions(r) {
		bugs = append(bugs, f.likelyBugs(o)...)
	}
	return bugs
}

func (f *function) likelyBugs(o Options) (bugs []bug) {
	for _, p := range f.points {
		for _, r := range p.Results {
			why := likelyBug(r)
			if why != "" && o.keeps(r) && !slices.ContainsFunc(bugs, func(b bug) bool { return likelyBug(b.Result) == why }) {
				bugs = append(bugs, bug{r, f, p})
			}
		}
	}
	return bugs
}

// String tells the bug on one line.
func (b bug) String() string {
	return fmt.Sprintf("likely bug in %s: %s: %s", b.of.name, likelyBug(b.Result), b.Counterexample.Text)
}

// maxBugHints keeps the end of a run short. The output has them all.
const maxBugHints = 3

// bugHints names the first bugs, whatever the format and --keep let through.
func bugHints(r *validate.Report) (hints []string) {
	bugs := likelyBugs(r, Options{})
	for _, b := range bugs[:min(len(bugs), maxBugHints)] {
		hints = append(hints, b.String())
	}
	return hints
}

// words tells the bug for documentation, which shows its client next.
func (b bug) words() prose.Text {
	return prose.Sprintf("%s.", prose.Words(likelyBug(b.Result)).Capitalised())
}

// client returns the statements of c's client as C, with one line for a statement that repeats.
// Without a client it returns the command or the call that makes the run.
func client(c *validate.Counterexample) (lines []string) {
	for rest := c.Calls; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n] == rest[0] {
			n++
		}
		if n > 2 {
			lines = append(lines, fmt.Sprintf("%s; // %d times", rest[0], n))
		} else {
			lines, n = append(lines, rest[0]+";"), 1
		}
		rest = rest[n:]
	}
	if len(lines) == 0 {
		return nonEmpty(c.Text, c.Command)
	}
	return lines
}
