package repro

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/hunt"
)

// reach is the part of the program that a counter-example can touch.
type reach struct {
	funcs   map[*ir.Function]bool
	globals map[*ir.Global]bool
	units   map[*ir.Unit]bool
}

func reachOf(f *hunt.Finding, line *formula.Line) *reach {
	r := &reach{map[*ir.Function]bool{}, map[*ir.Global]bool{}, map[*ir.Unit]bool{}}
	r.addFunc(f.Func)
	r.addFunc(f.Entry)
	for _, c := range f.Input.Calls {
		r.addFunc(c.Func)
		r.addGlobal(c.Global)
	}
	if f.Entry != nil || f.API != nil {
		for _, fn := range slices.Concat(f.Program.Constructors, f.Program.Destructors) {
			r.addFunc(fn)
		}
	}
	for _, o := range f.Input.Objects {
		r.addFunc(o.Func)
		r.addGlobal(o.Global)
		for _, e := range o.Effects {
			r.addFunc(e.Func)
		}
	}
	line.Walk(func(x *formula.Expr) { r.addGlobal(x.Global) })
	return r
}

func (r *reach) addFunc(fn *ir.Function) {
	if fn == nil || r.funcs[fn] {
		return
	}
	r.funcs[fn], r.units[fn.Unit] = true, true
	for _, b := range fn.Blocks {
		for _, v := range b.Values {
			r.addFunc(v.Func)
			r.addGlobal(v.Global)
		}
	}
}

func (r *reach) addGlobal(g *ir.Global) {
	if g == nil || r.globals[g] {
		return
	}
	r.globals[g], r.units[g.Unit] = true, true
	for _, reloc := range g.Relocs {
		r.addFunc(reloc.Func)
		r.addGlobal(reloc.Global)
	}
}

// links returns the declarations that tie the user's code to the reproducer's,
// and let it link although some of what it names is not there.
func (w *writer) links() string {
	var out, shims block
	var absent []string
	for _, main := range w.source.mains {
		if w.reach.units[main.Unit] {
			out.line("%s __asm__(\"iv_program_main\");", main.Type.Declare("main"))
		}
	}
	elsewhere := w.elsewhere()
	for _, fn := range elsewhere.functions {
		described := libc.Lookup(fn.Name)
		switch reached, external := w.reach.funcs[fn], fn.Unit == nil; {
		case fn.Name == "main":
		case external && reached && w.replaces(fn.Name) && w.source.misdeclares(fn.Name):
			// gcc drops the new name of a built-in along with its type.
			out.line("#define %s iv_old_%[1]s\n#pragma redefine_extname iv_old_%[1]s iv_%[1]s", fn.Name)
		case external && reached && w.replaces(fn.Name):
			out.line("#pragma redefine_extname %s iv_%s", fn.Name, fn.Name)
		case external && reached && described.Has(libc.Allocates) && described.Interpretation != "" && w.API == nil:
			out.line("/* The caller would free the line, which is no leak of the code's. */")
			out.line("const char *__asan_default_options(void) { return \"detect_leaks=0\"; }")
		case external && reached && isMath(described):
			shims.line("%s", mathShim(fn))
			out.line("#pragma redefine_extname %s iv_%s_from_libm", fn.Name, fn.Name)
		case !external || isMath(described) || described.Interpretation == "" && !strings.HasPrefix(fn.Name, "__"):
			absent = append(absent, fn.Name)
		}
	}
	var weak block
	for _, g := range elsewhere.globals {
		if !slices.Contains(libc.StreamNames[:], g.Name) {
			weak.line("#pragma weak %s", g.Name)
		}
	}
	for names := range slices.Chunk(absent, 6) {
		weak.line("__asm__(\".weak %s\");", strings.Join(names, ", "))
	}
	if len(weak.lines) > 0 {
		out.gap()
		out.line("/* The counter-example does not use these, so they need not be there. */\n%s", weak.String())
	}
	return strings.TrimSpace(shims.String() + "\n" + out.String())
}

// elsewhere returns the external functions and globals that the units in the reproducer do not define.
func (w *writer) elsewhere() (all symbols) {
	for _, u := range append([]*ir.Unit{nil}, w.Program.Units...) {
		if u == nil || !w.reach.units[u] {
			all.functions = append(all.functions, w.source.units[u].functions...)
			all.globals = append(all.globals, w.source.units[u].globals...)
		}
	}
	return all
}

// namesakes renames what the user's code defines under a name of the library's. Otherwise
// the reproducer would get the user's malloc, and a call of the user's abs would get gcc's.
func (w *writer) namesakes() string {
	var names []string
	for _, u := range w.source.used {
		for _, name := range w.source.units[u].namesakes {
			if w.source.nameIn(u, name) == name {
				names = append(names, name)
			}
		}
	}
	var out block
	if len(names) > 0 {
		out.line("/* The code defines these for itself, and they are not to be taken for the library's. */")
	}
	for _, name := range names {
		out.line("#define %s iv_own_%[1]s", name)
	}
	return out.String()
}

// replaces reports whether the reproducer stands in for a function of libc, which runtime.txt then defines.
func (w *writer) replaces(name string) bool {
	described := libc.Lookup(name)
	needed := described.Has(libc.Allocates|libc.Frees) || described.Interpretation == "rand" && len(w.Input.Rand) > 0 ||
		(described.Has(libc.NoReturn) || name == "atexit") && w.Entry != nil || described.Interpretation == "fopen" && (w.Input.File != "" || len(w.Outside.Written) > 0) ||
		described.Header == "time.h" && w.Outside.UsesClock || name == "isatty" && w.Outside.TestsTerminal
	return needed && hasPiece("iv_"+name)
}

// isMath reports whether a run may call f, and f is in libm. The tests of a number's class are in libc itself.
func isMath(f *libc.Function) bool {
	return f.Header == "math.h" && f.Interpretation != "" && f.Type.Elem != ir.IntType
}

func mathShim(fn *ir.Function) string {
	var params, args []string
	for i, t := range fn.Type.Params {
		args = append(args, string(rune('a'+i)))
		params = append(params, t.Declare(args[i]))
	}
	head := fn.Type.Elem.Declare(fmt.Sprintf("iv_%s_from_libm(%s)", fn.Name, strings.Join(params, ", ")))
	return fmt.Sprintf("%s { return ((%s)iv_libm(%q))(%s); }", head, ir.PointerTo(fn.Type), fn.Name, strings.Join(args, ", "))
}
