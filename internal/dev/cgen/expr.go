package cgen

import (
	"fmt"
	"math/bits"
)

// expr is an integer expression with no side effect. Making one may first write
// declarations of temporaries, so it must be used in the next line.
type expr struct {
	text      string // safe as an operand
	typ       *ctype // promoted
	magnitude int    // its value is from -2^magnitude to 2^magnitude
}

func typed(text string, t *ctype, magnitude int) expr {
	if t.signed {
		magnitude = min(magnitude, t.magnitude())
	} else {
		magnitude = t.bits // a negative value wraps to a large one
	}
	return expr{text, t.promoted(), magnitude}
}

func cast(t *ctype, e expr) expr { return typed("(("+t.name+")"+e.text+")", t, e.magnitude) }

func binary(x expr, op string, y expr, magnitude int) expr {
	return typed("("+x.text+" "+op+" "+y.text+")", common(x.typ, y.typ), magnitude)
}

func (g *generator) literal() expr {
	if g.chance(70) {
		v := g.between(0, pick(g, 3, 10, 130))
		if g.chance(20) {
			return expr{fmt.Sprintf("(-%d)", v), intType, bits.Len(uint(v))}
		}
		return expr{fmt.Sprint(v), intType, bits.Len(uint(v))}
	}
	t := pick(g, intType, uintType, longType, ulongType)
	v := pick(g, g.rng.Uint64(), ^uint64(0)) >> (64 - g.between(1, t.magnitude()))
	suffix := map[*ctype]string{uintType: "U", longType: "L", ulongType: "UL"}[t]
	return typed(fmt.Sprintf(pick(g, "%d", "%#x", "%#o"), v)+suffix, t, bits.Len64(v))
}

func (g *generator) floatLiteral() string {
	return pick(g, "0.5", "1.0f", "0.1", "2.75f", "3.0", "(-1.25)", "1e-3f", "1000.0", "1e10", "16777217.0")
}

func read(p place) expr {
	switch {
	case p.width == 0:
		return typed(p.text, p.typ, p.typ.bits)
	case p.width < 32 && p.typ.bits <= 32:
		return expr{p.text, intType, p.width}
	default: // gcc computes with a wide bit-field in a type of its own
		return typed("(("+p.typ.name+")"+p.text+")", p.typ, p.width)
	}
}

func (g *generator) integer(depth int) expr {
	if depth == 0 || g.chance(15) {
		if p, ok := g.findPlace(g.scope, want{accepts: isInteger, depth: depth}); ok && g.chance(80) {
			return read(p)
		}
		return g.literal()
	}
	x := g.integer(depth - 1)
	switch roll := g.rng.IntN(100); {
	case roll < 35:
		return g.arithmetic(x, pick(g, "+", "+", "-", "-", "*"), g.integer(depth-1))
	case roll < 45:
		return g.division(x, pick(g, "/", "%"), g.integer(depth-1))
	case roll < 58:
		y := g.integer(depth - 1)
		return binary(x, pick(g, "&", "|", "^"), y, max(x.magnitude, y.magnitude)+1)
	case roll < 66:
		return g.shift(x, g.integer(depth-1))
	case roll < 70:
		return typed("(~"+x.text+")", x.typ, x.magnitude+1)
	case roll < 74:
		return g.negation(x)
	case roll < 84:
		return cast(pick(g, boolType, pick(g, plainIntegers...), pick(g, plainIntegers...)), x)
	case roll < 90:
		y := g.integer(depth - 1)
		text := fmt.Sprintf("(%s ? %s : %s)", g.condition(depth-1), x.text, y.text)
		return typed(text, common(x.typ, y.typ), max(x.magnitude, y.magnitude))
	case roll < 93:
		return g.truncation(g.float(depth - 1))
	default:
		return expr{g.condition(depth - 1), intType, 0}
	}
}

// hazard computes a format, which may be undefined, from operands in temporaries.
func (g *generator) hazard(t *ctype, format string, operands ...expr) expr {
	names := make([]any, len(operands))
	for i, e := range operands {
		names[i] = g.temporary(e.typ, e.text)
	}
	return typed(g.temporary(t, fmt.Sprintf(format, names...)), t, t.bits)
}

// dares reports whether to make this operation a hazard.
func (g *generator) dares() bool {
	if g.hazardsLeft == 0 || !g.chance(30) {
		return false
	}
	g.hazardsLeft--
	g.fn.hazardous = true
	return true
}

