// Bench measures invsift's speed and verdicts, and prints Markdown tables.
//
// Usage, from the root of the repository:
//
//	go run ./internal/dev/bench [-rows fixtures,steps] [-daikon DIR] [-libraries DIR] [-code2inv DIR]
//
// Its own cases are those in fixtures/. The rows that need other people's programs
// take a directory of cases (cases.go), and are marked as skipped without it. The
// exit status is 1 if a verdict is wrong or a run fails.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// bench is one run of the command.
type bench struct {
	binary                                string
	fixtures, daikon, libraries, code2inv string // directories of cases
	rows, solvers, contexts               []string
	runs, scale                           int

	scratch string
	out     io.Writer
	faults  []error
}

// A row is a part of a table that -rows can select.
type row struct {
	name    string
	measure func(*bench) error
}

// skipped says why a row cannot be measured here.
type skipped string

func (s skipped) Error() string { return "skipped: " + string(s) }

func main() {
	b, err := parseFlags(os.Args[1:], os.Stdout)
	if err == nil {
		err = b.run()
	}
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func parseFlags(args []string, out io.Writer) (*bench, error) {
	b := &bench{out: out}
	var names []string
	for _, r := range slices.Concat(speedRows, verdictRows, stepRows) {
		names = append(names, r.name)
	}
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.StringVar(&b.binary, "bin", "", "the invsift `program` to measure (default: build one)")
	flags.StringVar(&b.fixtures, "fixtures", "fixtures", "the `directory` of our own cases")
	flags.StringVar(&b.daikon, "daikon", "", "a `directory` of Daikon's C tests, space among them")
	flags.StringVar(&b.libraries, "libraries", "", "a `directory` of libraries with Daikon's output")
	flags.StringVar(&b.code2inv, "code2inv", "", "a `directory` of the Code2Inv problems")
	flags.IntVar(&b.runs, "runs", 3, "repeat each measurement of speed this often, and keep the fastest")
	flags.IntVar(&b.scale, "scale", 200, "the smaller number of functions in the scaling rows; lines are ten times as many")
	subset(flags, &b.rows, "rows", "the rows to measure", names...)
	subset(flags, &b.solvers, "solvers", "the solvers to try", "builtin", "z3", "cvc5")
	subset(flags, &b.contexts, "contexts", "the contexts to try", "function", "contract", "program", "library")
	if err := flags.Parse(args); err != nil {
		return nil, err
	}
	if flags.NArg() > 0 || b.runs < 1 || b.scale < 1 {
		return nil, errors.New("only flags are taken, and counts must be positive; see -help")
	}
	return b, nil
}

// subset defines a flag that picks from choices, which are all picked by default.
func subset(flags *flag.FlagSet, to *[]string, name, usage string, choices ...string) {
	*to = choices
	all := strings.Join(choices, ",")
	flags.Func(name, usage+", as a `list` (default "+all+")", func(list string) error {
		*to = strings.Split(list, ",")
		for _, item := range *to {
			if !slices.Contains(choices, item) {
				return fmt.Errorf("%q is none of %s", item, all)
			}
		}
		return nil
	})
}

func (b *bench) run() (err error) {
	if b.scratch, err = os.MkdirTemp("", "invsift-bench"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.scratch)) }()
	if err := b.findBinary(); err != nil {
		return err
	}
	fmt.Fprintf(b.out, "%s/%s, %d cores. Times are the best of %d, summed over the cases. CPU time includes the solver's; memory is that of the largest process.\n",
		runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), b.runs)
	b.table(speedColumns, speedRows)
	b.table(verdictColumns, verdictRows)
	b.table(stepColumns, stepRows)
	return errors.Join(b.faults...)
}

// findBinary makes b.binary an absolute path, since each case is run in its own directory.
func (b *bench) findBinary() (err error) {
	if b.binary == "" {
		b.binary = filepath.Join(b.scratch, "invsift.exe") // Windows needs the suffix, and no other system minds
		_, _, err = measure("", "go", "build", "-o", b.binary, "github.com/invsift/invsift")
		return err
	}
	if b.binary, err = exec.LookPath(b.binary); err == nil {
		b.binary, err = filepath.Abs(b.binary)
	}
	return err
}

// table prints the selected rows as they are measured.
func (b *bench) table(columns []string, rows []row) {
	rows = slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return !slices.Contains(b.rows, r.name) })
	if len(rows) == 0 {
		return
	}
	fmt.Fprintln(b.out)
	b.print(columns...)
	fmt.Fprintln(b.out, strings.Repeat("|---", len(columns))+"|")
	for _, r := range rows {
		b.explain(r.name, r.measure(b))
	}
}

// explain gives work that has no figures a line that says why.
func (b *bench) explain(work string, err error) {
	if skip, ok := errors.AsType[skipped](err); ok {
		b.print(work, skip.Error())
	} else if err != nil {
		b.print(work, "failed")
		b.faults = append(b.faults, fmt.Errorf("%s: %w", work, err))
	}
}

func (b *bench) print(cells ...string) {
	fmt.Fprintln(b.out, "|", strings.Join(cells, " | "), "|")
}

// need skips a row if a program is missing. The built-in solver never is.
func need(programs ...string) error {
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil && program != "builtin" {
			return skipped(program + " is not installed")
		}
	}
	return nil
}
