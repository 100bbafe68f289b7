//go:build !unix

package smt

import "os/exec"

// confine leaves the solver on our console, where Ctrl-C ends it too.
func confine(*exec.Cmd) {}
