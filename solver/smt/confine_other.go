//go:build !unix

package smt

import "os/exec"

// confine leaves the solver on our console, where Ctrl-C ends it too.
func confine(*exec.Cmd) {}

// guard has no means here. An orphaned solver ends with its query, when it finds its input closed.
func guard(*exec.Cmd) (release func()) { return func() {} }
