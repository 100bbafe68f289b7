package bind

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/internal/refute/eval"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

func contents(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// load builds a program from pairs of a path and a source.
func load(t testing.TB, files ...string) *ir.Program {
	t.Helper()
	dir := t.TempDir()
	var paths []string
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(dir, files[i])
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(files[i+1]), 0o600)); err != nil {
			t.Fatal(err)
		}
		paths = append(paths, path)
	}
	program, err := cfront.LoadFiles(paths...)
	if err != nil || len(program.Skipped) > 0 {
		t.Fatal(err, program)
	}
	return program
}

func readFile(t testing.TB, path string) *daikon.File {
	t.Helper()
	file, err := daikon.Read(path, strings.NewReader(contents(t, path)))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func meaningFiles(t testing.TB) []string {
	t.Helper()
	paths, err := filepath.Glob("testdata/*.invs")
	if err != nil || len(paths) == 0 {
		t.Fatal("no test files", err)
	}
	return paths
}

// TestMeanings runs the call that each point of the test files names, and
// evaluates the point's lines on it.
func TestMeanings(t *testing.T) {
	for _, path := range meaningFiles(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			file, program := withCalls(t, path)
			for _, p := range file.Points {
				for i, got := range judge(t, program, p) {
					line := p.Lines[i]
					kind, detail, _ := strings.Cut(line.Comment, ": ")
					if gotKind, _, _ := strings.Cut(got, ": "); gotKind != kind || !strings.Contains(got, detail) {
						t.Errorf("%s:%d: %s: got %s, want %s", path, line.Number, line.Text, got, line.Comment)
					}
				}
			}
		})
	}
}

// withCalls reads a test file, and builds the subjects with a function for each point's call.
func withCalls(t *testing.T, path string) (*daikon.File, *ir.Program) {
	t.Helper()
	file, lines := readFile(t, path), strings.Split(contents(t, path), "\n")
	source := contents(t, "testdata/subjects.c")
	for _, p := range file.Points {
		_, call, _ := strings.Cut(lines[p.Number-1], "  # ")
		source += fmt.Sprintf("void call%d(void) { %s }\n", p.Number, call)
	}
	return file, load(t, "subjects.c", source)
}

// TestGraftedLinesAreTotal grafts parts of a function's lines onto each other.
// Whatever still binds must have a verdict, which it lacks if a formula reaches a
// partial operation ahead of its test. Only addresses may leave the verdict open.
func TestGraftedLinesAreTotal(t *testing.T) {
	random, broken := rand.New(rand.NewPCG(1, 2)), 0
	for _, path := range meaningFiles(t) {
		file, program := withCalls(t, path)
		trees := map[string][]*syntax.Node{}
		for _, p := range file.Points {
			for _, line := range p.Lines {
				if n, err := syntax.Parse(line.Text); err == nil {
					trees[p.Function] = append(trees[p.Function], n)
				}
			}
		}
		for _, p := range file.Points {
			pick := func() *syntax.Node { return trees[p.Function][random.IntN(len(trees[p.Function]))] }
			p.Lines = nil
			for range grafts {
				p.Lines = append(p.Lines, &daikon.Line{Text: graft(random, pick(), pick()).String()})
			}
			for i, got := range judge(t, program, p) {
				switch got {
				case "unsure":
					t.Errorf("%s:%d: %s has no verdict", path, p.Number, p.Lines[i].Text)
				case "broken":
					broken++
				}
			}
		}
	}
	if broken < grafts {
		t.Errorf("only %d grafted lines bind and are false", broken)
	}
}

// grafts is the number of lines made for each point.
const grafts = 100

// graft replaces a part of stock with a part of scion.
func graft(random *rand.Rand, stock, scion *syntax.Node) *syntax.Node {
	args := slices.Clone(stock.Args)
	if len(args) == 0 {
		return stock
	}
	parts, at := slices.Collect(scion.Walk()), random.IntN(len(args))
	if len(args[at].Args) > 0 && random.IntN(2) == 0 {
		args[at] = graft(random, args[at], scion)
	} else {
		args[at] = parts[random.IntN(len(parts))]
	}
	return stock.With(args...)
}

// judge returns, for each line of a point, the verdict of its call or the binder's error.
func judge(t *testing.T, program *ir.Program, p *daikon.Point) []string {
	t.Helper()
	fn := program.Function(p.Function)
	binder := New(NewIndex(program), fn, nil)
	outcomes := make([]string, len(p.Lines))
	var evaluator eval.Evaluator
	machine := interp.NewMachine(interp.Compile(program))
	machine.Watch(fn)
	machine.Hooks.Return = func(call *interp.Call) {
		evaluator.Begin(call)
		for i, line := range p.Lines {
			meaning, err := binder.Line(p, line)
			if failure := (*Error)(nil); errors.As(err, &failure) {
				outcomes[i] = failure.Kind.String() + ": " + failure.Detail
				continue
			}
			checkShape(t, line.Text, meaning)
			verdict := evaluator.Test(evaluator.Compile(meaning))
			if outcomes[i] = verdict.String(); verdict == eval.Unsure && usesAddresses(meaning) {
				outcomes[i] = "up to the layout"
			} else if verdict == eval.Holds && meaning.Partial != "" {
				outcomes[i] = "holds in part"
			}
		}
	}
	if run := machine.Main(program.Function(fmt.Sprint("call", p.Number)), &witness.Input{Argv: []string{"test"}}); run.Outcome != interp.Returned {
		t.Errorf("line %d: %s", p.Number, run)
	}
	return outcomes
}

