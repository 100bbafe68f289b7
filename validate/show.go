package validate

import (
	"fmt"
	"io"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

// Show writes the SSA form and the constraint system of each function with the given name.
func Show(w io.Writer, program *ir.Program, function string) error {
	summaries, text := effects.Analyze(program), ""
	for _, fn := range program.Funcs {
		if fn.Name != function || fn.Unit == nil {
			continue
		}
		if text != "" {
			text += "\n"
		}
		text += fn.String() + "\n"
		if hazard := summaries.Of(fn).Hazard; hazard != "" {
			text += "no constraints: " + hazard + " is not modelled\n"
		} else {
			b := term.NewBuilder()
			b.Permit = func(requests int64) bool { return requests < 10*termRequests }
			if !term.Guard(func() { text += encode.New(b, program, summaries, fn, encode.Options{Budget: instructions}).String() }) {
				text += "the constraints are too large to show\n"
			}
		}
	}
	if text == "" {
		return fmt.Errorf("the sources define no function %s", function)
	}
	_, err := io.WriteString(w, text)
	return err
}
