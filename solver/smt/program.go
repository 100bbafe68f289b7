// Package smt decides constraints with Z3 or cvc5, spoken to in SMT-LIB 2 over a pipe.
//
// A translation is exact or weaker than its terms, never stronger, so Unsat can be
// trusted. Sat is trusted only once the terms have been evaluated on the model.
// Whatever goes wrong with the solver costs one query, which is Unknown.
package smt

import (
	"fmt"
	"os/exec"
	"sync"
)

// Program is an installed solver. Goroutines may share it.
type Program struct {
	Name string // "z3" or "cvc5"

	path    string
	dialect *dialect

	mu     sync.Mutex
	dumped map[string]int // how many queries were dumped under each name
}

// Find returns the solver that choice names. For "auto" that is z3, or else cvc5,
// or else nil; for "builtin" and "" it is nil.
func Find(choice string) (*Program, error) {
	if choice == "" || choice == "builtin" {
		return nil, nil
	}
	for _, d := range dialects {
		if choice != "auto" && choice != d.name {
			continue
		}
		path, err := exec.LookPath(d.name)
		if err == nil {
			return &Program{Name: d.name, path: path, dialect: d, dumped: map[string]int{}}, nil
		}
		if choice == d.name {
			return nil, fmt.Errorf("the solver %s is not on PATH: install it (%s), or use --solver builtin", d.name, d.install)
		}
	}
	if choice == "auto" {
		return nil, nil
	}
	return nil, fmt.Errorf("unknown solver %q: choose auto, builtin, z3 or cvc5", choice)
}
