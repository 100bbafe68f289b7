package difftest

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/invsift/invsift/internal/dev/cgen"
	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

const callsPerSubject = 16

func TestGeneratedFunctions(t *testing.T) {
	t.Parallel()
	eachSeed(t, func(t *testing.T, seed uint64, counts *tally) {
		options := cgen.Options{Seed: seed, Enumerable: seed%2 == 0, Memory: seed%4 == 2}
		program := cgen.Generate(options)
		s := load(t, writeSource(t, program.Source+probeOf(program, seed)))
		for i, native := range s.nativeProbes(t, len(program.Subjects)*callsPerSubject, nil) {
			run, called := s.probe(t, i, nil), program.Subjects[i/callsPerSubject]
			counts.add(run)
			if err := Compare(run, native); err != nil {
				t.Fatalf("probe %d, of %s: %v", i, called.Name, err)
			}
			if run.Outcome == interp.Unmodelled && options.Memory {
				continue // such as a pointer that was made from a number
			}
			if run.Outcome != interp.Returned && (run.Outcome != interp.Undefined || !called.Hazardous) {
				t.Fatalf("probe %d, of %s: %v", i, called.Name, run)
			}
		}
	})
}

// probeOf writes a probe that calls each subject with small, extreme and random arguments.
func probeOf(program *cgen.Program, seed uint64) string {
	rng := rand.New(rand.NewPCG(seed, 0))
	var text strings.Builder
	text.WriteString("int printf(const char *, ...);\nvoid probe(int i) {\n\tunsigned long result = 0;\n\tswitch (i) {\n")
	for i := range len(program.Subjects) * callsPerSubject {
		called := program.Subjects[i/callsPerSubject]
		var args []string
		for _, param := range called.Params {
			near := []uint64{0, 0, 1 << (param.Type.Bits - 1), rng.Uint64()}[rng.IntN(4)]
			args = append(args, fmt.Sprintf("%#xUL", near+rng.Uint64N(7)-3))
		}
		fmt.Fprintf(&text, "\tcase %d: result = %s(%s); break;\n", i, called.Name, strings.Join(args, ", "))
	}
	fmt.Fprintf(&text, "\t}\n\tprintf(\"%%lu %%lu\\n\", result, %s());\n}\n", program.Digest)
	return text.String()
}

func TestCsmithPrograms(t *testing.T) {
	t.Parallel()
	csmith, gcc := testenv.Tool(t, "csmith"), testenv.Tool(t, "gcc")
	const headers = "/usr/include/csmith"
	if _, err := os.Stat(headers); err != nil {
		t.Fatalf("csmith is installed without its headers, which Debian has in libcsmith-dev: %v", err)
	}
	eachSeed(t, func(t *testing.T, seed uint64, counts *tally) {
		generate := exec.CommandContext(t.Context(), csmith, "--seed", fmt.Sprint(seed), "--max-funcs", "4")
		generate.Dir = t.TempDir() // it leaves a file behind
		text, err := generate.Output()
		if err != nil {
			t.Fatal(err)
		}
		s := load(t, writeSource(t, strings.Replace(string(text), `"csmith.h"`, `"`+headers+`/csmith.h"`, 1)))
		argv := []string{"csmith", "1"} // which prints the checksum after each variable
		run := s.machine.Main(s.function(t, "main"), &witness.Input{Argv: argv})
		counts.add(run)
		if run.Outcome == interp.OutOfBudget { // some never end
			return
		}
		binary, err := Build(gcc, t.TempDir(), s.path)
		if err != nil {
			t.Fatal(err)
		}
		native, err := binary.Run(argv, nil)
		if err == nil {
			err = Compare(run, native)
		}
		if err != nil {
			t.Error(err)
		}
	})
}
