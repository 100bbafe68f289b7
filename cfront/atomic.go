package cfront

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// In one thread, an atomic operation is the plain one, except that it wraps. Memory orders and fences mean nothing.

// An atomicOperation builds a built-in from the object that its first argument points to, and the values of the others.
type atomicOperation func(c *checker, object *expr, args []*expr) *expr

func addAtomicBuiltins(table map[string]expansion) {
	add := func(names string, arity int, build atomicOperation) {
		for name := range strings.FieldsSeq(names) {
			table[name] = expansion{arity, func(c *checker, args []*expr) *expr { return c.atomic(name, args, build) }}
		}
	}
	add("__atomic_load_n", 2, func(c *checker, object *expr, _ []*expr) *expr { return c.rvalue(object) })
	add("__atomic_load", 3, func(c *checker, object *expr, args []*expr) *expr {
		return c.storeOnly(c.alongside(object, args[0]), c.rvalue(object))
	})
	add("__atomic_store_n", 3, func(c *checker, object *expr, args []*expr) *expr { return c.storeOnly(object, args[0]) })
	add("__atomic_store", 3, func(c *checker, object *expr, args []*expr) *expr {
		return c.storeOnly(object, c.rvalue(c.alongside(object, args[0])))
	})
	add("__sync_lock_release", 1, func(c *checker, object *expr, _ []*expr) *expr { return c.storeOnly(object, c.number(ir.IntType, 0)) })
	add("__atomic_exchange_n __sync_lock_test_and_set", 2, func(c *checker, object *expr, args []*expr) *expr { return c.exchange(object, args[0]) })
	add("__atomic_exchange", 4, func(c *checker, object *expr, args []*expr) *expr {
		set, wanted := c.temporary(c.rvalue(c.alongside(object, args[0])))
		return c.sequence(set, c.storeOnly(c.alongside(object, args[1]), c.exchange(object, wanted)))
	})
	add("__atomic_compare_exchange_n", 6, func(c *checker, object *expr, args []*expr) *expr {
		return c.compareExchange(object, c.alongside(object, args[0]), args[1])
	})
	add("__atomic_compare_exchange", 6, func(c *checker, object *expr, args []*expr) *expr {
		return c.compareExchange(object, c.alongside(object, args[0]), c.rvalue(c.alongside(object, args[1])))
	})
	add("__sync_bool_compare_and_swap", 3, func(c *checker, object *expr, args []*expr) *expr {
		expected := c.object(&symbol{kind: localSymbol, typ: c.unqualified(object.typ)})
		return c.sequence(c.assign(expected, args[0]), c.compareExchange(object, expected, args[1]))
	})
	add("__sync_val_compare_and_swap", 3, func(c *checker, object *expr, args []*expr) *expr {
		expected := c.object(&symbol{kind: localSymbol, typ: c.unqualified(object.typ)})
		return c.sequence(c.assign(expected, args[0]), c.compareExchange(object, expected, args[1]), c.rvalue(expected))
	})
	for word, operator := range map[string]string{"add": "+", "sub": "-", "and": "&", "or": "|", "xor": "^"} {
		add("__atomic_"+word+"_fetch __sync_"+word+"_and_fetch", 2, func(c *checker, object *expr, args []*expr) *expr {
			return c.atomicUpdate(object, operator, args[0])
		})
		add("__atomic_fetch_"+word+" __sync_fetch_and_"+word, 2, func(c *checker, object *expr, args []*expr) *expr {
			update := c.atomicUpdate(object, operator, args[0])
			return c.sequence(update, c.rvalue(c.object(update.sym)))
		})
	}
	for _, fence := range []string{"__atomic_thread_fence", "__atomic_signal_fence", "__sync_synchronize"} {
		table[fence] = expansion{0, func(c *checker, args []*expr) *expr {
			c.unit.concurrent = true
			return c.cast(c.sequence(append(args, c.number(ir.IntType, 0))...), ir.VoidType)
		}}
	}
}

func isAtomicBuiltin(name string) bool {
	return strings.HasPrefix(name, "__atomic_") || strings.HasPrefix(name, "__sync_")
}

// atomic evaluates the arguments once, and then the operation.
func (c *checker) atomic(name string, args []*expr, build atomicOperation) *expr {
	c.unit.concurrent = true
	t := args[0].typ.Elem
	if args[0].typ.Kind != ir.Pointer || !t.IsInteger() && t.Kind != ir.Pointer {
		c.unmodelled(name + " on what is neither an integer nor a pointer")
		return c.unknown(longDoubleType, name)
	}
	varying := slices.DeleteFunc(slices.Clone(args), func(arg *expr) bool { return arg.isConstant() || isFixedAddress(arg) })
	if len(varying) > 1 && slices.ContainsFunc(varying, func(arg *expr) bool { return arg.effects }) {
		c.unmodelled("the order of the arguments of " + name)
	}
	var steps []*expr
	for i, arg := range args {
		// An address that is worked out again where it is used keeps its object in view.
		if !isFixedAddress(arg) {
			set, get := c.temporary(arg)
			steps, args[i] = append(steps, set), get
		}
	}
	object := *c.pointee(args[0])
	object.typ = c.qualify(object.typ, qualifiers{atomic: true})
	return c.likeCall(c.sequence(append(steps, build(c, &object, args[1:]))...))
}

// alongside returns what a further argument points to, which has the type of the object whatever the pointer says.
func (c *checker) alongside(object, pointer *expr) *expr {
	return c.pointee(c.convert(pointer, ir.PointerTo(c.unqualified(object.typ))))
}

// isFixedAddress reports whether e is the address of a variable, or of a member of one.
func isFixedAddress(e *expr) bool {
	if e.kind != addressExpr {
		return false
	}
	for e = e.x; e.kind == memberExpr; {
		e = e.x
	}
	return e.kind == objectExpr
}

func (c *checker) storeOnly(object, value *expr) *expr {
	return c.cast(c.assign(object, value), ir.VoidType)
}

func (c *checker) exchange(object, value *expr) *expr {
	set, old := c.temporary(c.rvalue(object))
	return c.sequence(set, c.assign(object, value), old)
}

// compareExchange never fails without cause, on x86-64.
func (c *checker) compareExchange(object, expected, wanted *expr) *expr {
	set, old := c.temporary(c.rvalue(object))
	return c.sequence(set, c.choice(c.comparison("==", old, c.convert(c.rvalue(expected), old.typ)),
		c.sequence(c.assign(object, wanted), c.number(ir.BoolType, 1)),
		c.sequence(c.assign(expected, old), c.number(ir.BoolType, 0))))
}

func (c *checker) atomicUpdate(object *expr, operator string, operand *expr) *expr {
	if object.typ.Kind != ir.Int {
		c.unmodelled("atomic arithmetic on a pointer, which counts in bytes,")
		operator = "+"
	} else {
		operand = c.convert(operand, object.typ)
	}
	return c.update(object, operator, operand)
}

// keepAtomicsVolatile is for a program that starts threads or handles signals, which may change an atomic object between any two steps.
func (l *linker) keepAtomicsVolatile(units []*unit) {
	installsHandler := func(fn *ir.Function) bool { return strings.HasSuffix(fn.Name, "signal") || fn.Name == "sigaction" }
	if !libc.Mentions(l.program, libc.StartsThread) && !slices.ContainsFunc(l.program.Funcs, installsHandler) {
		return
	}
	for _, u := range units {
		for _, t := range u.atomicTypes {
			t.Volatile = true
		}
	}
}
