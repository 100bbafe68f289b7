package cfront_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/internal/refute/interp"
)

// loadCommands loads a.c, in the directory of the files, once for each command.
func loadCommands(t *testing.T, commands []string, files ...string) (program *cfront.Program, dir string, err error) {
	t.Helper()
	dir = filepath.Dir(writeFiles(t, files...)[0])
	var sources []cfront.Source
	for _, command := range commands {
		sources = append(sources, cfront.Source{Path: "a.c", Dir: dir, Flags: strings.Fields(command)})
	}
	program, err = cfront.Load(sources, cfront.Options{})
	return program, dir, err
}

// The program's exit status is the MODE that the options give it.
func TestOptionsAsInGCC(t *testing.T) {
	t.Parallel()
	files := []string{
		"a.c", `#if __has_include("mode.h")
			#include "mode.h"
			#endif
			#if !defined MODE && defined __OPTIMIZE__ && defined _REENTRANT
			#define MODE 9
			#elif !defined MODE
			#define MODE 0
			#endif
			int main(void) { return MODE; }`,
		"one/mode.h", "#define MODE 1", "two/mode.h", "#define MODE 2", "next/mode.h", "#include_next <mode.h>",
		"one/forced.h", "#undef MODE\n#define MODE 3", "macros.h", "#undef MODE\n#define MODE 4\nthis text is dropped",
		"outer.rsp", "-DMODE=1 @inner.rsp", "inner.rsp", `-U MODE '-DMODE=(2 + 3)' -DA="b c"\ d`,
	}
	for _, options := range []string{
		"-isystem two -Ione", "-idirafter one -isystem two", "-Ione -Itwo -isystem one", "-Ione -iquote two", "-iquote one -Itwo -isystem one",
		"-Inext -Inext -Itwo", "--include-directory=two", "-Wp,-DMODE=3 -UMODE", "-Xpreprocessor -D -Xpreprocessor MODE=6", "-Wp,-MD,a.d,-Itwo",
		"-include forced.h -imacros macros.h -Itwo -iquote next -idirafter one -Wp,-w", "-imacros macros.h", "--include one/forced.h", "@outer.rsp",
		"-O2 -pthread", "-MT -DMODE=7 -MF -DMODE=8 -MD",
	} {
		t.Run(options, func(t *testing.T) {
			t.Parallel()
			program, dir, err := loadCommands(t, []string{"ccache gcc " + options}, files...)
			if err != nil {
				t.Fatal(err)
			}
			compile := exec.Command(testenv.Tool(t, "gcc"), append(strings.Fields(options), "a.c", "-o", "a.out")...)
			compile.Dir = dir
			if out, err := compile.CombinedOutput(); err != nil {
				t.Fatalf("%v\n%s", err, out)
			}
			native := exec.Command(filepath.Join(dir, "a.out"))
			_ = native.Run()
			if run := interpret(program); run.Outcome != interp.Returned || run.Status != native.ProcessState.ExitCode() {
				t.Errorf("%v, with status %d; gcc's program exits with %d", run, run.Status, native.ProcessState.ExitCode())
			}
		})
	}
}

func TestOtherTargetsAreRefused(t *testing.T) {
	t.Parallel()
	for command, want := range map[string]string{
		"ccache /opt/bin/arm-none-eabi-gcc -c": "the compiler arm-none-eabi-gcc is not",
		"aarch64-linux-gnu-gcc-12":             "the compiler aarch64-linux-gnu-gcc-12 is not",
		"x86_64-w64-mingw32-gcc":               "the compiler x86_64-w64-mingw32-gcc is not",
		"x86_64-linux-gnux32-gcc":              "gnux32-gcc is not",
		"my-launcher avr-gcc":                  "the compiler avr-gcc is not",
		`C:\VC\cl.exe /c`:                      "the compiler cl is not",
		"g++":                                  "the compiler g++ is not",
		"clang --target=riscv64-linux-gnu":     "-target riscv64-linux-gnu is not",
		"clang -target wasm32":                 "-target wasm32 is not",
		"cc -arch arm64":                       "-arch arm64 is not",
		"cc -mcpu=cortex-m4":                   "-mcpu=cortex-m4 is not",
		"cc -x c++":                            "-x c++ is not",
		"cc -m64 -m32":                         "-m32 is not",
		"cc -Wp,-funsigned-char":               "-funsigned-char is not",
		"cc -mlong-double-64":                  "-mlong-double-64 is not",
		"cc @gone.rsp":                         "gone.rsp is missing",
		"cc @loop.rsp":                         "names itself",
		"cc -include gone.h":                   `in the options: include file not found: "gone.h"`,
	} {
		if _, _, err := loadCommands(t, []string{command}, "a.c", "int x;", "loop.rsp", "@loop.rsp"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", command, err, want)
		}
	}
}

