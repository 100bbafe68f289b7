//go:build unix

package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"
)

var parity = []string{repository + "/fixtures/parity/parity.invs", repository + "/fixtures/parity/parity.c"}

func invsift(t *testing.T, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), "invsift", args...)
	cmd.Env = append(os.Environ(), "TERM=xterm", "NO_COLOR=")
	return cmd
}

// onTerminal starts cmd on a new pseudo-terminal, and returns its other end.
func onTerminal(t *testing.T, cmd *exec.Cmd) *os.File {
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 24, Cols: 100})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = terminal.Close() })
	return terminal
}

// rest returns all that is still to come on the terminal, and the exit status.
func rest(terminal io.Reader, cmd *exec.Cmd) (string, int) {
	shown, _ := io.ReadAll(terminal) // the end of a terminal is an error on Linux
	_ = cmd.Wait()
	return string(shown), cmd.ProcessState.ExitCode()
}

// await reads the terminal until it has shown a match of pattern.
func await(t *testing.T, terminal io.Reader, pattern string) {
	t.Helper()
	var shown []byte
	for buffer, wanted := make([]byte, 1024), regexp.MustCompile(pattern); !wanted.Match(shown); {
		n, err := terminal.Read(buffer)
		if shown = append(shown, buffer[:n]...); err != nil {
			t.Fatalf("no %s in %q", pattern, shown)
		}
	}
}

func TestColorOnATerminal(t *testing.T) {
	for setting, want := range map[string]bool{"NO_COLOR=": true, "NO_COLOR=1": false, "TERM=dumb": false} {
		cmd := invsift(t, append([]string{"check"}, parity...)...)
		cmd.Env = append(cmd.Env, setting)
		shown, status := rest(onTerminal(t, cmd), cmd)
		if status != 0 || strings.Contains(shown, "\x1b[") != want {
			t.Errorf("with %s: status %d, and %q", setting, status, shown)
		}
	}
}

func TestDaikonFormatIsEscapedOnATerminal(t *testing.T) {
	cmd := invsift(t, "check", "--format=daikon", "--invariant", "bar: s == \"\x1b[2J\"", parity[1])
	if shown, _ := rest(onTerminal(t, cmd), cmd); !strings.Contains(shown, `s == "\033[2J"`) {
		t.Errorf("got %q", shown)
	}
}

// longCheck writes a check that takes far longer than a second: each of many
// functions has a line that is easy to refute, and one that uses up every budget.
func longCheck(t *testing.T, dir string) (invariants, source string) {
	var lines, code bytes.Buffer
	for i := range 1000 {
		fmt.Fprintf(&lines, "f%d:::EXIT\nreturn == 1\nreturn != 123456789123456789\n", i)
		fmt.Fprintf(&code, "long f%d(unsigned long x) { for (int i = 0; i < 99; i++) x = (x ^ x >> 29) * (x + %[1]d); return x; }\n", i)
	}
	invariants, source = filepath.Join(dir, "long.invs"), filepath.Join(dir, "long.c")
	if err := errors.Join(os.WriteFile(invariants, lines.Bytes(), 0o666), os.WriteFile(source, code.Bytes(), 0o666)); err != nil {
		t.Fatal(err)
	}
	return invariants, source
}

func TestProgressBarThenInterrupt(t *testing.T) {
	dir := t.TempDir()
	invariants, source := longCheck(t, dir)
	results := filepath.Join(dir, "results.txt")
	cmd := invsift(t, "check", invariants, source, "-o", results, "--solver=builtin", "--jobs=1")
	terminal := onTerminal(t, cmd)
	await(t, terminal, `\([1-9]\d*/2000\)`)
	fmt.Fprint(terminal, "\x03") // Ctrl-C
	if after, status := rest(terminal, cmd); status != 130 || !strings.Contains(after, "interrupted") {
		t.Errorf("status %d, and %q", status, after)
	}
	written, err := os.ReadFile(results)
	if err != nil || !bytes.Contains(written, []byte("# refuted")) || bytes.Count(written, []byte("  # ")) != 2000 {
		t.Errorf("the results so far are %.500q, %v", written, err)
	}
}

