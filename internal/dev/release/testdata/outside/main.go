// This program uses every public package from another module.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/solver"
	"github.com/invsift/invsift/solver/smt"
	"github.com/invsift/invsift/validate"
)

func main() {
	var program *cfront.Program = must(cfront.LoadFiles(os.Args[1]))
	point := must(daikon.ParseProperty("foo: return >= orig(r)"))
	file := &daikon.File{Points: []*daikon.Point{point}}
	r := must(validate.Check(context.Background(), program, file, validate.Options{}))
	totals, _ := report.Summary(r, report.SummaryOptions{})
	fmt.Println(totals)

	var b *solver.Builder = solver.NewBuilder()
	x := b.Var("x", solver.IntOf(0), solver.IntOf(9))
	var query *solver.Term = b.Eq(b.Add(x, x), b.Int(12))
	result := solver.New(b).Check(1000, query)
	fmt.Println(result.Answer, result.Model.Value(x))
	fmt.Println(strings.Contains(smt.Script(query), "(check-sat)"))
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
