package difftest

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

var (
	programs  = flag.Int("programs", 3, "how many programs to take from each generator")
	firstSeed = flag.Uint64("first-seed", 1, "the seed of the first")
	keep      = flag.String("keep", "", "a directory in which to leave the programs that fail")
)

// eachSeed runs check on the chosen seeds, in parallel, and logs how the runs ended.
func eachSeed(t *testing.T, check func(t *testing.T, seed uint64, counts *tally)) {
	t.Helper()
	counts := &tally{}
	t.Cleanup(func() { t.Log(counts) })
	for i := range uint64(*programs) {
		t.Run(fmt.Sprint(*firstSeed+i), func(t *testing.T) {
			t.Parallel()
			check(t, *firstSeed+i, counts)
		})
	}
}

// tally counts runs by how they ended.
type tally struct {
	mu     sync.Mutex
	counts map[string]int
}

func (c *tally) add(run *interp.Run) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.counts == nil {
		c.counts = map[string]int{}
	}
	c.counts[fmt.Sprint(run.Outcome, " ", run.What)]++
}

func (c *tally) String() string {
	var text strings.Builder
	for _, ending := range slices.Sorted(maps.Keys(c.counts)) {
		fmt.Fprintf(&text, "\n%7d %s", c.counts[ending], ending)
	}
	return text.String()
}

func writeSource(t *testing.T, text string) string {
	t.Helper()
	write := func(path string) string {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	t.Cleanup(func() {
		if t.Failed() && *keep != "" {
			write(filepath.Join(*keep, strings.ReplaceAll(t.Name(), "/", "-")+".c"))
		}
	})
	return write(filepath.Join(t.TempDir(), "subject.c"))
}

// subject is a C file, ready to be interpreted.
type subject struct {
	path    string
	program *ir.Program
	machine *interp.Machine
}

func load(t *testing.T, path string) *subject {
	t.Helper()
	program, err := cfront.LoadFiles(path)
	if err != nil {
		t.Fatal(err)
	}
	machine := interp.NewMachine(interp.Compile(program))
	machine.Capture = true
	return &subject{path, program, machine}
}

func (s *subject) function(t *testing.T, name string) *ir.Function {
	t.Helper()
	fn := s.program.Function(name)
	if fn == nil {
		t.Fatalf("%s has no function %s", s.path, name)
	}
	return fn
}

func (s *subject) probe(t *testing.T, i int, stdin []byte) *interp.Run {
	t.Helper()
	return s.machine.Main(s.function(t, "probe"), &witness.Input{Args: []witness.Scalar{{Bits: uint64(i)}}, Stdin: stdin})
}

func (s *subject) nativeProbes(t *testing.T, count int, stdin []byte) []Native {
	t.Helper()
	natives, err := RunProbes(testenv.Tool(t, "gcc"), t.TempDir(), s.path, count, stdin)
	if err != nil {
		t.Fatal(err)
	}
	return natives
}
