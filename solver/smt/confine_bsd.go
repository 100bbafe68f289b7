//go:build unix && !linux

package smt

import "syscall"

// dieWithParent has no means here. An orphaned solver ends with its query, when it finds its input closed.
func dieWithParent(*syscall.SysProcAttr) {}
