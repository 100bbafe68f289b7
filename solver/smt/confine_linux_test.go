package smt

import (
	"os"
	"os/exec"
	"testing"
	"time"
)

func TestTheSolverDiesWithUs(t *testing.T) {
	const role = "INVSIFT_TEST_PARENT"
	if os.Getenv(role) != "" {
		open(t, "z3", Options{}).Check(nil, fiveQuery(), time.Minute)
		return
	}
	// The solver is a wrapper's child. It never reads, so it cannot notice that its input has closed.
	dir := install(t, "#!/bin/sh\nread first\nsleep 600 &\necho $! > \"${0%/*}/pid\"\nwait\n")
	parent := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	parent.Env = append(os.Environ(), role+"=1")
	if err := parent.Start(); err != nil {
		t.Fatal(err)
	}
	pid := awaitPID(t, dir)
	if err := parent.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	if err := parent.Wait(); err == nil {
		t.Fatal("the parent ended before it was killed")
	}
	expectGone(t, pid)
}
