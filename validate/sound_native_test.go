package validate

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/dev/cgen"
	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/internal/logic/num"
)

// specimen is a generated program, with all that its subjects do when gcc compiles them.
//
// A subject f comes in three forms. f itself starts from any globals. closed_f sets
// them first, so the rows are all its executions. run_f is a program that sets them
// and calls f on two bytes of input, so the rows are all the calls of f in its runs.
type specimen struct {
	path     string
	program  *ir.Program
	subjects []cgen.Subject
	cells    []cell
	rows     [][]row // by subject
}

// cell is a number in the globals.
type cell struct {
	name   string // as a line spells it
	source string // as C does
	signed bool
}

// row is a call that is defined: two arguments, the result, and each cell before and after.
type row []uint64

const (
	resultColumn = 2
	firstCell    = 3
	maxCells     = 10
)

// An allocation that fails is an execution too, and one that no native run would show.
const surelyAllocating = `void *calloc(unsigned long, unsigned long), abort(void);
int getchar(void);
static void *allocate(unsigned long n, unsigned long size) { void *p = calloc(n, size); if (!p) abort(); return p; }
#define calloc allocate
`

func newSpecimen(t *testing.T, seed uint64, rng *rand.Rand, dir string) *specimen {
	generated := cgen.Generate(cgen.Options{Seed: seed, Enumerable: true, Functions: 4, Statements: []int{2, 4, 7, 12}[seed%4]})
	const reset = "\treset();\n"
	if strings.Count(generated.Source, reset) != len(generated.Subjects) {
		t.Fatal("the subjects no longer begin by calling reset")
	}
	source := surelyAllocating + strings.ReplaceAll(generated.Source, reset, "")
	for _, f := range generated.Subjects {
		var params, args, reads []string
		for _, p := range f.Params {
			params, args = append(params, p.Type.Name+" "+p.Name), append(args, p.Name)
			reads = append(reads, p.Type.Name+" "+p.Name+" = getchar();")
		}
		call := f.Name + "(" + strings.Join(args, ", ") + ")"
		source += fmt.Sprintf("%s closed_%s(%s) { reset(); return %s; }\n", f.Result.Name, f.Name, strings.Join(params, ", "), call)
		source += fmt.Sprintf("int run_%s(void) { %s reset(); %s; return 0; }\n", f.Name, strings.Join(reads, " "), call)
	}
	s := &specimen{path: writeFile(t, filepath.Join(dir, fmt.Sprintf("seed%d.c", seed)), source), subjects: generated.Subjects}
	var err error
	if s.program, err = cfront.LoadFiles(s.path); err != nil {
		t.Fatal(err)
	}
	for _, g := range s.program.Globals {
		if g.Name != "" && g.Owner == nil {
			s.cells = append(s.cells, cellsOf(g.Name, g.Type)...)
		}
	}
	rng.Shuffle(len(s.cells), func(i, j int) { s.cells[i], s.cells[j] = s.cells[j], s.cells[i] })
	s.cells = s.cells[:min(len(s.cells), maxCells)]
	s.enumerate(t, source)
	return s
}

func writeFile(t *testing.T, path, text string) string {
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// cellsOf leaves out unions, whose members may be missing, and bit-fields, which lines cannot name.
func cellsOf(path string, t *ir.Type) (cells []cell) {
	switch t.Kind {
	case ir.Int:
		if !t.Enum {
			cells = append(cells, cell{"::" + path, path, t.Signed})
		}
	case ir.Struct:
		for _, f := range t.Fields {
			if f.BitWidth == 0 && f.Name != "" {
				cells = append(cells, cellsOf(path+"."+f.Name, f.Type)...)
			}
		}
	case ir.Array:
		// To Daikon an array within an element of another is a list of addresses.
		if strings.Contains(path, "[") {
			return nil
		}
		var elements []string
		for i := range t.Len {
			elements = append(elements, fmt.Sprintf("%s[%d]", path, i))
			cells = append(cells, cellsOf(elements[i], t.Elem)...)
		}
		if e := t.Elem; e.Kind == ir.Int && !e.Enum && !e.IsChar() && e.Size < 8 {
			cells = append(cells, cell{"sum(::" + path + "[])", "0L + " + strings.Join(elements, " + "), true})
		}
	}
	return cells
}

// enumerate fills in the rows, by running every input under the sanitizers.
func (s *specimen) enumerate(t *testing.T, source string) {
	length := firstCell + 2*len(s.cells)
	var counts, calls, before, after strings.Builder
	for i, f := range s.subjects {
		fmt.Fprintf(&counts, "%d, ", 1<<(8*len(f.Params)))
		var args []string
		for k, p := range f.Params {
			args = append(args, fmt.Sprintf("row[%d] = (%s)(input >> %d)", k, p.Type.Name, 8*k))
		}
		fmt.Fprintf(&calls, "if (subject == %d) row[%d] = %s(%s);\n", i, resultColumn, f.Name, strings.Join(args, ", "))
	}
	for i, c := range s.cells {
		fmt.Fprintf(&before, "row[%d] = %s;\n", firstCell+2*i, c.source)
		fmt.Fprintf(&after, "row[%d] = %s;\n", firstCell+2*i+1, c.source)
	}
	source += fmt.Sprintf("const int subject_count = %d, row_length = %d, input_counts[] = {%s};\n", len(s.subjects), length, &counts)
	source += fmt.Sprintf("void observe(int subject, int input, unsigned long *row) {\nreset();\n%s%s%s}\n", &before, &calls, &after)

	dir := t.TempDir()
	program := filepath.Join(dir, "enumerate")
	compile := exec.CommandContext(t.Context(), testenv.Tool(t, "gcc"), "-w", "-o", program,
		"-fsanitize=address,undefined,float-cast-overflow", "-fsanitize-undefined-trap-on-error",
		writeFile(t, filepath.Join(dir, "observe.c"), source), "testdata/enumerate.c")
	if out, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("gcc: %v\n%s", err, out)
	}
	run := exec.CommandContext(t.Context(), program)
	run.Stderr = t.Output()
	out, err := run.Output()
	if err != nil {
		t.Fatalf("running %s: %v", s.path, err)
	}
	words := make([]uint64, len(out)/8)
	for i := range words {
		words[i] = binary.LittleEndian.Uint64(out[8*i:])
	}
	s.rows = make([][]row, len(s.subjects))
	for ; len(words) > 0; words = words[1+length:] {
		s.rows[words[0]] = append(s.rows[words[0]], words[1:1+length])
	}
}

// quantity is a number that a line can name.
type quantity struct {
	text  string
	value func(row) num.Int
}

func column(text string, i int, signed bool) quantity {
	return quantity{text, func(r row) num.Int { return num.OfBits(r[i], signed) }}
}

// quantities returns a subject's arguments, its result, and the cells at entry and at exit.
func (s *specimen) quantities(f cgen.Subject) (args []quantity, result quantity, before, after []quantity) {
	for i, p := range f.Params {
		args = append(args, column(p.Name, i, true))
	}
	for i, c := range s.cells {
		before = append(before, column("orig("+c.name+")", firstCell+2*i, c.signed))
		after = append(after, column(c.name, firstCell+2*i+1, c.signed))
	}
	return args, column("return", resultColumn, f.Result.Signed), before, after
}
