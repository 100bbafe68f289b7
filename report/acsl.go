package report

import (
	"bufio"
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/printable"
	"github.com/invsift/invsift/validate"
)

const acslTitle = "// Contracts proved by invsift"

// writeACSL writes a C file that includes the sources and declares each
// function again under its contract, which Frama-C merges with the definition.
func writeACSL(w *bufio.Writer, r *validate.Report, o Options) {
	var units []string
	var contracts strings.Builder
	for _, f := range functions(r) {
		if f.source == nil {
			continue
		}
		contract := acslContract(f, o)
		if contract == "" {
			continue
		}
		fmt.Fprintf(&contracts, "\n%s%s;\n", contract, printable.Line(f.source.Signature))
		if unit := cmp.Or(f.source.Unit, f.source.File); !slices.Contains(units, unit) {
			units = append(units, unit)
		}
	}

	fmt.Fprintf(w, acslTitle+" for %s,\n// provided that it returns without undefined behaviour.\n", scope(r.Context))
	if strings.Contains(contracts.String(), `\block_length`) {
		w.WriteString("// Daikon's p[] runs from p to the end of its array, for which ACSL's block stands.\n")
	}
	w.WriteString("\n")
	for _, unit := range units {
		if path := filepath.ToSlash(unit); printable.Line(path) == path && !strings.ContainsAny(path, `"\`) {
			fmt.Fprintf(w, "#include \"%s\"\n", path)
		} else {
			fmt.Fprintf(w, "// #include cannot spell the name of %s\n", acslComment(path))
		}
	}
	w.WriteString(contracts.String())
}

// acslContract returns what goes before the declaration of f: a comment for
// each proved line that ACSL cannot say, and the contract of the others.
func acslContract(f *function, o Options) string {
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
			case p.kind == daikon.Enter:
				requires = append(requires, acslClause("requires", r, note))
			default:
				ensures = append(ensures, acslClause("ensures", r, note))
			}
		}
	}
	text := strings.Join(comments, "")
	if clauses := slices.Concat(requires, ensures); len(clauses) > 0 {
		text += "/*@\n" + strings.Join(clauses, "") + "*/\n"
	}
	return text
}

// assumesNoAliasing is true of a proof that no \separated clause can state the
// premise of: it covers every pointer that the function can reach.
func assumesNoAliasing(r *validate.Result) bool {
	return slices.ContainsFunc(r.Assumptions, func(a validate.Assumption) bool { return a.Kind == validate.NoAliasing })
}

// acslClause puts the original line above its clause, unless the two read alike.
func acslClause(keyword string, r *validate.Result, note string) string {
	clause := fmt.Sprintf("  %s %s;\n", keyword, r.ACSL)
	if note == strings.NewReplacer(`\result`, "return", `\old`, "orig", `\null`, "null").Replace(r.ACSL) {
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
	return acslComment(strings.Join(append(parts, caveats(r)...), "; "))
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
