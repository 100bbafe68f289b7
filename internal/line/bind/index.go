package bind

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
)

// Index finds functions and globals by Daikon's names for them. Any number of
// goroutines may use it.
type Index struct {
	functions map[string][]*ir.Function // those that are defined
	globals   map[string][]*ir.Global
	records   []*ir.Type // the structs and unions that the sources define
	units     []*ir.Unit
}

// NewIndex indexes a program.
func NewIndex(p *ir.Program) *Index {
	x := &Index{functions: map[string][]*ir.Function{}, globals: map[string][]*ir.Global{}, units: p.Units}
	for _, fn := range p.Funcs {
		if fn.Unit != nil {
			x.functions[fn.Name] = append(x.functions[fn.Name], fn)
		}
	}
	for _, g := range p.Globals {
		if g.Name != "" {
			x.globals[g.Name] = append(x.globals[g.Name], g)
		}
	}
	defined := map[ir.Pos]bool{}
	for _, unit := range p.Units {
		for _, d := range unit.Declarations {
			if d.Kind == ir.DefinesRecord && d.Type.Size > 0 && !defined[d.Pos] {
				defined[d.Pos], x.records = true, append(x.records, d.Type)
			}
		}
	}
	return x
}

func (x *Index) hasMain() bool { return len(x.functions["main"]) > 0 }

// HeaderCopy returns another file's copy of the function that a point names, if the
// point's own file is not among the sources and the name is that of one function of a header.
func (x *Index) HeaderCopy(p *daikon.Point) *ir.Function {
	named := x.functions[p.Function]
	isOther := func(fn *ir.Function) bool { return !fn.Static || fn.Pos.File == fn.Unit.Path || fn.Pos != named[0].Pos }
	isGiven := func(unit *ir.Unit) bool { return likeness(unit.Path, p.Source) > 0 }
	if p.Kind == daikon.Other || p.Source == "" || len(named) == 0 || slices.ContainsFunc(named, isOther) || slices.ContainsFunc(x.units, isGiven) {
		return nil
	}
	return named[0]
}

func noPlace(p *daikon.Point) *Error {
	switch {
	case p.Language != "":
		return errorf(Unsupported, "%s is a %s program point, and only C can be checked", p.Name, p.Language)
	case p.Dfec:
		return errorf(Unsupported, "%s is one of the function's return statements, and its number does not say which", p.Name)
	}
	return errorf(Unsupported, "%s is not the entry or exit of a function", p.Name)
}

// Function returns the definition that a point names. The error is an *Error:
// Stale if there is none, and Unsupported if there are several or p is no such point.
func (x *Index) Function(p *daikon.Point) (*ir.Function, error) {
	if p.Kind == daikon.Other {
		return nil, noPlace(p)
	}
	named := x.functions[p.Function]
	found, wanted := named, p.Function
	switch {
	case p.Source != "":
		found, wanted = closestFiles(named, p.Source), "a static "+p.Function+" in "+p.Source
	case strings.HasPrefix(p.Name, ".."):
		found, wanted = filter(named, func(fn *ir.Function) bool { return !fn.Static }), "an external "+p.Function
	}
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(named) == 0:
		return nil, errorf(Stale, "the sources do not define %s", p.Function)
	case len(found) == 0:
		return nil, errorf(Stale, "the sources do not define %s, only %s", wanted, pointNames(named))
	}
	return nil, errorf(Unsupported, "%s could be %s", p.Name, pointNames(found))
}

func pointNames(fns []*ir.Function) string {
	var names []string
	for _, fn := range fns {
		prefix := "."
		if fn.Static {
			prefix = Mangle(fn.Unit.Path)
		}
		name := prefix + "." + fn.Name + " at " + fn.Pos.String()
		if fn.Pos.File != fn.Unit.Path {
			name += " as " + fn.Unit.Path + " includes it"
		}
		names = append(names, name)
	}
	return strings.Join(names, " or ")
}

func filter[T any](all []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(x T) bool { return !keep(x) })
}

// closestFiles returns the static functions whose file is most like source. A
// function in a header may be named for the header or for the file that includes it.
func closestFiles(fns []*ir.Function, source string) []*ir.Function {
	var closest []*ir.Function
	best := 1
	for _, fn := range fns {
		score := max(likeness(fn.Unit.Path, source), likeness(fn.Pos.File, source))
		switch {
		case !fn.Static || score < best:
		case score > best:
			closest, best = []*ir.Function{fn}, score
		default:
			closest = append(closest, fn)
		}
	}
	return closest
}

// likeness ranks how well two paths agree, which need not start from one
// directory: by the components that they end in, then by having no others. It is
// 0 if the base names differ.
func likeness(file, source string) int {
	a, b := components(file), components(source)
	common := 0
	for common < min(len(a), len(b)) && a[len(a)-1-common] == b[len(b)-1-common] {
		common++
	}
	if common == 0 {
		return 0
	}
	score := 3 * common
	for _, parts := range [][]string{a, b} {
		if len(parts) == common {
			score++
		}
	}
	return score
}

func components(file string) []string {
	return filter(strings.Split(Mangle(filepath.Clean(file)), "/"), func(part string) bool { return part != "" && part != ".." })
}

// Mangle spells a path as Kvasir does in the name of a point.
func Mangle(file string) string {
	out := []byte(filepath.ToSlash(file))
	for i, c := range out {
		if letter := c | 0x20; (letter < 'a' || letter > 'z') && (c < '0' || c > '9') && c != '.' && c != '/' {
			out[i] = '_'
		}
	}
	return string(out)
}

// globalsFor returns the objects that ::name may stand for at a point of fn: its
// own statics, else those of its file, else externals, else the statics that only
// Kvasir's --all-static-vars shows there.
func (x *Index) globalsFor(fn *ir.Function, name string) []*ir.Global {
	var nearest []*ir.Global
	best := hidden
	for _, g := range x.globals[name] {
		switch d := distance(g, fn); {
		case d < best:
			nearest, best = []*ir.Global{g}, d
		case d == best:
			nearest = append(nearest, g)
		}
	}
	return nearest
}

// How far a global is from a function.
const (
	ownStatic = iota
	fileStatic
	external
	hidden // a static that the function cannot name
)

func distance(g *ir.Global, fn *ir.Function) int {
	switch {
	case g.Owner == fn:
		return ownStatic
	case g.Owner != nil:
		return hidden
	case !g.Static:
		return external
	case g.Unit == fn.Unit:
		return fileStatic
	}
	return hidden
}
