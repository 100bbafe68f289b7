package report

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/export/prose"
	"github.com/invsift/invsift/validate"
)

// manual is the documentation of a report, for a C programmer who has never heard of Daikon.
// Markdown, Doxygen and HTML only lay it out.
type manual struct {
	Types     []*typeSection
	Globals   []clause // what holds of them between calls
	Contracts []*contract

	outline     *validate.Outline
	context     validate.Context
	globalFacts []*fact
	// assumed and notation hold what the sections use, for the page to explain once.
	assumed  map[validate.AssumptionKind]bool
	notation map[*regexp.Regexp]bool
}

// typeSection is an owned type with its invariant.
type typeSection struct {
	*validate.OwnedType
	Clauses []clause
	facts   []*fact
	bugs    []bug
}

// isAbout reports whether f holds lines of the type, under its typedef or its tag.
func (t *typeSection) isAbout(f *function) bool {
	return f.isType() && (f.name == t.Name || f.name == tagOf(t.Spelling))
}

// linesAmong returns all the points of the type as one.
func (t *typeSection) linesAmong(all []*function) *function {
	lines := &function{name: t.Name}
	for _, f := range all {
		if t.isAbout(f) {
			lines.points = append(lines.points, f.points...)
		}
	}
	return lines
}

// newManual words the contracts of the functions that were checked.
func newManual(r *validate.Report, o Options) *manual {
	all := functions(r)
	m := &manual{
		outline: cmp.Or(r.Outline, outlineOf(all)), context: r.Context,
		assumed: map[validate.AssumptionKind]bool{}, notation: map[*regexp.Regexp]bool{},
	}
	bySource := map[*validate.Function]*function{}
	for _, f := range all {
		bySource[f.source] = f
	}
	m.globalFacts, m.Globals = m.invariant(m.outline.Globals, &function{}, o)
	for _, t := range m.outline.Types {
		section := &typeSection{OwnedType: t}
		lines := section.linesAmong(all)
		section.bugs = lines.likelyBugs(o)
		section.facts, section.Clauses = m.invariant(t.Invariant, lines, o)
		m.Types = append(m.Types, section)
	}
	// A program with nothing public has only helpers to tell of.
	helpers := o.Helpers || !slices.ContainsFunc(m.outline.Functions, func(e *validate.Entry) bool { return e.Public })
	for _, entry := range m.outline.Functions {
		if (entry.Public || helpers) && (o.Functions == nil || o.Functions.MatchString(entry.Name)) {
			m.Contracts = append(m.Contracts, m.contract(entry, cmp.Or(bySource[entry.Function], &function{}), o))
		}
	}
	return m
}

// outlineOf makes do for a report that has no Outline: it takes all that has lines to be public.
func outlineOf(all []*function) *validate.Outline {
	outline := &validate.Outline{}
	for _, f := range all {
		if f.source != nil {
			outline.Functions = append(outline.Functions, &validate.Entry{Function: f.source, Public: true})
		} else if f.isType() {
			outline.Types = append(outline.Types, &validate.OwnedType{Name: f.name})
		}
	}
	return outline
}

// invariant returns all that is proved of a type or of the globals, and the words for what is essential of that.
func (m *manual) invariant(found []*validate.Result, lines *function, o Options) (facts []*fact, clauses []clause) {
	// The lines that --infer lists are among those found.
	facts = slices.DeleteFunc(lines.facts(nil, o), func(f *fact) bool { return f.Inferred && found != nil || f.text == "this != null" })
	for _, r := range found {
		if isWorthTelling(r) && o.keeps(r) {
			facts = append(facts, newFact(r, daikon.Other, ""))
		}
	}
	for _, f := range essential(facts, o) {
		m.noteAssumptions(f)
		clauses = m.tell(clauses, prose.Voice{}, f)
	}
	return facts, clauses
}

// Title names the headers, if they are few.
func (m *manual) Title() prose.Text {
	const most = 3
	var names []prose.Text
	for _, h := range m.outline.Headers {
		names = append(names, prose.Code(filepath.Base(h.Path)))
	}
	if len(names) == 0 || len(names) > most {
		return prose.Words("Reference")
	}
	return prose.Series(names, "and")
}

func (m *manual) noteAssumptions(f *fact) {
	for _, a := range f.Assumptions {
		m.assumed[a.Kind] = true
	}
}

