package validate

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/prove/prover"
)

// Show writes the SSA form and the constraint system of each function with the given name.
func Show(w io.Writer, program *ir.Program, function string) error {
	proving, text := &prover.Environment{Ctx: context.Background(), Program: program, Effects: effects.Analyze(program)}, ""
	for _, fn := range program.Funcs {
		if fn.Name != function || fn.Unit == nil {
			continue
		}
		if text != "" {
			text += "\n"
		}
		text += fn.String() + "\n"
		problem := &prover.Problem{Environment: proving, Root: fn, Effort: 1}
		if hazard := problem.Hazard(); hazard != "" {
			text += "no constraints: " + hazard + " is not modelled\n"
		} else {
			text += cmp.Or(problem.Constraints(), "the constraints are too large to show\n")
		}
	}
	if text == "" {
		return fmt.Errorf("the sources define no function %s", function)
	}
	_, err := io.WriteString(w, text)
	return err
}