// fits returns the magnitude of a sum, difference or product, and whether it cannot overflow.
func fits(x expr, op string, y expr) (magnitude int, ok bool) {
	magnitude = max(x.magnitude, y.magnitude) + 1
	if op == "*" {
		magnitude = x.magnitude + y.magnitude
	}
	t := common(x.typ, y.typ)
	return magnitude, !t.signed || magnitude < t.magnitude()
}

func (g *generator) arithmetic(x expr, op string, y expr) expr {
	magnitude, ok := fits(x, op, y)
	switch t := common(x.typ, y.typ); {
	case ok:
		return binary(x, op, y, magnitude)
	case g.dares():
		return g.hazard(t, "%s "+op+" %s", x, y)
	case g.chance(50):
		return g.arithmetic(cast(pick(g, shortType, scharType), x), op, cast(pick(g, ucharType, scharType), y))
	default:
		return binary(cast(t.unsigned(), x), op, y, t.bits)
	}
}

func (g *generator) negation(x expr) expr {
	if x.typ.signed && x.magnitude >= x.typ.magnitude() {
		if g.dares() {
			return g.hazard(x.typ, "-%s", x)
		}
		x = cast(x.typ.unsigned(), x)
	}
	return typed("(-"+x.text+")", x.typ, x.magnitude)
}

// divisor makes y into a number that anything can be divided by.
func (g *generator) divisor(y expr) expr {
	switch g.rng.IntN(3) {
	case 0:
		return expr{fmt.Sprint(g.between(1, 16)), intType, 4}
	case 1:
		return expr{"(-2 - (unsigned char)" + y.text + ")", intType, 9}
	default:
		return typed("(("+y.text+" & 63) + 1)", y.typ, 6)
	}
}

func (g *generator) division(x expr, op string, y expr) expr {
	if g.dares() {
		return g.hazard(common(x.typ, y.typ), map[string]string{"/": "%s / %s", "%": "%s %% %s"}[op], x, y)
	}
	return binary(x, op, g.divisor(y), x.magnitude)
}

func (g *generator) shift(x, count expr) expr {
	left := g.chance(50)
	if g.dares() {
		count = typed("("+count.text+" % 70)", count.typ, 7)
		if left {
			return g.hazard(x.typ.unsigned(), "%s << %s", cast(x.typ.unsigned(), x), count)
		}
		return g.hazard(x.typ, "%s >> %s", x, count)
	}
	switch {
	case !left:
		return typed(fmt.Sprintf("(%s >> (%s & %d))", x.text, count.text, x.typ.bits-1), x.typ, x.magnitude)
	case g.chance(30):
		return expr{fmt.Sprintf("((unsigned char)%s << (%s & 15))", x.text, count.text), intType, 23}
	default:
		x = cast(x.typ.unsigned(), x)
		return typed(fmt.Sprintf("(%s << (%s & %d))", x.text, count.text, x.typ.bits-1), x.typ, x.typ.bits)
	}
}

// truncation converts a float to an integer.
func (g *generator) truncation(f string) expr {
	if t := pick(g, plainIntegers...); g.dares() {
		return g.hazard(t, "%s", expr{text: f, typ: doubleType})
	}
	return expr{fmt.Sprintf("(%[1]s > -1e6 && %[1]s < 1e6 ? (int)%[1]s : 0)", g.temporary(doubleType, f)), intType, 20}
}

// condition spells an expression that is 0 or 1.
func (g *generator) condition(depth int) string {
	op := pick(g, "==", "!=", "<", "<=", ">", ">=")
	switch roll := g.rng.IntN(100); {
	case depth > 0 && roll < 20:
		return fmt.Sprintf("(%s %s %s)", g.condition(depth-1), pick(g, "&&", "||"), g.condition(depth-1))
	case roll < 30:
		return "(!" + g.integer(depth).text + ")"
	case roll < 36:
		return fmt.Sprintf("(%s %s %s)", g.float(depth), op, g.float(0))
	default:
		return fmt.Sprintf("(%s %s %s)", g.integer(depth).text, op, g.integer(0).text)
	}
}

func (g *generator) float(depth int) string {
	if depth > 0 && g.chance(60) {
		return fmt.Sprintf("(%s %s %s)", g.float(depth-1), pick(g, "+", "-", "*", "/"), g.float(depth-1))
	}
	if p, ok := g.findPlace(g.scope, want{accepts: func(t *ctype) bool { return t.kind == floatKind }}); ok && g.chance(50) {
		return p.text
	}
	if g.chance(50) {
		return fmt.Sprintf("((%s)%s + %s)", pick(g, floatType, doubleType).name, g.integer(0).text, g.floatLiteral())
	}
	return g.floatLiteral()
}
