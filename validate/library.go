package validate

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/api"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/ownership"
	"github.com/invsift/invsift/internal/judge"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/line/formula"
)

// findLibrary returns program as a library, or nil in any other context.
func findLibrary(program *ir.Program, options Options) (*ownership.Library, error) {
	if options.Context != LibraryContext {
		return nil, nil
	}
	found, err := api.Find(program, api.Options{Headers: options.API, Owns: options.Owns, NotOwns: options.NotOwns})
	if err != nil {
		return nil, err
	}
	if len(found.Functions) == 0 {
		return nil, fmt.Errorf("the library context needs a public function, and the sources define none; --api HEADER names those that a header declares")
	}
	return ownership.Analyze(program, found), nil
}

// judgeLibrary judges each function at the calls that clients of the library can bring about.
func (c *checker) judgeLibrary(subjects []*subject, report *Report) error {
	library := c.judge.Library
	for _, t := range library.Types {
		report.OwnedTypes = append(report.OwnedTypes, t.Name)
	}
	if library.Unproved != "" {
		report.Warnings = append(report.Warnings, library.Unproved+", so no invariant of the library's state can be proved")
	}
	if missing := library.Missing; len(missing) > 0 {
		const most = 3
		names := strings.Join(missing[:min(len(missing), most)], ", ")
		if len(missing) > most {
			names += fmt.Sprintf(" and %d more", len(missing)-most)
		}
		report.Warnings = append(report.Warnings, "no source was given for "+names+", which may make or change an owned object; the proofs hold only of clients that do not call those")
	}
	objects := slices.DeleteFunc(slices.Clone(subjects), func(s *subject) bool { return !s.isObject() })
	functions := slices.DeleteFunc(slices.Clone(subjects), (*subject).isObject)
	c.each(functions, func(_ *judge.Worker, s *subject) { c.bind(s) })
	guard(func() {
		atStart := map[*ir.Function][]*formula.Line{}
		for _, s := range subjects {
			if s.isObject() {
				c.bind(s)
			}
			if c.ctx.Err() != nil {
				return
			}
			atStart[s.fn] = linesOf(s.entryClaims())
			c.doubtOwnership(s)
		}
		if c.options.ladder.Runs() {
			library.Explore(c.options.NoAlias)
		}
		library.Prepare(atStart)
	}, subjects...)

	job := func(w *judge.Worker, s *subject) {
		defer c.advance(len(s.claims))
		if c.ctx.Err() == nil {
			b := c.hear(w.Open(s.fn, library.Context(s.fn)), nil)
			b.Decide(b.enlist(open(s.claims)), c.options.ladder)
			b.finish(open(s.claims))
			c.translate(s)
		}
	}
	c.each(functions, job)
	if c.options.Infer {
		c.addInvariants(objects, report)
	}
	w := c.judge.NewWorker()
	defer w.Close()
	for _, s := range objects {
		guard(func() { job(w, s) }, s)
	}
	return nil
}

// isObject reports whether the lines of s are about an owned type.
func (s *subject) isObject() bool { return s.fn.ID < 0 }

// objectPoint returns the function that stands for a point TYPE:::OBJECT.
func (c *checker) objectPoint(p *daikon.Point) (*ir.Function, error) {
	if c.judge.Library == nil {
		return nil, &bind.Error{Kind: bind.Unsupported, Detail: "the lines of a type are judged under --context library"}
	}
	if point := c.judge.Library.Point(p.Type); point != nil {
		return point, nil
	}
	return nil, &bind.Error{Kind: bind.Unsupported, Detail: fmt.Sprintf("%s is not taken to be an owned type; --owns %[1]s says that it is", p.Type)}
}

// severalObjects matches a line that says an array has more than one element, and gives its name.
var severalObjects = regexp.MustCompile(`^size\((\w+)\[\]\) (?:(?:==|>=) (?:[2-9]|\d\d+)$|one of \{.*\b(?:[2-9]|\d\d+)\b)|^(\w+)\[\]\.[\w.]+ == \[[^\]]*,`)

// doubtOwnership warns if Daikon saw an array where only single objects are expected.
func (c *checker) doubtOwnership(s *subject) {
	for _, claim := range s.entryClaims() {
		match := severalObjects.FindStringSubmatch(claim.Invariant)
		for _, param := range s.fn.Params {
			if t := c.judge.Library.OwnedTarget(param.Type); t != nil && !t.Indexed && match != nil && slices.Contains(match[1:], param.Name) {
				s.warn("%s is taken to be owned, but Daikon saw an array of them (%s: %s); --not-owns %[1]s corrects that", t.Name, s.fn.Name, claim.Invariant)
			}
		}
	}
}

// assumeOfClient adds what a proof takes for granted of the library's client.
func (b *batch) assumeOfClient(c *claim, ownership bool) {
	library := b.check.judge.Library
	if ownership {
		owned := []string{"its globals"}
		if len(library.Types) > 0 {
			owned = nil
		}
		for _, t := range library.Types {
			owned = append(owned, t.Name)
		}
		c.assume(Ownership, "if only the library writes "+strings.Join(owned, ", "))
	}
	runsClient := library.Effects.Of(c.subject.fn).RunsClient && (ownership || c.Method != BySimplify)
	if runsClient {
		c.assume(Callbacks, "if callbacks leave the library alone")
	}
	// What is owned was allocated through the hooks, whichever function the line is about.
	if library.Effects.HasHooks() && (ownership || runsClient) {
		c.assume(Allocators, "if what replaces malloc, realloc or free does as they do")
	}
}

// addInvariants lists the invariants of each owned type at its point, less those that the input has already.
func (c *checker) addInvariants(objects []*subject, report *Report) {
	const longest, most = 100, 12 // as for the lines of a function
	library, added := c.judge.Library, 0
	for _, t := range library.Types {
		point := library.Point(t.Name)
		block := &Point{Name: t.Name + ":::OBJECT", Raw: t.Name + ":::OBJECT"}
		at := slices.IndexFunc(objects, func(s *subject) bool { return s.fn == point })
		if at >= 0 {
			block = objects[at].claims[0].within
		}
		texts := slices.DeleteFunc(library.Invariants(point), func(text string) bool {
			return len(text) > longest || slices.ContainsFunc(block.Results, func(r *Result) bool { return r.Invariant == text })
		})
		for _, text := range texts[:min(len(texts), most)] {
			result := &Result{Invariant: text, Raw: text, Inferred: true, Verdict: Proved, Method: ByInduction, Detail: keptByAll}
			result.Assumptions = []Assumption{{Ownership, "if only the library writes " + t.Name}}
			block.Results = append(block.Results, result)
		}
		if at < 0 && len(texts) > 0 {
			report.Points, added = slices.Insert(report.Points, added, block), added+1
		}
	}
}

const keptByAll = "every public function keeps it"
