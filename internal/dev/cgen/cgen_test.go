package cgen_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/dev/cgen"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

func TestSeedDecidesTheProgram(t *testing.T) {
	source := func(seed uint64) string { return cgen.Generate(cgen.Options{Seed: seed}).Source }
	if first := source(1); first != source(1) || first == source(2) {
		t.Error("equal seeds must give equal programs, and others different ones")
	}
}

// unasked is an oracle that fails the test if a run reads anything but its arguments.
type unasked struct {
	interp.Oracle
	t *testing.T
}

func (u unasked) Cell(in *witness.Input, object int, offset int64, _ *ir.Type) witness.Scalar {
	// Setting a bit-field reads the byte around it.
	if g := in.Objects[object].Global; !g.Type.IsRecord() && (g.Type.Kind != ir.Array || !g.Type.Elem.IsRecord()) {
		u.t.Errorf("%s is read at %d before it is set", g.Name, offset)
	}
	return witness.Scalar{Bits: ^uint64(0)}
}

func TestEnumerableSubjectsDependOnArgumentsAlone(t *testing.T) {
	sometimesUndefined := 0
	for seed := range uint64(20) {
		generated := cgen.Generate(cgen.Options{Seed: seed, Enumerable: true})
		program := load(t, generated.Source)
		m := interp.NewMachine(interp.Compile(program))
		m.Limits.Steps = 1_000_000
		for _, subject := range generated.Subjects {
			fn := program.Function(subject.Name)
			outcomes := map[interp.Outcome]int{}
			for i := range uint64(64) {
				in := &witness.Input{Args: []witness.Scalar{{Bits: i * 4}, {Bits: i * 37}}[:len(subject.Params)]}
				m.Oracle = nil
				fromInitial := result(m.Main(fn, in))
				m.Oracle = unasked{t: t}
				run := m.Call(fn, in)
				if outcomes[run.Outcome]++; result(run) != fromInitial {
					t.Fatalf("seed %d: %s depends on the globals", seed, subject.Name)
				}
			}
			returned, undefined := outcomes[interp.Returned], outcomes[interp.Undefined]
			if returned+undefined != 64 || undefined > 0 && !subject.Hazardous {
				t.Errorf("seed %d: the runs of %+v end %v", seed, subject, outcomes)
			}
			if returned > 0 && undefined > 0 {
				sometimesUndefined++
			}
		}
	}
	if sometimesUndefined < 3 {
		t.Errorf("only %d subjects are undefined on just some inputs", sometimesUndefined)
	}
}

func result(run *interp.Run) interp.Value {
	if run.Call == nil {
		return interp.Value(run.Outcome)
	}
	return run.Call.Result
}

func load(t *testing.T, source string) *ir.Program {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.c")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	program, err := cfront.LoadFiles(path)
	if err != nil {
		t.Fatal(err)
	}
	return program
}
