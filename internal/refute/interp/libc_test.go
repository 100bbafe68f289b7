package interp_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

func TestModelsAreThoseOfTheTable(t *testing.T) {
	unused := maps.Clone(interp.Models)
	for _, f := range libc.Functions {
		if f.Interpretation != "" && interp.Models[f.Interpretation] == nil {
			t.Errorf("%s names the model %q, which does not exist", f.Name, f.Interpretation)
		}
		delete(unused, f.Interpretation)
	}
	for name := range unused {
		t.Errorf("no function names the model %q", name)
	}
}

// Each model is run on random arguments, and may change only what the table admits to the provers.
func TestModelsStayWithinTheirEffects(t *testing.T) {
	functions := slices.DeleteFunc(sortedFunctions(), func(f *libc.Function) bool { return f.Interpretation == "" })
	source := "int compare(const void *a, const void *b) { return *(char *)b - *(char *)a; }\n"
	for _, f := range functions {
		source += f.Type.Declare(f.Name) + ";\n"
	}
	for _, f := range functions {
		source += wrapper(f)
	}
	s, rng := load(t, source), rand.New(rand.NewPCG(1, 1))
	for _, f := range functions {
		fn, returned := s.fn("call_"+f.Name), false
		for range 200 {
			in := randomArguments(rng, fn, s.fn("compare"))
			if needsFile(f) {
				in.File = "data"
			}
			if run := s.Call(fn, in); run.Outcome == interp.Returned {
				returned = true
				if fault := undeclaredEffect(f, run.Call); fault != "" {
					t.Errorf("%s %s", f.Name, fault)
					break
				}
			}
		}
		if returned == f.Has(libc.NoReturn) {
			t.Errorf("%s: some call returned is %v", f.Name, returned)
		}
	}
}

func TestArgumentsMustMatchTheirFormat(t *testing.T) {
	calls := map[string]interp.Outcome{
		`printf("%u %hhd %zu %c %p %#x %05.1f", -1, 300, sizeof b, 'x', b, 1, 1.0f)`: interp.Returned,
		`sscanf("1 2", "%ld %1s", &l, (void *)b)`:                                    interp.Returned,

		`printf("%d", 7L)`: interp.Undefined, `printf("%ld", 7)`: interp.Undefined, `printf("%x", b)`: interp.Undefined,
		`printf("%p", 7L)`: interp.Undefined, `printf("%*d", 7L, 7)`: interp.Undefined, `printf("%s", &l)`: interp.Undefined,
		`printf("%n", &l)`: interp.Undefined, `printf("%#d", 7)`: interp.Undefined, `printf("%05s", "a")`: interp.Undefined,
		`sscanf("1", "%d", &l)`: interp.Undefined, `sscanf("1", "%f", &d)`: interp.Undefined,
	}
	source, order := "int printf(), sprintf(), sscanf();\nvoid f(int n) { char b[99]; long l = 0; double d; switch (n) {\n", slices.Sorted(maps.Keys(calls))
	for i, call := range order {
		source += fmt.Sprintf("case %d: %s; break;\n", i, call)
	}
	s := load(t, source+"} }")
	for i, call := range order {
		expect(t, call, s.Call(s.fn("f"), numbers(int64(i))).Outcome, calls[call])
	}
}

// Builds differ on the sign of a NaN, so a run that looks at it must come out both ways.
func TestTheSignOfANaNIsInexact(t *testing.T) {
	for _, body := range []string{
		`return sprintf(b, "%f", zero / zero)`,
		`return sprintf(b, "%f", zero / zero + 1)`,
		`return sprintf(b, "%f", 0.0 / 0.0)`,
		`return __builtin_signbit(__builtin_inf() * zero)`,
		`union { double d; long l; } u = {zero / zero}; return u.l < 0`,
		`union { double d; long l; } u = {0.0 / 0.0}; return u.l < 0`,
	} {
		s := load(t, "double initial = 0.0 / 0.0; int sprintf(); int f(void) { char b[9]; double zero = 0; "+body+"; }")
		expect(t, body+" is inexact", s.Call(s.fn("f"), numbers()).Inexact, true)
		s.Skew = -1
		negative := s.returning("f", numbers()).Result
		s.Skew = 1
		expect(t, body+" varies", s.returning("f", numbers()).Result != negative, true)
	}
}

