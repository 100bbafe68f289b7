package validate

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
)

var (
	cases    = flag.String("cases", "../fixtures/*", "directories of C files with Daikon's output, and perhaps a file cflags")
	contexts = flag.String("contexts", "function", "the contexts in which to check them, separated by commas")
)

// TestRefutedLinesHaveNoProof sets the provers against the hunter on Daikon's real
// output. In Check the two never meet, since a refuted line goes no further.
func TestRefutedLinesHaveNoProof(t *testing.T) {
	dirs, err := filepath.Glob(*cases)
	if err != nil {
		t.Fatal(err)
	}
	var tried atomic.Int64
	t.Run("case", func(t *testing.T) {
		for _, dir := range dirs {
			if outputs, _ := filepath.Glob(filepath.Join(dir, "*.invs*")); len(outputs) > 0 {
				t.Run(filepath.Base(dir), func(t *testing.T) {
					t.Parallel()
					program, file := readCase(t, dir, outputs[0])
					for context := range strings.SplitSeq(*contexts, ",") {
						if Context(context) != ProgramContext || program.Function("main") != nil {
							tried.Add(proveRefuted(t, program, file, Options{Context: Context(context), Effort: *effort}))
						}
					}
				})
			}
		}
	})
	if t.Logf("%d refuted lines went to the provers", tried.Load()); tried.Load() == 0 {
		t.Errorf("no line in %s was refuted", *cases)
	}
}

func proveRefuted(t *testing.T, program *ir.Program, file *daikon.File, options Options) (tried int64) {
	verdicts := arbiter{only: ByRun, runs: true}.verdicts(t, program, file, options)
	refuted := &daikon.File{}
	var evidence []*Result
	var places []string
	for _, point := range file.Points {
		kept := *point
		kept.Lines = nil
		for i, line := range point.Lines {
			if v := verdicts[i]; v.Verdict == Refuted || v.Reason == Assumed {
				kept.Lines, evidence, places = append(kept.Lines, line), append(evidence, v), append(places, point.Name)
			}
		}
		refuted.Points, verdicts = append(refuted.Points, &kept), verdicts[len(point.Lines):]
	}
	for i, got := range allProofs.verdicts(t, program, refuted, options) {
		if evidence[i].Verdict != Refuted {
			continue
		}
		if tried++; got.Verdict == Proved {
			t.Errorf("%s context, %s: `%s` is proved %s, and refuted by %s", options.Context, places[i], got.Invariant, got.Detail, evidence[i].Counterexample.Text)
		}
	}
	return tried
}

func readCase(t *testing.T, dir, output string) (*ir.Program, *daikon.File) {
	flags, _ := os.ReadFile(filepath.Join(dir, "cflags")) // most cases have none
	paths, _ := filepath.Glob(filepath.Join(dir, "*.c"))
	var sources []cfront.Source
	for _, path := range paths {
		sources = append(sources, cfront.Source{Path: filepath.Base(path), Dir: dir, Flags: strings.Fields(string(flags))})
	}
	program, err := cfront.Load(sources, cfront.Options{})
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(output)
	if err != nil {
		t.Fatal(err)
	}
	file, err := daikon.Read(output, strings.NewReader(string(text)))
	if err != nil {
		t.Fatal(err)
	}
	return program, file
}