// Each case has a function f, which is not modelled for the reason given, and a g, which is if the doubt is f's alone.
func TestDoubts(t *testing.T) {
	t.Parallel()
	const plain = "int f(int x) { return x; }"
	for _, test := range []struct {
		command, text, want string
		wholeFile           bool
	}{
		{"x86_64-linux-gnu-gcc-12 -m32 -m64 -funsigned-char -fsigned-char -march=native -O2 -ffast-math", plain, "", false},
		{"clang", "#if defined __clang__ && __GNUC__ == 4\n" + plain + "\n#endif", "", false},
		{"cc -mavx2 -U__AVX2__", "#ifndef __AVX2__\n" + plain + "\n#endif", "", false},
		{"cc", "#pragma omp parallel\n#pragma mark x\n#pragma GCC optimize(\"O3,unroll-loops\")\n[[gnu::cold, nodiscard]] " + plain, "", false},
		{"cc -fms-extensions", plain, "the option -fms-extensions", true},
		{"cc --sysroot /opt", plain, "the option --sysroot /opt", true},
		{"cc -Wl,--wrap=g", plain, "the option -Wl,--wrap=g", true},
		{"cc -std=c2y", plain, "the option -std=c2y", true},
		{"icx", plain, "the compiler icx", true},
		{"cc -march=native", "#ifdef __AVX2__\n#endif\n" + plain, "the value of __AVX2__ under -march=native at", true},
		{"clang", "#if __has_builtin(__builtin_assume)\n#endif\n" + plain, "the value of __has_builtin under clang at", true},
		{"cc", "#if __has_attribute(novel)\n#endif\n" + plain, "the value of __has_attribute(novel) at", true},
		{"cc", "struct __attribute__((ms_struct)) s { int a; };" + plain, "the attribute ms_struct at", true},
		{"cc", "struct s { char a; int b; } [[gnu::packed]] v;" + plain, "the attribute packed at", true},
		{"cc", "#pragma scalar_storage_order big-endian\n" + plain, "#pragma scalar_storage_order big-endian at", true},
		{"cc", "_Pragma(\"GCC optimize \\\"wrapv\\\"\")\n" + plain, `#pragma GCC optimize "wrapv" at`, true},
		{"cc", "#pragma STDC FLOAT_CONST_DECIMAL64 ON\n" + plain, "FLOAT_CONST_DECIMAL64 ON at", true},
		{"cc", `asm(".set other, g");` + plain, "assembly that defines a name at", true},
		{"cc", `static int a; extern int b asm("a");` + plain, "the assembler name of b at", true},
		{"cc", "enum e {A} __attribute__((mode(QI)));" + plain, "the attribute mode", true},
		{"cc", "struct s { char c; int *__attribute__((packed)) p; };" + plain, "the attribute packed, where it stands", true},
		{"cc", "void (__attribute__((constructor)) h)(void) {}" + plain, "the attribute constructor, where it stands", true},
		{"cc", "__attribute__((mode(DI))) int *p;" + plain, "the attribute mode, where it stands", true},
		{"cc", "int (*p)(void) __attribute__((const));" + plain, "the attribute const, where it stands", true},
		{"cc", `int a asm("x") = 1; extern int b __attribute__((alias("x")));` + plain, "the alias b at", true},
		{"cc", `extern int b asm("k+4");` + plain, "the assembler name of b at", true},
		{"cc", "int f(void) { return _Alignof(int __attribute__((aligned(16)))); }", "the attribute aligned, where it stands", false},
		{"cc", "inline int atoi(const char *s) { return 1; } int f(char *s) { return atoi(s); }", "for which gcc may call the library's", false},
		{"cc -ansi", "int f(void) { return round(1.5); }", "may not be built in", false},
		{"cc", "__attribute__((naked)) " + plain, "the attribute naked at", false},
		{"cc -fopenmp", "int f(int x) {\n#pragma omp parallel\nx++; return x; }", "#pragma omp parallel at", false},
		{"cc -ffast-math", "int f(double x) { return x != x; }", "floating-point arithmetic under -ffast-math at", false},
		{"cc -O2 -march=haswell", "double f(double x) { return x * x + 1; }", "floating-point arithmetic under -march=haswell at", false},
		{"cc -fno-builtin", "int f(int x) { return sqrt(x); }", "not declared and may not be built in", false},
		{"clang", "int n; int h(int a, int b) { return n++; } int f(void) { return h(h(0, 0), n); }", "no fixed order", false},
		{"cc", "int h(void) __attribute__((returns_twice)); int f(void) { return h(); }", "h at", false},
		{"cc", "int n; __attribute__((pure)) int h(void) { return n++; } void f(void) { h(); }", "may not be as pure as it is declared", false},
		{"cc", "extern char __bss_start[]; void f(void) { *__bss_start = 0; }", "__bss_start, which the linker may lay over other objects", false},
		{"cc", `int a __attribute__((section("set"))); extern int first[]; void f(void) { *first = 0; }`, "first, which the linker may", false},
	} {
		program, _, err := loadCommands(t, []string{test.command}, "a.c", test.text+"\nconst int k = 1; int g(void) { return k; }")
		if err != nil {
			t.Errorf("%s: %s: %v", test.command, test.text, err)
			continue
		}
		f, g := program.Function("f"), program.Function("g")
		if !strings.Contains(f.Unmodelled, test.want) || (test.want == "") != (f.Unmodelled == "") {
			t.Errorf("%s: %s: got %q, want %q", test.command, test.text, f.Unmodelled, test.want)
		}
		if (g.Unmodelled != "") != test.wholeFile || global(t, program, "k").InitUnknown != test.wholeFile || len(program.Constructors) > 0 != test.wholeFile {
			t.Errorf("%s: %s: the rest of the file has the doubt %q", test.command, test.text, g.Unmodelled)
		}
	}
}

