package repro_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/internal/export/repro"
	"github.com/invsift/invsift/internal/refute/hunt"
	"github.com/invsift/invsift/internal/refute/hunt/hunttest"
)

func write(t *testing.T, line *hunttest.Line) string {
	t.Helper()
	f := line.Found()
	if f == nil {
		t.Fatalf("%s has no counter-example", line)
	}
	text, err := repro.NewProject(f.Program).Write(f, line.Formula, repro.Title{Point: line.Point.Name, Invariant: line.Text})
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// compileCommand returns the arguments for gcc that a reproducer asks for.
func compileCommand(text string) []string {
	return strings.Fields(regexp.MustCompile(`run: gcc (.*) &&`).FindStringSubmatch(text)[1])
}

// run compiles a reproducer in a folder of its own, and returns its exit status and output.
func run(t *testing.T, text string, flags ...string) (status int, output string) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "FILE.c"), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	gcc := exec.CommandContext(t.Context(), testenv.Tool(t, "gcc"), slices.Concat(flags, compileCommand(text))...)
	gcc.Dir = dir
	if out, err := gcc.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s\n%s", err, out, text)
	}
	out, err := exec.CommandContext(t.Context(), filepath.Join(dir, "a.out")).CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode(), string(out)
	} else if err != nil {
		t.Fatal(err)
	}
	return 0, string(out)
}

var strict = []string{"-Werror", "-trigraphs", "-fsanitize=address,undefined"}

// showViolations checks the reproducers of the lines that do not hold.
func showViolations(t *testing.T, s *hunttest.Subject, flags []string) {
	for _, line := range s.Lines {
		if line.Comment == "holds" {
			continue
		}
		text := write(t, line)
		t.Run(line.Func.Name, func(t *testing.T) {
			t.Parallel()
			status, output := run(t, text, flags...)
			if status != 1 || !strings.Contains(output, "BROKEN") || strings.Contains(output, "Sanitizer") || strings.Contains(output, "runtime error") {
				t.Errorf("%s: status %d\n%s\n%s", line, status, output, text)
			}
		})
	}
}

// calls hunts for the first false line of each named function of a topic.
func calls(t *testing.T, topic string, names ...string) *hunttest.Subject {
	s := hunttest.Load(t, "../../refute/hunt/testdata/"+topic)
	s.Lines = slices.DeleteFunc(s.Lines, func(l *hunttest.Line) bool {
		return l.Comment == "holds" || !slices.Contains(names, l.Func.Name)
	})
	s.Lines = slices.CompactFunc(s.Lines, func(a, b *hunttest.Line) bool { return a.Func == b.Func })
	return s.Hunt(t, hunt.Options{})
}

func TestNumbers(t *testing.T) {
	showViolations(t, calls(t, "numbers", "doubled", "clamp", "root", "ticket", "lookup"), []string{"-Werror"})
}

func TestMemory(t *testing.T) {
	showViolations(t, calls(t, "memory", "span", "add", "scribble", "mark", "second", "release", "shout", "mirror",
		"urgent", "named", "coordinate", "reveal", "first_of", "apply", "stamp", "tally", "spell"), strict)
}

func TestCallbacks(t *testing.T) {
	showViolations(t, hunttest.Load(t, "../../refute/hunt/testdata/callbacks").Hunt(t, hunt.Options{}), append([]string{"-Wall"}, strict...))
}

func TestOutside(t *testing.T) {
	showViolations(t, calls(t, "outside", "pair", "roll", "quits", "main", "verbose", "file_size", "add_up", "width", "echo_port", "read_port", "greet"), strict)
}

func TestSurroundings(t *testing.T) {
	t.Setenv("TZ", "EST5")
	s := hunttest.Load(t, "testdata/surroundings").Hunt(t, hunt.Options{})
	for _, line := range s.Lines {
		if status, output := run(t, write(t, line), strict...); status != 1 || !strings.Contains(output, "BROKEN") {
			t.Errorf("%s: status %d\n%s", line, status, output)
		}
	}
	if _, err := os.Stat("saved.txt"); err == nil {
		t.Error("a reproducer wrote a file")
	}
}

func TestForms(t *testing.T) {
	showViolations(t, hunttest.Load(t, "testdata/forms").Hunt(t, hunt.Options{}), []string{"-Wall", "-Werror", "-trigraphs"})
}

func TestOwnNames(t *testing.T) {
	showViolations(t, hunttest.Load(t, "testdata/names").Hunt(t, hunt.Options{}), strict)
}

func TestOldAndVariableDeclarations(t *testing.T) {
	showViolations(t, hunttest.Load(t, "testdata/declarations").Hunt(t, hunt.Options{}), append([]string{"-w"}, strict...))
}

func TestStringsAreEscaped(t *testing.T) {
	s := hunttest.Load(t, "testdata/names").Hunt(t, hunt.Options{})
	_, output := run(t, write(t, s.Lines[0]))
	if want := `return is "\033[2J\"\\\302\233"`; !strings.Contains(output, want) {
		t.Errorf("got %q, want %s", output, want)
	}
}

func TestWholeRuns(t *testing.T) {
	showViolations(t, hunttest.Load(t, "../../refute/hunt/testdata/program").HuntRuns(t), strict)
}

func TestSequencesOfCalls(t *testing.T) {
	s := hunttest.Load(t, "../../refute/hunt/testdata/library").HuntCalls(t)
	showViolations(t, s, append([]string{"-Wall"}, strict...))
	for text, isPrivate := range map[string]bool{
		"tape->used == orig(tape->used)": false, "this->used <= this->size": false, "return != 77": false,
		"this->count == 0": true, "room == 40": true, "return != null": true,
	} {
		line := s.Lines[slices.IndexFunc(s.Lines, func(l *hunttest.Line) bool { return l.Text == text })]
		if isLinked := len(compileCommand(write(t, line))) > 1; isLinked == isPrivate {
			t.Errorf("%s:\n%s", line, write(t, line))
		}
	}
}

func TestSeveralFiles(t *testing.T) {
	load := func() *hunttest.Subject {
		return hunttest.Load(t, "testdata/files", "-Itestdata/files/include", "-DGAIN=3")
	}
	showViolations(t, load().Hunt(t, hunt.Options{}), strict)
	whole := load()
	whole.Lines = whole.Lines[1:]
	showViolations(t, whole.HuntRuns(t), strict)
}

func TestPassesOnceTheCodeIsFixed(t *testing.T) {
	dir := t.TempDir()
	put := func(name, text string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	put("a.c", "void lift(int *a, int n) { for (int i = 1; i < n; i++) a[i] = 1; if (n > 0) a[0] = 0; }\n")
	put("a.invs", strings.Repeat("=", 75)+"\n..lift():::EXIT\n(orig(n) == size(a[]))  ==>  (a[] elements >= 1)\n")
	text := write(t, hunttest.Load(t, dir).Hunt(t, hunt.Options{}).Lines[0])
	if status, output := run(t, text); status != 1 {
		t.Errorf("before the fix: status %d\n%s", status, output)
	}
	put("a.c", "void lift(int *a, int n) { for (int i = 0; i < n; i++) a[i] = 1; }\n")
	if status, output := run(t, text); status != 0 || !strings.Contains(output, "holds") {
		t.Errorf("after the fix: status %d\n%s", status, output)
	}
}
