package weaken

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/refute/eval"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// subjects each take one signed char, so that all their calls can be tried.
const subjects = `
#define F(type, name) type name(signed char x)
int a[3];
F(int, sign) { return x < 0 ? -1 : x > 0; }
F(int, hex_value) { return x >= '0' && x <= '9' ? x - '0' : x >= 'a' && x <= 'f' ? x - 'a' + 10 : -1; }
F(int, needle) { return x == 77 ? 40 : x == -90 ? -1000000 : 1; }
F(int, magnitude) { return x < 0 ? -x : x; }
F(int, clamp) { return x > 100 ? 100 : x; }
F(int, round_even) { return x & ~1; }
F(int, cube) { return x * x * x; }
F(int, near_overflow) { return x == 3 ? 2147483646 : x; }
F(signed char, same) { return x; }
F(_Bool, negative) { return x < 0; }
F(unsigned long, find) { return x < 0 ? -1 : x == 0 ? 0 : 5; }
F(double, half) { return x / 2.0 - 0.25; }
F(void, fill) { a[0] = x < 0 ? -3 : 0; a[1] = x != 9; a[2] = 1; }
`

// bruteForce knows the truth by trying every call, but has seen only a few.
type bruteForce struct {
	binder  *bind.Binder
	point   *daikon.Point
	fn      *ir.Function
	machine *interp.Machine
	eval    eval.Evaluator
	known   []int
	proofs  int
}

