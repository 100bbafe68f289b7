//go:build unix

package smt

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/solver"
)

// fakeSolver says unsat to everything once the file "mended" is beside it.
// Until then it runs CHECK for check-sat, and VALUE for get-value.
const fakeSolver = `#!/bin/sh
echo $$ > "${0%/*}/pid"
while read -r line; do
	case $line in
	'(echo '*) line=${line#*\"}; echo "${line%\"*}" ;;
	'(check-sat'*) if [ -e "${0%/*}/mended" ]; then echo unsat; else CHECK; fi ;;
	'(get-value'*|'(get-model'*) VALUE ;;
	esac
done
`

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o755); err != nil {
		t.Fatal(err)
	}
}

// install puts script first on PATH as z3, and returns its directory.
func install(t *testing.T, script string) string {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "z3"), script)
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	return dir
}

func fake(check, value string) string {
	return strings.NewReplacer("CHECK", check, "VALUE", value).Replace(fakeSolver)
}

// fiveQuery has the one solution x = 5.
func fiveQuery() []*term.Term {
	b := term.NewBuilder()
	return list(b.Eq(b.Var("x", num.Zero, num.Of(9)), b.Int(5)))
}

func TestFind(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	expect := func(choice, want string) {
		t.Helper()
		got := "none"
		if program, err := Find(choice); err != nil {
			got = err.Error()
		} else if program != nil {
			got = "found " + program.Name
		}
		if !strings.Contains(got, want) {
			t.Errorf("Find(%q): got %q, want %q", choice, got, want)
		}
	}
	expect("auto", "none")
	expect("z3", "apt install z3")
	expect("cvc5", "apt install cvc5")
	expect("yices", `unknown solver "yices"`)
	write(t, filepath.Join(dir, "cvc5"), fakeSolver)
	expect("auto", "found cvc5")
	write(t, filepath.Join(dir, "z3"), fakeSolver)
	expect("auto", "found z3")
	expect("cvc5", "found cvc5")
	expect("builtin", "none")
	expect("", "none")
}

func TestAFailureCostsOneQuery(t *testing.T) {
	for _, test := range []struct{ name, check, value, want string }{
		{"error before an answer", `echo '(error "no such sort")'; echo unsat`, ":", "no such sort"},
		{"error after an answer", `echo unsat; echo '(error "late")'`, ":", "late"},
		{"two answers", "echo unsat; echo sat", ":", `"unsat\nsat"`},
		{"garbage", `printf 'un\033sat\n'`, ":", `"un\x1bsat"`},
		{"silence", ":", ":", `answered ""`},
		{"crash", "echo out of luck >&2; exit 3", ":", `exit status 3): "out of luck"`},
		{"crash after an answer", "echo unsat; kill -9 $$", ":", "killed"},
		{"hang", "sleep 60", ":", "no answer"},
		{"hang with output closed", "exec >&-; sleep 60", ":", "no answer"},
		{"endless line", "cat /dev/zero", ":", "z3: "},
		{"broken model", "echo sat", "echo '((x'", "((x"},
		{"short model", "echo sat", "echo '()'", "()"},
		{"value out of bounds", "echo sat", "echo '((x 12))'", "12"},
	} {
		t.Run(test.name, func(t *testing.T) {
			dir := install(t, fake(test.check, test.value))
			s := open(t, "z3", Options{})
			limit := ample
			if strings.HasPrefix(test.name, "hang") {
				limit = 100 * time.Millisecond
			}
			if got := s.Check(nil, fiveQuery(), limit); got.Answer != solver.Unknown {
				t.Errorf("got %v, want unknown", got.Answer)
			}
			if s.Err() == nil || !strings.Contains(s.Err().Error(), test.want) {
				t.Errorf("the failure is %v, want %q in it", s.Err(), test.want)
			}
			expectGone(t, awaitPID(t, dir))
			write(t, filepath.Join(dir, "mended"), "")
			if got := s.Check(nil, fiveQuery(), ample); got.Answer != solver.Unsat {
				t.Errorf("the next query got %v, want the solver's unsat", got.Answer)
			}
		})
	}
}

