package validate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/prove/encode"
	"github.com/invsift/invsift/internal/refute/hunt"
)

// judgeProgram judges all lines together, at the calls that runs from the entry make.
func (c *checker) judgeProgram(subjects []*subject, report *Report) error {
	name := cmp.Or(c.options.Entry, "main")
	entry := c.program.Function(name)
	if entry == nil || entry.Unit == nil {
		return fmt.Errorf("the program context starts from %s, which the sources do not define; name another function with --entry", name)
	}
	c.each(subjects, (*worker).bind)
	var claims []*claim
	for _, s := range subjects {
		claims = append(claims, open(s.claims)...)
	}
	w := c.newWorker()
	defer w.close()
	guard(func() {
		l := w.newProgramLadder(entry, hunt.NewProgram(c.program, entry, hunt.Options{Code: c.code}))
		if l.unseenCalls != "" {
			report.Warnings = append(report.Warnings, l.unseenCalls+", so only lines that hold of any call can be proved")
		}
		l.onStep = func() { c.advance(c.total - c.done - len(slices.DeleteFunc(open(claims), l.isBroken))) }
		l.enlist(claims)
		l.judgeRuns(subjects, claims)
		l.finish(claims)
		for _, s := range subjects {
			w.translate(s)
		}
	}, subjects...)
	c.advance(c.total - c.done)
	return nil
}

func (w *worker) newProgramLadder(entry *ir.Function, hunter *hunt.Hunter) *ladder {
	l := w.newLadder(entry, encode.Options{WholeRun: true}, hunter)
	l.unseenCalls = w.unseenCalls(entry)
	return l
}

func (l *ladder) judgeRuns(subjects []*subject, claims []*claim) {
	if l.judge(claims); l.effects.OfRun(l.root).Threads {
		return
	}
	// What holds of any call holds of those that a run makes.
	for _, s := range subjects {
		l.inner(s).climb(slices.DeleteFunc(open(s.claims), l.isBroken))
	}
}

// inner returns the ladder for any call of s in the middle of a run.
func (l *ladder) inner(s *subject) *ladder {
	if l.inners[s] == nil {
		if l.inners == nil {
			l.inners = map[*subject]*ladder{}
		}
		run := l.effects.OfRun(l.root)
		l.inners[s] = l.newLadder(s.fn, encode.Options{Inner: true, Puns: run.Puns || run.Everything}, nil)
	}
	return l.inners[s]
}

// unseenCalls says why a run may make calls that following the source from entry
// would miss, or returns "".
func (c *checker) unseenCalls(entry *ir.Function) string {
	if len(c.program.Constructors) > 0 {
		return c.program.Constructors[0].Name + " runs before main"
	}
	if !c.effects.OfRun(entry).Everything {
		return ""
	}
	for _, fn := range c.program.Funcs {
		if hazard := c.effects.Of(fn).Hazard; hazard != "" {
			return hazard + " is not modelled"
		}
		// The C library calls nothing of the program's by name, but the program's other files may.
		_, isLibrary := c.effects.Library(fn)
		if _, isOurs := c.program.Text[fn.Pos.File]; fn.Unit == nil && c.effects.IsUsed(fn) && !isLibrary && (isOurs || fn.Pos.File == "") {
			return fn.Name + " has no source and may call any function"
		}
	}
	for _, g := range c.program.Globals {
		if _, isOurs := c.program.Text[g.Pos.File]; g.Unit == nil && isOurs && leadsToCode(g.Type, map[*ir.Field]bool{}) {
			return g.Name + " has no definition and may lead to a call of any function"
		}
	}
	return ""
}

// leadsToCode reports whether a pointer to a function can be reached from a value of type t.
func leadsToCode(t *ir.Type, seen map[*ir.Field]bool) bool {
	if t.Elem != nil {
		return t.Kind == ir.Func || leadsToCode(t.Elem, seen)
	}
	return slices.ContainsFunc(t.Fields, func(f *ir.Field) bool {
		isNew := !seen[f]
		seen[f] = true
		return isNew && leadsToCode(f.Type, seen)
	})
}
