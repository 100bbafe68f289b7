package validate

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/judge"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/prove/theorem"
)

// subject is a function with the lines about it.
type subject struct {
	fn       *ir.Function
	located  *Function
	binder   *bind.Binder
	claims   []*claim
	warnings []string
	// requirements are copies of the assumed lines that are proved as well.
	requirements []*claim
	inference    *inference // nil unless lines are to be inferred
}

// claim is a line that is being judged.
type claim struct {
	*Result
	subject *subject
	point   *daikon.Point
	within  *Point
	source  *daikon.Line
	line    *formula.Line // nil if it does not bind

	goal   *judge.Goal // once it is being judged
	weaker []*claim
}

func (c *claim) isOpen() bool { return c.Verdict == "" }

func (c *claim) statement() theorem.Statement {
	return theorem.Statement{Function: c.subject.fn, Line: c.line}
}

func (c *claim) setAside(reason Reason, detail string) {
	*c.Result = Result{Invariant: c.Invariant, Raw: c.Raw, WeakenedFrom: c.WeakenedFrom, Verdict: Unknown, Reason: reason, Detail: detail}
}

func open(claims []*claim) []*claim {
	return slices.DeleteFunc(slices.Clone(claims), func(c *claim) bool { return !c.isOpen() })
}

// entryClaims returns the open lines about the start of a call.
func (s *subject) entryClaims() []*claim {
	return slices.DeleteFunc(open(s.claims), func(c *claim) bool { return c.point.Kind != daikon.Enter })
}

// gather gives every line a Result, and sorts the lines by function.
func (c *checker) gather(file *daikon.File, report *Report) []*subject {
	var subjects []*subject
	byFunction := map[*ir.Function]*subject{}
	for _, p := range file.Points {
		point := &Point{Name: p.Name, Raw: p.Raw}
		report.Points = append(report.Points, point)
		fn, err := c.judge.Index.Function(p)
		if err != nil {
			if header := c.headerCopy(file, p, report); header != nil {
				fn, err = header, nil
			}
		}
		if p.Type != "" {
			fn, err = c.objectPoint(p)
			p = &daikon.Point{Name: p.Name, Kind: daikon.Enter, Lines: p.Lines} // its lines speak of one state
		}
		if err == nil && byFunction[fn] == nil {
			byFunction[fn] = &subject{fn: fn, located: c.locate(fn)}
			subjects = append(subjects, byFunction[fn])
		}
		s := byFunction[fn]
		if err == nil {
			point.Function = s.located
		}
		for _, line := range p.Lines {
			claim := &claim{Result: &Result{Invariant: line.Text, Raw: line.Raw}, subject: s, point: p, within: point, source: line}
			point.Results = append(point.Results, claim.Result)
			switch {
			case err != nil:
				claim.setAside(reasonFor(err), err.Error())
			case c.options.Functions != nil && !c.options.Functions.MatchString(fn.Name):
				claim.setAside(Budget, "--function or --exclude leaves "+fn.Name+" out, so no budget was spent on it")
			default:
				s.claims = append(s.claims, claim)
				c.total++
			}
		}
	}
	return slices.DeleteFunc(subjects, func(s *subject) bool { return len(s.claims) == 0 })
}

// headerCopy returns a function of a header that can stand for the copy in a file that was not given, or nil.
func (c *checker) headerCopy(file *daikon.File, p *daikon.Point, report *Report) *ir.Function {
	fn := c.judge.Index.HeaderCopy(p)
	isOtherCopy := func(other *daikon.Point) bool { return other.Function == p.Function && other.Source != p.Source }
	switch {
	case fn == nil, c.options.Context == ProgramContext:
		return nil
	case c.options.Context == LibraryContext && c.judge.Library.Function(fn) == nil:
		return nil // it would be judged on the library's own calls
	case c.options.Context == ContractContext && slices.ContainsFunc(file.Points, isOtherCopy):
		return nil // each copy has ENTER lines of its own
	}
	warning := fmt.Sprintf("%s is not among the sources, so its functions from %s are read as %s includes them", p.Source, fn.Pos.File, fn.Unit.Path)
	if !slices.Contains(report.Warnings, warning) {
		report.Warnings = append(report.Warnings, warning)
	}
	return fn
}

func (c *checker) locate(fn *ir.Function) *Function {
	if fn.ID < 0 {
		return nil
	}
	located := &Function{Name: fn.Name, Signature: fn.Signature, Unit: fn.Unit.Path, File: fn.Pos.File, Line: fn.Pos.Line, FirstLine: fn.FirstLine}
	if c.lines == nil {
		c.lines = map[string][]string{}
	}
	if c.lines[fn.Pos.File] == nil {
		c.lines[fn.Pos.File] = strings.Split(c.judge.Program.Text[fn.Pos.File], "\n")
	}
	if lines := c.lines[fn.Pos.File]; 0 < fn.FirstLine && fn.FirstLine <= fn.LastLine && fn.LastLine <= len(lines) {
		located.Source = strings.Join(lines[fn.FirstLine-1:fn.LastLine], "\n")
	}
	return located
}

func reasonFor(err error) Reason {
	var problem *bind.Error
	if !errors.As(err, &problem) {
		return InternalError
	}
	return map[bind.ErrorKind]Reason{
		bind.Sample: SampleStatement, bind.Unreadable: Unreadable, bind.Unsupported: Unsupported, bind.Stale: NoSource,
	}[problem.Kind]
}

// bind gives each line its meaning, or sets it aside. If the check is cancelled, it leaves some with neither.
func (c *checker) bind(s *subject) {
	s.binder = bind.New(c.judge.Index, s.fn, c.options.Decls)
	stale := false
	for i, claim := range s.claims {
		if c.ctx.Err() != nil {
			return
		}
		if i > 0 && i%maxBatch == 0 {
			s.binder = bind.New(c.judge.Index, s.fn, c.options.Decls) // its tables would outgrow the caches
		}
		var err error
		if claim.line, err = s.binder.Line(claim.point, claim.source); err == nil {
			if claim.line.Partial == "" || c.options.Context != ContractContext || claim.point.Kind != daikon.Enter {
				continue
			}
			err = &bind.Error{Kind: bind.Unsupported, Detail: claim.line.Partial} // it can be neither assumed nor met
		}
		claim.line = nil
		if claim.setAside(reasonFor(err), err.Error()); claim.Reason == NoSource && !stale {
			stale = true
			s.warn("the lines about %s do not fit its source at %s (%v); are they misspelt, or about another version?", s.fn.Name, s.fn.Pos, err)
		}
	}
}

func (s *subject) warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(s.warnings, text) {
		s.warnings = append(s.warnings, text)
	}
}

// fail withdraws the verdicts on a subject, after a fault of our own.
func (s *subject) fail(problem string) {
	s.warn("internal error while checking %s: %s; please report it", s.fn.Name, problem)
	s.inference = nil
	for _, c := range s.claims {
		if c.weaker = nil; c.Verdict != Unknown {
			c.setAside(InternalError, problem)
		}
	}
}
