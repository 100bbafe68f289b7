package cgen

import (
	"fmt"
	"strings"
)

type function struct {
	name      string
	params    []variable
	result    *ctype
	recursive bool // its first parameter is the depth that is left
	hazardous bool
	hook      string // a global pointer to it, if there is one
	cost      int    // the most statements that a call runs
}

const (
	maxDepth = 3
	// maxCost bounds what one call statement may add to the cost of its function.
	maxCost = 1500
)

func (g *generator) constant(t *ctype) string {
	if t.kind == floatKind {
		return g.floatLiteral()
	}
	return g.literal().text
}

func (g *generator) defineGlobals() {
	count := g.between(3, 6)
	if g.options.Memory {
		count = g.between(2, 3) // so that accesses often meet
	}
	for range count {
		v := variable{g.name("g"), g.objectType(), g.chance(20)}
		prefix := pick(g, "", "static ")
		if v.readOnly {
			prefix += "const "
		}
		g.line("%s%s = %s;", prefix, v.typ.declare(v.name), g.initialiser(v.typ, g.constant))
		g.scope, g.globals = append(g.scope, v), append(g.globals, v.name)
	}
	if !g.options.Enumerable {
		return
	}
	if g.options.Memory {
		g.definePointers()
	}
	if g.hasHooks() {
		g.line("static void aim_hooks(void);")
		g.links = append(g.links, func() { g.line("aim_hooks();") })
	}
	g.line("static void reset(void) {")
	for _, link := range g.links {
		link()
	}
	for _, v := range g.scope {
		if !v.readOnly {
			eachNumber(v.name, v.typ, func(name string, t *ctype) { g.line("%s = %s;", name, g.constant(t)) })
		}
	}
	g.line("}")
	g.scope = append(g.scope, g.pointees...)
}

func (g *generator) defineDigest(name string) {
	g.line("static unsigned long bits(double d) {")
	g.line("union { double d; unsigned long bits; } pun = {d};")
	g.line("return d == d && d != 0 ? pun.bits : 0;")
	g.line("}")
	g.line("unsigned long %s(void) {", name)
	g.line("unsigned long hash = 0;")
	for _, v := range g.scope {
		eachNumber(v.name, v.typ, func(name string, t *ctype) {
			if t.kind == floatKind {
				name = "bits(" + name + ")"
			}
			g.line("hash = hash * 1000003 + %s;", name)
		})
	}
	g.line("return hash;")
	g.line("}")
}

func (g *generator) defineSubject() Subject {
	fn := &function{name: g.name("f"), result: pick(g, plainIntegers...)}
	subject := Subject{Name: fn.name, Result: fn.result.export()}
	count, types := g.between(1, 4), plainIntegers
	if g.options.Enumerable {
		count, types = pick(g, 1, 2, 2), []*ctype{scharType, ucharType}
	}
	for i := range count {
		v := variable{name: string(rune('a' + i)), typ: pick(g, types...)}
		fn.params = append(fn.params, v)
		subject.Params = append(subject.Params, Param{v.name, v.typ.export()})
	}
	g.define(fn, "", pick(g, 0, 0, 1, 2), func() {
		if g.options.Enumerable {
			g.line("reset();")
		}
	})
	subject.Hazardous = fn.hazardous
	return subject
}

func (g *generator) defineHelper() {
	fn := &function{name: g.name("h"), result: g.numberType(), recursive: g.chance(30)}
	if g.chance(20) {
		fn.result = pick(g, g.records...)
	}
	if fn.recursive {
		fn.params = append(fn.params, variable{"depth", intType, true})
	}
	t := g.numberType()
	for range g.between(1, 3) {
		if g.chance(50) { // the rest keep the type, so that pointers can alias
			t = pick(g, g.numberType(), g.numberType(), pick(g, g.records...))
		}
		param := variable{name: g.name("x"), typ: pick(g, t, pointerTo(t))}
		if g.options.Memory {
			if p, ok := g.findStorage(); ok && g.chance(70) {
				param.typ = pointerTo(p.typ)
			}
		}
		fn.params = append(fn.params, param)
	}
	g.define(fn, "static ", pick(g, 0, 0, 0, 0, 1), func() {
		if fn.recursive {
			g.statement()
			g.line("if (depth > 0) {")
			scope := len(g.scope)
			g.callOf(fn, "depth - 1")
			g.scope = g.scope[:scope]
			g.line("}")
		}
	})
	if fn.recursive {
		fn.cost *= maxDepth + 1
	}
	if g.helpers = append(g.helpers, fn); g.hasHooks() {
		g.defineHook(fn)
	}
}

func (g *generator) define(fn *function, storage string, hazards int, prologue func()) {
	globals := len(g.scope)
	var params []string
	for _, v := range fn.params {
		params = append(params, v.typ.declare(v.name))
	}
	g.line("")
	g.line("%s%s(%s) {", storage, fn.result.declare(fn.name), strings.Join(params, ", "))
	g.scope = append(g.scope, fn.params...)
	g.body = body{fn: fn, statements: g.between(1+g.options.Statements/2, g.options.Statements*3/2+1), hazardsLeft: hazards, repeats: 1}
	prologue()
	if g.chance(25) {
		g.declareStatic()
	}
	for g.statements > 0 {
		g.statement()
	}
	g.line("return %s;", g.finalValue(g.scope[globals:]))
	g.line("}")
	g.scope = g.scope[:globals]
}

func (g *generator) declareStatic() {
	v := variable{name: g.name("s"), typ: pick(g, plainIntegers...)}
	g.line("static %s = %s;", v.typ.declare(v.name), g.literal().text)
	if g.options.Enumerable {
		g.line("%s = %s;", v.name, g.literal().text)
	}
	g.scope = append(g.scope, v)
}

// finalValue spells a result that depends on several of the locals.
func (g *generator) finalValue(locals []variable) string {
	if g.fn.result.kind != integerKind {
		return g.value(g.fn.result, 2)
	}
	result := g.integer(1)
	for range g.between(0, 4) {
		if p, ok := g.findPlace(locals, want{accepts: isInteger}); ok {
			if _, ok := fits(result, "+", read(p)); ok {
				result = g.arithmetic(result, "+", read(p))
			} else {
				result = binary(result, "^", read(p), 64)
			}
		}
	}
	return result.text
}

func (g *generator) call() {
	if len(g.helpers) > 0 {
		if callee := pick(g, g.helpers...); callee.cost*g.repeats <= maxCost {
			g.fn.cost += callee.cost * g.repeats
			g.fn.hazardous = g.fn.hazardous || callee.hazardous
			g.callOf(callee, fmt.Sprintf("%s & %d", g.integer(0).text, maxDepth))
			return
		}
	}
	g.assignment()
}

// callOf calls a helper, and declares a local for its result.
func (g *generator) callOf(callee *function, depth string) {
	var args []string
	for i, param := range callee.params {
		if i == 0 && callee.recursive {
			args = append(args, depth)
		} else {
			args = append(args, g.value(param.typ, 1))
		}
	}
	target := callee.name
	if callee.hook != "" && g.chance(70) {
		target = callee.hook
	} else if g.chance(15) {
		target = g.name("call")
		g.line("__typeof__(%s) *%s = %[1]s;", callee.name, target)
	}
	name := g.temporary(callee.result, target+"("+strings.Join(args, ", ")+")")
	g.scope = append(g.scope, variable{name: name, typ: callee.result})
}
