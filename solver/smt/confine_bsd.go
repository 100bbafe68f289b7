//go:build unix && !linux

package smt

import "syscall"

// dieWithParent has no means here, which leaves it to guard.
func dieWithParent(*syscall.SysProcAttr) {}
