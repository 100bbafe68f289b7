package encode

import (
	"math"
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// libraryCall is a call of a function that has no source.
type libraryCall struct {
	*System
	v    *ir.Value
	args []value
	at   *state
}

// model says more of a library function than its effects.Contract does. It applies
// only to calls that fit its shape: the result and then the parameters, each i
// for int, l for a 64-bit integer, n for any integer, d for double, f for float, p for a pointer.
type model struct {
	shape  string
	encode func(c libraryCall) value
}

var models = map[string]model{
	"malloc": {"pn", func(c libraryCall) value { return c.allocate(c.size(0)) }},
	"calloc": {"pnn", libraryCall.calloc},

	"memcpy": {"pppn", libraryCall.memmove}, "memmove": {"pppn", libraryCall.memmove},
	"memset": {"ppnn", libraryCall.memset},
	"strlen": {"np", func(c libraryCall) value { return value{t: c.wrap(c.stringAt(0), c.v.Type)} }},
	"strcpy": {"ppp", libraryCall.strcpy}, "strcat": {"ppp", libraryCall.strcat},
	"strchr": {"ppn", libraryCall.strchr}, "strrchr": {"ppn", libraryCall.strchr},
	"strstr": {"ppp", libraryCall.search}, "strpbrk": {"ppp", libraryCall.search},
	"strspn": {"npp", libraryCall.span}, "strcspn": {"npp", libraryCall.span},
	"strdup": {"pp", libraryCall.strdup},
	"strcmp": {"ipp", libraryCall.strcmp},

	"abs": {"ii", libraryCall.abs}, "labs": {"ll", libraryCall.abs}, "llabs": {"ll", libraryCall.abs},
	"fabs": {"dd", libraryCall.fabs}, "sqrt": {"dd", libraryCall.sqrt},
	"fabsf": {"ff", libraryCall.fabs}, "sqrtf": {"ff", libraryCall.sqrt},
	"fmin": {"ddd", libraryCall.fmin}, "fminf": {"fff", libraryCall.fmin},
	"fmax": {"ddd", libraryCall.fmax}, "fmaxf": {"fff", libraryCall.fmax},

	"getchar": {"i", libraryCall.character}, "getc": {"ip", libraryCall.character}, "fgetc": {"ip", libraryCall.character},
	"rand": {"i", func(c libraryCall) value { return c.input(fromRand, 0, math.MaxInt32) }},
	"atoi": {"ip", func(c libraryCall) value { return c.input(fromArgument, math.MinInt32, math.MaxInt32) }},

	"toupper": changeCase('a', 'A'), "tolower": changeCase('A', 'a'),
	"isdigit": classify("09"), "isxdigit": classify("09afAF"), "isupper": classify("AZ"), "islower": classify("az"),
	"isalpha": classify("azAZ"), "isalnum": classify("09azAZ"), "isspace": classify("\t\r  "), "isblank": classify("\t\t  "),
	"isprint": classify(" ~"), "isgraph": classify("!~"), "ispunct": classify("!/:@[`{~"), "iscntrl": classify("\x00\x1f\x7f\x7f"),
}

func (m model) fits(v *ir.Value) bool {
	if len(m.shape) != len(v.Args)+1 {
		return false
	}
	for i, letter := range m.shape {
		t := v.Type
		if i > 0 {
			t = v.Args[i-1].Type
		}
		fits := map[rune]bool{
			'p': t.Kind == ir.Pointer, 'n': t.Kind == ir.Int, 'd': t.Kind == ir.Float && t.Size == 8, 'f': t.Kind == ir.Float && t.Size == 4,
			'i': t.Kind == ir.Int && t.Signed && t.Size == 4, 'l': t.Kind == ir.Int && t.Signed && t.Size == 8,
		}
		if !fits[letter] {
			return false
		}
	}
	return true
}

func (f *activation) library(v *ir.Value, args []value, at *state) value {
	c := libraryCall{f.System, v, args, at}
	if contract, _ := f.effects.Library(v.Func); contract.NoReturn {
		at.path = nil
		return value{}
	}
	if m, found := models[v.Func.Name]; found && m.fits(v) {
		return m.encode(c)
	}
	c.havocWrites()
	result := f.arbitrary("result of "+v.Func.Name, v.Type)
	if _, isKnown := f.effects.Library(v.Func); isKnown {
		c.boundResult(result)
	}
	return result
}

// havocWrites forgets what the call may write.
func (c libraryCall) havocWrites() {
	effect := c.effects.OfLibraryCall(c.v)
	contract, _ := c.effects.Library(c.v.Func)
	if args := c.v.Args; 0 < contract.Room && contract.Room < len(args) && args[0].Type.Kind == ir.Pointer &&
		args[contract.Room].Type.Kind == ir.Int && !slices.Contains(args[1:], args[0]) {
		effect.Writes = slices.DeleteFunc(effect.Writes, func(w effects.Write) bool { return w.Root == args[0] })
		c.write(c.at, clobbered, access{object: c.args[0].t, off: c.args[0].off}, c.size(contract.Room), value{})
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

func (c libraryCall) allocate(size *term.Term) value {
	b := c.B
	succeeds := b.BoolVar("allocated")
	c.inputs = append(c.inputs, input{kind: fromAllocator, path: c.at.path, value: succeeds})
	c.at.assume(c.System, b.Implies(succeeds, b.Le(size, b.Const(offsets.Hi))))
	if offsets.Hi.Less(size.Hi) {
		// The parts of a null pointer must be in range too, or no loop's variable could hold it.
		size = b.Ite(succeeds, size, b.Int(0))
	}
	p := c.whole(c.newNumber(object{name: "new"}), size)
	p.t = b.Ite(succeeds, p.t, b.Int(0))
	return p
}

func (c libraryCall) calloc() value {
	p := c.allocate(c.B.Mul(c.size(0), c.size(1)))
	c.fill(c.at, c.whole(p.t.Args[1], p.limit), p.limit, c.B.Int(0), effects.Tag{})
	return p
}

func (c libraryCall) blockTag() effects.Tag { return c.effects.OfLibraryCall(c.v).Writes[0].Tag }

func (c libraryCall) memmove() value {
	var source effects.Tag
	if size := c.v.Args[2]; size.Op == ir.Const {
		source = effects.BlockTag(c.v.Args[1], int64(size.Bits))
	}
	c.copyBytes(c.at, c.args[0], c.args[1], c.size(2), c.blockTag(), source)
	return c.args[0]
}

func (c libraryCall) memset() value {
	c.fill(c.at, c.args[0], c.size(2), c.args[1].t, c.blockTag())
	return c.args[0]
}

func (c libraryCall) character() value {
	c.havocWrites()
	return c.input(fromStdin, -1, math.MaxUint8)
}

func (c libraryCall) input(kind inputKind, lo, hi int64) value {
	in := input{kind: kind, path: c.at.path, value: c.B.Var(c.v.Func.Name+"()", num.Of(lo), num.Of(hi))}
	if kind == fromArgument {
		in.text = c.args[0]
	}
	c.inputs = append(c.inputs, in)
	return value{t: in.value}
}
