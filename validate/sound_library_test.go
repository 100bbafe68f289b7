package validate

import (
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/dev/cgen"
)

var (
	libraries  = flag.Uint64("libraries", 3, "how many libraries TestGeneratedLibraries generates")
	checkEvery = flag.Uint64("check-every", 3, "give the whole check one library in so many, or none for 0")
)

// TestGeneratedLibraries is TestNearMisses for the library context.
func TestGeneratedLibraries(t *testing.T) {
	counts := &tally{counts: map[string]*score{}}
	for seed := *firstSeed; seed < *firstSeed+*libraries; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			l := &nativeLibrary{Module: cgen.GenerateModule(seed), dir: cmp.Or(*keep, t.TempDir())}
			writeFile(t, filepath.Join(l.dir, "module.h"), l.Header)
			program, err := cfront.LoadFiles(writeFile(t, filepath.Join(l.dir, fmt.Sprintf("module%d.c", seed)), l.Source()))
			if err != nil {
				t.Fatal(err)
			}
			l.explore(t)
			lines := l.nearMisses(rand.New(rand.NewPCG(seed, 0)))
			hearLibrary(t, allProofs, program, lines, counts)
			if *checkEvery > 0 && seed%*checkEvery == 1%*checkEvery {
				hearLibrary(t, wholeCheck, program, lines, counts)
			}
		})
	}
	t.Log(counts)
	for name, s := range counts.counts {
		if !t.Failed() && s.proved == 0 {
			t.Errorf("%s proved nothing, so it was not tested", name)
		}
	}
}

// libraryCharge is lines at one point of a library.
type libraryCharge struct {
	charge
	kind daikon.PointKind
}

var pointKinds = map[daikon.PointKind]string{daikon.Enter: "ENTER", daikon.Exit: "EXIT", daikon.Other: "OBJECT"}

func (l *nativeLibrary) nearMisses(rng *rand.Rand) (charges []libraryCharge) {
	g := guesser{rng, []quantity{column("n", 0, false)}}
	for point := range l.partPoint() + 1 {
		rows, q := l.rows[point], quantities{args: g.args, result: []quantity{column("return", resultColumn, true)}}
		var entry []quantity
		for i, cell := range l.cells(point) {
			entry = append(entry, column(cell, firstCell+2*i, true))
			q.before, q.after = append(q.before, column("orig("+cell+")", firstCell+2*i, true)), append(q.after, column(cell, firstCell+2*i+1, true))
		}
		add := func(name string, kind daikon.PointKind, most int, guesses []guess) {
			guesses = distinct(guesses)
			rng.Shuffle(len(guesses), func(i, j int) { guesses[i], guesses[j] = guesses[j], guesses[i] })
			charges = append(charges, libraryCharge{charge{function: name, rows: rows, guesses: guesses[:min(len(guesses), most)], partial: true}, kind})
		}
		switch {
		case len(rows) == 0:
		case point == l.boxPoint():
			add("box", daikon.Other, 40, g.orders(entry, rows))
		case point == l.partPoint():
			add("part", daikon.Other, 20, g.orders(entry, rows))
		default:
			add(l.Functions[point].Name, daikon.Enter, 15, slices.Concat(g.orders(entry, rows), g.bounds(g.args[0], rows)))
			add(l.Functions[point].Name, daikon.Exit, 25, slices.Concat(g.orders(q.after, rows), g.changes(q, rows)))
		}
	}
	return charges
}

// orders returns the bounds of each number, and how it may stand to the two before it. Those are the lines that a library may almost keep.
func (g guesser) orders(cells []quantity, rows []row) (guesses []guess) {
	for i, y := range cells {
		guesses = append(guesses, g.bounds(y, rows)...)
		for _, x := range cells[max(i-2, 0):i] {
			guesses = slices.Concat(guesses, g.bounds(difference(x, y), rows), []guess{compared(x, "<=", y), compared(x, "==", y)})
		}
	}
	return guesses
}

func hearLibrary(t *testing.T, j arbiter, program *ir.Program, charges []libraryCharge, counts *tally) {
	file := &daikon.File{}
	for _, c := range charges {
		for _, g := range c.guesses {
			addLine(t, file, c.function, c.kind, g.text)
		}
	}
	start := time.Now()
	results := j.verdicts(t, program, file, Options{Context: LibraryContext, Effort: *effort, Reproducers: j.runs})
	each, unconfirmed := time.Since(start)/time.Duration(len(results)), []*Result{}
	for _, c := range charges {
		s := score{lines: len(c.guesses), time: each * time.Duration(len(c.guesses))}
		for i, g := range c.guesses {
			held := s.held
			if problem := s.count(c.charge, g, results[i]); problem != "" {
				s.wrong++
				t.Errorf("%s on `%s:::%s: %s`: %s", j.name, c.function, pointKinds[c.kind], g.text, problem)
			} else if results[i].Verdict == Refuted && s.held > held {
				unconfirmed = append(unconfirmed, results[i])
			}
		}
		results = results[len(c.guesses):]
		counts.add(j.name+", "+pointKinds[c.kind], s)
	}
	// The hunter may make more calls, and hold more boxes, than the native client did.
	const mostCompiled = 2
	for i := range min(len(unconfirmed), mostCompiled) {
		mustReproduce(t, unconfirmed[i*len(unconfirmed)/min(len(unconfirmed), mostCompiled)])
	}
}

// compileCommand matches the arguments of gcc in the head comment of a reproducer.
var compileCommand = regexp.MustCompile(`run: gcc (.*) &&`)

func mustReproduce(t *testing.T, refuted *Result) {
	text := refuted.Counterexample.Reproducer
	args := strings.Fields(compileCommand.FindStringSubmatch(text)[1])
	args[slices.Index(args, "FILE.c")] = writeFile(t, filepath.Join(t.TempDir(), "reproducer.c"), text)
	run := sanitised(t, args...)
	run.Env = append(os.Environ(), "ASAN_OPTIONS=detect_leaks=0")
	if out, _ := run.CombinedOutput(); run.ProcessState.ExitCode() != 1 || strings.Contains(string(out), "Sanitizer") {
		t.Errorf("wrong refutation of `%s`: %s\n%s", refuted.Invariant, refuted.Counterexample.Text, out)
	}
}
