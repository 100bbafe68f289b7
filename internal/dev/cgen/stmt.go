package cgen

import "fmt"

// body is what the generator knows of the place in a function that it has reached.
type body struct {
	fn          *function
	statements  int // that may still be written
	hazardsLeft int
	nesting     int
	repeats     int // the most times that this place runs in one call
	inLoop      bool
	exits       []string // the labels that a goto may jump forward to
}

const (
	maxNesting = 3
	maxPasses  = 7 // of a loop
)

// block writes some statements in a scope of their own.
func (g *generator) block() {
	scope := len(g.scope)
	g.nesting++
	for range g.between(1, 3) {
		g.statement()
	}
	g.nesting--
	g.scope = g.scope[:scope]
}

func (g *generator) braced(header string) {
	g.line("%s{", header)
	g.block()
	g.line("}")
}

func (g *generator) statement() {
	g.statements--
	g.fn.cost += g.repeats
	if g.nesting < maxNesting && g.statements > 0 && g.chance(35) {
		pick(g, g.ifStatement, g.ifStatement, g.ifStatement, g.loop, g.loop, g.walk, g.switchStatement, g.labelled, g.heapBlock)()
		return
	}
	if g.hasHooks() && g.chance(25) {
		g.call()
		return
	}
	if g.options.Memory && g.chance(60) {
		pick(g, g.alias, g.alias, g.anyClash, g.anyClash, g.anyClash, g.call, g.call, g.call, g.call, g.libraryCall, g.libraryCall, g.numberAsPointer)()
		return
	}
	pick(g, g.assignment, g.assignment, g.assignment, g.update, g.update, g.declaration, g.declaration,
		g.copyRecord, g.repoint, g.call, g.call, g.leave, g.subscript)()
}

func (g *generator) declaration() {
	t := g.objectType()
	if g.chance(35) {
		if p, ok := g.findPlace(g.scope, want{accepts: pick(g, (*ctype).isNumber, (*ctype).isRecord), addressable: true}); ok {
			t = pointerTo(p.typ)
		}
	}
	g.declareLocal(t)
}

func (g *generator) assignment() {
	p := g.target((*ctype).isNumber)
	assign := p.text + " = " + g.value(p.typ, g.between(1, 3))
	if g.chance(10) {
		g.line("(void)(%s %s (%s));", g.condition(1), pick(g, "&&", "||"), assign)
	} else {
		g.line("%s;", assign)
	}
}

// update writes a compound assignment, an increment or a decrement.
func (g *generator) update() {
	p := g.target(isInteger)
	if p.width > 0 && p.typ.bits > 32 {
		g.line("%s = %s;", p.text, g.integer(2).text)
		return
	}
	x, y, op := read(p), g.integer(2), pick(g, "+", "+", "-", "*", "/", "%", ">>", "&", "|", "^")
	if _, ok := fits(x, "+", expr{typ: intType}); ok && g.chance(25) {
		g.line(pick(g, "%s++;", "%s--;", "++%s;", "--%s;"), p.text)
		return
	}
	switch op {
	case "/", "%":
		y = g.divisor(y)
	case ">>":
		y.text = "(" + y.text + " & 7)"
	case "+", "-", "*":
		if _, ok := fits(x, op, y); !ok {
			y = cast(common(x.typ, y.typ).unsigned(), y)
		}
	}
	g.line("%s %s= %s;", p.text, op, y.text)
}

func (g *generator) copyRecord() {
	t := pick(g, g.records...)
	g.line("%s = %s;", g.place(t, want{writable: true, depth: 1}).text, g.value(t, 1))
}

// repoint aims a pointer at something that will outlive it.
func (g *generator) repoint() {
	for _, i := range g.rng.Perm(len(g.scope)) {
		v := g.scope[i]
		if v.typ.kind != pointerKind || v.readOnly {
			continue
		}
		if p, ok := g.findPlace(g.scope[:i], want{accepts: isType(v.typ.elem), addressable: true, depth: 1}); ok {
			g.line("if (%s %s &%s) %s = %s;", v.name, pick(g, "==", "!="), p.text, g.target(isInteger).text, g.literal().text)
			g.line("%s = &%s;", v.name, p.text)
			return
		}
	}
	g.declaration()
}

// subscript writes an index that may be out of bounds, or a pointer that may be null.
func (g *generator) subscript() {
	if !g.dares() {
		g.assignment()
		return
	}
	t, length := pick(g, plainIntegers...), g.between(2, 6)
	array := g.declareLocal(arrayOf(t, length))
	var element expr
	if g.chance(70) {
		element = g.hazard(t, array+"[%s]", typed(fmt.Sprintf("(%s %% %d)", g.integer(1).text, length+1), longType, 3))
	} else {
		element = g.hazard(t, "*%s", expr{text: g.condition(1) + " ? " + array + " : 0", typ: pointerTo(t)})
	}
	g.line("%s = %s;", g.target(isInteger).text, element.text)
}

