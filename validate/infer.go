package validate

import (
	"slices"
	"strings"
	"sync"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/changes"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/infer"
	"github.com/invsift/invsift/internal/judge"
	"github.com/invsift/invsift/internal/prove/theorem"
	"github.com/invsift/invsift/internal/refute/hunt"
	"github.com/invsift/invsift/internal/refute/interp"
)

// inference is where the inferred lines of a subject go.
type inference struct {
	points [2]*daikon.Point // for entry and for exit
	claims []*claim
	// isStarted is set once a batch has taken it on, and isCutShort if the check was stopped before that was done.
	isStarted, isCutShort bool
}

// welcome gives a place for inferred lines to each function that should have them. It returns the subjects, with those that had no lines.
func (c *checker) welcome(subjects []*subject, report *Report) []*subject {
	written := sync.OnceValue(func() *changes.Program { return changes.Analyze(c.judge.Effects) })
	for _, fn := range c.judge.Program.Funcs {
		if !c.infersAbout(fn) {
			continue
		}
		at := slices.IndexFunc(subjects, func(s *subject) bool { return s.fn == fn })
		if at < 0 {
			at, subjects = len(subjects), append(subjects, &subject{fn: fn, located: c.located(fn, report)})
		}
		s := subjects[at]
		s.located.Changes = c.changesOf(written(), fn)
		s.inference = &inference{}
		for i, place := range []string{":::ENTER", ":::EXIT"} {
			s.inference.points[i] = c.pointAt(fn, place)
		}
		if slices.Contains(s.inference.points[:], nil) {
			s.inference = nil
		}
	}
	c.subjects = subjects
	return subjects
}

func (c *checker) changesOf(written *changes.Program, fn *ir.Function) *Changes {
	places, isKnown := written.Of(fn)
	return &Changes{Anything: !isKnown, Places: places, ByCallbacks: c.judge.Effects.Of(fn).RunsClient}
}

func (c *checker) infersAbout(fn *ir.Function) bool {
	_, isOurs := c.judge.Program.Text[fn.Pos.File]
	if library := c.judge.Library; library != nil && !library.Reaches(fn) {
		return false
	}
	return c.options.Infer && fn.Unit != nil && isOurs && (c.options.Functions == nil || c.options.Functions.MatchString(fn.Name))
}

// located returns the Function that the points of fn share.
func (c *checker) located(fn *ir.Function, report *Report) *Function {
	located := c.locate(fn)
	for _, p := range report.Points {
		if other := p.Function; other != nil && other.Name == located.Name && other.Unit == located.Unit {
			return other
		}
	}
	return located
}

// pointAt returns a point of fn with the shortest heading that names it, or nil if none does.
func (c *checker) pointAt(fn *ir.Function, place string) *daikon.Point {
	for _, file := range []string{"", "..", fn.Unit.Path + "."} {
		point := daikon.ParsePoint(file + fn.Name + place)
		if named, err := c.judge.Index.Function(point); err == nil && named == fn {
			return point
		}
	}
	return nil
}

// infer adds lines about the functions that the batch has calls of.
func (b *batch) infer() {
	if b.Hunter == nil || b.void || b.check.ctx.Err() != nil {
		return
	}
	j := &inferenceJudge{batch: b, subjects: map[*ir.Function]*subject{}, claims: map[*infer.Line]*claim{}}
	var functions []*ir.Function
	var subjects []*infer.Subject
	for _, s := range b.check.subjects {
		if b.Covers(s.fn) && s.inference != nil && !s.inference.isStarted {
			s.inference.isStarted, j.subjects[s.fn] = true, s
			subjects = append(subjects, &infer.Subject{Function: s.fn, Binder: s.binder, Enter: s.inference.points[0], Exit: s.inference.points[1], Known: b.known(s), Seeds: s.unprovedAtExit()})
			functions = append(functions, s.fn)
		}
	}
	if len(subjects) == 0 {
		return
	}
	defer func() {
		// A fault here casts no doubt on the verdicts that the user's lines already have.
		if problem := recover(); problem != nil {
			j.subjects[functions[0]].warn("internal error while inferring lines about %s: %v; please report it", functions[0].Name, problem)
		}
		for _, fn := range functions {
			j.subjects[fn].inference.isCutShort = b.check.ctx.Err() != nil
		}
	}()
	j.hunters = b.Survey(functions)
	j.replayed = make([]int, len(j.hunters))
	var claims []*claim
	for _, line := range infer.Lines(b.check.judge.Program, b.check.judge.Effects, subjects, j) {
		claims = append(claims, j.claims[line])
	}
	b.pronounce(claims)
	claims = slices.DeleteFunc(claims, func(c *claim) bool { return c.Verdict != Proved || c.FromType || c.isVacuous() || c.repeatsInput() })
	b.Publish(goalsOf(claims))
	for _, c := range claims {
		c.subject.inference.claims = append(c.subject.inference.claims, c)
	}
}

