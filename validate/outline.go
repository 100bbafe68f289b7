package validate

import (
	"slices"

	"github.com/invsift/invsift/internal/c/api"
	"github.com/invsift/invsift/internal/c/changes"
	"github.com/invsift/invsift/internal/c/comment"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/export/acsl"
	"github.com/invsift/invsift/internal/export/prose"
	"github.com/invsift/invsift/internal/judge"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/line/formula"
)

// Outline is what documentation needs to know of the sources, beside the verdicts.
type Outline struct {
	// Headers are those that declare public functions.
	Headers []Header
	// Functions are all that the sources define, with lines or without: first the public ones, in the headers' order.
	Functions []*Entry
	// Types are the owned ones, and Globals what holds of the globals between calls. Only the library context has them.
	Types   []*OwnedType
	Globals []*Result
	// Singles names the structs of which Result.Resolved takes a pointer to reach one object. The sources have no array of them.
	Singles []string
}

// Header is a file of declarations, with the comment about it as a whole, if any.
type Header struct{ Path, Comment string }

// Entry is a function in an Outline.
type Entry struct {
	*Function
	Public     bool
	Frees      bool   // it may free some of its Changes
	Comment    string // as in the source, with its delimiters
	Parameters []string
	// Objects pairs each parameter that points to an owned type, and "return" if that does, with the type's name.
	Objects []Binding
	// Requirements are, in the contract context, the assumed lines that are proved of every call as well.
	Requirements []*Result
	// Assigns is Changes as the list of an ACSL clause, if Options.ACSL is set and ACSL can say it.
	Assigns string
}

// OwnedType is a struct that only the library writes.
type OwnedType struct {
	Name     string // as in TYPE:::OBJECT
	Spelling string // as a C type: "struct list"
	Unit     string // a .c file that sees its members
	Comment  string
	// Definition is its source, unless the API hides that.
	Definition string
	// Invariant is what was proved of it for the other proofs to rest on.
	Invariant []*Result
}

// outliner builds an Outline.
type outliner struct {
	*checker
	Outline
	public  *api.Interface
	changes *changes.Program
	files   map[string]*comment.File
	// arrays holds the structs that the sources have arrays of, by their first member.
	arrays map[*ir.Field]bool
}

// outline describes the sources, and resolves each line that a contract may hold.
func (c *checker) outline(subjects []*subject, report *Report) (*Outline, error) {
	o := &outliner{checker: c, files: map[string]*comment.File{}, changes: changes.Analyze(c.judge.Effects), arrays: structArrays(c.judge.Program)}
	var err error
	if c.judge.Library != nil {
		o.public = c.judge.Library.Interface
		o.addState()
	} else if o.public, err = api.Find(c.judge.Program, api.Options{}); err != nil {
		return nil, err
	}
	requirements := map[*ir.Function][]*Result{}
	for _, s := range subjects {
		for _, judged := range slices.Concat(s.claims, s.inferred(), s.requirements) {
			for _, c := range append([]*claim{judged}, judged.weaker...) {
				if c.line != nil && (c.Verdict == Proved && !c.FromType || c.Reason == Assumed) {
					c.Resolved = o.resolver(s.fn).Line(c.Invariant, c.point.Condition, c.line)
				}
			}
		}
		for _, c := range s.requirements {
			requirements[s.fn] = append(requirements[s.fn], c.Result)
		}
	}
	for _, fn := range o.functionsInOrder() {
		entry := o.entry(fn, report)
		entry.Requirements, o.Functions = requirements[fn], append(o.Functions, entry)
	}
	slices.Sort(o.Singles)
	return &o.Outline, nil
}

func (o *outliner) functionsInOrder() (functions []*ir.Function) {
	for _, f := range o.public.Functions {
		if f.HandedOut {
			continue
		}
		functions = append(functions, f.Function)
		if f.Header != "" && !slices.ContainsFunc(o.Headers, func(h Header) bool { return h.Path == f.Header }) {
			o.Headers = append(o.Headers, Header{f.Header, o.file(f.Header).OfFile()})
		}
	}
	for _, fn := range o.judge.Program.Funcs {
		if _, isOurs := o.judge.Program.Text[fn.Pos.File]; isOurs && fn.Unit != nil && !o.isPublic(fn) {
			functions = append(functions, fn)
		}
	}
	return functions
}

func (o *outliner) isPublic(fn *ir.Function) bool {
	return o.public.Function(fn) != nil && !o.public.Function(fn).HandedOut
}

