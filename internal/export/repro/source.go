package repro

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// source puts the files that a counter-example needs into one translation unit.
type source struct {
	*Project
	// used has the units that are needed, the function's own last,
	// so that its macros and types are the ones in force.
	used []*ir.Unit
	// renamed holds, for each unit, the names that would clash with another's.
	renamed map[*ir.Unit][]string
	// readers counts the units that include each file.
	readers map[*file]int
	// patches are the changes that the copy of a file needs.
	patches map[*file][]patch

	hasCopies bool
	err       error
}

// patch replaces the text from one offset to another.
type patch struct {
	from, to int
	text     string
}

func absolute(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}

func newSource(p *Project, r *reach, own *ir.Unit) *source {
	s := &source{Project: p, renamed: map[*ir.Unit][]string{}, readers: map[*file]int{}, patches: map[*file][]patch{}}
	for _, u := range p.prog.Units {
		if r.units[u] && u != own {
			s.used = append(s.used, u)
		}
	}
	s.used = append(s.used, own)
	for _, u := range s.used {
		for _, f := range s.filesOf(u) {
			s.readers[f]++
		}
	}
	if len(s.used) > 1 {
		var key strings.Builder
		for _, u := range s.used {
			key.WriteString(u.Path + "\x00")
		}
		if known, ok := p.clashes.Load(key.String()); ok {
			s.renamed = known.(map[*ir.Unit][]string)
		} else {
			s.findClashes()
			p.clashes.Store(key.String(), s.renamed)
		}
	}
	return s
}

// include is an #include of one of the user's files.
type include struct {
	token
	file *file
	// plain is set if gcc finds the file with no -I.
	plain bool
}

func (s *source) includes(f *file, u *ir.Unit) (found []include) {
	for _, t := range f.scanned().directives {
		keyword, operand := t.directive()
		if keyword != "include" || len(operand) < 3 || operand[0] != '"' && operand[0] != '<' {
			continue
		}
		name := operand[1 : len(operand)-1]
		candidates := []string{filepath.Join(filepath.Dir(f.path), name)}
		if filepath.IsAbs(name) {
			candidates[0] = filepath.Clean(name)
		} else if operand[0] == '<' {
			candidates[0] = ""
		}
		for _, flag := range u.Flags {
			if dir, ok := strings.CutPrefix(flag, "-I"); ok {
				candidates = append(candidates, absolute(filepath.Join(dir, name)))
			}
		}
		if i := slices.IndexFunc(candidates, func(path string) bool { return s.files[path] != nil }); i >= 0 {
			found = append(found, include{t, s.files[candidates[i]], i == 0})
		}
	}
	return found
}

// filesOf returns a unit's own file, and then the user's files that it includes.
func (s *source) filesOf(u *ir.Unit) []*file {
	root := s.files[absolute(u.Path)]
	if root == nil {
		s.err = fmt.Errorf("the text of %s is missing", u.Path)
		return nil
	}
	files := []*file{root}
	for i := 0; i < len(files); i++ {
		for _, inc := range s.includes(files[i], u) {
			if !slices.Contains(files, inc.file) {
				files = append(files, inc.file)
			}
		}
	}
	return files
}

// findClashes chooses the statics and the types that must have another name.
func (s *source) findClashes() {
	type definition struct {
		unit *ir.Unit
		name string
		// movable is set if nothing outside its unit knows its name.
		movable bool
	}
	var definitions []definition
	add := func(u *ir.Unit, name string, static bool, pos ir.Pos) {
		// What a shared header defines is read only once.
		if s.readers[s.files[absolute(pos.File)]] < 2 || !static {
			definitions = append(definitions, definition{u, name, static})
		}
	}
	for _, fn := range s.prog.Funcs {
		add(fn.Unit, fn.Name, fn.Static, fn.Pos)
	}
	for _, g := range s.prog.Globals {
		if g.Owner == nil && g.Name != "" {
			add(g.Unit, g.Name, g.Static, g.Pos)
		}
	}
	for i, u := range s.used {
		for _, f := range s.filesOf(u) {
			// A new name is a macro, which would change the answer to an #if that asks for the old.
			tested := testedNames(f.scanned().directives)
			for _, name := range typeNames(f.scanned().tokens) {
				definitions = append(definitions, definition{u, name, s.readers[f] < 2 && i < len(s.used)-1 && !slices.Contains(tested, name)})
			}
		}
	}
	byName := map[string][]definition{}
	for _, d := range definitions {
		byName[d.name] = append(byName[d.name], d)
	}
	own := s.used[len(s.used)-1]
	for _, d := range definitions {
		clashes := slices.ContainsFunc(byName[d.name], func(other definition) bool {
			return other.unit != d.unit && (!other.movable || d.unit != own && slices.Contains(s.used, other.unit))
		})
		if d.movable && clashes && !slices.Contains(s.renamed[d.unit], d.name) {
			s.renamed[d.unit] = append(s.renamed[d.unit], d.name)
		}
	}
}