// known returns the lines that a reader of the contract of s has besides: the invariants
// of its types, and its proved EXIT lines that are in C's notation and need no given.
func (b *batch) known(s *subject) (texts []string) {
	if library := b.check.judge.Library; library != nil {
		for _, line := range library.Context(s.fn).Invariants {
			texts = append(texts, line.Text)
		}
	}
	for _, c := range s.claims {
		isInC := !strings.Contains(c.Invariant, "[]") && !strings.Contains(c.Invariant, "[..]") && !strings.Contains(c.Invariant, "one of")
		if c.Verdict == Proved && c.point.Kind == daikon.Exit && c.point.Condition == "" && isInC && len(c.goal.Theorem.Context.Given) == 0 {
			texts = append(texts, c.Invariant)
		}
	}
	return texts
}

func (s *subject) unprovedAtExit() (texts []string) {
	for _, c := range s.claims {
		if c.Verdict != Proved && c.point.Kind == daikon.Exit {
			texts = append(texts, c.Invariant)
		}
	}
	return texts
}

// repeatsInput reports whether the input has c's line, and it is proved with no more givens.
func (c *claim) repeatsInput() bool {
	return slices.ContainsFunc(c.subject.claims, func(other *claim) bool {
		return other.Verdict == Proved && other.Invariant == c.Invariant && other.point.Kind == c.point.Kind && other.point.Condition == "" &&
			len(other.goal.Theorem.Context.Given) <= len(c.goal.Theorem.Context.Given)
	})
}

func (c *claim) isVacuous() bool {
	return slices.ContainsFunc(c.Assumptions, func(a Assumption) bool { return a.Kind == Vacuous })
}

// inferred returns the lines that were inferred about s.
func (s *subject) inferred() []*claim {
	if s.inference == nil {
		return nil
	}
	return s.inference.claims
}

// insertInferred lists the inferred lines after the function's other points.
func (s *subject) insertInferred(report *Report, isStopped bool) {
	if s.inference != nil && isStopped && (!s.inference.isStarted || s.inference.isCutShort) {
		report.Interrupted = true
	}
	for _, c := range s.inferred() {
		at := slices.IndexFunc(report.Points, func(p *Point) bool { return p.Name == c.point.Name })
		if at < 0 {
			at = len(report.Points)
			for i, p := range report.Points {
				if p.Function == s.located {
					at = i + 1
				}
			}
			report.Points = slices.Insert(report.Points, at, &Point{Name: c.point.Name, Raw: c.point.Raw, Function: s.located})
		}
		block := report.Points[at]
		if !slices.ContainsFunc(block.Results, func(r *Result) bool { return r.Invariant == c.Invariant }) {
			block.Results = append(block.Results, c.Result)
		}
	}
}

// inferenceJudge decides the guesses of package infer in a batch.
type inferenceJudge struct {
	*batch
	subjects map[*ir.Function]*subject
	claims   map[*infer.Line]*claim
	hunters  []*hunt.Hunter
	replayed []int // runs, by hunter
}

// sampledRuns is how many new runs are looked at, beside those that the Hunter keeps.
const sampledRuns = 256