func loadSubjects(t *testing.T) *ir.Program {
	t.Helper()
	path := filepath.Join(t.TempDir(), "subjects.c")
	if err := os.WriteFile(path, []byte(subjects), 0o600); err != nil {
		t.Fatal(err)
	}
	program, err := cfront.LoadFiles(path)
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func newBruteForce(program *ir.Program, function string) *bruteForce {
	fn := program.Function(function)
	return &bruteForce{
		binder: bind.New(bind.NewIndex(program), fn, nil), point: daikon.ParsePoint(function + ":::EXIT"), fn: fn,
		machine: interp.NewMachine(interp.Compile(program)), known: []int{1, -2},
	}
}

func (o *bruteForce) call(x int) {
	o.eval.Begin(o.machine.Call(o.fn, &witness.Input{Args: []witness.Scalar{{Bits: uint64(x)}}}).Call)
}

// breaker returns the position of the first input that breaks the line, or -1.
func (o *bruteForce) breaker(text string, inputs []int) (at int, bound bool) {
	line, err := o.binder.Text(o.point, text)
	if err != nil {
		return -1, false
	}
	compiled := o.eval.Compile(line)
	return slices.IndexFunc(inputs, func(x int) bool {
		o.call(x)
		return o.eval.Test(compiled).Refutes()
	}), true
}

func (o *bruteForce) Proves(text string) bool {
	o.proofs++
	var all []int
	for x := range 128 {
		all = append(all, x, -x-1)
	}
	at, bound := o.breaker(text, all)
	if at >= 0 {
		o.known = append(o.known, all[at])
	}
	return bound && at < 0
}

func (o *bruteForce) Refutes(text string) bool {
	at, _ := o.breaker(text, o.known)
	return at >= 0
}

func (o *bruteForce) Searches(text string) bool { return o.Refutes(text) }

// FromType knows the one case that the subjects have.
func (o *bruteForce) FromType(text string) bool {
	return o.fn.Type.Elem.Kind == ir.Bool && text == "return one of { 0, 1 }"
}

func (o *bruteForce) Observed(name string) []num.Int {
	v, err := o.binder.Variable(o.point, name)
	if err != nil || v.Value.Sort != formula.Int {
		return nil
	}
	var values []num.Int
	for _, x := range o.known {
		o.call(x)
		count := num.One
		if v.Len != nil {
			count, _ = o.eval.Int(v.Len)
		}
		for k := int64(0); num.Of(k).Less(count); k++ {
			o.eval.Bind(0, k)
			value, _ := o.eval.Int(v.Value)
			values = append(values, value)
		}
	}
	return sortedSet(values)
}

func (o *bruteForce) TypeRange(name string) (lo, hi num.Int, ok bool) {
	v, err := o.binder.Variable(o.point, name)
	if err != nil || v.Type == nil || !v.Type.IsInteger() {
		return lo, hi, false
	}
	lo, hi = num.Range(v.Type.Width(), v.Type.Signed)
	return lo, hi, true
}

func (o *bruteForce) Conditions() []string {
	return []string{"orig(x) > 127", "orig(x) == 1", "orig(x) >= 1", "orig(x) >= 0", "orig(x) <= 0"}
}

func TestWeaken(t *testing.T) {
	program := loadSubjects(t)
	for _, c := range []struct {
		function, line, want string
		proofs               int // at most
	}{
		{"sign", "return one of { -1, 1 }", "return one of { -1, 0, 1 }", 1},
		{"hex_value", "return >= 0", "return >= -1", 1},
		{"hex_value", "return > -1", "return >= -1", 1},
		{"hex_value", "9 >= return", "return <= 15", 8},
		{"hex_value", "return is boolean", "return >= -1; return <= 15", 14},
		{"hex_value", "0 <= return <= 63", "return >= -1; return <= 63", 2},
		{"needle", "return == 1", "return one of { -1000000, 1, 40 }", 2},
		{"needle", "return >= 1", "return >= -1000000", 1},
		{"magnitude", "return > orig(x)", "return >= orig(x)", 1},
		{"magnitude", "return == orig(x)", "return >= orig(x)", 1},
		{"magnitude", "return is a power of 2", "return >= 0", 1},
		{"magnitude", "return - orig(x) == 0", "return - orig(x) >= 0", 4},
		{"clamp", "return >= orig(x)", "(orig(x) <= 0)  ==>  (return >= orig(x))", 9},
		{"round_even", "return >= orig(x)", "return >= orig(x) - 1", 1},
		{"round_even", "return == 4  (mod 12)", "return == 0  (mod 2)", 3},
		{"cube", "return <= 2", "return <= 2048383", 40},
		{"cube", "return != 0", "(orig(x) >= 1)  ==>  (return != 0)", 3},
		{"near_overflow", "return <= 127", "(orig(x) <= 0)  ==>  (return <= 127)", 3},
		{"same", "return >= 0", "(orig(x) >= 0)  ==>  (return >= 0)", 5},
		{"same", "orig(x) >= 0", "", 2},
		{"negative", "return == 0", "(orig(x) >= 0)  ==>  (return == 0)", 3},
		{"find", "return one of { -1, 5 }", "return one of { 0, 5, 18446744073709551615 }", 1},
		{"half", "return >= 0.0", "return >= -65.0", 18},
		{"sign", "(orig(x) >= 0) ==> (return == 1)", "(orig(x) >= 0)  ==>  (return one of { 0, 1 })", 1},
		{"sign", "(orig(x) >= 5)  <==>  (return == 1)", "(return == 1)  ==>  (orig(x) >= 1)", 2},
		{"fill", "::a[] sorted by <", "::a[] sorted by <=", 1},
		{"fill", "::a[] elements >= 0", "::a[] elements >= -3", 1},
		{"fill", "::a[] == [0, 1, 1]", "::a[] elements one of { -3, 0, 1 }", 1},
		{"fill", "::a[] >= 0 (elementwise)", "::a[] >= -3 (elementwise)", 1},
	} {
		oracle := newBruteForce(program, c.function)
		if oracle.Proves(c.line) {
			t.Fatalf("%s: %s is true", c.function, c.line)
		}
		oracle.proofs = 0
		found := Weaken(c.line, oracle)
		if got := strings.Join(found, "; "); got != c.want || oracle.proofs > c.proofs {
			t.Errorf("%s: %s: got %q after %d proofs, want %q after %d", c.function, c.line, got, oracle.proofs, c.want, c.proofs)
		}
		for _, line := range found {
			if !oracle.Proves(line) {
				t.Errorf("%s: %s is not proved", c.function, line)
			}
		}
	}
}

// threshold is an oracle with no known calls, for a long whose greatest value is most.
type threshold struct {
	most   num.Int
	proofs int
}

func (o *threshold) Proves(text string) bool {
	o.proofs++
	n, err := syntax.Parse(text)
	return err == nil && n.Is(syntax.Binary, "<=") && !n.Args[1].Int.Less(o.most)
}

func (o *threshold) Refutes(string) bool       { return false }
func (o *threshold) Searches(string) bool      { return false }
func (o *threshold) FromType(string) bool      { return false }
func (o *threshold) Observed(string) []num.Int { return nil }
func (o *threshold) Conditions() []string      { return nil }

func (o *threshold) TypeRange(string) (lo, hi num.Int, ok bool) {
	lo, hi = num.Range(64, true)
	return lo, hi, true
}

func TestBoundIsTheTightest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		from := rapid.Int64Range(-1<<61, 1<<61).Draw(t, "from")
		gap := num.Of(rapid.Int64Range(1, 1<<61).Draw(t, "gap"))
		oracle := &threshold{most: num.Of(from).Add(gap)}
		got := Weaken(fmt.Sprint("x <= ", from), oracle)
		if !slices.Equal(got, []string{fmt.Sprint("x <= ", oracle.most)}) || oracle.proofs > 2*gap.BitLen()+8 {
			t.Errorf("got %q after %d proofs, want %v", got, oracle.proofs, oracle.most)
		}
	})
}