// misdeclares reports whether the code declares an allocator as before C89.
func (s *source) misdeclares(name string) bool {
	return slices.ContainsFunc(s.allFiles(), func(f *file) bool { return slices.Contains(f.scanned().misdeclared, name) })
}

// nameIn returns what a name of a unit is called outside it.
func (s *source) nameIn(u *ir.Unit, name string) string {
	if slices.Contains(s.renamed[u], name) {
		return fmt.Sprintf("%s_of_file%d", name, slices.Index(s.used, u)+1)
	}
	return name
}

// text returns the C for all the units.
func (s *source) text() (string, error) {
	var out block
	for i, u := range s.used {
		files := s.filesOf(u)
		if s.err != nil {
			return "", s.err
		}
		undefine := slices.Clone(s.renamed[u])
		for _, name := range s.renamed[u] {
			out.line("#define %s %s", name, s.nameIn(u, name))
		}
		macros := defineFlags(&out, u.Flags)
		out.line("%s", s.insert(files[0], u, nil))
		if i < len(s.used)-1 {
			undefine = slices.Concat(undefine, macros, s.ownMacros(files))
		}
		for k, name := range undefine {
			if !slices.Contains(undefine[:k], name) {
				out.line("#undef %s", name)
			}
		}
		out.gap()
	}
	return out.String(), s.err
}

// defineFlags writes -D and -U as directives, and returns the macros that it defines.
func defineFlags(out *block, flags []string) (macros []string) {
	for _, flag := range flags {
		flag, _, _ = strings.Cut(flag, "\n")
		if name, ok := strings.CutPrefix(flag, "-U"); ok {
			out.line("#undef %s", name)
		} else if definition, ok := strings.CutPrefix(flag, "-D"); ok {
			head, value, hasValue := strings.Cut(definition, "=")
			if !hasValue {
				value = "1"
			}
			out.line("#define %s %s", head, value)
			name, _, _ := strings.Cut(head, "(")
			macros = append(macros, name)
		}
	}
	return macros
}

// ownMacros returns the macros that a unit defines, and no header that it shares
// does. A name that starts with an underscore may be the guard of a system header.
func (s *source) ownMacros(files []*file) []string {
	var own, shared []string
	for _, f := range files {
		for _, t := range f.scanned().directives {
			if keyword, name := t.directive(); keyword == "define" && s.readers[f] > 1 {
				shared = append(shared, name)
			} else if keyword == "define" {
				own = append(own, name)
			}
		}
	}
	return slices.DeleteFunc(own, func(name string) bool { return slices.Contains(shared, name) || strings.HasPrefix(name, "_") })
}

// needsGuard reports whether a header would be read twice, and cannot be.
func (s *source) needsGuard(f *file) bool {
	return s.readers[f] > 1 && f.scanned().needsGuard
}

// canInclude reports whether gcc can read f where it lies, with no flags.
func (s *source) canInclude(f *file, u *ir.Unit, open []*file) bool {
	if slices.Contains(open, f) {
		return true
	}
	if !f.isIncludable() || len(s.patches[f]) > 0 {
		return false
	}
	return !slices.ContainsFunc(s.includes(f, u), func(inc include) bool {
		return !inc.plain || s.needsGuard(inc.file) || !s.canInclude(inc.file, u, append(open, f))
	})
}

// insert returns an #include of f, or a copy of it.
func (s *source) insert(f *file, u *ir.Unit, open []*file) string {
	if slices.Contains(open, f) {
		return ""
	}
	text := fmt.Sprintf("#include \"%s\"", filepath.ToSlash(f.path))
	copied := !s.canInclude(f, u, nil)
	if copied {
		text = s.copyOf(f, u, append(open, f))
	}
	if s.needsGuard(f) || copied && len(open) > 0 && strings.Contains(f.text, "#pragma once") {
		guard := fmt.Sprintf("IV_READ_%d", slices.Index(s.allFiles(), f))
		return fmt.Sprintf("#ifndef %s\n#define %s\n%s\n#endif", guard, guard, text)
	}
	return text
}

func (s *source) allFiles() (files []*file) {
	for _, u := range s.used {
		files = append(files, s.filesOf(u)...)
	}
	return files
}

func (s *source) copyOf(f *file, u *ir.Unit, open []*file) string {
	s.hasCopies = true
	patches := slices.Clone(s.patches[f])
	for _, inc := range s.includes(f, u) {
		patches = append(patches, patch{inc.at, inc.end(), s.insert(inc.file, u, open)})
	}
	slices.SortStableFunc(patches, func(a, b patch) int { return cmp.Compare(a.from, b.from) })
	var out strings.Builder
	fmt.Fprintf(&out, "/* A copy of %s begins. */\n", commentText(f.name))
	done := 0
	for _, p := range patches {
		out.WriteString(f.text[done:p.from] + p.text)
		done = p.to
	}
	fmt.Fprintf(&out, "%s\n\n/* The copy of %s ends. */", strings.TrimRight(f.text[done:], "\r\n"), commentText(f.name))
	return out.String()
}
