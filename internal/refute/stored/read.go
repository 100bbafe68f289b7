package stored

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/survey"
	"github.com/invsift/invsift/internal/refute/witness"
)

var (
	callPattern    = regexp.MustCompile(`^([^ ()]+)\(([^()]*)\)(?: fails (\d{1,6}))?((?: gives o\d+(?: in \d{1,3})?)*)$`)
	outputPattern  = regexp.MustCompile(` gives (o\d+)(?: in (\d+))?`)
	objectPattern  = regexp.MustCompile(`^(o\d+) = ([a-z]+)(?: (\d{1,7}))?(?: ([^{]+?))?(?: \{(.*)\})?$`)
	pointerPattern = regexp.MustCompile(`^(o\d+)(.*)$`)
	effectPattern  = regexp.MustCompile(`^(?:\*(o\d+)|\*(\d{1,3})|!)(.*)$`)
	stepPattern    = regexp.MustCompile(`^(?:\[(\d{1,9})\]|\.([^.\[]+))`)
)

// maxText bounds a line, and with it the depth to which its objects nest.
const maxText = 1 << 16

// Reader reads inputs for one program.
type Reader struct {
	// NewNames holds what globals and members are now called, under "::global" and "STRUCT.member".
	NewNames map[string]string

	types     *survey.Types
	functions map[string][]*ir.Function
	globals   map[string][]*ir.Global
}

// NewReader returns a Reader, which any number of goroutines may use.
func NewReader(program *ir.Program, types *survey.Types) *Reader {
	r := &Reader{types: types, functions: map[string][]*ir.Function{}, globals: map[string][]*ir.Global{}}
	for _, fn := range program.Funcs {
		r.functions[fn.Name] = append(r.functions[fn.Name], fn)
	}
	for _, g := range program.Globals {
		r.globals[g.Name] = append(r.globals[g.Name], g)
	}
	return r
}

// reading is the state of one Read.
type reading struct {
	*Reader
	in *witness.Input
	// described holds the match of objectPattern for each name, and numbers the objects that have been made.
	described map[string][]string
	numbers   map[string]int
}

// misfit abandons a reading.
type misfit struct{}

func require(holds bool) {
	if !holds {
		panic(misfit{})
	}
}

// Read returns an input with the Calls that text lists. It returns nil if text is damaged, or no longer fits the program.
func (r *Reader) Read(text string) (in *witness.Input) {
	defer func() {
		if problem := recover(); problem != nil && problem != (misfit{}) {
			panic(problem)
		}
	}()
	require(len(text) <= maxText)
	s := &reading{Reader: r, in: &witness.Input{}, described: map[string][]string{}, numbers: map[string]int{}}
	var calls, globals []string
	for part := range strings.SplitSeq(text, "; ") {
		if match := objectPattern.FindStringSubmatch(part); match == nil {
			calls = append(calls, part)
		} else if s.described[match[1]] = match; match[2] == "global" {
			globals = append(globals, match[1])
		}
	}
	require(len(calls) > 0)
	for _, call := range calls {
		s.in.Calls = append(s.in.Calls, s.call(call))
	}
	for _, name := range globals {
		s.object(name, nil)
	}
	return s.in
}

// AsOneCall turns an input that Read returned into one for a call of its only function. It returns nil if it is no such input.
func AsOneCall(in *witness.Input) (*ir.Function, *witness.Input) {
	if in == nil || len(in.Calls) != 1 || in.Calls[0].Func == nil || slices.ContainsFunc(in.Objects, func(o *witness.Object) bool { return o.Role != witness.Data && !o.IsCallback() }) {
		return nil, nil
	}
	call := in.Calls[0]
	one := &witness.Input{Args: call.Args, Objects: in.Objects}
	if call.Fails > 0 {
		one.FailedAllocations = []int{call.Fails - 1}
	}
	return call.Func, one
}

func only[T any](all []T) T {
	require(len(all) == 1)
	return all[0]
}

func list(text string) []string {
	if text == "" {
		return nil
	}
	return strings.Split(text, ", ")
}