func TestATimeoutInTheFormOfAnErrorIsNoFailure(t *testing.T) {
	install(t, fake(`echo '(error "tactic failed: canceled")'; echo unsat`, ":"))
	s := open(t, "z3", Options{})
	if got := s.Check(nil, fiveQuery(), time.Second); got.Answer != solver.Unknown || s.Err() != nil {
		t.Errorf("got %v with the failure %v, want a quiet unknown", got.Answer, s.Err())
	}
}

func TestOnlyATrueModelIsBelieved(t *testing.T) {
	for value, want := range map[string]solver.Answer{"4": solver.Unknown, "5": solver.Sat} {
		install(t, fake("echo sat", "echo '((x "+value+"))'"))
		if got := open(t, "z3", Options{}).Check(nil, fiveQuery(), ample); got.Answer != want {
			t.Errorf("x = %s: got %v, want %v", value, got.Answer, want)
		}
	}
}

func TestAProgramThatCannotStart(t *testing.T) {
	install(t, "not a program")
	s := open(t, "z3", Options{})
	if got := s.Check(nil, fiveQuery(), ample); got.Answer != solver.Unknown || s.Err() == nil || !strings.Contains(s.Err().Error(), "cannot be started") {
		t.Errorf("got %v with the failure %v", got.Answer, s.Err())
	}
}

func TestGarbageForAHornSolution(t *testing.T) {
	install(t, fake("echo sat", "echo '(('"))
	s := open(t, "z3", Options{})
	if _, ok := s.Horn(term.NewBuilder(), HornSystem{}, ample); ok || s.Err() == nil {
		t.Errorf("solved: %v, with the failure %v", ok, s.Err())
	}
}

func TestTheProcessStartsLateAndEndsWithClose(t *testing.T) {
	dir := install(t, fake("echo unsat", ":"))
	s := open(t, "z3", Options{})
	s.Begin("f")
	if s.process != nil {
		t.Fatal("the solver was started without a query")
	}
	s.Check(nil, fiveQuery(), ample)
	pid := awaitPID(t, dir)
	s.Begin("g")
	s.Check(nil, fiveQuery(), ample)
	if awaitPID(t, dir) != pid {
		t.Error("the second function got a new process")
	}
	s.Close()
	expectGone(t, pid)
}

func TestCancellingEndsTheQueryAndAWrappedSolver(t *testing.T) {
	dir := install(t, fake(`sleep 60 & echo $! > "${0%/*}/inner/pid"; wait`, ":"))
	inner := filepath.Join(dir, "inner")
	if err := os.Mkdir(inner, 0o777); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s := open(t, "z3", Options{}).program.Open(ctx, Options{})
	answers := make(chan solver.Answer, 1)
	go func() { answers <- s.Check(nil, fiveQuery(), time.Hour).Answer }()
	pid := awaitPID(t, inner)
	cancel()
	if got := <-answers; got != solver.Unknown || s.Err() != nil {
		t.Errorf("got %v with the failure %v, want a quiet unknown", got, s.Err())
	}
	expectGone(t, pid)
}

func await(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(ample); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting for %s", what)
		}
	}
}

func awaitPID(t *testing.T, dir string) (pid int) {
	t.Helper()
	await(t, "the solver to start", func() bool {
		text, err := os.ReadFile(filepath.Join(dir, "pid"))
		if err == nil {
			pid, err = strconv.Atoi(strings.TrimSpace(string(text)))
		}
		return err == nil
	})
	return pid
}

func expectGone(t *testing.T, pid int) {
	t.Helper()
	await(t, "the solver to end", func() bool {
		// In a container, nobody may be there to reap an orphan.
		stat, _ := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/stat")
		return errors.Is(syscall.Kill(pid, 0), syscall.ESRCH) || strings.Contains(string(stat), ") Z ")
	})
}
