package report

import (
	"bufio"
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/export/acsl"
	"github.com/invsift/invsift/internal/text/printable"
	"github.com/invsift/invsift/validate"
)

const acslTitle = "// Contracts proved by invsift"

// Unit is a source file, with the names that matter when it shares a file with others.
type Unit = struct {
	Path    string
	Globals []string // the variables that it defines for all
	Clashes []string // its statics whose names another unit also has
}

// apart returns text, which is about unit number n, with that unit's clashing names changed.
func apart(u Unit, n int, text string) string {
	var defines, undefs strings.Builder
	for _, name := range u.Clashes {
		fmt.Fprintf(&defines, "#define %s %[1]s_in_file_%d\n", name, n+1)
		fmt.Fprintf(&undefs, "#undef %s\n", name)
	}
	return defines.String() + text + undefs.String()
}

var (
	identifier  = regexp.MustCompile(`\\?\w+`)
	lineComment = regexp.MustCompile(`//.*`)
	// variableRows matches the inner [n] of int m[n][n] or int (*m)[n].
	variableRows = regexp.MustCompile(`[])] ?\[[^]]*\b[A-Za-z_]`)
)

// redeclaration declares f again. To Frama-C, rows of variable length differ each time that they are spelt.
func redeclaration(f *validate.Function) string {
	if variableRows.MatchString(f.Signature) {
		return printable.Line(fmt.Sprintf("__typeof__(%s) %[1]s;", f.Name)) + " // " + acslComment(f.Signature) + "\n"
	}
	return printable.Line(f.Signature) + ";\n"
}

// writeACSL writes a C file that includes the sources and declares each
// function again under its contract, which Frama-C merges with the definition.
func writeACSL(w *bufio.Writer, r *validate.Report, o Options) {
	units, used := slices.Clone(o.Units), map[int]bool{}
	var contracts strings.Builder
	add := func(path, text string) {
		n := slices.IndexFunc(units, func(u Unit) bool { return u.Path == path })
		if n < 0 {
			n, units = len(units), append(units, Unit{Path: path})
		}
		used[n] = true
		contracts.WriteString("\n" + apart(units[n], n, text))
	}
	all, assigns := functions(r), map[*validate.Function]string{}
	if r.Outline != nil {
		for _, t := range r.Outline.Types {
			if predicate := acslInvariant(t, all, o); predicate != "" {
				add(t.Unit, predicate)
			}
		}
		for _, entry := range r.Outline.Functions {
			if o.keeps(&validate.Result{Verdict: validate.Proved}) && (o.Functions == nil || o.Functions.MatchString(entry.Name)) {
				assigns[entry.Function] = entry.Assigns
			}
		}
	}
	for _, f := range all {
		if r.Context == validate.LibraryContext {
			f = f.withoutRedundancy(o)
		}
		if contract := acslContract(f, assigns[f.source], o); f.source != nil && contract != "" {
			add(cmp.Or(f.source.Unit, f.source.File), contract+redeclaration(f.source))
		}
	}
	mentioned := map[string]bool{}
	code := lineComment.ReplaceAllString(contracts.String(), "")
	if strings.Contains(code, acsl.ExtentFunction+"(") {
		code += lineComment.ReplaceAllString(acsl.ExtentDeclaration, "")
	}
	for _, word := range identifier.FindAllString(code, -1) {
		mentioned[word] = true
	}

	fmt.Fprintf(w, acslTitle+" for %s,\n// provided that it returns without undefined behaviour.\n", scope(r.Context))
	for _, b := range likelyBugs(r, o) {
		fmt.Fprintf(w, "//\n// LIKELY BUG in %s: %s\n", acslComment(b.of.name), acslComment(likelyBug(b.Result)))
		for _, statement := range client(b.Counterexample) {
			fmt.Fprintf(w, "//   %s\n", acslComment(statement))
		}
	}
	w.WriteString("\n")
	for n, unit := range units {
		if used[n] || slices.ContainsFunc(unit.Globals, func(name string) bool { return mentioned[name] }) {
			w.WriteString(apart(unit, n, include(filepath.ToSlash(unit.Path))))
		}
	}
	// The contracts have been through the preprocessor already, and must not go through it again.
	for _, name := range o.Macros {
		if mentioned[name] {
			fmt.Fprintf(w, "#undef %s\n", name)
		}
	}
	if mentioned[acsl.ExtentFunction] {
		w.WriteString("\n" + acsl.ExtentDeclaration)
	}
	w.WriteString(contracts.String())
}

