package judge

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/num"
)

// Limits on the guesses about one point.
const (
	maxNumbers  = 14
	maxPointers = 8
	maxTripled  = 6 // numbers that are related three at a time
	maxRestated = 200
	maxGuards   = 2 // pointers whose being null may excuse a relation
)

// quantity is a member of an owned type, or a global, that only the library writes.
type quantity struct {
	text   string // "this->length", "::count"
	typ    *ir.Type
	member *ir.Field
	global *ir.Global
}

// guesser makes the guesses about one point.
type guesser struct {
	*Library
	worker            *Worker
	point             *ir.Function
	binder            *bind.Binder
	flows             *numberFlows
	numbers, pointers []quantity
}

// guess returns the invariants of a point that are worth a proof, the plainest first: the user's lines
// about it, and those made from templates. Runs weed them out, and decide which of the costlier templates are tried.
func (l *Library) guess(w *Worker, point *ir.Function, lines map[*ir.Function][]*formula.Line) []*formula.Line {
	g := &guesser{Library: l, worker: w, point: point, binder: bind.New(l.judge.Index, point, nil), flows: newNumberFlows(l.reachable)}
	if point != l.globals() && !l.IsTracked(point.Params[0].Type.Elem) {
		return nil
	}
	g.findQuantities()
	relations := g.bindAll(g.relations())
	own := slices.DeleteFunc(slices.Clone(lines[point]), func(line *formula.Line) bool { return !g.isLocal(line) })
	standing := l.weed(w, point, slices.Concat(relations, own, g.bindAll(g.restated(lines))))

	// What fails of an object that is empty or closed may hold of the others.
	var excused []string
	guards := slices.DeleteFunc(slices.Clone(g.pointers), func(p quantity) bool {
		return p.typ.Elem.Size == 0 || p.typ.Elem.Kind == ir.Func || slices.ContainsFunc(standing, func(s *formula.Line) bool { return s.Text == p.text+" != null" })
	})
	for _, p := range guards[:min(len(guards), maxGuards)] {
		for _, line := range relations {
			if !slices.Contains(standing, line) && !strings.Contains(line.Text, "null") {
				excused = append(excused, fmt.Sprintf("%s != null ==> (%s)", p.text, line.Text))
			}
		}
	}
	return slices.Concat(g.shapes(), g.bounds(), standing, l.weed(w, point, g.bindAll(excused)))
}

// ofSequence matches what Daikon adds to a line about one object when it takes the object for an array.
var ofSequence = regexp.MustCompile(` elements| \(elementwise\)|\[(-?\d+)\]$`)

// restated returns the ENTER lines of all functions as they would read at the point.
func (g *guesser) restated(lines map[*ir.Function][]*formula.Line) (texts []string) {
	add := func(text string) {
		if !slices.Contains(texts, text) && len(texts) < maxRestated {
			texts = append(texts, text)
		}
	}
	for _, fn := range g.reachable {
		for _, line := range lines[fn] {
			if g.point == g.globals() && strings.Contains(line.Text, "::") {
				add(line.Text)
			}
			for _, param := range fn.Params {
				if g.point != g.globals() && g.OwnedTarget(param.Type) == g.OwnedTarget(g.point.Params[0].Type) && strings.Contains(line.Text, param.Name) && line.Text != param.Name+" != null" {
					text := strings.ReplaceAll(rename(line.Text, map[string]string{param.Name: "this"}), "this[].", "this->")
					add(ofSequence.ReplaceAllString(text, "$1"))
				}
			}
		}
	}
	return texts
}

// argumentGuesses returns what a helper's callers are likely to keep to, though its parameters' types allow more.
func (l *Library) argumentGuesses(fn *ir.Function) (lines []*formula.Line) {
	binder := bind.New(l.judge.Index, fn, nil)
	for _, param := range fn.Params {
		var limits []string
		switch t := param.Type; {
		case t.Kind == ir.Pointer && t.Elem.Kind == ir.Struct && !l.HasExactSize(t.Elem):
			limits = []string{"%s != null", "size(%s[]) == 1"}
		case t.Kind == ir.Pointer:
			limits = []string{"%s != null"}
		case t.IsInteger() && t.Size == 8:
			limits = []string{"%s >= 1", "%s >= 0", "%s <= 2147483647", "%s <= 4294967295"}
		case t.IsInteger():
			limits = []string{"%s >= 1", "%s >= 0"}
		}
		for _, limit := range limits {
			if line, err := binder.Text(Enter, fmt.Sprintf(limit, param.Name)); err == nil {
				lines = append(lines, line)
			}
		}
	}
	return lines
}

func (g *guesser) findQuantities() {
	var add func(q quantity)
	add = func(q quantity) {
		switch t := q.typ; {
		case t.Volatile:
		case t.IsInteger() && len(g.numbers) < maxNumbers:
			g.numbers = append(g.numbers, q)
		case t.Kind == ir.Pointer && len(g.pointers) < maxPointers:
			g.pointers = append(g.pointers, q)
		case t.Kind == ir.Struct:
			for _, f := range t.Fields {
				add(quantity{q.text + "." + f.Name, f.Type, f, nil})
			}
		}
	}
	if g.point != g.globals() {
		for _, f := range g.point.Params[0].Type.Elem.Fields {
			if g.Protects(f) {
				add(quantity{"this->" + f.Name, f.Type, f, nil})
			}
		}
		return
	}
	for _, global := range g.judge.Program.Globals {
		if global.Name != "" && !global.Fixed && g.ProtectsGlobal(global) {
			add(quantity{"::" + global.Name, global.Type, nil, global})
		}
	}
}

