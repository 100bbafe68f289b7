package validate

import (
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/internal/judge"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/prove/prover"
	"github.com/invsift/invsift/internal/prove/theorem"
)

var plant = flag.Bool("plant", false, "run TestPlantedFaults, which compiles the tests once for each fault")

// fault is an unsound rule, as a patch to a file of the module.
type fault struct {
	name, file, sound, unsound string
	// rare is set if it matters to too few generated programs for a short run to show it.
	rare bool
	// inLibrary is set if it matters only in the library context.
	inLibrary bool
	// traps, if set, is a file of traps that must show it.
	traps string
	// trips is set if Check, on those traps, must notice a wrong proof by itself.
	trips bool
}

var faults = []fault{
	{
		name: "simplifier: no remainder is negative", file: "internal/logic/term/arith.go",
		sound: "return b.derived(Rem, num.Zero, x, y)", unsound: "return b.Mod(x, y)", rare: true, traps: "numbers.c",
	},
	{
		name: "simplifier: only large numbers wrap", file: "internal/logic/term/arith.go",
		sound: "if x.Within(lo, hi) {", unsound: "if !hi.Less(x.Hi) {",
	},
	{
		name: "propagator: a strict bound is off by one", file: "solver/propagate.go",
		sound: "{Lo: t.K.Add(num.One), Hi: x.Hi}", unsound: "{Lo: t.K.Add(num.Of(2)), Hi: x.Hi}",
	},
	{
		name: "propagator: ite forgets a branch", file: "solver/ite.go",
		sound: "s.domain(yes).union(s.domain(no))", unsound: "s.domain(yes)",
	},
	{
		name: "encoder: narrowing keeps the value", file: "internal/prove/encode/arith.go",
		sound: "return s.wrap(x, to), b.True", unsound: "return x, b.True",
	},
	{
		name: "encoder: unrolling covers every execution", file: "internal/prove/encode/loop.go",
		sound: "s.Beyond = s.B.Or(s.Beyond, at.path.term(s.B))", unsound: "",
	},
	{
		name: "encoder: bytes overlap only as arrays do", file: "internal/prove/encode/overlap.go",
		sound: " && p.pointee.Size > 1", unsound: "", rare: true, traps: "ranges.c",
	},
	{
		name: "effects: a store writes nothing", file: "internal/c/effects/scan.go",
		sound: "s.store(v.Args[0], TagOf(v.Args[0], v.Args[1].Type))", unsound: "", traps: "aliasing.c", trips: true,
	},
	{
		name: "Houdini: what holds on entry is inductive", file: "internal/prove/induct/induct.go",
		sound: "stable = p.discharge(s, obligation) && stable", unsound: "stable = p.discharge(s, obligation) && stable; break", traps: "loops.c", trips: true,
	},
	{
		name: "retyping: a union keeps the types of pointers", file: "internal/c/effects/retype.go",
		sound: "n.pointsTo = mixed", unsound: "", traps: "retyped_unions.c",
	},
	{
		name: "retyping: a void * gets its old type back", file: "internal/c/effects/retype_graph.go",
		sound: "forward = from.marks & given", unsound: "if forward = from.marks & given; to.own != nil { g.mark(to, forward); return }", traps: "retyped_pools.c",
	},
	{
		name: "retyping: bytes make no pointer", file: "internal/c/effects/retype_memory.go",
		sound: "m&(writtenAsBytes|reused) != 0", unsound: "m&reused != 0", traps: "retyped_calls.c",
	},
	{
		name: "encoder: a line's own pointers keep their types", file: "internal/prove/encode/memory.go",
		sound: "s.effects.MayHoldRetyped(address.Type)", unsound: "false", traps: "retyped_unions.c",
	},
	{
		name: "effects: a number in an initial value is no address", file: "internal/c/effects/effects.go",
		sound: " && !g.Unfollowed", unsound: "", traps: "program_addresses.c",
	},
	{
		name: "encoder: null plus a number is null", file: "internal/prove/encode/activation.go",
		sound: "if effects.IsMadeFromNull(v) {", unsound: "if effects.IsMadeFromNull(v) { return args[0] }; if false {", traps: "null.c",
	},
	{
		name: "library: a call writes no object but its arguments", file: "internal/prove/encode/objects.go",
		sound: "s.bystander(point); needed {", unsound: "s.bystander(point); needed && false {", inLibrary: true,
	},
	{
		name: "library: the invariants hold at every call", file: "internal/judge/inductive.go",
		sound: "goals = append(goals, statementsOf(callee, l.atStart[callee], theorem.AtCall)...)", unsound: "_ = callee", inLibrary: true,
	},
	{
		name: "library: a member is written only by name", file: "internal/c/ownership/stores.go",
		sound: "if write.Spares == ^effects.Owners(0) {", unsound: "if true {", inLibrary: true,
	},
	{
		name: "library: a hook holds no function of the library's", file: "internal/c/effects/hooks.go",
		sound: "return fn.AddressTaken && (fn.Type.Variadic || takes(fn))", unsound: "return false", inLibrary: true,
	},
	{
		name: "library: no pointer leads into a private struct", file: "internal/c/ownership/ownership.go",
		sound: "l.private.followPointers(nil)", unsound: "l.private.followPointers(nil); clear(l.private.reach)", inLibrary: true,
	},
	{
		name: "library: no pointer leads into a block", file: "internal/c/ownership/blocks.go",
		sound: "l.heap = heap", unsound: "l.heap = heap; clear(heap.reach)", inLibrary: true,
	},
	{
		name: "library: a function that writes members acts as a client", file: "internal/c/ownership/client.go",
		sound: "if !allowed {", unsound: "if !allowed && fn.Name != \"box_batch\" {", inLibrary: true,
	},
}

