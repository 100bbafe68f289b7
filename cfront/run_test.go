package cfront_test

import (
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

func interpret(program *ir.Program) *interp.Run {
	machine := interp.NewMachine(interp.Compile(program))
	machine.Capture = true
	return machine.Main(program.Function("main"), &witness.Input{Argv: []string{"test"}})
}

func runNatively(t *testing.T, path string) string {
	t.Helper()
	binary := filepath.Join(t.TempDir(), "a.out")
	if out, err := exec.Command(testenv.Tool(t, "gcc"), "-w", "-o", binary, path, "-lm").CombinedOutput(); err != nil {
		t.Fatalf("gcc: %v\n%s", err, out)
	}
	out, err := exec.Command(binary).Output()
	if err != nil {
		t.Fatalf("the compiled program: %v", err)
	}
	return string(out)
}

// Each program prints the lines whose facts are false. Compiling it checks the facts themselves.
func TestFacts(t *testing.T) {
	t.Parallel()
	paths, _ := filepath.Glob("testdata/run/*.c")
	for _, path := range paths {
		for name, flags := range map[string][]string{"host headers": nil, "own headers": {"-nostdinc"}} {
			t.Run(filepath.Base(path)+"/"+name, func(t *testing.T) {
				t.Parallel()
				run := interpret(mustLoad(t, cfront.Options{Flags: flags}, path))
				if run.Outcome != interp.Returned || run.Status != 0 || len(run.Stdout) > 0 {
					t.Errorf("%v; false facts:\n%s", run, run.Stdout)
				}
			})
		}
		t.Run(filepath.Base(path)+"/gcc", func(t *testing.T) {
			t.Parallel()
			if out := runNatively(t, path); out != "" {
				t.Errorf("false facts:\n%s", out)
			}
		})
	}
}

const helpers = `int silent(void) {}
	void three(int a[static 3]) {}
	__attribute__((nonnull(1), returns_nonnull)) void *checked(void *p, void *q) { return q ? 0 : p; }
	`

// Nothing that is undefined may be folded or optimised away.
func TestUndefinedBehaviourRemains(t *testing.T) {
	t.Parallel()
	for _, body := range []string{
		"2147483647 + 1;",
		"int x = 2147483647; x++;",
		"int x = -2147483647 - 1; x / -1;",
		"(-2147483647 - 1) % -1;",
		"int unused = 1 / 0;",
		"1 << 32;",
		"(int)1e10;",
		"int x; return x;",
		"int x = x;",
		"int x; if (argc > 1) x = 1; return x + 0 * x;",
		"for (int i = 0; i < 2; i++) { int x; if (i) return x; x = 1; }",
		"for (int i = 0; i < 2; i++) { int x[1]; if (i) return x[0]; x[0] = 1; }",
		"goto in; { int x = 1; in: return x; }",
		"int a[2][2] = {0}; return a[0][2];",
		"struct { int a[2], b; } s = {0}; return *(s.a + 2);",
		"int a[argc - 1];",
		"int *p; { int x = 1; p = &x; } return *p;",
		"int *p; for (int a[1] = {0}; !a[0]; a[0]++) p = a; return *p;",
		"int z = 0, *p = &z; if (argc) p = &(int){1}; return *p;",
		"int *p; if (p = &(int){1}) {} return *p;",
		"int m[2][argc]; m[1][0] = 0; return m[0][argc];",
		"int m[2][argc]; m[0][0] = 0; return m[1][-1];",
		"int m[2][argc][argc]; m[0][argc][0] = 0;",
		"int m[-argc][-argc];",
		"int (*rows)[argc - 1];",
		"return silent();",
		"__builtin_unreachable();",
		`"text"[0] = 1;`,
		"int unused = *(int *)0;",
		"const int k = 1; *(int *)&k = 2;",
		"const int a[2] = {1}; int *p = (int *)a; p[1] = 2;",
		"struct { int a; const int b; } s = {1, 2}; memset(&s, 0, sizeof s);",
		"*(int *)&(const int){1} = 2;",
		"int x = 0, *p = &x, *q = &x; *p = (*q)++;",
		"int a[2] = {0}; return a[argc]++ + a[1];",
		"int a[2] = {0}; a[a[0]++] = 1;",
		"int x = 0, *p = &x; return abs(x++) + *p;",
		"int x = 0, *p = &x; *p += x++;",
		"struct { int a : 3; } s = {0}, *p = &s; p->a = s.a++;",
		"struct s { int n; char tail[]; } *s = malloc(16); s->tail[-argc] = 1;",
		"checked(0, 0);",
		"checked(argv, argv);",
		"int a[2]; three(a);",
	} {
		t.Run(body, func(t *testing.T) {
			t.Parallel()
			program := loadText(t, helpers+"int main(int argc, char **argv) {"+body+"}")
			if run := interpret(program); run.Outcome != interp.Undefined {
				t.Errorf("%v\n%s", run, program.Function("main"))
			}
		})
	}
}

func TestHarmlessIdiomsAreDefined(t *testing.T) {
	t.Parallel()
	for _, body := range []string{
		"int x, *p = &x; (void)x; (void)*p;",
		"silent(); argc ? silent() : silent();",
		"int a[2][2], *end = &a[2][0]; end = a[1] + 2;",
		"int m[2][argc], *end = &m[0][argc]; end = m[1] + argc; m[1][argc - 1] = 0;",
		"int *p = 0; p = &*p; p = &p[0];",
		"struct s { int n; char tail[1]; } *s = malloc(16); s->tail[9] = 1;",
		"return sizeof(1 / 0) - 4;",
		"return argv > 0 ? 0 : 1;",
		"for (int i = 0; i < 2; i++) { const int k[2] = {i}, *p = k; argc += *p; }",
		"struct { int a; const int b; } s[2] = {1, 2}; memset(&s[1].a, 0, sizeof(int)); s[0].a = 3;",
		"int a[2] = {0}; a[0] = a[argc]++; a[0] = abs(a[0]++); a[1] = (a[1]++, 2);",
		"struct { int a : 3, b : 3; } s = {0}, *p = &s; p->a = s.b++;",
		"checked(argv, 0);",
		"int a[3]; three(a);",
		"_Atomic int n = 2147483647; n++; n -= 1;",
	} {
		t.Run(body, func(t *testing.T) {
			t.Parallel()
			program := loadText(t, helpers+"int main(int argc, char **argv) {"+body+"}")
			if run := interpret(program); run.Outcome == interp.Undefined {
				t.Errorf("%v\n%s", run, program.Function("main"))
			}
		})
	}
}

func TestWrappingOverflow(t *testing.T) {
	t.Parallel()
	path := writeFiles(t, "a.c", "int main(int argc) { return 2147483647 + argc > 0; }")[0]
	for _, options := range []cfront.Options{{Wraps: true}, {Flags: []string{"-fwrapv"}}} {
		if run := interpret(mustLoad(t, options, path)); run.Outcome != interp.Returned || run.Status != 0 {
			t.Errorf("with %+v: %v", options, run)
		}
	}
}