// wrapper defines call_NAME, which passes its arguments to f and returns errno.
// One more pointer stands for the variable arguments.
func wrapper(f *libc.Function) string {
	types := f.Type.Params
	if f.Type.Variadic {
		types = append(slices.Clone(types), ir.PointerTo(ir.VoidType))
	}
	var params, args []string
	for i, t := range types {
		args = append(args, fmt.Sprintf("a%d", i))
		params = append(params, t.Declare(args[i]))
	}
	if needsFile(f) {
		args[0] = `fopen("data", "r")`
	}
	if f.Name == "pthread_mutex_unlock" {
		args[0] = "(pthread_mutex_lock(a0), a0)"
	}
	helper, callee := "", f.Name
	if f.TakesList {
		last := len(args) - 1
		callee = "list_" + f.Name
		helper = fmt.Sprintf("void %s(%s, ...) { __builtin_va_list list; __builtin_va_start(list, %s); %s(%s, list); }\n",
			callee, strings.Join(params[:last], ", "), args[last-1], f.Name, strings.Join(args[:last], ", "))
	}
	return fmt.Sprintf("%sint call_%s(%s) { srand(1); %s(%s); return *__errno_location(); }\n",
		helper, f.Name, strings.Join(params, ", "), callee, strings.Join(args, ", "))
}

func needsFile(f *libc.Function) bool {
	return slices.Contains([]string{"fseek", "ftell", "rewind"}, f.Name)
}

const bufferSize = 64

func randomArguments(rng *rand.Rand, fn, comparator *ir.Function) *witness.Input {
	in := &witness.Input{Stdin: []byte("12 words\nmore")}
	if rng.IntN(4) == 0 {
		in.FailedAllocations = []int{0}
	}
	add := func(o *witness.Object) witness.Scalar {
		in.Objects = append(in.Objects, o)
		return witness.Scalar{Object: len(in.Objects)}
	}
	buffer := func() witness.Scalar {
		o := &witness.Object{Elem: ir.CharType, Count: bufferSize, Cells: map[int64]witness.Cell{}}
		for i, b := range []byte(pick(rng, "%d", "x%n", "%s", "99999999999999999999,a", "1e999", "r", ",", "-a", "", "")) {
			o.Cells[int64(i)] = witness.Cell{Type: ir.CharType, Value: witness.Scalar{Bits: uint64(b)}}
		}
		return add(o)
	}
	for _, t := range fn.Type.Params {
		var arg witness.Scalar
		switch choice := rng.IntN(8); {
		case t.IsInteger():
			arg.Bits = pick[uint64](rng, 0, 1, 2, 3, 10)
		case t.Kind == ir.Float:
			arg.Bits = math.Float64bits(pick(rng, -2, 0, 0.5, 1e30, 1e300))
		case choice == 0:
		case t.Elem.Kind == ir.Pointer:
			arg = add(&witness.Object{Elem: t.Elem, Count: bufferSize / 8, Cells: map[int64]witness.Cell{0: {Type: t.Elem, Value: buffer()}}})
		case t.Elem.Kind == ir.Void && choice < 4:
			arg = add(pick(rng, &witness.Object{Stream: "stdin"}, &witness.Object{Stream: "stdout"}, &witness.Object{Func: comparator}))
		default:
			arg = buffer()
		}
		in.Args = append(in.Args, arg)
	}
	return in
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// undeclaredEffect describes something that call did and the table does not admit, or returns "".
func undeclaredEffect(f *libc.Function, call *interp.Call) string {
	if call.Result != 0 && f.Has(libc.KeepsErrno) {
		return "sets errno"
	}
	for i, t := range call.Func.Type.Params {
		p := call.Args[i]
		if t.Kind != ir.Pointer || call.Entry.Locate(p).Kind != interp.InCaller {
			continue
		}
		var allowed int64
		switch {
		case f.WritesThrough(i) && f.Has(libc.Bounded):
			allowed = int64(call.Args[f.Bound()])
		case f.WritesThrough(i), f.Has(libc.Prints|libc.Scans) && i > f.Format():
			allowed = bufferSize
		}
		if !call.Exit.Locate(p).Live && !f.Has(libc.Frees) {
			return fmt.Sprintf("frees argument %d", i)
		}
		if changed(call, p, allowed) {
			return fmt.Sprintf("writes more than %d bytes through argument %d", allowed, i)
		}
		if inner, ok := call.Entry.Load(p, t.Elem); ok && t.Elem.Kind == ir.Pointer && !f.Has(libc.WritesIndirect) && changed(call, inner, 0) {
			return fmt.Sprintf("writes through the pointer behind argument %d", i)
		}
	}
	return ""
}

// changed reports whether the call changed a byte of the live buffer at p, past its first few.
func changed(call *interp.Call, p interp.Value, from int64) bool {
	for i := from; i < bufferSize && call.Exit.Locate(p).Live; i++ {
		at := call.Entry.Step(p, ir.CharType, i)
		before, _ := call.Entry.Load(at, ir.CharType)
		if after, _ := call.Exit.Load(at, ir.CharType); before != after {
			return true
		}
	}
	return false
}

func sortedFunctions() []*libc.Function {
	return slices.SortedFunc(maps.Values(libc.Functions), func(f, g *libc.Function) int { return strings.Compare(f.Name, g.Name) })
}