func TestFileListedTwice(t *testing.T) {
	t.Parallel()
	const text = "int f(int x) { return x + MODE; }"
	if program, _, err := loadCommands(t, []string{"cc -DMODE=1 -o a.o", "cc -DMODE=1 -DPIC -fPIC -o a.lo"}, "a.c", text); err != nil || len(program.Units) != 1 {
		t.Errorf("two commands with one meaning: %v", err)
	}
	for _, other := range []string{"-DMODE=2", "-fwrapv", "-m32"} {
		_, _, err := loadCommands(t, []string{"cc -DMODE=1", "cc -DMODE=1 " + other}, "a.c", text)
		if ambiguous, ok := errors.AsType[*cfront.AmbiguousError](err); !ok || strings.Join(ambiguous.Second, " ") != other {
			t.Errorf("%s: %v", other, err)
		}
	}
}

// No run of the whole program gets past code that cannot be seen.
func TestUnseenCodeMayRunFirst(t *testing.T) {
	t.Parallel()
	const main = "int level; void setup(void) { level = 3; } int main(void) { return level; }"
	for want, other := range map[string]string{
		"the section .init_array":          `void setup(void); __attribute__((section(".init_array"))) void (*hook)(void) = setup;`,
		"the section .preinit_array":       `void setup(void); void f(void) { [[gnu::section(".preinit_array"), gnu::used]] static void (*hook)(void) = setup; }`,
		"assembly at":                      `asm(".section .ctors; .quad setup; .previous");`,
		"the unread file":                  "int broken(",
		"the value of __has_builtin(nova)": "#if __has_builtin(nova)\n#endif",
	} {
		program, err := cfront.LoadFiles(writeFiles(t, "a.c", main, "b.c", other)...)
		if err == nil {
			err = program.Check()
		}
		if err != nil {
			t.Fatal(err)
		}
		if run := interpret(program); run.Outcome != interp.Unmodelled || !strings.Contains(run.String(), want) {
			t.Errorf("%s: %v", other, run)
		}
	}
}

func TestSkippedFileMayDefine(t *testing.T) {
	t.Parallel()
	program, err := cfront.LoadFiles(writeFiles(t, "a.c", `#include <stdlib.h>
		__attribute__((weak)) int hook(void) { return 1; }
		int hooked(void) { return hook(); }
		int random_one(void) { return rand(); }
		int parsed(char *s) { return atoi(s); }`,
		"b.c", "int rand(void) { return atoi(\"-1\"); } int broken(")...)
	if err != nil {
		t.Fatal(err)
	}
	for name, doubted := range map[string]bool{"hook": true, "hooked": true, "random_one": true, "parsed": false} {
		if got := program.Function(name).Unmodelled; strings.Contains(got, "b.c may define") != doubted {
			t.Errorf("%s: %q", name, got)
		}
	}
}

func TestLoadStops(t *testing.T) {
	t.Parallel()
	// Nothing ever writes to the pipe, so the load ends only if it obeys the context.
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = errors.Join(writer.Close(), reader.Close()) }()
	cause := errors.New("stopped")
	ctx, stop := context.WithTimeoutCause(t.Context(), 20*time.Millisecond, cause)
	defer stop()
	path := fmt.Sprint("/dev/fd/", reader.Fd())
	if _, err := os.Stat(path); err != nil {
		t.Skip("a pipe has no path here")
	}
	if _, err := cfront.LoadContext(ctx, []cfront.Source{{Path: path}}, cfront.Options{}); !errors.Is(err, cause) {
		t.Errorf("got %v", err)
	}
}
