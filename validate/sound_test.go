package validate

import (
	"cmp"
	"slices"
	"testing"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/internal/prove/encode"
)

// judge is a way to get verdicts. Check hides wrong proofs: a run refutes most false
// lines before any proof is tried, and the tripwire withdraws the rest. So the
// soundness tests mostly use judges that only prove.
type judge struct {
	name   string
	solver string
	only   Method
	runs   bool // it is Check, with the hunter
}

var (
	wholeCheck = judge{name: "check", runs: true}
	allProofs  = judge{name: "proofs"}
	z3Alone    = judge{name: "z3", solver: "z3", only: BySMT}
	cvc5Alone  = judge{name: "cvc5", solver: "cvc5", only: BySMT}
)

// verdicts returns the results of all lines, in order. Those that stay open have no Verdict.
func (j judge) verdicts(t *testing.T, program *ir.Program, file *daikon.File, options Options) []*Result {
	t.Helper()
	if j.solver != "" {
		testenv.Tool(t, j.solver)
	}
	options.Solver, options.only, options.Jobs, options.Effort = j.solver, j.only, 1, cmp.Or(options.Effort, 1)
	check := j.prove
	if j.runs {
		check = func(t *testing.T, program *ir.Program, file *daikon.File, options Options) (*Report, error) {
			return Check(t.Context(), program, file, options)
		}
	}
	report, err := check(t, program, file, options)
	if err != nil {
		t.Fatal(err)
	}
	var results []*Result
	for _, point := range report.Points {
		results = append(results, point.Results...)
	}
	return results
}

// prove is Check without a hunter, and with nothing to catch a panic.
func (j judge) prove(t *testing.T, program *ir.Program, file *daikon.File, options Options) (*Report, error) {
	c, err := newChecker(t.Context(), program, options)
	if err != nil {
		return nil, err
	}
	report := &Report{}
	subjects := c.gather(file, report)
	w := c.newWorker()
	var all []*claim
	for _, s := range subjects {
		w.bind(s)
		all = append(all, open(s.claims)...)
	}
	if options.Context == ProgramContext {
		w.newProgramLadder(program.Function(cmp.Or(options.Entry, "main")), nil).judgeRuns(subjects, all)
	} else {
		for _, s := range subjects {
			j.proveFunction(w, s)
		}
	}
	w.close()
	return report, c.solverErr
}

func (j judge) proveFunction(w *worker, s *subject) {
	l := w.newLadder(s.fn, encode.Options{NoAlias: w.options.NoAlias}, nil)
	if w.options.Context == ContractContext {
		l.assume(slices.DeleteFunc(open(s.claims), func(c *claim) bool { return c.point.Kind != daikon.Enter }))
	}
	claims := open(s.claims)
	if j.only != BySMT || l.hazard() != "" {
		l.climb(claims)
		return
	}
	// With no steps to spend, the built-in solver hands every query on.
	l.refill(len(claims))
	l.budget.Steps = 0
	l.consult(claims)
}

// addLine puts a typed line under a point of its own.
func addLine(t *testing.T, file *daikon.File, function string, kind daikon.PointKind, text string) {
	t.Helper()
	suffix := map[daikon.PointKind]string{daikon.Enter: ":::ENTER: ", daikon.Exit: ":::EXIT: "}[kind]
	point, err := daikon.ParseProperty(function + suffix + text)
	if err != nil {
		t.Fatal(err)
	}
	file.Points = append(file.Points, point)
}