func include(path string) string {
	if printable.Line(path) != path || strings.ContainsAny(path, `"\`) {
		return "// #include cannot spell the name of " + acslComment(path) + "\n"
	}
	return `#include "` + path + "\"\n"
}

// acslContract returns what goes before the declaration of f: a comment for
// each proved line that ACSL cannot say, and the contract of the others.
func acslContract(f *function, assigns string, o Options) string {
	needed := f.needed(o)
	unsayable := map[string]bool{}
	for r := range needed {
		if r.ACSL == "" {
			unsayable[r.Invariant] = true
		}
	}
	var comments, requires, ensures []string
	for _, p := range f.points {
		for _, r := range p.Results {
			proved := r.Verdict == validate.Proved && o.keeps(r)
			if !proved && !needed[r] {
				continue
			}
			switch note := acslNote(p, r); {
			case r.ACSL == "" || assumesNoAliasing(r) || slices.ContainsFunc(givens(r), func(g string) bool { return unsayable[g] }):
				status := "proved"
				if !proved {
					status = "assumed"
				}
				comments = append(comments, fmt.Sprintf("// %s at %s, but not in ACSL: %s\n", status, acslComment(p.label()), note))
			case p.kind == daikon.Enter && r.Verdict != validate.Proved:
				requires = append(requires, acslClause("requires", r.ACSL, note))
			case p.kind == daikon.Enter:
				// It was proved of the calls that return. To require it would forbid those that exit.
				ensures = append(ensures, acslClause("ensures", `\old(`+r.ACSL+")", "on entry, "+note))
			default:
				ensures = append(ensures, acslClause("ensures", r.ACSL, note))
			}
		}
	}
	if assigns != "" {
		requires = append(requires, acsl.Wrap("  ", "assigns "+assigns+";"))
	}
	text := strings.Join(comments, "")
	if clauses := slices.Concat(requires, ensures); len(clauses) > 0 {
		text += "/*@\n" + strings.Join(clauses, "") + "*/\n"
	}
	return text
}

// withoutRedundancy returns f with only its essential lines. Of an owned object, Daikon says much that is idle.
func (f *function) withoutRedundancy(o Options) *function {
	kept := map[*validate.Result]bool{}
	for _, fact := range essential(slices.DeleteFunc(f.facts(nil, o), func(f *fact) bool { return f.ACSL == "" }), o) {
		kept[fact.Result] = true
	}
	lean := &function{name: f.name, source: f.source}
	for _, p := range f.points {
		lines := *p.Point
		lines.Results = slices.DeleteFunc(slices.Clone(p.Results), func(r *validate.Result) bool { return !kept[r] && (r.ACSL != "" || !isWorthTelling(r)) })
		lean.points = append(lean.points, point{&lines, p.kind, p.condition})
	}
	return lean
}

// acslInvariant returns a predicate that holds of every object of t between calls, or "".
func acslInvariant(t *validate.OwnedType, all []*function, o Options) string {
	lines := slices.Clone(t.Invariant)
	for _, p := range (&typeSection{OwnedType: t}).linesAmong(all).points {
		lines = append(lines, p.Results...)
	}
	var parts []string
	for _, r := range lines {
		if part := "(" + r.ACSL + ")"; r.ACSL != "" && isWorthTelling(r) && o.keeps(r) && !assumesNoAliasing(r) && !slices.Contains(parts, part) {
			parts = append(parts, part)
		}
	}
	if len(parts) == 0 {
		return ""
	}
	text := fmt.Sprintf("/*@\n  // It holds between calls of the library.\n  predicate %s_invariant{L}(%s *this) =\n", acslComment(t.Name), acslComment(t.Spelling))
	for _, part := range parts[:len(parts)-1] {
		text += acsl.Wrap("    ", part+" &&")
	}
	return text + acsl.Wrap("    ", parts[len(parts)-1]+";") + "*/\n"
}

// assumesNoAliasing is true of a proof that no \separated clause can state the
// premise of: it covers every pointer that the function can reach.
func assumesNoAliasing(r *validate.Result) bool { return assumes(r, validate.NoAliasing) }

// acslClause puts the original line above its clause, unless the two read alike.
func acslClause(keyword, predicate, note string) string {
	clause := acsl.Wrap("  ", keyword+" "+predicate+";")
	if note == strings.NewReplacer(`\result`, "return", `\old`, "orig", `\null`, "null").Replace(predicate) {
		return clause
	}
	return "  // " + note + "\n" + clause
}

// acslNote quotes a line with all that its proof rests on.
func acslNote(p point, r *validate.Result) string {
	parts := []string{r.Invariant}
	if p.condition != "" {
		parts = append(parts, "when "+p.condition)
	}
	if list := givens(r); len(list) > 0 {
		parts = append(parts, "given "+strings.Join(list, " and "))
	}
	return acslComment(strings.Join(append(parts, caveats(abridged(r))...), "; "))
}

// acslComment keeps text within a // comment, itself perhaps within /*@ */.
// Inside a string literal the escapes mean the characters that they replace.
func acslComment(text string) string {
	text = strings.NewReplacer("*/", `*\057`, "/*", `/\052`, "??", `?\077`).Replace(printable.Line(text))
	if strings.HasSuffix(strings.TrimRight(text, " \t"), `\`) {
		text += " ." // or the comment would swallow the next line
	}
	return text
}
