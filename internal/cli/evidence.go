package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/text/textfile"
	"github.com/invsift/invsift/validate"
)

// refutation is a counter-example with the function that it calls.
type refutation struct {
	function string
	*validate.Counterexample
}

func refutations(r *validate.Report) []refutation {
	var all []refutation
	for _, p := range r.Points {
		for _, result := range p.Results {
			if result.Counterexample != nil && p.Function != nil {
				all = append(all, refutation{p.Function.Name, result.Counterexample})
			}
		}
	}
	return all
}

// reproducerHeading is how every reproducer starts.
const reproducerHeading = "/*\n * A counter-example, found by invsift"

// writeReproducers writes FUNCTION-N.c for the Nth refuted line of each function.
func writeReproducers(dir string, r *validate.Report, inputs []string, con *console) error {
	numbers := map[string]int{}
	missing := 0
	for _, c := range refutations(r) {
		key := strings.ToLower(c.function) // some file systems ignore case
		numbers[key]++
		if c.Reproducer == "" {
			missing++
			continue
		}
		path := filepath.Join(dir, fmt.Sprintf("%s-%d.c", c.function, numbers[key]))
		if err := refuseInputs(path, inputs); err != nil {
			return err
		}
		forget := signals.beforeDying(func() { _ = os.Remove(path) }) // half a program is of no use
		err := os.WriteFile(path, []byte(c.Reproducer), 0o666)
		if forget(); err != nil {
			return writeError(path, err)
		}
	}
	if missing > 0 {
		con.warn(fmt.Sprintf("--reproducers: %d of the counter-examples cannot be written as C", missing))
	}
	return nil
}

// traceHeading marks the traces that invsift wrote, and so may replace.
const traceHeading = "# Counter-examples from invsift\n"

// refuseRecordedTrace keeps --dtrace from destroying a trace that Kvasir
// recorded, given by someone who took the flag for an input.
func refuseRecordedTrace(path string) error {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || strings.HasPrefix(startOf(path), traceHeading) {
		return nil
	}
	if found := identify(path); errors.Is(found, daikon.ErrTrace) || errors.Is(found, textfile.ErrTooLarge) {
		return fmt.Errorf("will not overwrite %s: it is a trace that invsift did not write, and --dtrace names an output", path)
	}
	return nil
}

// writeTrace writes each distinct counter-example as a call in Daikon's trace format.
func writeTrace(to output, r *validate.Report, con *console) error {
	var trace strings.Builder
	trace.WriteString(traceHeading)
	written := map[string]bool{}
	missing := 0
	for _, c := range refutations(r) {
		switch {
		case c.Trace == "":
			missing++
		case !written[c.Trace]:
			written[c.Trace] = true
			fmt.Fprintf(&trace, "\n%s\n", strings.Trim(c.Trace, "\n"))
		}
	}
	if missing > 0 {
		con.warn(fmt.Sprintf("--dtrace: %d of the counter-examples are left out; does --decls declare their functions?", missing))
	}
	return to.write(func(w io.Writer) error {
		_, err := io.WriteString(w, trace.String()+"\n")
		return err
	})
}
