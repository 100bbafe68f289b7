// Package difftest checks the interpreter, and the front end under it, against gcc
// with AddressSanitizer and UndefinedBehaviorSanitizer.
//
// Its tests run generated functions, Csmith's programs and programs written for libc
// both ways. By default they take a quick slice; for a long run,
//
//	go test ./internal/dev/difftest -v -programs 500 -first-seed 1000
package difftest

import (
	"bytes"
	"context"
	_ "embed" // for the driver
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/invsift/invsift/internal/refute/interp"
)

// Native is what a compiled program did.
type Native struct {
	// Outcome is Exited, Aborted, Undefined if a sanitizer or a trap stopped it, or
	// OutOfBudget if it took too long.
	Outcome interp.Outcome
	Status  int
	Stdout  string
}

// Binary is a program compiled with the sanitizers.
type Binary struct{ path string }

const (
	sanitizerStatus = 86
	timeLimit       = time.Minute
)

// Build compiles C files, with any further arguments for gcc, into dir.
func Build(gcc, dir string, args ...string) (*Binary, error) {
	b := &Binary{filepath.Join(dir, "a.out")}
	ctx, cancel := context.WithTimeout(context.Background(), timeLimit)
	defer cancel()
	args = append([]string{"-w", "-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all", "-o", b.path}, args...)
	if out, err := exec.CommandContext(ctx, gcc, append(args, "-lm")...).CombinedOutput(); err != nil {
		return nil, fmt.Errorf("gcc %s: %w\n%s", strings.Join(args, " "), err, out)
	}
	return b, nil
}

// Run runs the program in its own directory. argv begins with the name that it sees as its own.
func (b *Binary) Run(argv []string, stdin []byte) (Native, error) {
	// A file, unlike a pipe, can be read again by each probe.
	input := b.path + ".in"
	if err := os.WriteFile(input, stdin, 0o600); err != nil {
		return Native{}, err
	}
	file, err := os.Open(input)
	if err != nil {
		return Native{}, err
	}
	defer func() { _ = file.Close() }()

	ctx, cancel := context.WithTimeout(context.Background(), timeLimit)
	defer cancel()
	var stdout bytes.Buffer
	options := fmt.Sprintf("exitcode=%d:symbolize=0", sanitizerStatus)
	cmd := exec.CommandContext(ctx, b.path)
	cmd.Args, cmd.Dir, cmd.Stdin, cmd.Stdout = argv, filepath.Dir(b.path), file, &stdout
	cmd.Env = []string{"UBSAN_OPTIONS=" + options, "ASAN_OPTIONS=" + options + ":detect_leaks=0:detect_stack_use_after_return=1"}
	if err := cmd.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		return Native{}, err
	}
	if ctx.Err() != nil {
		return Native{Outcome: interp.OutOfBudget}, nil
	}
	code := cmd.ProcessState.ExitCode()
	if status, ok := cmd.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		code = -int(status.Signal())
	}
	return ended(code, stdout.String()), nil
}

// ended reads an exit status, or the negated number of a signal.
func ended(code int, stdout string) Native {
	switch {
	case code == -int(syscall.SIGABRT):
		return Native{Outcome: interp.Aborted}
	case code < 0 || code == sanitizerStatus:
		return Native{Outcome: interp.Undefined}
	default:
		return Native{interp.Exited, code, stdout}
	}
}

//go:embed driver.c.txt
var driver []byte

// RunProbes compiles a file that defines void probe(int) in place of main. It calls
// that with each number below count, each in a fresh process with all of stdin.
func RunProbes(gcc, dir, source string, count int, stdin []byte) ([]Native, error) {
	main := filepath.Join(dir, "driver.c")
	if err := os.WriteFile(main, driver, 0o600); err != nil {
		return nil, err
	}
	binary, err := Build(gcc, dir, source, main)
	if err != nil {
		return nil, err
	}
	all, err := binary.Run([]string{"probes", strconv.Itoa(count)}, stdin)
	if err != nil {
		return nil, err
	}
	parts := strings.Split(all.Stdout, "\x01\x02\x03")
	if len(parts) != 2*count+1 {
		return nil, fmt.Errorf("%s: %d of %d probes ran, and the driver %v", source, len(parts)/2, count, all.Outcome)
	}
	natives := make([]Native, count)
	for i := range natives {
		code, err := strconv.Atoi(parts[2*i+1])
		if err != nil {
			return nil, err
		}
		natives[i] = ended(code, parts[2*i])
	}
	return natives, nil
}

// Compare returns an error unless a run, made with Machine.Capture, did what the
// compiled program did. A run that gave up agrees with anything.
func Compare(run *interp.Run, native Native) error {
	outcome := run.Outcome
	if outcome == interp.Returned {
		outcome = interp.Exited
	}
	switch {
	case outcome == interp.Unmodelled || outcome == interp.OutOfBudget:
		return nil
	case outcome != native.Outcome:
		return fmt.Errorf("interpreted: %v; compiled: %v", run, native.Outcome)
	case outcome != interp.Exited:
		return nil
	case run.Status != native.Status:
		return fmt.Errorf("exit status interpreted: %d; compiled: %d", run.Status, native.Status)
	}
	ours, theirs := strings.Split(string(run.Stdout), "\n"), strings.Split(native.Stdout, "\n")
	for i := range min(len(ours), len(theirs)) {
		if ours[i] != theirs[i] {
			return fmt.Errorf("output line %d\ninterpreted: %q\ncompiled:    %q", i+1, ours[i], theirs[i])
		}
	}
	if len(ours) != len(theirs) {
		return fmt.Errorf("lines of output interpreted: %d; compiled: %d", len(ours), len(theirs))
	}
	return nil
}
