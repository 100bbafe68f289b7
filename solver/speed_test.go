package solver

import (
	"testing"

	"github.com/invsift/invsift/internal/logic/term"
)

// BenchmarkSearch shows that a running maximum is no less than its first element. Each
// choice of the search builds and solves a relaxation, which is where most proofs spend their time.
func BenchmarkSearch(bench *testing.B) {
	b := term.NewBuilder()
	first := intVar(b, "a")
	greatest := first
	for range 8 {
		next := intVar(b, "a")
		greatest = b.Ite(b.Lt(greatest, next), next, greatest)
	}
	s := New(b)
	for bench.Loop() {
		if answer := s.Check(ample, b.Lt(greatest, first)).Answer; answer != Unsat {
			bench.Fatal(answer)
		}
	}
	bench.ReportMetric(float64(bench.Elapsed().Nanoseconds())/float64(s.Work()), "ns/step")
}