// bindAll returns the texts that bind, and that speak only of the point's own state.
func (g *guesser) bindAll(texts []string) (lines []*formula.Line) {
	for _, text := range texts {
		if line, err := g.binder.Text(Enter, text); err == nil && g.isLocal(line) {
			lines = append(lines, line)
		}
	}
	return lines
}

// isLocal reports whether only a write to the object itself, or to the globals, can change
// what line says of it, and only the library can make that write. The proofs rely on this.
func (g *guesser) isLocal(line *formula.Line) bool {
	local := true
	line.Walk(func(e *formula.Expr) {
		switch e.Op {
		case formula.Load:
			local = local && g.isOwn(e.Args[0])
		case formula.IsString, formula.ByteCount, formula.CharCount, formula.StringOrder:
			local = false
		}
	})
	return local
}

func (g *guesser) isOwn(address *formula.Expr) bool {
	inArray := false
	for ; address.Op == formula.Member || address.Op == formula.Element; address = address.Args[0] {
		if f := address.Field; f == nil {
			inArray = true
		} else if f.Owner.Kind == ir.Union || (g.Owned(f.Owner) != nil && !g.Protects(f)) {
			return false
		}
	}
	if address.Op == formula.GlobalAddr {
		return address.Global.Fixed || (g.point == g.globals() && g.ProtectsGlobal(address.Global))
	}
	return address.Op == formula.Param && !inArray
}

// shapes returns what no text says: how far the object and its pointers reach.
func (g *guesser) shapes() (lines []*formula.Line) {
	b := g.binder.Builder()
	if g.point != g.globals() {
		this := g.point.Params[0]
		lines = append(lines, isOneObject(b, this.Name, b.Param(0, this.Type), this.Type.Elem))
	}
	for _, p := range g.pointers {
		// As a number, a pointer to characters is not taken for a string.
		if line, err := g.binder.Text(Enter, p.text+" != null"); err == nil && p.typ.Elem.Size > 0 && g.Owned(p.typ.Elem) == nil {
			line.Walk(func(e *formula.Expr) {
				if e.Op == formula.Load && e.Sort == formula.Pointer && g.isOwn(e.Args[0]) {
					lines = append(lines, g.reaches(p, e)...)
				}
			})
		}
	}
	for _, line := range lines {
		g.hidden[line] = true
	}
	return lines
}

// reaches guesses that the pointer q, whose value is given, has room for as many elements as some number says, and no more.
func (g *guesser) reaches(q quantity, value *formula.Expr) []*formula.Line {
	b, guard := g.binder.Builder(), g.binder.Builder().Bool(true)
	if g.point != g.globals() {
		guard = b.Not(b.Eq(b.Param(0, g.point.Params[0].Type), b.Null()))
	}
	lines := []*formula.Line{isWholeArray(b, q.text, value, q.typ.Elem, guard)}
	for _, n := range g.numbers {
		if length, err := g.binder.Variable(Enter, n.text); err == nil && length.Value.Sort == formula.Int {
			lines = append(lines, &formula.Line{
				Text: fmt.Sprintf("%s has room for %s elements", q.text, n.text), Guard: b.And(guard, length.Present, b.Not(b.Eq(value, b.Null()))),
				InRange: b.Bool(true), Body: b.Eq(b.Extent(value, q.typ.Elem, formula.Entry), length.Value),
			})
		}
	}
	return lines
}

func (g *guesser) relations() (texts []string) {
	add := func(format string, args ...any) { texts = append(texts, fmt.Sprintf(format, args...)) }
	for _, p := range g.pointers {
		add("%s != null", p.text)
		add("%s == null", p.text)
	}
	for _, x := range g.numbers {
		add("%s >= 1", x.text) // not one of the bounds, so that a null pointer may excuse it
		if values := g.flows.storedIn(x); len(values) > 1 {
			add("%s one of { %s }", x.text, strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ", "))
		}
	}
	for i, x := range g.numbers {
		for j, y := range g.numbers {
			if j < i {
				add("%s == %s", y.text, x.text)
			}
			if j != i {
				add("%s == %s + 1", x.text, y.text)
				add("%s < %s", x.text, y.text)
				add("%s <= %s", x.text, y.text)
			}
		}
		add("(%s & (%[1]s - 1)) == 0", x.text)
	}
	for i, p := range g.pointers {
		for _, n := range g.numbers {
			add("size(%s[]) == %s", p.text, n.text)
			add("size(%s[]) > %s", p.text, n.text)
		}
		for _, q := range g.pointers[:i] {
			add("(%s == null) == (%s == null)", q.text, p.text)
		}
		for _, n := range g.numbers {
			add("%s == null ==> %s == 0", p.text, n.text)
			add("%s == 0 ==> %s == null", n.text, p.text)
		}
	}
	few := g.numbers[:min(len(g.numbers), maxTripled)]
	for i, x := range few {
		for _, y := range few[:i] {
			for _, z := range few {
				if z != x && z != y {
					add("%s + %s == %s", y.text, x.text, z.text)
					add("%s + %s <= %s", y.text, x.text, z.text)
				}
			}
		}
	}
	return texts
}

// bounds returns the bounds of each number that no run breaks, from among the constants that bear on it.
func (g *guesser) bounds() []*formula.Line {
	var texts []string
	for _, x := range g.numbers {
		least, greatest := num.Range(x.typ.Width(), x.typ.Signed)
		constants := slices.DeleteFunc(g.flows.limitsOf(x), func(k num.Int) bool { return !least.Less(k) || !k.Less(greatest) })
		// The tightest come first, so that they are the ones kept.
		for _, k := range slices.Backward(constants) {
			texts = append(texts, fmt.Sprint(x.text, " >= ", k))
		}
		for _, k := range constants {
			texts = append(texts, fmt.Sprint(x.text, " <= ", k))
		}
	}
	return g.weed(g.worker, g.point, g.bindAll(texts))
}
