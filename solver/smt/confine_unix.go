//go:build unix

package smt

import (
	"os/exec"
	"strconv"
	"syscall"
)

// confine gives the solver a process group of its own. Ctrl-C then reaches only
// us, and killing a wrapper script kills the solver that it started too.
func confine(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}

// guard kills the process group of a started solver when release is called, or
// when we die without the chance to call it. For that a shell waits for the end of
// a pipe that only we hold. If there is no shell, dieWithParent is all that we have.
func guard(solver *exec.Cmd) (release func()) {
	shell := exec.Command("/bin/sh", "-c", `read line; kill -s KILL -- "-$0"`, strconv.Itoa(solver.Process.Pid))
	shell.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} // a signal to our group must spare it
	lifeline, err := shell.StdinPipe()
	if err != nil || shell.Start() != nil {
		return func() {}
	}
	return func() {
		_ = lifeline.Close()
		_ = shell.Wait() // it fails if the group was empty already
	}
}