// TestPlantedFaults shows that the other tests can fail. The product has no hooks for
// it: each fault is laid over the sources while the tests are compiled.
func TestPlantedFaults(t *testing.T) {
	if !*plant {
		t.Skip("it takes minutes; ask for it with -plant")
	}
	for _, f := range faults {
		t.Run(f.name, func(t *testing.T) {
			tests := f.compile(t)
			if f.inLibrary {
				mustFail(t, tests, "wrong proof", "-test.run=TestGeneratedLibraries", "-test.failfast", "-libraries=200", "-check-every=0")
			} else if !f.rare {
				mustFail(t, tests, "wrong proof", "-test.run=TestNearMisses", "-test.failfast", "-programs=800", "-effort=0.03", "-apart-every=0", "-smt-every=0")
			}
			if f.traps != "" {
				mustFail(t, tests, `, but came out as "proved"`, "-test.run=TestTraps/"+f.traps+"/proofs")
			}
			if f.trips {
				mustFail(t, tests, string(InternalError), "-test.run=TestTraps/"+f.traps+"/check")
			}
		})
	}
}

func (f fault) compile(t *testing.T) (tests string) {
	path, err := filepath.Abs(filepath.Join("..", f.file))
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if count := strings.Count(string(text), f.sound); count != 1 {
		t.Fatalf("the patch no longer applies: %s has `%s` %d times, not once", f.file, f.sound, count)
	}
	dir := t.TempDir()
	patched := writeFile(t, filepath.Join(dir, "patched.go"), strings.Replace(string(text), f.sound, f.unsound, 1))
	overlay, err := json.Marshal(map[string]map[string]string{"Replace": {path: patched}})
	if err != nil {
		t.Fatal(err)
	}
	tests = filepath.Join(dir, "planted.test")
	compile := exec.CommandContext(t.Context(), testenv.Tool(t, "go"), "test", "-c", "-vet=off", "-o", tests,
		"-overlay", writeFile(t, filepath.Join(dir, "overlay.json"), string(overlay)))
	if out, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("the patch to %s no longer compiles: %v\n%s", f.file, err, out)
	}
	return tests
}

func mustFail(t *testing.T, tests, complaint string, args ...string) {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), tests, args...).CombinedOutput()
	count := strings.Count(string(out), complaint)
	if err == nil || count == 0 {
		t.Fatalf("%s did not report %q:\n%.2000s", args[0], complaint, out)
	}
	t.Logf("%s reported %q %d times", args[0], complaint, count)
}

func TestTripwireWithdrawsAWrongProof(t *testing.T) {
	program, err := cfront.LoadFiles(writeFile(t, filepath.Join(t.TempDir(), "a.c"), "int low(int x) { return x & 1; }\n"))
	if err != nil {
		t.Fatal(err)
	}
	byMistake := judge.Step{Prove: func(_ *prover.Problem, goals []theorem.Statement, _ *decide.Budget) prover.Findings {
		return prover.Findings{Theorems: []*theorem.Theorem{{Statement: goals[0], Method: theorem.Simplify, Detail: "by mistake"}}}
	}}
	report, err := Check(t.Context(), program, typed(t, "low: return == 0", "low: return >= 0"), Options{ladder: append(judge.Ladder{byMistake}, judge.Steps()...)})
	if err != nil {
		t.Fatal(err)
	}
	wrong, right := report.Points[0].Results[0], report.Points[1].Results[0]
	if wrong.Verdict != Unknown || wrong.Reason != InternalError || !strings.Contains(wrong.Detail, "low(x=") {
		t.Errorf("the wrong proof came out as %s, %s: %s", wrong.Verdict, wrong.Reason, wrong.Detail)
	}
	if len(report.Warnings) != 1 || right.Verdict != Proved {
		t.Errorf("the true line is %s, and the warnings are %q", right.Verdict, report.Warnings)
	}
}

func TestTripwireMakesUpNoResultOfACall(t *testing.T) {
	program, err := cfront.LoadFiles(writeFile(t, filepath.Join(t.TempDir(), "a.c"), `static int low, high;
static int lift(unsigned char n) {
  int r = 0; for (int i = 0; i < n; i++) r ^= i;
  low += 2; r += high - low; low -= 2; low += 2; r += high - low; low -= 2;
  if (low < 2) low++;
  if (high < low) high = low;
  if (high == low) { if (low < 2) low++; if (high < low) high = low; }
  return r + n;
}
void level(void) { high = low; }
void climb(unsigned char n) { for (int i = 0; i < n; i++) lift(n / 2); }
`))
	if err != nil {
		t.Fatal(err)
	}
	// At this effort, the lemmas of lift stand in for its body.
	got := wholeCheck.verdicts(t, program, typed(t, "climb: ::high - orig(::high) >= 0"), Options{Effort: 0.1})[0]
	if got.Verdict != Proved {
		t.Errorf("the line is %s, %s: %s", got.Verdict, got.Reason, got.Detail)
	}
}