func (j *inferenceJudge) Replay(visit infer.Visitor) {
	for i, h := range j.hunters {
		j.replayed[i] = h.Replay(j.replayed[i], j.visitor(h, visit))
	}
}

func (j *inferenceJudge) Sample(visit infer.Visitor) {
	for _, h := range j.hunters {
		h.Sample(sampledRuns/len(j.hunters), judge.SurveyWork/int64(len(j.hunters)), j.visitor(h, visit))
	}
}

// screeningWork is the budget of one search for calls that break some guesses.
const screeningWork = judge.SurveyWork / 4

func (j *inferenceJudge) Lure(lines []*infer.Line) { j.search(j.Hunter, lines, screeningWork) }

func (j *inferenceJudge) Screen(lines []*infer.Line) {
	for _, h := range slices.Backward(j.hunters) {
		j.search(h, lines, screeningWork/int64(len(j.hunters)))
		lines = slices.DeleteFunc(slices.Clone(lines), func(line *infer.Line) bool { return line.Status == infer.Refuted })
	}
}

func (j *inferenceJudge) search(h *hunt.Hunter, lines []*infer.Line, work int64) {
	numbers := make([]int, len(lines))
	for i, line := range lines {
		numbers[i] = h.AddAt(line.Function, line.Formula)
	}
	h.Search(j.check.ctx, work)
	for i, line := range lines {
		if line.Status = infer.Plausible; h.Broken(numbers[i]) {
			line.Status = infer.Refuted
		}
		h.Close(numbers[i])
	}
}

func (j *inferenceJudge) visitor(h *hunt.Hunter, visit infer.Visitor) func(*interp.Call) {
	return func(call *interp.Call) { visit(call, h == j.Hunter) }
}

func (j *inferenceJudge) Try(lines []*infer.Line) {
	j.try(lines, j.check.options.ladder.UpTo(judge.Quick).Where(func(s judge.Step) bool { return s.Prove != nil }), 1./24, infer.Plausible)
}

func (j *inferenceJudge) Decide(lines []*infer.Line, share float64) {
	// The lines have been screened, and a longer search seldom finds what the provers do not.
	isWorthTaking := func(s judge.Step) bool {
		return s.Prove != nil && (s.Tier < judge.Thorough || s.Method != theorem.SMT && s.On == nil)
	}
	j.try(lines, j.check.options.ladder.Where(isWorthTaking), share, infer.Undecided)
}

func (j *inferenceJudge) Insist(lines []*infer.Line) {
	for _, line := range lines {
		goal := j.claims[line].goal
		if j.Case.Insist([]*judge.Goal{goal}, j.check.options.ladder); goal.Theorem != nil {
			line.Status = infer.Proved
		}
	}
}

// try takes lines up a ladder, and gives those that it leaves open the given status.
func (j *inferenceJudge) try(lines []*infer.Line, ladder judge.Ladder, share float64, open infer.Status) {
	if len(lines) == 0 {
		return
	}
	claims := make([]*claim, len(lines))
	for i, line := range lines {
		s := j.subjects[line.Function]
		point := s.inference.points[1]
		if line.Enter {
			point = s.inference.points[0]
		}
		claims[i] = &claim{Result: &Result{Invariant: line.Text, Raw: line.Text, Inferred: true}, subject: s, point: point, line: line.Formula}
		j.claims[line] = claims[i]
	}
	j.DecideWithin(share, j.enlist(claims), ladder)
	for i, line := range lines {
		switch g := claims[i].goal; {
		case g.RefutedBy != "":
			line.Status = infer.Refuted
		case g.Theorem == nil:
			line.Status, line.IsHard = open, !g.Solvable
		case line.Enter && len(g.Theorem.Context.Given) > 0 && j.check.options.Context == ContractContext:
			line.Status = infer.Undecided // it only repeats what was assumed
		default:
			line.Status = infer.Proved
		}
		j.Hunter.Close(claims[i].goal.Number)
	}
}
