package interp_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp"
)

const counting = `int strcmp(const char *, const char *);
int count(int n) {
	int total = 0;
	for (int i = 0; i < n; i++)
		total += 2;
	if (total == 1234)
		return strcmp("given", "wanted") > 0;
	return total;
}`

func TestCoverageIsOfTheLastRun(t *testing.T) {
	s := load(t, counting)
	coverage := s.Cover()
	ran := func(line int) bool {
		return slices.Contains(coverage.Lines(s.fn("count").Pos.File), line)
	}
	s.returning("count", numbers(617))
	var most uint32
	for _, edge := range coverage.Edges() {
		most = max(most, coverage.Hits(edge))
	}
	expect(t, "the most hits", most, 617)
	expect(t, "lines 5 and 7 ran", ran(5) && ran(7), true)
	s.returning("count", numbers(0))
	expect(t, "line 5 or 7 ran", ran(5) || ran(7), false)
}

func TestCoverageOfConstantData(t *testing.T) {
	s := load(t, `static const char text[] = "abcdef"; char scratch[8];
		int f(int n) { int sum = 0; for (int i = 0; i < 2 * n; i++) sum += text[i % n] + scratch[i % n]; return sum; }`)
	coverage := s.Cover()
	for _, n := range []int{4, 2} {
		s.returning("f", numbers(int64(n)))
		expect(t, "bytes read", len(coverage.Data()), n)
	}
}

func TestHooksSeeOperands(t *testing.T) {
	s := load(t, counting)
	var seen []string
	s.Hooks = interp.Hooks{
		Compare:      func(_ *ir.Value, x, y interp.Value) { seen = append(seen, fmt.Sprint(min(x, y), " ", max(x, y))) },
		CompareBytes: func(_ *ir.Value, x, y []byte) { seen = append(seen, fmt.Sprintf("%s %s", x, y)) },
	}
	s.returning("count", numbers(617))
	for _, want := range []string{"5 617", "1234 1234", "given wanted"} {
		expect(t, want+" was seen", slices.Contains(seen, want), true)
	}
}

func TestOnlyResultsThatMatterAreInexact(t *testing.T) {
	s := load(t, `int strcmp(const char *, const char *); double pow(double, double);
		int f(int n) { return n == 0 ? strcmp("a", "z") < 0 : n == 1 ? pow(10, 2) : n == 2 ? strcmp("a", "z") : pow(10, 0.5); }`)
	for n, want := range []bool{false, false, true, true} {
		expect(t, fmt.Sprintf("f(%d) is inexact", n), s.Call(s.fn("f"), numbers(int64(n))).Inexact, want)
	}
}
