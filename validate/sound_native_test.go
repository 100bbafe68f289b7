package validate

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/dev/cgen"
	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/internal/logic/num"
)

// specimen is a generated program, with what its functions do when gcc compiles them.
//
// A subject f comes in three forms. f itself starts from any globals. closed_f sets
// them first, so the rows are all its executions. run_f is a program that sets them
// and calls f on two bytes of input, so the rows are all the calls of f in its runs.
type specimen struct {
	path     string
	program  *ir.Program
	memory   bool
	hooks    bool
	subjects []*subjectRuns
	callees  []*ir.Function
	cells    []cell
}

// subjectRuns is a subject, with the calls that happen in its runs.
type subjectRuns struct {
	fn    *ir.Function
	entry string // its run_f
	// The second argument is one of count numbers from least on. Few of them make a line cheap to check.
	least, count int
	rows         map[*ir.Function][]row // all calls of fn, and a sample of those of each callee
}

// cell is a number in memory.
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
	maxCells     = 10 // of the globals
	maxPointees  = 3  // cells that a callee's arguments point to
	libraryCells = 16 // of two boxes, a note and the statics
	rowLength    = firstCell + 2*max(maxCells+maxPointees, libraryCells)
)

// An allocation that fails is an execution too, and one that no native run would show.
const surelyAllocating = `void *calloc(unsigned long, unsigned long), abort(void);
int getchar(void);
static void *allocate(unsigned long n, unsigned long size) { void *p = calloc(n, size); if (!p) abort(); return p; }
#define calloc allocate
`

// newSpecimen generates a program about memory for each odd seed.
func newSpecimen(t *testing.T, seed uint64, rng *rand.Rand, dir string) *specimen {
	s := &specimen{memory: seed%2 == 1}
	statements := []int{2, 4, 2, 7, 4, 2, 12}[seed%7]
	if s.memory {
		statements = (statements + 1) / 2 // each of them does more
	}
	generated := cgen.Generate(cgen.Options{Seed: seed, Enumerable: true, Memory: s.memory, NullArithmetic: true, Functions: 4, Statements: statements})
	s.hooks = generated.HasHooks
	const reset = "\treset();\n"
	if strings.Count(generated.Source, reset) != len(generated.Subjects) {
		t.Fatal("the subjects no longer begin by calling reset")
	}
	source, entries := surelyAllocating+strings.ReplaceAll(generated.Source, reset, ""), ""
	for i, f := range generated.Subjects {
		runs := newSubjectRuns(f, rng)
		if i == 0 && rng.IntN(2) == 0 {
			runs.entry = "main" // which makes it a program that has no client
		}
		s.subjects, entries = append(s.subjects, runs), entries+runs.entries(f)
	}
	s.path = writeFile(t, filepath.Join(dir, fmt.Sprintf("seed%d.c", seed)), source+entries)
	var err error
	if s.program, err = cfront.LoadFiles(s.path); err != nil {
		t.Fatal(err)
	}
	for i, f := range generated.Subjects {
		s.subjects[i].fn = s.program.Function(f.Name)
	}
	for _, name := range generated.Callees {
		s.callees = append(s.callees, s.program.Function(name))
	}
	for _, g := range s.program.Globals {
		if slices.Contains(generated.Globals, g.Name) {
			s.cells = append(s.cells, cellsOf("::", g.Name, g.Type)...)
		}
	}
	rng.Shuffle(len(s.cells), func(i, j int) { s.cells[i], s.cells[j] = s.cells[j], s.cells[i] })
	s.cells = s.cells[:min(len(s.cells), maxCells)]
	s.enumerate(t, source)
	return s
}

func newSubjectRuns(f cgen.Subject, rng *rand.Rand) *subjectRuns {
	runs := &subjectRuns{entry: "run_" + f.Name, count: 1, rows: map[*ir.Function][]row{}}
	if len(f.Params) > 1 {
		if runs.count = 16; rng.IntN(16) == 0 {
			runs.count = 256
		}
		if runs.least = (256 - runs.count) * rng.IntN(3) / 2; f.Params[1].Type.Signed {
			runs.least -= 128
		}
	}
	return runs
}

// entries returns the source of closed_f and run_f.
func (runs *subjectRuns) entries(f cgen.Subject) string {
	var params, args []string
	var reads, start string
	for _, p := range f.Params {
		params, args = append(params, p.Type.Name+" "+p.Name), append(args, p.Name)
		reads += p.Type.Name + " " + p.Name + " = getchar(); "
	}
	if len(args) > 1 {
		start = fmt.Sprintf("if (%s < %d || %[1]s >= %[3]d) __builtin_unreachable(); ", args[1], runs.least, runs.least+runs.count)
	}
	call := f.Name + "(" + strings.Join(args, ", ") + ")"
	return fmt.Sprintf("%s closed_%s(%s) { %sreset(); return %s; }\n", f.Result.Name, f.Name, strings.Join(params, ", "), start, call) +
		fmt.Sprintf("int %s(void) { %s%sreset(); %s; return 0; }\n", runs.entry, reads, start, call)
}

