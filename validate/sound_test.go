package validate

import (
	"strings"
	"testing"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/internal/judge"
)

// arbiter is a way to get verdicts. Check hides wrong proofs: a run refutes most false
// lines before any proof is tried, and the tripwire withdraws the rest. So the
// soundness tests mostly use arbiters that only prove.
type arbiter struct {
	name   string
	solver string
	only   Method
	step   string // if set, the only one
	runs   bool   // it is Check, with the hunter
}

var (
	wholeCheck = arbiter{name: "check", runs: true}
	allProofs  = arbiter{name: "proofs"}
	z3Alone    = arbiter{name: "z3", solver: "z3", only: BySMT}
	cvc5Alone  = arbiter{name: "cvc5", solver: "cvc5", only: BySMT}
)

// verdicts returns the results of all lines, in order.
func (j arbiter) verdicts(t *testing.T, program *ir.Program, file *daikon.File, options Options) []*Result {
	t.Helper()
	if j.solver != "" {
		testenv.Tool(t, j.solver)
	}
	options.Solver, options.ladder, options.Jobs = j.solver, j.ladder(), 1
	report, err := Check(t.Context(), program, file, options)
	if err != nil {
		t.Fatal(err)
	}
	for _, warning := range report.Warnings {
		if !j.runs && (strings.Contains(warning, "internal error") || strings.Contains(warning, "failed on")) {
			t.Error(warning)
		}
	}
	var results []*Result
	for _, point := range report.Points {
		results = append(results, point.Results...)
	}
	return results
}

func (j arbiter) ladder() judge.Ladder {
	ladder := judge.Steps().Where(func(s judge.Step) bool {
		return (j.step == "" || s.Name == j.step) && (j.only == "" || Method(s.Method) == j.only) && (j.runs || Method(s.Method) != ByRun)
	})
	for i := 0; j.only == BySMT && i < len(ladder); i++ {
		ladder[i].Share.Steps = 0 // the built-in solver then hands every query on
	}
	return ladder
}

// addLine puts a typed line under a point of its own.
func addLine(t *testing.T, file *daikon.File, function string, kind daikon.PointKind, text string) {
	t.Helper()
	suffix := map[daikon.PointKind]string{daikon.Enter: ":::ENTER: ", daikon.Exit: ":::EXIT: ", daikon.Other: ":::OBJECT: "}[kind]
	point, err := daikon.ParseProperty(function + suffix + text)
	if err != nil {
		t.Fatal(err)
	}
	file.Points = append(file.Points, point)
}
