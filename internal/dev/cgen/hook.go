package cgen

import "fmt"

// A hook is a global pointer through which a helper is called. Only reset sets it, so to a
// function on its own it is an input, and the helper is a callback that may do anything.

// hasHooks is true of few programs, since little can be proved around such a call.
func (g *generator) hasHooks() bool { return g.options.Enumerable && g.options.Seed%5 == 4 }

// defineHook declares a hook for a helper: a plain pointer, or one to a constant table.
func (g *generator) defineHook(fn *function) {
	name, storage := g.name("hook"), pick(g, "", "static ")
	if g.chance(60) {
		g.line("%s__typeof__(%s) *%s;", storage, fn.name, name)
		fn.hook, g.aims = name, append(g.aims, fmt.Sprintf("%s = %s;", name, fn.name))
		return
	}
	g.line("static const struct %s_ops { __typeof__(%s) *run; } %[1]s_table = {%[2]s};", name, fn.name)
	g.line("%sconst struct %s_ops *%[2]s;", storage, name)
	fn.hook, g.aims = name+"->run", append(g.aims, fmt.Sprintf("%s = &%[1]s_table;", name))
}

// defineAimHooks defines the function with which reset sets the hooks.
func (g *generator) defineAimHooks() {
	g.line("static void aim_hooks(void) {")
	for _, aim := range g.aims {
		g.line("%s", aim)
	}
	g.line("}")
}