func usesAddresses(line *formula.Line) bool {
	text := fmt.Sprint(line.Guard, line.InRange, line.Body)
	return strings.Contains(text, "(address ") || strings.Contains(text, "(= (step ")
}

// checkShape checks what the readers of a formula rely on: sorts that fit, and
// range operations that bind their variables and do not hide each other's.
func checkShape(t *testing.T, text string, line *formula.Line) {
	t.Helper()
	type visit struct {
		e     *formula.Expr
		bound uint64 // a bit for each index
	}
	seen := map[visit]bool{}
	var check func(e *formula.Expr, bound uint64)
	check = func(e *formula.Expr, bound uint64) {
		if seen[visit{e, bound}] {
			return
		}
		seen[visit{e, bound}] = true
		isRange := e.Op >= formula.ForAll && e.Op <= formula.Max
		if e.Op == formula.Bound && (e.Index < 0 || bound>>e.Index&1 == 0) || isRange && bound>>e.Index&1 != 0 || !sortsFit(e) {
			t.Fatalf("%s: malformed %s", text, e)
		}
		for i, arg := range e.Args {
			if isRange && i == 2 {
				bound |= 1 << e.Index
			}
			check(arg, bound)
		}
	}
	for _, e := range []*formula.Expr{line.Guard, line.InRange, line.Body} {
		if check(e, 0); e.Sort != formula.Bool {
			t.Fatalf("%s: %s is no claim", text, e)
		}
	}
}

func sortsFit(e *formula.Expr) bool {
	var sorts string
	for _, arg := range e.Args {
		sorts += string("BIFP"[arg.Sort])
	}
	switch e.Op {
	case formula.Not, formula.And, formula.Or:
		return strings.Trim(sorts, "B") == ""
	case formula.If:
		return sorts[0] == 'B' && sorts[1] == sorts[2]
	case formula.Eq:
		return sorts[0] == sorts[1]
	case formula.Lt, formula.Le, formula.Add, formula.Sub, formula.Mul, formula.Div, formula.Rem, formula.Pow:
		return sorts == "II" || sorts == "FF"
	case formula.Element, formula.Step:
		return sorts == "PI"
	case formula.ForAll, formula.Exists:
		return sorts == "IIB"
	case formula.Member, formula.Load, formula.Readable, formula.Extent, formula.IsString,
		formula.ByteCount, formula.CharCount, formula.StringOrder, formula.Address:
		return strings.Trim(sorts, "P") == ""
	default:
		return strings.Trim(sorts, "I") == ""
	}
}

// FuzzLine checks that any line gives a well-formed formula or an *Error.
func FuzzLine(f *testing.F) {
	program := load(f, "subjects.c", contents(f, "testdata/subjects.c"))
	index := NewIndex(program)
	for _, path := range meaningFiles(f) {
		for _, p := range readFile(f, path).Points {
			for i := 0; i < len(p.Lines); i += 4 {
				f.Add(p.Name, p.Lines[i].Text)
			}
		}
	}
	f.Fuzz(func(t *testing.T, point, text string) {
		p := daikon.ParsePoint(point)
		if fn, err := index.Function(p); err == nil {
			if line, err := New(index, fn, nil).Text(p, text); err == nil {
				checkShape(t, text, line)
			}
		}
	})
}

// TestListsOfStringsAreAsPrinted compares the meaning of a list with what Daikon would print,
// on strings that are mostly commas and blanks.
func TestListsOfStringsAreAsPrinted(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	source, points, texts := contents(t, "testdata/subjects.c"), []*daikon.Point{}, []string{}
	for number := range 40 {
		words := make([]string, 1+random.IntN(3))
		for i := range words {
			for range random.IntN(4) {
				words[i] += []string{"a", ",", " ", ", "}[random.IntN(4)]
			}
		}
		source += fmt.Sprintf("void call%d(void) { words((char *[]){\"%s\"}, 0, 0); }\n", number, strings.Join(words, `", "`))
		p, text := daikon.ParsePoint("..words():::ENTER"), strings.Join(words, ", ")
		p.Number, p.Lines = number, []*daikon.Line{{Text: "v[] == [" + text + "]"}}
		for i := range text {
			for _, other := range []string{"", "a", ",", " "} {
				p.Lines = append(p.Lines, &daikon.Line{Text: "v[] == [" + text[:i] + other + text[i+1:] + "]"})
			}
		}
		points, texts = append(points, p), append(texts, p.Lines[0].Text)
	}
	program := load(t, "subjects.c", source)
	for number, p := range points {
		for i, got := range judge(t, program, p) {
			if want := map[bool]string{true: "holds", false: "broken"}[p.Lines[i].Text == texts[number]]; got != want {
				t.Errorf("%s, where %s: got %s", p.Lines[i].Text, texts[number], got)
			}
		}
	}
}
