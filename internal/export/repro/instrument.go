package repro

import (
	"fmt"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// eachBody visits the text of a function's definition. There are several if they
// stand under different conditions of the preprocessor.
func (s *source) eachBody(fn *ir.Function, visit func(f *file, body []token)) {
	found := false
	for _, f := range s.filesOf(fn.Unit) {
		for _, body := range bodies(f.scanned().tokens, fn.Name) {
			found = true
			visit(f, body)
		}
	}
	if !found {
		s.err = fmt.Errorf("the definition of %s at %s comes from a macro, and cannot be instrumented", fn.Name, fn.Pos)
	}
}

// expose makes the address of a function static known outside its function, as
// the pointer with the given name. The assembler joins the two.
func (s *source) expose(g *ir.Global, pointer string) {
	exposed := false
	s.eachBody(g.Owner, func(f *file, body []token) {
		if end, ok := declarationEnd(body, g); ok {
			exposed = true
			s.patches[f] = append(s.patches[f], patch{end, end, fmt.Sprintf(
				" static void *const %s __asm__(%q) __attribute__((used)) = (void *)&%s;", pointer, pointer, g.Name)})
		}
	})
	if !exposed && s.err == nil {
		s.err = fmt.Errorf("the declaration of %s at %s comes from a macro, and cannot be instrumented", g.Name, g.Pos)
	}
}

// declarationEnd returns the offset just past the declaration of a function static.
func declarationEnd(body []token, g *ir.Global) (end int, ok bool) {
	// Its name may be declared in several blocks, and #line may have changed the numbers.
	at := slices.IndexFunc(body, func(t token) bool { return t.text == g.Name && t.line == g.Pos.Line })
	if at < 0 {
		at = slices.IndexFunc(body, func(t token) bool { return t.text == g.Name })
	}
	if at < 0 {
		return 0, false
	}
	for _, t := range body[at:] {
		if t.text == ";" && t.depth == body[at].depth {
			return t.end(), true
		}
	}
	return 0, false
}

// prefix puts a statement at the start of a function's body.
func (s *source) prefix(fn *ir.Function, statement string) {
	s.eachBody(fn, func(f *file, body []token) {
		s.patches[f] = append(s.patches[f], patch{body[0].end(), body[0].end(), statement})
	})
}
