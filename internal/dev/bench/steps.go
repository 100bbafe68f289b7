package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/invsift/invsift/internal/judge"
	"github.com/invsift/invsift/validate"
)

var stepColumns = []string{"Step", "Taken", "Proved", "Refuted", "Time"}

var stepRows = []row{{"steps", (*bench).steps}}

// steps prints what each step decides and costs, over all the cases and contexts that are given, with the first solver.
func (b *bench) steps() error {
	if err := need(b.solvers[0]); err != nil {
		return err
	}
	taken, totals := map[string]int{}, map[string]validate.Yield{}
	options := validate.Options{Solver: b.solvers[0], Profile: func(y validate.Yield) {
		sum := totals[y.Step]
		totals[y.Step] = validate.Yield{Proved: sum.Proved + y.Proved, Refuted: sum.Refuted + y.Refuted, Time: sum.Time + y.Time}
		taken[y.Step]++
	}}
	for _, dir := range slices.DeleteFunc([]string{b.fixtures, b.daikon, b.libraries, b.code2inv}, func(dir string) bool { return dir == "" }) {
		subjects, err := readCases("", dir)
		if err != nil {
			return err
		}
		for _, s := range subjects {
			if err := s.checkInProcess(b.contexts, options); err != nil {
				return err
			}
		}
	}
	for _, step := range judge.Steps() {
		if sum := totals[step.Name]; taken[step.Name] > 0 {
			b.print(step.Name, strconv.Itoa(taken[step.Name]), strconv.Itoa(sum.Proved), strconv.Itoa(sum.Refuted), seconds(sum.Time))
		}
	}
	return nil
}

func (s subject) checkInProcess(contexts []string, options validate.Options) error {
	program, err := s.load()
	if err != nil {
		return err
	}
	file, err := s.readInvariants()
	if err != nil {
		return err
	}
	for _, name := range contexts {
		if options.Context = validate.Context(name); !s.suits(name) {
			continue
		}
		if _, err := validate.Check(context.Background(), program, file, options); err != nil {
			return fmt.Errorf("%s: %w", s.dir, err)
		}
	}
	return nil
}
