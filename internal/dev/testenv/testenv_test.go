package testenv

import (
	"os"
	"testing"
)

// recorder notes how a test would have ended.
type recorder struct {
	testing.TB
	outcome string
}

func (r *recorder) Fatalf(string, ...any) { r.outcome = "failed" }
func (r *recorder) Skipf(string, ...any)  { r.outcome = "skipped" }

func TestMissingToolSkipsExceptInCI(t *testing.T) {
	for ci, want := range map[string]string{"": "skipped", "true": "failed"} {
		t.Setenv("CI", ci)
		r := &recorder{TB: t}
		Tool(r, "no-such-program-anywhere")
		if r.outcome != want {
			t.Errorf("with CI=%q the test %s, want %s", ci, r.outcome, want)
		}
	}
}

func TestPresentToolGivesItsPath(t *testing.T) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	if got := Tool(t, self); got != self {
		t.Errorf("Tool(%q) = %q", self, got)
	}
}
