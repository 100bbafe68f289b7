// Package testenv finds the outside programs that some tests need.
package testenv

import (
	"os"
	"os/exec"
	"testing"
)

// Tool returns the path of the program name. Without it the test is skipped,
// or fails if the variable CI is set: there a skip would hide a missing check.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err == nil {
		return path
	}
	if os.Getenv("CI") != "" {
		t.Fatalf("this test needs %s, which CI must install: %v", name, err)
	} else {
		t.Skipf("this test needs %s, which is not on PATH", name)
	}
	return ""
}
