package validate

import (
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/infer"
	"github.com/invsift/invsift/internal/judge"
	"github.com/invsift/invsift/internal/refute/interp"
)

// inference is where the inferred lines of a subject go.
type inference struct {
	points [2]*daikon.Point // for entry and for exit
	claims []*claim
	isDone bool
}

// welcome gives a place for inferred lines to each function that should have them. It returns the subjects, with those that had no lines.
func (c *checker) welcome(subjects []*subject, report *Report) []*subject {
	for _, fn := range c.judge.Program.Funcs {
		if !c.infersAbout(fn) {
			continue
		}
		at := slices.IndexFunc(subjects, func(s *subject) bool { return s.fn == fn })
		if at < 0 {
			at, subjects = len(subjects), append(subjects, &subject{fn: fn, located: c.located(fn, report)})
		}
		s := subjects[at]
		places, isKnown := infer.Changes(c.judge.Effects, fn)
		s.located.Changes = &Changes{Anything: !isKnown, Places: places}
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

func (c *checker) infersAbout(fn *ir.Function) bool {
	_, isOurs := c.judge.Program.Text[fn.Pos.File]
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
	var subjects []*infer.Subject
	for _, s := range b.check.subjects {
		if b.Covers(s.fn) && s.inference != nil && !s.inference.isDone {
			s.inference.isDone, j.subjects[s.fn] = true, s
			subjects = append(subjects, &infer.Subject{Function: s.fn, Binder: s.binder, Enter: s.inference.points[0], Exit: s.inference.points[1]})
			j.functions = append(j.functions, s.fn)
		}
	}
	if len(subjects) == 0 {
		return
	}
	var claims []*claim
	for _, line := range infer.Lines(b.check.judge.Program, b.check.judge.Effects, subjects, j) {
		claims = append(claims, j.claims[line])
	}
	b.pronounce(claims)
	claims = slices.DeleteFunc(claims, func(c *claim) bool { return c.Verdict != Proved || c.FromType || c.isVacuous() })
	b.Publish(goalsOf(claims))
	for _, c := range claims {
		c.subject.inference.claims = append(c.subject.inference.claims, c)
	}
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
func (s *subject) insertInferred(report *Report) {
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
	functions []*ir.Function
	subjects  map[*ir.Function]*subject
	claims    map[*infer.Line]*claim
	replayed  int // runs
	isSampled bool
}

// sampledRuns is how many new runs are looked at, beside those that the Hunter keeps.
const sampledRuns = 128

func (j *inferenceJudge) Sample(visit func(*interp.Call)) {
	if !j.isSampled {
		j.isSampled = true
		j.Survey(j.functions)
		j.replayed = j.Hunter.Replay(0, visit)
		j.Hunter.Sample(sampledRuns, judge.SurveyWork, visit)
	}
	j.replayed = j.Hunter.Replay(j.replayed, visit)
}

func (j *inferenceJudge) Screen(lines []*infer.Line) {
	j.try(lines, j.check.options.ladder.Where(func(s judge.Step) bool { return s.Refute != nil }).UpTo(judge.Quick), infer.Plausible)
}

func (j *inferenceJudge) Decide(lines []*infer.Line) {
	j.try(lines, j.check.options.ladder, infer.Undecided)
}

// try takes lines up a ladder, and gives those that it leaves open the given status.
func (j *inferenceJudge) try(lines []*infer.Line, ladder judge.Ladder, open infer.Status) {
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
	j.DecideBriefly(j.enlist(claims), ladder)
	for i, line := range lines {
		switch g := claims[i].goal; {
		case g.RefutedBy != "":
			line.Status = infer.Refuted
		case g.Theorem == nil:
			line.Status = open
		case line.Enter && len(g.Theorem.Context.Given) > 0 && j.check.options.Context == ContractContext:
			line.Status = infer.Undecided // it only repeats what was assumed
		default:
			line.Status = infer.Proved
		}
		j.Hunter.Close(claims[i].goal.Number)
	}
}