// The solver here is a wrapper that never answers. Its child holds a named pipe open for as long as it lives.
func TestHangupWhileTheSolverHangs(t *testing.T) {
	if signal.Ignored(syscall.SIGHUP) {
		t.Skip("hangups are ignored, as under nohup")
	}
	dir := t.TempDir()
	const code = "long f(unsigned long a, unsigned long b) { a ^= a >> 7; a *= 0x9e3779b97f4a7c15; a ^= a >> 31; return a * (b | 1) ^ a >> 13; }\n"
	if err := errors.Join(
		os.WriteFile(filepath.Join(dir, "f.c"), []byte(code), 0o666),
		os.WriteFile(filepath.Join(dir, "z3"), []byte("#!/bin/sh\nsleep 600 >alive\nexit\n"), 0o777),
		syscall.Mkfifo(filepath.Join(dir, "alive"), 0o666),
	); err != nil {
		t.Fatal(err)
	}
	cmd := invsift(t, "check", "--solver=z3", "--effort=10", "--invariant", "f: return != 12345678901234577", "f.c")
	cmd.Dir, cmd.Env = dir, append(cmd.Env, "PATH="+dir+":"+os.Getenv("PATH"))
	terminal, err := pty.Start(cmd)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = terminal.Close() }()
	await(t, terminal, `\(0/1\) \d+s`) // the bar needs no line to be done, and no size of terminal
	alive, err := os.Open(filepath.Join(dir, "alive"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = alive.Close() }()
	if err := cmd.Process.Signal(syscall.SIGHUP); err != nil {
		t.Fatal(err)
	}
	if shown, status := rest(terminal, cmd); status != 130 || !strings.Contains(shown, "# unknown") {
		t.Fatalf("status %d, and %q", status, shown)
	}
	_, _ = io.ReadAll(alive) // it ends when the child does
}

func TestASignalEndsAWriteThatNobodyReads(t *testing.T) {
	invariants, source := longCheck(t, t.TempDir())
	cmd := invsift(t, "check", "--function=none", "--format=json", invariants, source)
	results, err := cmd.StdoutPipe()
	if err = errors.Join(err, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	await(t, results, "version")
	if err := cmd.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Wait(); err == nil || !strings.Contains(err.Error(), "terminated") {
		t.Errorf("it ended with %v", err)
	}
}

// The java here never answers, and holds a named pipe open for as long as it lives.
func TestASignalLeavesNoJavaAndNoTemporaryFile(t *testing.T) {
	dir, temporary := t.TempDir(), t.TempDir()
	if err := errors.Join(
		os.WriteFile(filepath.Join(dir, "binary"), []byte("\xac\xed\x00\x05"), 0o666),
		os.WriteFile(filepath.Join(dir, "java"), []byte("#!/bin/sh\nsleep 1\nexec sleep 600 >alive\n"), 0o777),
		syscall.Mkfifo(filepath.Join(dir, "alive"), 0o666),
	); err != nil {
		t.Fatal(err)
	}
	cmd := invsift(t, "diff", "binary", "binary")
	cmd.Dir, cmd.Env = dir, append(cmd.Env, "PATH="+dir+":"+os.Getenv("PATH"), "CLASSPATH=daikon.jar", "TMPDIR="+temporary)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	alive, err := os.Open(filepath.Join(dir, "alive"))
	if err = errors.Join(err, cmd.Process.Signal(syscall.SIGTERM)); err != nil {
		t.Fatal(err)
	}
	defer func() { _ = alive.Close() }()
	_, _ = io.ReadAll(alive)
	_ = cmd.Wait()
	if left, err := os.ReadDir(temporary); err != nil || len(left) > 0 {
		t.Errorf("it left %v, %v", left, err)
	}
}

func TestClosedPipeIsQuiet(t *testing.T) {
	for want, args := range map[int][]string{0: {"check"}, 1: {"check", "--fail-on=refuted"}} {
		reader, writer, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		var complaints bytes.Buffer
		cmd := invsift(t, append(args, parity...)...)
		cmd.Stdout, cmd.Stderr = writer, &complaints
		if err := errors.Join(reader.Close(), cmd.Start(), writer.Close()); err != nil {
			t.Fatal(err)
		}
		_ = cmd.Wait()
		if status := cmd.ProcessState.ExitCode(); status != want || complaints.Len() > 0 {
			t.Errorf("%v: status %d, and %q", args, status, &complaints)
		}
	}
}
