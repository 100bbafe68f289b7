package encode

import (
	"math"
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// libraryCall is a call of a function that has no source.
type libraryCall struct {
	*activation
	callee *libc.Function
	v      *ir.Value
	args   []value
	at     *state
}

// model says more of a library function than its effects do.
type model func(c libraryCall) value

// models holds what libc.Function.Constraints may name.
var models = map[libc.Model]model{
	"malloc":        func(c libraryCall) value { return c.allocate(c.size(0)) },
	"aligned_alloc": func(c libraryCall) value { return c.allocate(c.size(1)) },
	"calloc":        libraryCall.calloc,
	"realloc":       libraryCall.realloc,

	libc.ErrnoLocation: func(c libraryCall) value { return c.errno() },

	"memmove": libraryCall.memmove,
	"memset":  libraryCall.memset,
	"strlen":  func(c libraryCall) value { return value{t: c.wrap(c.stringAt(0), c.v.Type)} },
	"bzero":   libraryCall.bzero,
	"memchr":  libraryCall.memchr,
	"memcmp":  libraryCall.memcmp,
	"strnlen": libraryCall.strnlen,
	"strncmp": libraryCall.strncmp,
	"strncpy": libraryCall.strncpy,
	"strcpy":  libraryCall.strcpy,
	"strcat":  libraryCall.strcat,
	"strchr":  libraryCall.strchr,
	"search":  libraryCall.search,
	"span":    libraryCall.span,
	"strdup":  libraryCall.strdup,
	"strcmp":  libraryCall.strcmp,

	"abs": libraryCall.abs, "fabs": libraryCall.fabs, "sqrt": libraryCall.sqrt, "fmin": libraryCall.fmin, "fmax": libraryCall.fmax,

	"from -1 to 1": floatBetween(-1, 1),
	"not negative": floatBetween(0, math.Inf(1)),
	"cosh":         floatBetween(1, math.Inf(1)),
	"atan":         floatBetween(-1.5707964, 1.5707964),

	"random":    func(c libraryCall) value { return c.between(0, math.MaxInt32) },
	"parity":    func(c libraryCall) value { return c.between(0, 1) },
	"bit count": func(c libraryCall) value { return c.between(0, int64(c.v.Args[0].Type.Width())) },
	"printf":    func(c libraryCall) value { return c.between(-1, math.MaxInt32) },
	"scanf":     func(c libraryCall) value { return c.between(-1, int64(len(c.args)-c.callee.Format()-1)) },

	"getc": func(c libraryCall) value { return c.input(fromStdin, -1, math.MaxUint8) },
	"rand": func(c libraryCall) value { return c.input(fromRand, 0, math.MaxInt32) },
	"atoi": func(c libraryCall) value { return c.input(fromArgument, math.MinInt32, math.MaxInt32) },

	"toupper": changeCase('a', 'A'), "tolower": changeCase('A', 'a'),
	"class": libraryCall.classify, "locale class": libraryCall.classifyByLocale,
}

// saysWhatItWrites holds the models that replace a function's effects. The others add to them.
var saysWhatItWrites = map[libc.Model]bool{"memmove": true, "memset": true, "bzero": true, "strncpy": true, "strcpy": true, "strcat": true}

// matchesPrototype reports whether the call passes and expects what the function does. Old C
// declares these functions loosely, so any integer will do for a size_t.
func (c libraryCall) matchesPrototype() bool {
	matches := func(given, wanted *ir.Type) bool {
		return given.Kind == wanted.Kind && (wanted == ir.ULongType || given.Size == wanted.Size && given.Signed == wanted.Signed)
	}
	t, args := c.callee.Type, c.v.Args
	if t.Variadic {
		args = args[:min(len(args), len(t.Params))]
	}
	return matches(c.v.Type, t.Elem) && slices.EqualFunc(args, t.Params, func(arg *ir.Value, param *ir.Type) bool { return matches(arg.Type, param) })
}

func (f *activation) library(v *ir.Value, args []value, at *state) value {
	callee, _ := f.effects.Library(v.Func)
	c, effect := libraryCall{f, callee, v, args, at}, f.effects.OfLibraryCall(v)
	f.spared = effect.Spared()
	if effect.Releases && len(args) == 1 && args[0].off != nil && f.repeated == 0 {
		f.releases = append(f.releases, release{at.path, args[0]})
	}
	switch {
	case callee.Has(libc.NoReturn):
		at.path = nil
		return value{}
	case callee.Constraints == "" || !c.matchesPrototype() || effect.Everything:
		return c.byEffects()
	case v.Type.Kind == ir.Float && c.effects.SetsRounding() && !callee.Has(libc.KeepsErrno):
		return c.byEffects() // the functions that can fail are those that round
	}
	if !saysWhatItWrites[callee.Constraints] {
		effect.Allocates = false // the model makes the object
		c.havocWrites(effect)
	}
	return models[callee.Constraints](c)
}

// byEffects forgets what the call may write, and returns any result.
func (c libraryCall) byEffects() value {
	c.havocWrites(c.effects.OfLibraryCall(c.v))
	return c.anyResult()
}

func (c libraryCall) anyResult() value { return c.arbitrary("result of "+c.v.Func.Name, c.v.Type) }

func (c libraryCall) havocWrites(effect *effects.Summary) {
	if args := c.v.Args; c.callee.Has(libc.Bounded) && c.matchesPrototype() && c.callee.WritesThrough(0) && !slices.Contains(args[1:], args[0]) {
		effect.Writes = slices.DeleteFunc(effect.Writes, func(w effects.Write) bool { return w.Root == args[0] })
		c.write(c.at, clobbered, access{object: c.args[0].t, off: c.args[0].off, tag: c.stringTag()}, c.size(c.callee.Bound()), value{})
	}
	c.havoc(c.at, "after", effect, func(root *ir.Value) value {
		for i, arg := range c.v.Args {
			if arg == root {
				return c.args[i]
			}
		}
		panic("encode: a library call writes through what is not its argument")
	})
}

// size returns an argument that the callee takes as a size_t. One that was passed
// with a narrower type may arrive with any upper half if it is negative.
func (c libraryCall) size(i int) *term.Term {
	x := c.args[i].t
	if c.v.Args[i].Type.Signed {
		return c.B.Ite(c.B.Le(c.B.Int(0), x), x, c.arbitrary("size", ir.ULongType).t)
	}
	return x
}

func (c libraryCall) input(kind inputKind, lo, hi int64) value {
	in := input{kind: kind, path: c.at.path, value: c.B.Var(c.v.Func.Name+"()", num.Of(lo), num.Of(hi))}
	if kind == fromArgument {
		in.text = c.args[0]
	}
	c.inputs = append(c.inputs, in)
	return value{t: in.value}
}
