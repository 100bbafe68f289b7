package validate

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/dev/testenv"
)

var arrayLoops = flag.Uint64("array-loops", 12, "how many functions TestArrayNearMisses generates")

// kernels are loops over the arrays A and B. Of {x|y}, x is the textbook's choice. NEEDLE may become a statement that
// only an element of 77 sets off: the prover's own runs never make one up, so only its reasoning can notice.
var kernels = []string{
	`for (i = {0|1}; i < {n|n - 1}; i++) { A(i) = {v|i|A(i) + 1}; NEEDLE } r = i;`,
	`for (i = 0; i < n; i{++|+= 2}) { B(i) = A({i|0|n - 1 - i}); NEEDLE } r = i;`,
	`for (i = n; i > {0|1}; i--) { B(i - 1) = A(i - 1); i--; NEEDLE i++; } r = i;`,
	`for (i = 0; i < {n / 2|n|(n + 1) / 2}; i++) { t = A(i); A(i) = A(n - 1 - i); A(n - 1 - i) = {t|v}; NEEDLE } r = i;`,
	`for (i = {1|2}; i < n; i++) { if (A(r) {<|<=|>} A(i)) r = i; NEEDLE }`,
	`j = n; while (r < {j|j - 1}) { i = r + (j - r) / 2; if (A(i) {<|<=} v) r = i + 1; else j = {i|i - 1}; NEEDLE }`,
	`for (i = 0; i < n; i++) { if (A(i) {!=|<} v) { B(r) = A({i|r}); r++; } NEEDLE }`,
	`for (i = 1; i < n; i++) { t = A(i); for (j = i; j > {0|1} && A(j - 1) {>|>=|<} t; j--) A(j) = A(j - 1); A(j) = t; NEEDLE } r = n;`,
	`for (i = 0; i < n; i++) { r = i; for (j = i + {1|2}; j < n; j++) if (A(j) < A({r|i})) r = j; t = A(i); A(i) = A(r); A(r) = t; NEEDLE }`,
	`for (i = 0; i < n; i++) { t += A({i|0}); B(i) = t; NEEDLE } r = n;`,
	`for (i = {1|2}; i < n; i++) { if (A(i - 1) {>|>=} A(i)) break; NEEDLE } r = i;`,
}

var needles = []string{"", "", "if (A(i) == 77) A(0) = 0;", "if (A(i) == 77) B(i) = 0;", "if (A(i) == 77) break;", "if (A(i) == 77) A(i) = -1;"}

// arrayLine is a line, with the same in C. There a0 and b0 are the arrays at entry, and na and nb their sizes.
type arrayLine struct{ text, c string }

var arrayGivens = []arrayLine{
	{"n == size(a[])", "n == na"},
	{"size(a[]) == size(b[])", "na == nb"},
	{"n >= 2", "n >= 2"},
	{"a[] elements >= 1", "ALL(0, na - 1, a[k] >= 1)"},
	{"a[] sorted by <=", "ALL(0, na - 2, a[k] <= a[k + 1])"},
}

var wholeArrayLines = []arrayLine{
	{"a[] sorted by <=", "ALL(0, na - 2, a[k] <= a[k + 1])"},
	{"b[] sorted by <=", "ALL(0, nb - 2, b[k] <= b[k + 1])"},
	{"a[] elements >= 1", "ALL(0, na - 1, a[k] >= 1)"},
	{"b[] == orig(a[])", "na == nb && ALL(0, na - 1, b[k] == a0[k])"},
	{"a[] == orig(a[])", "ALL(0, na - 1, a[k] == a0[k])"},
	{"a[] elements < sum(a[])", "ALL(0, na - 1, a[k] < sum(a, na))"},
	{"b[] elements <= sum(b[])", "ALL(0, nb - 1, b[k] <= sum(b, nb))"},
	{"sum(a[]) > size(a[])", "sum(a, na) > na"},
	{"sum(a[]) >= size(a[])", "sum(a, na) >= na"},
	{"orig(a[0]) in a[]", "!ALL(0, na - 1, a[k] != a0[0])"},
}

var (
	elementClaims = []string{
		"a[k] == v", "a[k] < v", "a[k] >= v", "b[k] != v", "a[k] <= a[k + 1]", "a[k] <= a[return]", "a[k] < a[return]", "b[k] <= b[k + 1]",
		"b[k] == a[k]", "b[k] == orig(a[k])", "a[k] == orig(a[k])", "a[k] == orig(a[n - 1 - k])", "b[k] >= 1",
	}
	claimRanges = [][2]string{{"0", "n - 1"}, {"0", "n - 2"}, {"1", "n - 1"}, {"0", "return - 1"}, {"0", "return"}, {"return", "n - 1"}}
	choice      = regexp.MustCompile(`\{([^{}; ][^{};]*\|[^{};]*)\}`)
	atEntry     = regexp.MustCompile(`orig\(a(\[[^]]*\])\)`)
	subscript   = regexp.MustCompile(`\b([ab])(0?)\[([^]]*)\]`)
)