func (o *outliner) entry(fn *ir.Function, report *Report) *Entry {
	entry := &Entry{Function: o.located(fn, report), Public: o.isPublic(fn)}
	if entry.Changes == nil {
		entry.Changes = o.changesOf(o.changes, fn)
	}
	entry.Frees = o.judge.Effects.Of(fn).Releases && len(entry.Changes.Places) > 0
	places := []ir.Pos{fn.Pos}
	for _, d := range fn.Unit.Declarations {
		if d.Kind == ir.DeclaresFunction && d.Name == fn.Name && d.Pos != fn.Pos {
			places = slices.Insert(places, 0, d.Pos)
		}
	}
	entry.Comment = o.bestComment(places)
	noteObject := func(name string, t *ir.Type) {
		if owned := o.public.OwnedTarget(t); owned != nil && o.judge.Library != nil {
			entry.Objects = append(entry.Objects, Binding{name, owned.Name})
		}
	}
	for _, p := range fn.Params {
		entry.Parameters = append(entry.Parameters, p.Name)
		noteObject(p.Name, p.Type)
	}
	noteObject("return", fn.Type.Elem)
	if o.options.ACSL && !entry.Changes.Anything {
		entry.Assigns = acsl.Assigns(o.judge.Program, o.judge.Effects, fn, entry.Changes.Places)
	}
	return entry
}

func (o *outliner) file(path string) *comment.File {
	if o.files[path] == nil {
		o.files[path] = comment.Scan(o.judge.Program.Text[path])
	}
	return o.files[path]
}

// bestComment chooses among the comments at the places where one thing is declared: the first that
// is marked as documentation, or else the longest. A short one in a header often heads a whole group.
func (o *outliner) bestComment(places []ir.Pos) (best string) {
	for _, at := range places {
		text := o.file(at.File).Before(at.Line)
		if comment.IsMarked(text) {
			return text
		}
		if len(text) > len(best) {
			best = text
		}
	}
	return best
}

// addState adds the owned types and the invariants of the library's state.
func (o *outliner) addState() {
	library := o.judge.Library
	o.Globals = o.invariant(library.StatePoint())
	for _, t := range library.Types {
		point := library.Point(t.Name)
		owned := &OwnedType{Name: t.Name, Spelling: t.Struct.Name, Unit: point.Unit.Path, Invariant: o.invariant(point)}
		var places []ir.Pos
		for _, d := range point.Unit.Declarations {
			switch {
			case o.public.Owned(d.Type) != t:
			case d.Kind == ir.DeclaresTypedef:
				places = append(places, d.Pos)
			case d.Kind == ir.DefinesRecord:
				if places = append(places, d.Pos); o.public.IsVisible(t.Struct) {
					owned.Definition = o.file(d.Pos.File).Definition(d.Pos.Line)
				}
			}
		}
		owned.Comment, o.Types = o.bestComment(places), append(o.Types, owned)
	}
}

func (o *outliner) invariant(point *ir.Function) (results []*Result) {
	for _, line := range o.judge.Library.Proved(point) {
		if line.Text == "this != null" { // it says nothing of an object
			continue
		}
		r := &Result{Invariant: line.Text, Raw: line.Text, Verdict: Proved, Method: ByInduction, Inferred: true}
		r.Assumptions, r.Resolved = []Assumption{{Ownership, "if only the library writes " + point.Name}}, o.resolver(point).Line(line.Text, "", line)
		if o.options.ACSL {
			r.ACSL = acsl.Predicate(point, line, formula.Entry)
		}
		results = append(results, r)
	}
	return results
}

func (o *outliner) resolver(fn *ir.Function) prose.Resolver {
	return prose.Resolver{Function: fn, IsSingle: func(t *ir.Type) bool {
		owned := o.public.Owned(t)
		if owned != nil && o.judge.Library != nil {
			return !owned.Indexed
		}
		if len(t.Fields) == 0 || o.arrays[t.Fields[0]] {
			return false
		}
		if name := o.public.Spell(t).Name; !slices.Contains(o.Singles, name) {
			o.Singles = append(o.Singles, name)
		}
		return true
	}}
}

// structArrays returns the structs that the program steps over, by their first member.
func structArrays(program *ir.Program) map[*ir.Field]bool {
	found := map[*ir.Field]bool{}
	for _, fn := range program.Funcs {
		for v := range fn.Values() {
			if (v.Op == ir.Offset || v.Op == ir.ElemAddr) && len(v.Type.Elem.Fields) > 0 {
				found[v.Type.Elem.Fields[0]] = true
			}
		}
	}
	return found
}

// findRequirements proves, of any call at all, what it can of the ENTER lines that the contract context assumes.
func (c *checker) findRequirements(w *judge.Worker, s *subject, entry []*claim) {
	var copies []*claim
	for _, assumed := range entry {
		result := &Result{Invariant: assumed.Invariant, Raw: assumed.Raw}
		copies = append(copies, &claim{Result: result, subject: s, point: assumed.point, line: assumed.line})
	}
	b := c.hear(w.Open(s.fn, execution.Context{NoAlias: c.options.NoAlias}), nil)
	b.Decide(b.enlist(copies), c.options.ladder.UpTo(judge.Quick))
	copies = slices.DeleteFunc(copies, func(c *claim) bool { return c.goal.Theorem == nil })
	b.pronounce(copies)
	s.requirements = slices.DeleteFunc(copies, func(c *claim) bool { return c.Verdict != Proved || c.isVacuous() })
}