// heapBlock uses a block from calloc, at a hazard after it is freed.
func (g *generator) heapBlock() {
	t, length := pick(g, plainIntegers...), g.between(1, 4)
	block := g.temporary(pointerTo(t), fmt.Sprintf("calloc(%d, sizeof(%s))", length, t.name))
	g.line("if (%s) {", block)
	outer := g.body
	g.inLoop, g.exits = false, nil
	g.scope = append(g.scope, variable{name: block, typ: arrayOf(t, length)})
	g.block()
	g.scope = g.scope[:len(g.scope)-1]
	g.inLoop, g.exits = outer.inLoop, outer.exits
	g.line("free(%s);", block)
	if g.dares() {
		g.line("if (%s) %s[0] = 1;", g.condition(1), block)
	}
	g.line("}")
}

func (g *generator) ifStatement() {
	g.line("if (%s) {", g.condition(2))
	g.block()
	if g.chance(50) {
		g.line("} else {")
		g.block()
	}
	g.line("}")
}

// leave writes a jump out of the current statement.
func (g *generator) leave() {
	var jumps []string
	if g.inLoop {
		jumps = append(jumps, "break", "continue")
	}
	for _, label := range g.exits {
		jumps = append(jumps, "goto "+label)
	}
	if len(jumps) == 0 {
		jumps = append(jumps, "return "+g.value(g.fn.result, 2))
	}
	g.line("if (%s) %s;", g.condition(1), pick(g, jumps...))
}

func (g *generator) labelled() {
	label := g.name("done")
	g.exits = append(g.exits, label)
	g.braced("")
	g.exits = g.exits[:len(g.exits)-1]
	g.line("%s:;", label)
}

func (g *generator) switchStatement() {
	g.line("switch (%s %% 6) {", g.integer(2).text)
	for _, label := range g.rng.Perm(7)[:g.between(2, 4)] {
		if label == 6 {
			g.braced("default: ")
		} else {
			g.braced(fmt.Sprintf("case %d: ", label-1))
		}
		if g.chance(70) {
			g.line("break;")
		}
	}
	g.line("}")
}

// repeating runs write, which makes a loop, with the loop's variable in scope.
func (g *generator) repeating(v variable, isStatement bool, write func()) {
	outer := g.body
	g.scope = append(g.scope, v)
	g.repeats, g.inLoop = g.repeats*maxPasses, g.inLoop || isStatement
	write()
	g.repeats, g.inLoop = outer.repeats, outer.inLoop
	g.scope = g.scope[:len(g.scope)-1]
}

func (g *generator) loop() {
	limit := fmt.Sprint(g.between(1, maxPasses))
	if g.chance(60) {
		limit = g.temporary(intType, fmt.Sprintf("%s & %d", g.integer(1).text, maxPasses))
	}
	t := pick(g, intType, intType, ucharType, longType)
	i, label, style := g.temporary(t, "0"), g.name("again"), g.rng.IntN(7)
	g.repeating(variable{i, t, true}, style != 0, func() {
		switch style {
		case 0:
			g.braced(label + ": ")
			g.line("if (++%s < %s) goto %s;", i, limit, label)
		case 1: // a loop with two entries
			g.line("if (%s) goto %s;", g.condition(1), label)
			g.line("for (; %s < %s; %[1]s++) {", i, limit)
			g.braced("")
			g.braced(label + ": ")
			g.line("}")
		case 2:
			g.line("do {")
			g.block()
			g.line("} while (++%s < %s);", i, limit)
		case 3:
			g.braced(fmt.Sprintf("while (%s++ < %s) ", i, limit))
		case 4:
			g.braced(fmt.Sprintf("for (%s = %s; %[1]s > 0; %[1]s--) ", i, limit))
		default:
			g.braced(fmt.Sprintf("for (%s = 0; %[1]s < %s; %[1]s++) ", i, limit))
		}
	})
}

// walk writes a loop that moves a pointer along an array.
func (g *generator) walk() {
	isRow := func(t *ctype) bool { return t.kind == arrayKind && t.elem.kind != arrayKind }
	array, ok := g.findPlace(g.scope, want{accepts: isRow, addressable: true})
	if !ok {
		g.loop()
		return
	}
	t, cursor := array.typ, g.name("p")
	start := g.temporary(pointerTo(t.elem), array.text)
	g.line("for (%s = %s; %s < %[2]s + %[4]d; %[3]s++) {", pointerTo(t.elem).declare(cursor), start, cursor, t.length)
	g.repeating(variable{name: "(*" + cursor + ")", typ: t.elem}, true, g.block)
	g.line("}")
}