// TestArrayNearMisses compares the proofs about generated loops with gcc's runs on all short arrays, apart and overlapping.
func TestArrayNearMisses(t *testing.T) {
	proved, broken, all := 0, 0, 0
	for seed := *firstSeed; seed < *firstSeed+*arrayLoops; seed++ {
		rng := rand.New(rand.NewPCG(seed, 7))
		body, given, lines, options := arrayLoop(rng, kernels[seed%uint64(len(kernels))])
		dir := t.TempDir()
		function := "int f(int *a, int *b, int n, int v) { int i = 0, j = 0, r = 0, t = 0; " + body + " return r; }\n"
		program, err := cfront.LoadFiles(writeFile(t, filepath.Join(dir, "f.c"), "#define A(i) a[i]\n#define B(i) b[i]\n"+function))
		if err != nil {
			t.Fatal(err)
		}
		file := &daikon.File{}
		for _, line := range lines {
			addLine(t, file, "f", daikon.Exit, line.text)
		}
		for _, line := range given {
			addLine(t, file, "f", daikon.Enter, line.text)
		}
		truth := runArrayLoop(t, dir, function, given, lines, options.NoAlias)
		for i, result := range (arbiter{name: "arrays", step: "arrays"}).verdicts(t, program, file, options)[:len(lines)] {
			if result.Verdict == Proved && truth[i] == '0' {
				t.Errorf("seed %d: wrong proof of `%s`, given %v, for %s", seed, lines[i].text, result.Assumptions, function)
			}
			if all++; result.Verdict == Proved {
				proved++
			} else if truth[i] == '0' {
				broken++
			}
		}
	}
	if t.Logf("%d lines: %d proved, %d broken by a run", all, proved, broken); proved == 0 || broken == 0 {
		t.Error("so nothing was tested")
	}
}

func arrayLoop(rng *rand.Rand, kernel string) (body string, given, lines []arrayLine, options Options) {
	body = choice.ReplaceAllStringFunc(kernel, func(site string) string {
		options := strings.Split(site[1:len(site)-1], "|")
		return options[rng.IntN(len(options))*rng.IntN(2)]
	})
	body = strings.Replace(body, "NEEDLE", needles[rng.IntN(len(needles))], 1)
	for _, line := range arrayGivens {
		if rng.IntN(3) > 0 {
			given = append(given, line)
		}
	}
	lines = append(lines, wholeArrayLines...)
	for _, claim := range elementClaims {
		for _, i := range rng.Perm(len(claimRanges))[:2] {
			lo, hi := claimRanges[i][0], claimRanges[i][1]
			c := subscript.ReplaceAllString(atEntry.ReplaceAllString(claim, "a0$1"), "*look($1$2, n$1, $3)")
			lines = append(lines, arrayLine{
				fmt.Sprintf("forall k in %s..%s: %s", lo, hi, claim),
				strings.ReplaceAll(fmt.Sprintf("ALL(%s, %s, %s)", lo, hi, c), "return", "r"),
			})
		}
	}
	return body, given, lines, Options{Context: ContractContext, NoAlias: rng.IntN(3) == 0}
}

// arrayDriver leaves out the calls that go out of bounds or do not end. A line that does the former is broken.
const arrayDriver = `#include <setjmp.h>
#include <stdio.h>
#include <string.h>
static jmp_buf undefined;
static int na, nb, steps, outside, scrap;
static int *at(int *p, int size, int i) { if (i < 0 || i >= size || ++steps > 999) longjmp(undefined, 1); return p + i; }
static int *look(int *p, int size, int i) { if (i >= 0 && i < size) return p + i; outside = 1; return &scrap; }
static int sum(int *p, int n) { return n ? *p + sum(p + 1, n - 1) : 0; }
#define ALL(lo, hi, claim) ({ int all = 1; for (int k = lo; k <= hi; k++) all &= claim; all; })
#define A(i) (*at(a, na, i))
#define B(i) (*at(b, nb, i))
FUNCTION
static char held[99];
static void try(int *a, int *b, int n, int v) {
  int a0[5], line = 0;
  memcpy(a0, a, na * sizeof *a);
  if (!(GIVEN) || setjmp(undefined)) return;
  int r = (steps = 0, f(a, b, n, v));
#define LINE(claim) outside = 0; if (!(claim) || outside) held[line] = '0'; line++;
  LINES
}
int main(void) {
  static const int values[] = {0, 1, 2, 77};
  memset(held, '1', 98);
  for (na = 1; na <= 5; na++) for (nb = 1; nb <= 5; nb++) for (int shared = 0; shared < LAYOUTS; shared++)
    for (int digits = 0; digits < 1 << 10; digits++) for (int n = 0; n <= 5; n++) for (int v = 0; v < 3; v++) {
      int x[5], y[5];
      for (int i = 0; i < 5; i++) x[i] = values[digits >> 2 * i & 3], y[i] = values[(digits * 7 + i) % 3];
      try(x + 5 - na, (shared ? x : y) + 5 - nb, n, v);
    }
  puts(held);
}
`

// runArrayLoop returns a '0' for each line that some call breaks.
func runArrayLoop(t *testing.T, dir, function string, given, lines []arrayLine, noAlias bool) string {
	conditions, checks, layouts := "1", "", "2"
	for _, line := range given {
		conditions += " && " + line.c
	}
	for _, line := range lines {
		checks += "LINE(" + line.c + ")\n"
	}
	if noAlias {
		layouts = "1"
	}
	driver := strings.NewReplacer("FUNCTION", function, "GIVEN", conditions, "LINES", checks, "LAYOUTS", layouts).Replace(arrayDriver)
	binary := filepath.Join(dir, "driver")
	if out, err := exec.CommandContext(t.Context(), testenv.Tool(t, "gcc"), "-w", "-o", binary, writeFile(t, binary+".c", driver)).CombinedOutput(); err != nil {
		t.Fatalf("gcc: %v\n%s", err, out)
	}
	out, err := exec.CommandContext(t.Context(), binary).Output()
	if err != nil {
		t.Fatal(err)
	}
	return string(out)
}
