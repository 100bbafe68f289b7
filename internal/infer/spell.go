package infer

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// speller writes expressions as the lines of one point spell them.
type speller struct {
	// changed holds the regions that the function may write. Only those need orig().
	changed map[string]bool
	// subscripted holds the regions that are arrays, whose first element is p[0] and not *p.
	subscripted map[string]bool
	variable    string // of a quantifier
	atEntry     bool   // names already mean the values on entry
}

// How tightly a spelling binds. Bitwise operators always get brackets, as they do from careful programmers.
const (
	loosest = iota
	comparing
	bitwise
	adding
	multiplying
	prefixed
	primary
)

func (s speller) spell(e *expr) string { return s.within(e, loosest) }

// within spells e in a place that needs the given tightness.
func (s speller) within(e *expr, needed int) string {
	text, tightness := s.form(e)
	if tightness < needed {
		return "(" + text + ")"
	}
	return text
}

func (s speller) form(e *expr) (text string, tightness int) {
	if s.needsOrig(e) {
		s.atEntry = true
		return "orig(" + s.spell(e) + ")", primary
	}
	if s.atEntry && e.op == opNew {
		s.atEntry = false
		return "post(" + s.spell(e) + ")", primary
	}
	switch e.op {
	case opConst:
		return cmp.Or(e.name, strconv.FormatInt(e.value, 10)), prefixed
	case opResult:
		return "return", primary
	case opBound:
		return s.variable, primary
	case opVariable, opMember:
		return "&" + s.object(e, prefixed), prefixed
	case opFirst:
		return s.object(e.args[0], primary), primary
	case opStep:
		return "&" + s.object(e, prefixed), prefixed
	case opOld, opNew:
		if text = s.object(e.args[0], prefixed); text[0] == '*' {
			return text, prefixed
		}
		return text, primary
	case opSum:
		return s.sum(e)
	case opProduct:
		return s.list(e.args, " * ", prefixed), multiplying
	case opBinary:
		return s.binary(e)
	case opCall:
		return e.name + "(" + s.list(e.args, ", ", loosest) + ")", primary
	case opCast:
		return "(" + castName(e) + ")" + s.within(e.args[0], prefixed), prefixed
	case opSlice:
		return s.within(e.args[0], primary) + "[" + s.span(e.args[1], e.args[2]) + "]", primary
	case opCompare:
		return s.list(e.args, " "+e.name+" ", adding), comparing
	case opOr:
		return s.list(e.args, " || ", comparing), loosest
	case opQuantifier:
		return e.name + " " + s.variable + " in " + s.span(e.args[0], e.args[1]) + ": " + s.spell(e.args[2]), loosest
	default:
		return e.name, primary
	}
}

// needsOrig reports whether e is to stand in orig() as a whole: it reads a cell
// that may have changed, or is about entry alone and would need orig() twice.
func (s speller) needsOrig(e *expr) bool {
	if s.atEntry || e.op == opCompare || e.op == opOr || e.op == opQuantifier {
		return false
	}
	reads := 0
	e.each(func(part *expr) {
		if s.readsChanged(part) {
			reads++
		}
	})
	isBehindChanged := e.op == opOld && s.readsChanged(e.args[0].root())
	return s.readsChanged(e) || (reads > 1 || isBehindChanged) && !e.has(opNew, opResult)
}

func (s speller) readsChanged(e *expr) bool {
	return (e.op == opOld || e.op == opSlice || e.op == opCall && e.name == "strlen") && s.changed[e.args[0].region()]
}

// object spells the lvalue at an address.
func (s speller) object(address *expr, needed int) string {
	switch address.op {
	case opVariable:
		return address.name
	case opMember:
		holder := address.args[0]
		for holder.op == opMember && holder.name == "" {
			holder = holder.args[0]
		}
		if holder.op == opVariable || holder.op == opMember || holder.op == opStep || holder.op == opFirst {
			return s.object(holder, primary) + "." + address.name
		}
		return s.within(holder, primary) + "->" + address.name
	default:
	}
	base, index := address.split()
	if address.op == opStep || address.op == opFirst || s.subscripted[address.region()] || needed == primary {
		return s.within(base, primary) + "[" + s.subscript(index) + "]"
	}
	return "*" + s.within(base, prefixed)
}

func (s speller) list(args []*expr, separator string, needed int) string {
	texts := make([]string, len(args))
	for i, arg := range args {
		texts[i] = s.within(arg, needed)
	}
	return strings.Join(texts, separator)
}

func (s speller) span(lo, hi *expr) string {
	return tight.Replace(s.list([]*expr{lo, hi}, "..", adding))
}

var tight = strings.NewReplacer(" + ", "+", " - ", "-")

func (s speller) subscript(index *expr) string {
	if index.op == opSum && !index.has(opOld, opNew, opCall) {
		return tight.Replace(s.spell(index))
	}
	return s.spell(index)
}

// sum puts what is added before what is taken away, and the constant last unless nothing else is added.
func (s speller) sum(e *expr) (text string, tightness int) {
	var added, taken []string
	put := func(text string, factor int64) {
		if factor > 0 {
			added = append(added, text)
		} else {
			taken = append(taken, text)
		}
	}
	for i, arg := range e.args {
		if factor := max(e.factors[i], -e.factors[i]); factor == 1 {
			put(s.within(arg, multiplying), e.factors[i])
		} else if arg.op == opProduct {
			put(strconv.FormatInt(factor, 10)+" * "+s.within(arg, multiplying), e.factors[i])
		} else {
			put(strconv.FormatInt(factor, 10)+" * "+s.within(arg, prefixed), e.factors[i])
		}
	}
	last := ""
	switch constant := strings.TrimPrefix(strconv.FormatInt(e.value, 10), "-"); {
	case e.value > 0 && len(added) > 0:
		last = " + " + constant
	case e.value != 0:
		put(constant, e.value)
	}
	if len(added) == 0 {
		if e.args[0].op == opBinary {
			taken[0] = "(" + taken[0] + ")"
		}
		return "-" + strings.Join(taken, " - "), adding
	}
	return strings.Join(slices.Concat([]string{strings.Join(added, " + ")}, taken), " - ") + last, adding
}

func (s speller) binary(e *expr) (text string, tightness int) {
	left, right, tightness := prefixed, prefixed, bitwise
	switch e.name {
	case "+", "-":
		left, right, tightness = adding, multiplying, adding
	case "*", "/", "%":
		left, tightness = multiplying, multiplying
	}
	return s.within(e.args[0], left) + " " + e.name + " " + s.within(e.args[1], right), tightness
}

func castName(e *expr) string {
	return cmp.Or(map[string]string{"unsigned int": "unsigned", "unsigned long": "size_t"}[e.name], e.name)
}
