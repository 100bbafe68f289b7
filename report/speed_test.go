package report_test

import (
	"fmt"
	"io"
	"testing"

	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

// BenchmarkWriteManyLines matters to --timeout and Ctrl-C: the results are written after the time is up.
func BenchmarkWriteManyLines(b *testing.B) {
	const lines = 200_000
	f := &validate.Function{Name: "f", Signature: "int f(int x)", Source: "int f(int x) { return x & 3; }", File: "a.c", Line: 1, FirstLine: 1}
	point := &validate.Point{Name: "..f():::EXIT", Raw: "..f():::EXIT", Function: f}
	for i := range lines {
		text := fmt.Sprint("return != ", i)
		result := &validate.Result{Invariant: text, Raw: text, Verdict: validate.Unknown, Reason: validate.Budget, Detail: "the check was stopped before this line was decided"}
		switch i % 4 {
		case 0:
			result = &validate.Result{Invariant: text, Raw: text, Verdict: validate.Proved, Method: validate.ByPropagate, Detail: "on every path"}
		case 1:
			result = &validate.Result{Invariant: text, Raw: text, Verdict: validate.Refuted, Method: validate.ByRun, Counterexample: &validate.Counterexample{
				Text: "f(x=1) returns 1", Entry: []validate.Binding{{Name: "x", Value: "1"}}, Exit: []validate.Binding{{Name: "return", Value: "1"}}, Ran: []int{1},
			}}
		}
		point.Results = append(point.Results, result)
	}
	hurry := make(chan struct{})
	close(hurry)
	for _, format := range report.Formats() {
		b.Run(string(format), func(b *testing.B) {
			for b.Loop() {
				if err := report.Write(io.Discard, &validate.Report{Points: []*validate.Point{point}}, report.Options{Format: format, Hurry: hurry}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
