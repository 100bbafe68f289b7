package smt_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/invsift/invsift/solver"
	"github.com/invsift/invsift/solver/smt"
)

// Use Z3 or cvc5 if one is installed, and else the built-in solver.
func Example() {
	b := solver.NewBuilder()
	x := b.Var("x", solver.IntOf(0), solver.IntOf(1000))
	query := []*solver.Term{b.Eq(b.Mul(x, x), b.Int(1369))}

	program, err := smt.Find("auto")
	if err != nil {
		log.Fatal(err)
	}
	var result solver.Result
	if program != nil {
		session := program.Open(context.Background(), smt.Options{})
		defer session.Close()
		result = session.Check(nil, query, time.Minute)
	} else {
		result = solver.New(b).Check(100_000, query...)
	}
	fmt.Println(result.Answer, result.Model.Value(x))
	// Output: sat 37
}
