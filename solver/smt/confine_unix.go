//go:build unix

package smt

import (
	"os/exec"
	"syscall"
)

// confine gives the solver a process group of its own. Ctrl-C then reaches only
// us, and killing a wrapper script kills the solver that it started too.
func confine(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