func writeFile(t *testing.T, path, text string) string {
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func isNumber(t *ir.Type) bool { return t.Kind == ir.Int && !t.Enum }

// cellsOf leaves out unions, whose members may be missing, and bit-fields, which lines cannot name.
func cellsOf(scope, path string, t *ir.Type) (cells []cell) {
	switch {
	case isNumber(t):
		cells = append(cells, cell{scope + path, path, t.Signed})
	case t.Kind == ir.Pointer && t.Elem.Kind == ir.Struct:
		cells = memberCells(scope, path+"->", t.Elem)
	case t.Kind == ir.Pointer:
		cells = cellsOf(scope, path+"[0]", t.Elem)
	case t.Kind == ir.Struct:
		cells = memberCells(scope, path+".", t)
	case t.Kind == ir.Array && !strings.Contains(path, "["): // to Daikon an array within an element of another is a list of addresses
		var elements []string
		for i := range t.Len {
			elements = append(elements, fmt.Sprintf("%s[%d]", path, i))
			cells = append(cells, cellsOf(scope, elements[i], t.Elem)...)
		}
		if e := t.Elem; isNumber(e) && !e.IsChar() && e.Size < 8 {
			cells = append(cells, cell{"sum(" + scope + path + "[])", "0L + " + strings.Join(elements, " + "), true})
		}
	}
	return cells
}

func memberCells(scope, prefix string, t *ir.Type) (cells []cell) {
	for _, f := range t.Fields {
		if f.BitWidth == 0 && f.Name != "" {
			cells = append(cells, cellsOf(scope, prefix+f.Name, f.Type)...)
		}
	}
	return cells
}

// columns returns the arguments and the cells that the rows of fn hold.
func (s *specimen) columns(fn *ir.Function) (args []*ir.Value, cells []cell) {
	for i, param := range fn.Params {
		if t := fn.Type.Params[i]; isNumber(t) {
			args = append(args, param)
		} else if t.Kind == ir.Pointer {
			pointees := cellsOf("", param.Name, t)
			cells = append(cells, pointees[:min(len(pointees), 1)]...)
		}
	}
	return args[:min(len(args), resultColumn)], slices.Concat(cells[:min(len(cells), maxPointees)], s.cells)
}

// recorder returns a function like fn that calls body and reports a row.
func (s *specimen) recorder(fn *ir.Function, name, body string) string {
	var names []string
	var before, after string
	for _, param := range fn.Params {
		names = append(names, param.Name)
	}
	args, cells := s.columns(fn)
	for i, arg := range args {
		before += fmt.Sprintf("row[%d] = %s; ", i, arg.Name)
	}
	for i, c := range cells {
		before += fmt.Sprintf("row[%d] = %s; ", firstCell+2*i, c.source)
		after += fmt.Sprintf("row[%d] = %s; ", firstCell+2*i+1, c.source)
	}
	if isNumber(fn.Type.Elem) {
		after += fmt.Sprintf("row[%d] = result; ", resultColumn)
	}
	return fmt.Sprintf("%s { unsigned long row[%d] = {0}; %s__auto_type result = %s(%s); %sreport(%d, row); return result; }\n",
		strings.Replace(fn.Signature, fn.Name+"(", name+"(", 1), rowLength, before, body, strings.Join(names, ", "), after, fn.ID)
}

// instrument returns the file that testdata/enumerate.c is linked with.
func (s *specimen) instrument(source string) string {
	lines := strings.Split(source, "\n")
	for _, fn := range s.callees {
		opening := strings.Replace(lines[fn.Pos.Line-1], fn.Name+"(", "body_"+fn.Name+"(", 1)
		lines[fn.Pos.Line-1] = strings.TrimSuffix(opening, " {") + ";\n" + s.recorder(fn, fn.Name, "body_"+fn.Name) + opening
	}
	source = "void report(int, const unsigned long *);\n" + strings.Join(lines, "\n")
	var ids, counts, calls string
	for i, runs := range s.subjects {
		source += s.recorder(runs.fn, "observe_"+runs.fn.Name, runs.fn.Name)
		args := []string{"input", fmt.Sprintf("%d + input / 256", runs.least)}[:len(runs.fn.Params)]
		ids, counts = ids+fmt.Sprintf("%d, ", runs.fn.ID), counts+fmt.Sprintf("%d, ", 256*runs.count)
		calls += fmt.Sprintf("if (subject == %d) observe_%s(%s);\n", i, runs.fn.Name, strings.Join(args, ", "))
	}
	source += fmt.Sprintf("const int subject_count = %d, row_length = %d, subject_ids[] = {%s}, input_counts[] = {%s};\n", len(s.subjects), rowLength, ids, counts)
	return source + "void observe(int subject, int input) {\nreset();\n" + calls + "}\n"
}

// enumerate fills in the rows, by running every input under the sanitizers.
func (s *specimen) enumerate(t *testing.T, source string) {
	dir := t.TempDir()
	program := filepath.Join(dir, "enumerate")
	compile := exec.CommandContext(t.Context(), testenv.Tool(t, "gcc"), "-w", "-o", program,
		"-fsanitize=address,undefined,float-cast-overflow", "-fsanitize-undefined-trap-on-error",
		writeFile(t, filepath.Join(dir, "observe.c"), s.instrument(source)), "testdata/enumerate.c")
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
	for ; len(words) > 0; words = words[2+rowLength:] {
		rows, fn := s.subjects[words[0]].rows, s.program.Funcs[words[1]]
		rows[fn] = append(rows[fn], words[2:2+rowLength])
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

// quantities is what lines about one function can name. It has a result unless that is not a number.
type quantities struct{ args, result, before, after []quantity }

func (s *specimen) quantities(fn *ir.Function) (q quantities) {
	args, cells := s.columns(fn)
	for i, arg := range args {
		q.args = append(q.args, column(arg.Name, i, arg.Type.Signed))
	}
	for i, c := range cells {
		q.before = append(q.before, column("orig("+c.name+")", firstCell+2*i, c.signed))
		q.after = append(q.after, column(c.name, firstCell+2*i+1, c.signed))
	}
	if isNumber(fn.Type.Elem) {
		q.result = append(q.result, column("return", resultColumn, fn.Type.Elem.Signed))
	}
	return q
}
