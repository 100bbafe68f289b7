package smt

import "fmt"

// dialect is all that differs between the solvers.
type dialect struct {
	name     string
	install  string
	args     []string
	preamble string
	// limited wraps a command in a time limit.
	limited func(command string, milliseconds int64) string
	plan    func(features) []attempt
	hasHorn bool
}

// dialects is in order of preference.
var dialects = []*dialect{
	{
		name:     "z3",
		install:  "apt install z3, brew install z3, or github.com/Z3Prover/z3/releases",
		args:     []string{"-in", "-smt2", "-memory:1024"},
		preamble: "(set-option :produce-models true)\n",
		limited: func(command string, milliseconds int64) string {
			// A limit left in force would make a later push fail.
			return fmt.Sprintf("(set-option :timeout %d)\n%s\n(set-option :timeout 4294967295)\n", milliseconds, command)
		},
		plan:    planZ3,
		hasHorn: true,
	},
	{
		name:    "cvc5",
		install: "apt install cvc5, or github.com/cvc5/cvc5/releases",
		// Its default engine for vectors overruns time limits, and may crash at one.
		args:     []string{"--incremental", "--lang=smt2", "--bv-solver=bitblast-internal"},
		preamble: "(set-option :produce-models true)\n(set-logic ALL)\n",
		limited: func(command string, milliseconds int64) string {
			return fmt.Sprintf("(set-option :tlimit-per %d)\n%s\n", milliseconds, command)
		},
		plan: planCVC5,
	},
}
