package encode

import (
	"math"

	"github.com/invsift/invsift/internal/effects"
	"github.com/invsift/invsift/internal/ir"
	"github.com/invsift/invsift/internal/num"
	"github.com/invsift/invsift/internal/term"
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
// for int, l for a 64-bit integer, n for any integer, d for double, p for a pointer.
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
	"strcmp": {"ipp", libraryCall.strcmp},

	"abs": {"ii", libraryCall.abs}, "labs": {"ll", libraryCall.abs}, "llabs": {"ll", libraryCall.abs},
	"fabs": {"dd", libraryCall.fabs}, "sqrt": {"dd", libraryCall.sqrt},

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
			'p': t.Kind == ir.Pointer, 'n': t.Kind == ir.Int, 'd': t.Kind == ir.Float && t.Size == 8,
			'i': t.Kind == ir.Int && t.Signed && t.Size == 4, 'l': t.Kind == ir.Int && t.Signed && t.Size == 8,
		}
		if !fits[letter] {
			return false
		}
	}
	return true
}

func (f *frame) library(v *ir.Value, args []value, at *state) value {
	c := libraryCall{f.System, v, args, at}
	if contract, _ := f.effects.Library(v.Func); contract.NoReturn {
		at.path = nil
		return value{}
	}
	if m, found := models[v.Func.Name]; found && m.fits(v) {
		return m.encode(c)
	}
	c.disturb()
	return f.arbitrary("result of "+v.Func.Name, v.Type)
}

// disturb forgets what the call may write.
func (c libraryCall) disturb() {
	c.scramble(c.at, "after", c.effects.OfLibraryCall(c.v), func(root *ir.Value) value {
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

// stringAt returns the length of the string that argument i must point to.
func (c libraryCall) stringAt(i int) *term.Term {
	length := c.length(c.at.memory, c.args[i])
	c.at.assume(c.System, c.inBounds(c.args[i], c.B.Plus(length, 1)))
	return length
}

func (c libraryCall) strcpy() value {
	c.copyString(c.args[0])
	return c.args[0]
}

func (c libraryCall) strcat() value {
	c.copyString(c.step(c.args[0], c.stringAt(0), 1))
	return c.args[0]
}

func (c libraryCall) copyString(to value) {
	size := c.B.Plus(c.stringAt(1), 1)
	c.at.assume(c.System, c.inBounds(to, size))
	c.copyBytes(c.at, to, c.args[1], size, effects.Tag{}, effects.Tag{})
}

func (c libraryCall) strchr() value {
	b, place := c.B, c.B.Var("place", offsets.Lo, offsets.Hi)
	found := b.BoolVar("found")
	match := c.step(c.args[0], place, 1)
	c.at.assume(c.System, c.nonNull(match), b.Implies(found, b.And(
		b.Le(place, c.length(c.at.memory, c.args[0])), c.inBounds(match, b.Int(1)),
		b.Eq(c.byteAt(c.at.memory, match), b.Wrap(c.args[1].t, 8, true)))))
	match.t = b.Ite(found, match.t, b.Int(0))
	return match
}

func (c libraryCall) strcmp() value {
	result := c.arbitrary("result of strcmp", c.v.Type)
	alike := c.sameString(c.at.memory, c.args[0], c.at.memory, c.args[1])
	c.at.assume(c.System, c.nonNull(c.args[0]), c.nonNull(c.args[1]), c.B.Eq(alike, c.B.Not(c.truth(result.t))))
	return result
}

// abs of the least value is undefined, but gcc returns it as it is.
func (c libraryCall) abs() value {
	magnitude := c.B.Abs(c.args[0].t)
	if c.program.Wraps {
		return value{t: c.wrap(magnitude, c.v.Type)}
	}
	c.at.assume(c.System, c.fits(magnitude, c.v.Type))
	return value{t: magnitude}
}

func (c libraryCall) fabs() value {
	x := c.args[0].t
	return value{t: c.B.Ite(c.B.Lt(x, c.B.Int(0)), c.B.BitNot(x), x)}
}

// sqrt is NaN for what is NaN or below -0, and otherwise not below -0.
func (c libraryCall) sqrt() value {
	b, x, nan := c.B, c.args[0].t, term.NaNKey(64)
	root := c.unknown("sqrt", term.Interval{Lo: num.MinusOne, Hi: nan.Sub(num.One)}, x)
	return value{t: b.Ite(b.Or(b.IsNaN(x, 64), b.Lt(x, b.Int(-1))), b.Const(nan), root)}
}

func (c libraryCall) character() value {
	c.disturb()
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

// inASCII returns known for EOF and ASCII. Beyond those the locale decides.
func (c libraryCall) inASCII(known, beyond *term.Term) value {
	return value{t: c.B.Ite(c.B.Between(num.MinusOne, c.args[0].t, num.Of(math.MaxInt8)), known, beyond)}
}

// classify models a test for the characters in the given pairs of first and last.
func classify(pairs string) model {
	return model{"ii", func(c libraryCall) value {
		b, x := c.B, c.args[0].t
		var ranges []*term.Term
		for i := 0; i < len(pairs); i += 2 {
			ranges = append(ranges, b.Between(num.Of(int64(pairs[i])), x, num.Of(int64(pairs[i+1]))))
		}
		yes := b.Ite(b.Or(ranges...), b.Var("true", num.One, num.Of(math.MaxUint16)), b.Int(0))
		if name := c.v.Func.Name; name == "isdigit" || name == "isxdigit" {
			return value{t: yes}
		}
		return c.inASCII(yes, b.Var("class", num.Zero, num.Of(math.MaxUint16)))
	}}
}

func changeCase(from, to int64) model {
	return model{"ii", func(c libraryCall) value {
		b, x := c.B, c.args[0].t
		isLetter := b.Between(num.Of(from), x, num.Of(from+'z'-'a'))
		return c.inASCII(b.Ite(isLetter, b.Plus(x, to-from), x), c.arbitrary("letter", c.v.Type).t)
	}}
}
