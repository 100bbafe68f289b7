package difftest

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/invsift/invsift/internal/refute/interp"
)

// probeCount reads how many probes a file of testdata has.
func probeCount(t *testing.T, path string) int {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	match := regexp.MustCompile(`(?m)^#define PROBES (\d+)$`).FindSubmatch(text)
	if match == nil {
		t.Fatalf("%s does not define PROBES", path)
	}
	count, _ := strconv.Atoi(string(match[1]))
	return count
}

// Each probe in testdata/defined must run to its end, and print what the compiled one prints.
func TestDefinedPrograms(t *testing.T) {
	t.Parallel()
	paths, _ := filepath.Glob("testdata/defined/*.c")
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			stdin, _ := os.ReadFile(strings.TrimSuffix(path, ".c") + ".stdin")
			s := load(t, path)
			s.machine.Skew = 1 // as AddressSanitizer has it
			for i, native := range s.nativeProbes(t, probeCount(t, path), stdin) {
				run := s.probe(t, i, stdin)
				if err := Compare(run, native); err != nil {
					t.Errorf("probe %d: %v", i, err)
				} else if run.Outcome != interp.Returned && run.Outcome != interp.Exited && run.Outcome != interp.Aborted {
					t.Errorf("probe %d: %v", i, run)
				}
			}
		})
	}
}

func TestUndefinedPrograms(t *testing.T) {
	t.Parallel()
	const path = "testdata/undefined.c"
	s := load(t, path)
	for i, native := range s.nativeProbes(t, probeCount(t, path), nil) {
		if run := s.probe(t, i, nil); run.Outcome != interp.Undefined || native.Outcome != interp.Undefined {
			t.Errorf("probe %d: interpreted: %v; compiled: %v", i, run, native.Outcome)
		}
	}
}

// The two skews must bracket glibc's result, and meet where a run is not marked inexact.
func TestInexactMathIsBracketed(t *testing.T) {
	t.Parallel()
	const path = "testdata/inexact.c"
	s := load(t, path)
	lines := func(text string) []string {
		return strings.Split(strings.ReplaceAll(strings.TrimSpace(text), "-nan", "nan"), "\n")
	}
	printed := func(i, skew int) []string {
		s.machine.Skew = skew
		run := s.probe(t, i, nil)
		if run.Outcome != interp.Returned || !run.Inexact {
			t.Fatalf("probe %d: %v, with Inexact %v", i, run, run.Inexact)
		}
		return lines(string(run.Stdout))
	}
	result := func(line string) float64 {
		_, text, _ := strings.Cut(line, " = ")
		v, _ := strconv.ParseFloat(text, 64)
		return v
	}
	for i, native := range s.nativeProbes(t, probeCount(t, path), nil) {
		low, high := printed(i, -1), printed(i, 1)
		for j, line := range lines(native.Stdout) {
			lo, v, hi := result(low[j]), result(line), result(high[j])
			call, _, _ := strings.Cut(line, " = ") // with errno
			if !strings.HasPrefix(low[j], call) || !(lo <= v && v <= hi) && !(math.IsNaN(v) && math.IsNaN(lo)) {
				t.Errorf("compiled: %s; interpreted: from %s to %v", line, low[j], hi)
				break
			}
		}
	}
}
