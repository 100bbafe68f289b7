package validate

import (
	"cmp"
	"fmt"

	"github.com/invsift/invsift/internal/c/ir"
)

// countSeeds tells the report how many traced calls the searches can start from, or else why there are none.
func (c *checker) countSeeds(subjects []*subject, report *Report) {
	trace := c.options.Seeds
	if trace == nil || len(subjects) == 0 {
		return
	}
	var starts []*ir.Function
	wanted := "a function that has lines"
	switch c.options.Context {
	case ProgramContext:
		wanted = cmp.Or(c.options.Entry, "main")
		starts = append(starts, c.judge.Program.Function(wanted))
	case LibraryContext:
		wanted = "a public function"
		for _, f := range c.judge.Library.Functions {
			starts = append(starts, f.Function)
		}
	default:
		for _, s := range subjects {
			starts = append(starts, s.fn)
		}
	}
	for _, fn := range starts {
		report.Seeds += c.judge.Seeds.Count(fn)
	}
	switch {
	case report.Seeds > 0:
	case trace.Total == 0:
		report.Warnings = append(report.Warnings, "the seeds hold no call")
	default:
		report.Warnings = append(report.Warnings, fmt.Sprintf("no call in the seeds is of %s; one is at %s", wanted, trace.Functions()[0].Point.Name))
	}
}