// count reads digits that a pattern has matched, or nothing as 0.
func count(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func (s *reading) global(name string) *ir.Global {
	return only(s.globals[cmp.Or(s.NewNames["::"+name], name)])
}

func (s *reading) function(name string) *ir.Function {
	return only(slices.DeleteFunc(slices.Clone(s.functions[name]), func(fn *ir.Function) bool { return fn.Unit == nil || fn.Static && len(s.functions[name]) > 1 }))
}

func (s *reading) call(text string) witness.Call {
	match := callPattern.FindStringSubmatch(text)
	require(match != nil)
	call := witness.Call{Fails: count(match[3])}
	if name, isGlobal := strings.CutPrefix(match[1], "::"); isGlobal {
		call.Global = s.global(name)
	} else {
		call.Func = s.function(name)
	}
	args, params := list(match[2]), call.Params()
	require(len(args) == len(params))
	for i, t := range params {
		if t.IsRecord() {
			require(args[i] != "null")
			t = ir.PointerTo(t)
		}
		call.Args = append(call.Args, s.value(args[i], t))
	}
	for _, out := range outputPattern.FindAllStringSubmatch(match[4], -1) {
		require(call.Func != nil)
		arg, t := witness.Result, call.Func.Type.Elem
		if out[2] != "" {
			arg = count(out[2])
			require(arg < len(params) && params[arg].Kind == ir.Pointer)
			t = params[arg].Elem
		}
		if t.Kind == ir.Pointer {
			t = t.Elem
		}
		handle := s.object(out[1], t)
		require(s.in.Objects[handle-1].Role == witness.Handle)
		s.in.Objects[handle-1].Elem = t
		call.Outputs = append(call.Outputs, witness.Output{Handle: handle, Arg: arg})
	}
	return call
}

func (s *reading) value(text string, t *ir.Type) witness.Scalar {
	switch {
	case t.Kind == ir.Float:
		f, err := strconv.ParseFloat(text, 8*int(t.Size))
		require(err == nil)
		return witness.Scalar{Bits: math.Float64bits(f)}
	case t.Kind != ir.Pointer:
		digits, isNegative := strings.CutPrefix(text, "-")
		bits, err := strconv.ParseUint(digits, 10, 64)
		require(err == nil && t.IsInteger())
		if isNegative {
			bits = -bits
		}
		return witness.Scalar{Bits: t.Wrap(bits)}
	case text == "null":
		return witness.Scalar{}
	}
	match := pointerPattern.FindStringSubmatch(text)
	require(match != nil)
	p := witness.Scalar{Object: s.object(match[1], t.Elem)}
	if o := s.in.Objects[p.Object-1]; match[2] != "" {
		offset, _ := s.place(o, match[2])
		p.Bits = uint64(offset)
	} else if o.Size() > 0 && t.Elem.Size > 1 {
		_, found := o.Find(nil, 0, t.Elem)
		require(found)
	}
	return p
}

// object returns the number of an object, and makes it if it is new. pointee stands in for a type whose name has gone.
func (s *reading) object(name string, pointee *ir.Type) int {
	if number := s.numbers[name]; number != 0 {
		return number
	}
	match := s.described[name]
	require(match != nil)
	o := &witness.Object{Count: int64(count(match[3])), Cells: map[int64]witness.Cell{}}
	switch kind, subject := match[2], match[4]; kind {
	case "global":
		o.Global = s.global(subject)
	case "function":
		o.Func = only(s.functions[subject])
	case "stream":
		o.Stream = subject
		require(slices.Contains([]string{"stdin", "stdout", "stderr"}, subject))
	default:
		role := slices.Index(roles, kind)
		if o.Role, o.Elem = witness.Role(role), s.types.Named(subject); o.Elem == nil {
			o.Elem = pointee
		}
		isCode := o.IsCallback()
		require(role >= 0 && o.Elem != nil && isCode == (o.Elem.Kind == ir.Func) && (o.Role == witness.Handle || o.Count > 0 && (isCode || o.Elem.Size > 0)))
		require(!isCode || o.Role == witness.Callback && (o.Elem.Elem.IsScalar() || o.Elem.Elem.Kind == ir.Void) || o.ForwardedCall() != "")
	}
	s.in.Objects = append(s.in.Objects, o)
	s.numbers[name] = len(s.in.Objects)
	for _, cell := range list(match[5]) {
		place, value, _ := strings.Cut(cell, "=")
		if match := effectPattern.FindStringSubmatch(place); match != nil {
			s.effect(o, match, strings.Fields(value))
			continue
		}
		offset, t := s.place(o, place)
		require(t != nil && t.IsScalar() && (o.Role == witness.Callback || offset+t.Size <= o.Size()))
		o.Cells[offset] = witness.Cell{Type: t, Value: s.value(value, t)}
	}
	return s.numbers[name]
}

// effect adds one to a callback, from a match of effectPattern and the values that follow it.
func (s *reading) effect(callback *witness.Object, match, values []string) {
	require(callback.IsCallback())
	e, params := witness.Effect{Param: count(match[2])}, callback.Elem.Params
	switch {
	case match[1] != "":
		_, e.Type = s.place(s.in.Objects[s.object(match[1], nil)-1], match[3])
		values = append(values, match[1]+match[3])
	case match[2] != "":
		require(0 < e.Param && e.Param <= len(params) && params[e.Param-1].Kind == ir.Pointer)
		e.Offset, e.Type = s.place(&witness.Object{Global: &ir.Global{Type: params[e.Param-1].Elem}}, match[3])
	default:
		e.Func = s.function(match[3])
	}
	require(e.Type != nil || e.Func != nil && !e.Func.Type.Elem.IsRecord())
	types, k := e.OperandTypes(), len(callback.Effects)
	require(len(types) == len(values) && len(types) <= witness.MaxOperands)
	callback.Effects = append(callback.Effects, e)
	for j, t := range types {
		callback.Cells[witness.OperandCell(k, j)] = witness.Cell{Type: t, Value: s.value(values[j], t)}
	}
}

// place returns the offset that text names in an object, and the type of what is there, if it says.
func (s *reading) place(o *witness.Object, text string) (offset int64, t *ir.Type) {
	if rest, isOffset := strings.CutPrefix(text, "+"); isOffset {
		digits, spelling, _ := strings.Cut(rest, " ")
		offset, err := strconv.ParseInt(digits, 10, 32)
		require(err == nil && offset >= 0)
		return offset, s.types.Named(spelling)
	}
	t, n := o.Layout()
	require(t != nil)
	if o.Global == nil {
		t = &ir.Type{Kind: ir.Array, Elem: t, Size: n * t.Size}
	}
	for text != "" {
		step := stepPattern.FindStringSubmatch(text)
		require(step != nil)
		if text = text[len(step[0]):]; step[2] == "" {
			require(t.Kind == ir.Array && int64(count(step[1]))*t.Elem.Size < t.Size)
			offset, t = offset+int64(count(step[1]))*t.Elem.Size, t.Elem
			continue
		}
		name := cmp.Or(s.NewNames[s.types.Spell(t)+"."+step[2]], step[2])
		member := only(slices.DeleteFunc(survey.Members(t), func(f ir.Field) bool { return f.Name != name || f.BitWidth > 0 }))
		offset, t = offset+member.Offset, member.Type
	}
	return offset, t
}
