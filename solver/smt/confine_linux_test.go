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
	// This solver never reads, so it cannot notice that its input has closed.
	dir := install(t, "#!/bin/sh\necho $$ > \"${0%/*}/pid\"\nexec sleep 60\n")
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
