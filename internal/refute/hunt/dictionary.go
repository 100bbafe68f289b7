package hunt

import (
	"bytes"
	"math"
	"regexp"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
)

// dictionary holds what the source and the lines suggest about inputs, with the
// nearest code first.
type dictionary struct {
	integers set[int64]
	// compared are the integers that the code compares something with.
	compared set[int64]
	floats   set[float64]
	letters  set[byte]
	strings  set[string]
	// formats are those of sscanf.
	formats set[string]
	// separators follow a number in a format.
	separators set[byte]

	globals   []*ir.Global // that the code or the lines name
	numInCode int          // how many of those, from the first, the code names
	pointees  []*ir.Type   // that the code casts a void * to
	loops     bool         // the code has a loop or calls itself

	named map[*ir.Global]bool
	seen  map[*formula.Expr]bool
}

// set is a list without repeats, of bounded length.
type set[T comparable] struct {
	list []T
	has  map[T]bool
}

const maxWords = 400

func (s *set[T]) add(v T) {
	if s.has[v] || len(s.list) >= maxWords {
		return
	}
	if s.has == nil {
		s.has = map[T]bool{}
	}
	s.list, s.has[v] = append(s.list, v), true
}

// nearFunctions is how many of the functions that one function leads to give words to its dictionary.
const nearFunctions = 64

// newDictionary reads fn and what it calls: all of that, or else only what is nearest.
func newDictionary(fn *ir.Function, all bool) *dictionary {
	d := &dictionary{named: map[*ir.Global]bool{}, seen: map[*formula.Expr]bool{}}
	queue, position := []*ir.Function{fn}, map[*ir.Function]int{fn: 0}
	for i := 0; i < len(queue) && (all || i < nearFunctions); i++ {
		d.loops = d.loops || len(queue[i].Loops) > 0
		for _, block := range queue[i].Blocks {
			for _, v := range block.Values {
				if v.Op == ir.Call {
					d.addCall(v)
				}
			}
		}
		for _, block := range queue[i].Blocks {
			for _, v := range block.Values {
				if d.addValue(v); v.Func == nil || len(v.Func.Blocks) == 0 {
					continue
				}
				if at, queued := position[v.Func]; queued {
					d.loops = d.loops || at <= i
				} else {
					queue, position[v.Func] = append(queue, v.Func), len(queue)
				}
			}
		}
	}
	d.numInCode = len(d.globals)
	return d
}

// printing matches the functions of the C library that write messages.
var printing = regexp.MustCompile(`^(v?[fd]?printf|f?puts|perror|__assert_fail)$`)

// addCall sorts out the literals that go to the C library. Messages would crowd out the keywords.
func (d *dictionary) addCall(call *ir.Value) {
	for _, arg := range call.Args {
		for arg.Op == ir.ElemAddr || arg.Op == ir.Cast {
			arg = arg.Args[0]
		}
		switch text, isLiteral := literalText(arg.Global); {
		case !isLiteral || arg.Global.Name != "":
		case printing.MatchString(call.Func.Name):
			d.named[arg.Global] = true
		case strings.HasSuffix(call.Func.Name, "sscanf"):
			d.formats.add(string(text))
		}
	}
}

func (d *dictionary) addValue(v *ir.Value) {
	switch v.Op {
	case ir.Const:
		if v.Type.Kind == ir.Float {
			d.addFloat(math.Float64frombits(v.Bits))
		} else if v.Type.IsInteger() {
			d.integers.add(int64(v.Bits))
		}
	case ir.Eq, ir.Ne, ir.Lt, ir.Le:
		for _, arg := range v.Args {
			if arg.Op == ir.Const && arg.Type.Kind == ir.Int {
				d.compared.add(int64(arg.Bits))
				if '\t' <= arg.Bits && arg.Bits <= '~' {
					d.letters.add(byte(arg.Bits))
				}
			}
		}
	case ir.ElemAddr:
		d.integers.add(int64(v.Bits))
	case ir.GlobalAddr:
		d.addGlobal(v.Global)
	case ir.Cast:
		from, to := v.Args[0], v.Type.Elem
		if from.Type.Elem.Kind == ir.Void && from.Op != ir.Call && to.Size > 0 && len(d.pointees) < maxWords {
			d.pointees = append(d.pointees, to)
		}
	default:
	}
}

var conversion = regexp.MustCompile(`%[*\d]*[hlLjzt]*(\[\^?\]?[^\]]*\]|.)`)

// fill generates text that sscanf reads with a format.
func (m *generator) fill(format string) []byte {
	return conversion.ReplaceAllFunc([]byte(strings.TrimRight(format, "\n")), func(spec []byte) []byte {
		switch last := spec[len(spec)-1]; {
		case last == '%':
			return []byte{last}
		case last == 'n':
			return nil
		case last == ']' && !bytes.Contains(spec, []byte("[^")):
			return []byte{spec[len(spec)-2]}
		case last == ']' || last == 's' || last == 'c':
			return []byte{m.character()}
		}
		return m.numeral()
	})
}

func (d *dictionary) addFloat(f float64) {
	if !math.IsNaN(f) {
		d.floats.add(f)
	}
}

const maxWordLength = 64

var afterConversion = regexp.MustCompile(`%\d*[hl]*[diufg]([[:punct:]])`)

func (d *dictionary) addGlobal(g *ir.Global) {
	if g == nil || d.named[g] {
		return
	}
	d.named[g] = true
	if text, ok := literalText(g); ok && len(text) <= maxWordLength {
		d.strings.add(string(text))
		for _, match := range afterConversion.FindAllSubmatch(text, -1) {
			d.separators.add(match[1][0])
		}
	}
	if g.Name != "" {
		d.globals = append(d.globals, g)
	}
	for _, reloc := range g.Relocs {
		d.addGlobal(reloc.Global)
	}
}

// literalText returns the string that g always holds, if it is one.
func literalText(g *ir.Global) ([]byte, bool) {
	if g == nil || !g.ReadOnly || g.Type.Kind != ir.Array || !g.Type.Elem.IsChar() {
		return nil, false
	}
	text, _, _ := bytes.Cut(g.Init, []byte{0})
	return text, true
}

func (d *dictionary) addLine(line *formula.Line) {
	d.addExpr(line.Body)
	_, texts := sampledStrings(line)
	for _, text := range texts {
		d.strings.add(text)
	}
}

// maxTable is the most operands of a node whose constants are taken to be no table.
const maxTable = 12

func (d *dictionary) addExpr(x *formula.Expr) {
	if x == nil || d.seen[x] {
		return
	}
	d.seen[x] = true
	switch v, fits := x.Int.Int64(); {
	case x.Op == formula.GlobalAddr:
		d.addGlobal(x.Global)
	case x.Coercion() != nil && len(d.pointees) < maxWords:
		d.pointees = append(d.pointees, x.Coercion())
	case x.Op == formula.Const && x.Sort == formula.Float:
		d.addFloat(x.Float)
	case x.Op == formula.Const && x.Sort == formula.Int && fits:
		d.integers.add(v)
	}
	for _, arg := range x.Args[:min(len(x.Args), maxTable)] {
		d.addExpr(arg)
	}
}
