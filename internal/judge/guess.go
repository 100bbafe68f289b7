package judge

import (
	"fmt"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/num"
)

// Limits on the guesses about one point.
const (
	maxNumbers   = 14
	maxPointers  = 8
	maxTripled   = 6 // numbers that are related three at a time
	maxConstants = 32
	maxBounds    = 3 // of one number in one direction, once runs have weeded them
	maxGuards    = 2 // pointers whose being null may excuse a relation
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
	numbers, pointers []quantity
}

// guess returns the invariants of a point that are worth a proof, the plainest first: own lines, and
// those made from templates. Runs weed them out, and decide which of the costlier templates are tried.
func (l *Library) guess(w *Worker, point *ir.Function, own []*formula.Line) []*formula.Line {
	g := &guesser{Library: l, worker: w, point: point, binder: bind.New(l.judge.Index, point, nil)}
	if point != l.globals() && !l.IsTracked(point.Params[0].Type.Elem) {
		return nil
	}
	g.findQuantities()
	relations := g.bindAll(g.relations())
	standing := l.weed(w, point, slices.Concat(relations, slices.DeleteFunc(slices.Clone(own), func(line *formula.Line) bool { return !g.isLocal(line) })))

	// What fails of an object that is empty or closed may hold of the others.
	var excused []string
	for _, p := range g.pointers[:min(len(g.pointers), maxGuards)] {
		for _, line := range relations {
			if !slices.Contains(standing, line) && !slices.ContainsFunc(standing, func(s *formula.Line) bool { return s.Text == p.text+" != null" }) {
				excused = append(excused, fmt.Sprintf("%s != null ==> (%s)", p.text, line.Text))
			}
		}
	}
	return slices.Concat(g.shapes(), g.bounds(), standing, l.weed(w, point, g.bindAll(excused)))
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
	for i, p := range g.pointers {
		add("%s != null", p.text)
		add("%s == null", p.text)
		for _, q := range g.pointers[:i] {
			add("(%s == null) == (%s == null)", q.text, p.text)
		}
		for _, n := range g.numbers {
			add("size(%s[]) == %s", p.text, n.text)
			add("size(%s[]) > %s", p.text, n.text)
			add("%s == null ==> %s == 0", p.text, n.text)
			add("%s == 0 ==> %s == null", n.text, p.text)
		}
	}
	for i, x := range g.numbers {
		if values := g.storedIn(x); len(values) > 1 {
			add("%s one of { %s }", x.text, join(values))
		}
		for j, y := range g.numbers {
			if i == j {
				continue
			}
			if j < i {
				add("%s == %s", y.text, x.text)
			}
			add("%s < %s", x.text, y.text)
			add("%s <= %s", x.text, y.text)
			add("%s == %s + 1", x.text, y.text)
		}
		add("%s >= 1", x.text)
		add("(%s & (%[1]s - 1)) == 0", x.text)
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

// bounds returns the tightest few bounds of each number that no run breaks, from among the library's constants.
func (g *guesser) bounds() (lines []*formula.Line) {
	constants := g.constants()
	var families [][]*formula.Line
	for _, x := range g.numbers {
		least, greatest := num.Range(x.typ.Width(), x.typ.Signed)
		var lower, upper []string
		for _, k := range constants {
			if least.Less(k) && k.Less(greatest) {
				lower, upper = append([]string{fmt.Sprint(x.text, " >= ", k)}, lower...), append(upper, fmt.Sprint(x.text, " <= ", k))
			}
		}
		families = append(families, g.bindAll(lower), g.bindAll(upper))
	}
	standing := g.weed(g.worker, g.point, slices.Concat(families...))
	for _, family := range families {
		family = slices.DeleteFunc(family, func(line *formula.Line) bool { return !slices.Contains(standing, line) })
		if g.pool != nil && len(family) > 2*maxBounds {
			// Runs seldom come near a limit, so the loosest are as likely as the tightest.
			family = slices.Delete(family, maxBounds, len(family)-maxBounds)
		}
		lines = append(lines, family...)
	}
	return lines
}

// constants returns, in ascending order, the numbers that the library compares with or stores, and their neighbours.
func (g *guesser) constants() []num.Int {
	found := []num.Int{num.MinusOne, num.Zero, num.One}
	for _, fn := range g.reachable {
		for v := range fn.Values() {
			compares := ir.Eq <= v.Op && v.Op <= ir.Le || v.Op == ir.Rem
			for _, arg := range v.Args {
				if arg.Op != ir.Const || !arg.Type.IsInteger() || (!compares && v.Op != ir.Store && v.Op != ir.Phi) {
					continue
				}
				k := num.OfBits(arg.Bits, arg.Type.Signed)
				for _, near := range []num.Int{k, k.Sub(num.One)} {
					if len(found) < maxConstants && !slices.ContainsFunc(found, near.Eq) && (compares || near.Eq(k)) {
						found = append(found, near)
					}
				}
			}
		}
	}
	slices.SortFunc(found, num.Int.Cmp)
	return found
}

// storedIn returns the values that the library stores in x, if they are a few constants.
func (g *guesser) storedIn(x quantity) (values []num.Int) {
	const few = 8
	if x.global != nil {
		values = []num.Int{num.Zero}
	}
	for _, fn := range g.reachable {
		for v := range fn.Values() {
			if v.Op != ir.Store || v.Args[0].Field != x.member || v.Args[0].Global != x.global {
				continue
			}
			if v.Args[1].Op != ir.Const || len(values) == few {
				return nil
			}
			values = append(values, num.OfBits(v.Args[1].Bits, x.typ.Signed))
			slices.SortFunc(values, num.Int.Cmp)
			values = slices.CompactFunc(values, num.Int.Eq)
		}
	}
	return values
}

func join(values []num.Int) (text string) {
	for _, v := range values[1:] {
		text += ", " + v.String()
	}
	return values[0].String() + text
}