// Basis says what the contracts are about. Its items are the assumptions, which no line repeats.
func (m *manual) Basis() bullet {
	calls := cmp.Or(map[validate.Context]string{
		validate.ProgramContext: "every call that a run of this program makes",
		validate.LibraryContext: "every sequence of calls from one thread",
	}[m.context], "every call")
	basis := bullet{Text: prose.Words("The contracts were proved from the source by invsift. They hold for " + calls + ", on these terms:")}
	add := func(applies bool, format string, parts ...prose.Text) {
		if applies {
			basis.Items = append(basis.Items, prose.Sprintf(format, parts...))
		}
	}
	add(true, "The call returns, and nothing undefined happens. A function may need more for that than it is said to require.")
	add(true, "A statement says nothing where a pointer that it follows is %s or dangling, or a value that it names is uninitialised.", prose.Code("NULL"))
	var owned, singles []prose.Text
	for _, t := range m.Types {
		owned = append(owned, prose.Code(t.Name))
	}
	for _, name := range m.outline.Singles {
		singles = append(singles, prose.Code(name))
	}
	add(m.assumed[validate.Ownership] && owned != nil, "Only the library writes or copies an object of type %s, or writes the memory that it keeps.", prose.Series(owned, "or"))
	add(m.assumed[validate.Ownership] && owned == nil, "Only the library writes its private globals, and the memory that it keeps.")
	add(singles != nil, "A pointer to %s points to one object, and not into an array.", prose.Series(singles, "or"))
	add(m.assumed[validate.NoAbort], "The sources keep their assertions. With %s, a call that would have aborted may return and break a contract.", prose.Code("NDEBUG"))
	add(m.assumed[validate.Callbacks], "A callback writes only the caller's own memory, and does not call the library.")
	add(m.assumed[validate.Allocators], "A function that the caller puts in place of %s, %s or %s does as they do.", prose.Code("malloc"), prose.Code("realloc"), prose.Code("free"))
	add(m.assumed[validate.SingleThread], "No other thread writes what a function reads.")
	add(m.assumed[validate.NoAliasing], "The pointers that a function is given overlap neither each other nor a global.")
	add(m.assumed[validate.WrappingOverflow], "Signed overflow wraps, as with %s.", prose.Code("-fwrapv"))
	return basis
}

// notations explains each thing that a contract may have and C has not. Code stands between backticks.
var notations = []struct {
	use     *regexp.Regexp
	example string
	meaning string
}{
	{regexp.MustCompile(`\b` + prose.Result + `\b`), "result", "is the value that the function returns."},
	{regexp.MustCompile(`\b` + prose.Old + `\(`), "old(x)", "is `x` as it was on entry."},
	{regexp.MustCompile(`\b` + prose.New + `\(`), "new(x)", "is `x` as it is on return."},
	{regexp.MustCompile(`\b` + prose.CountOf + `\(`), "countof(p)", "is the number of elements from `p` to the end of the array that it points into."},
	{regexp.MustCompile(`\[\]`), "p[]", "is the elements of the array at `p`."},
	{regexp.MustCompile(`\w\.\.`), "p[i..j]", "is the elements from `i` to `j`, both included."},
	{regexp.MustCompile(`\bstring\(`), "string(s)", "is the text at `s`."},
	{regexp.MustCompile(`\bcharacters\(`), "characters(s)", "is the length of `s` in UTF-16 units."},
	{regexp.MustCompile(`::`), "::x", "is the global `x`, where a parameter has its name."},
	{regexp.MustCompile(` [-+*] `), "a + b", "is exact, like all arithmetic on integers here: it wraps only where there is a cast."},
}

func (m *manual) noteNotation(texts ...prose.Text) {
	for _, span := range slices.Concat(texts...) {
		for _, n := range notations {
			m.notation[n.use] = m.notation[n.use] || span.Code && n.use.MatchString(span.Text)
		}
	}
}

// Notation explains what the contracts use beside C.
func (m *manual) Notation() []prose.Text {
	list := []prose.Text{prose.Words(`What a function ensures is about memory on return, unless it says "on entry". A parameter is always the value that was passed.`)}
	for _, n := range notations {
		if m.notation[n.use] {
			list = append(list, prose.Sprintf("%s %s", prose.Code(n.example), prose.Comment(n.meaning)[0].Text))
		}
	}
	return list
}
