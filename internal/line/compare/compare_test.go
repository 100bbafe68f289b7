package compare

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/invsift/invsift/validate"
)

// parse builds a report from lines such as "x >= 0 # proved # a given". A line with ::: opens a point.
func parse(lines ...string) *validate.Report {
	r := &validate.Report{}
	for _, text := range lines {
		if strings.Contains(text, ":::") {
			r.Points = append(r.Points, &validate.Point{Name: text})
			continue
		}
		if len(r.Points) == 0 {
			r.Points = []*validate.Point{{Name: "..f():::EXIT"}}
		}
		fields := append(strings.Split(text, " # "), "")
		result := &validate.Result{Invariant: fields[0], Verdict: validate.Verdict(fields[1])}
		for _, given := range fields[2:] {
			if given != "" {
				result.Assumptions = append(result.Assumptions, validate.Assumption{Kind: validate.Given, Text: given})
			}
		}
		p := r.Points[len(r.Points)-1]
		p.Results = append(p.Results, result)
	}
	return r
}

func describe(points []Point) string {
	var told []string
	for _, p := range points {
		for _, c := range p.Changes {
			words := []string{string(c.Kind), string(c.Strength)}
			for _, r := range []*validate.Result{c.Before, c.After} {
				if r != nil {
					words = append(words, "["+r.Invariant+"]")
				}
			}
			if c.Regression {
				words = append(words, "REGRESSION")
			}
			told = append(told, strings.Join(strings.Fields(strings.Join(words, " ")), " "))
		}
	}
	return strings.Join(told, "; ")
}

func TestReports(t *testing.T) {
	for _, test := range []struct{ name, before, after, want string }{
		{"spelling", "a < b | x one of { 2, 1 } | p[..] == orig(p[..])", "orig(p[]) == p[] | b > a | x one of { 1, 2 }", ""},
		{"name of a position", "forall i in 0..n: a[i] > i", "forall k in 0..n: k < a[k]", ""},
		{"captured name", "forall i in 0..n: a[i] > k", "forall k in 0..n: a[k] > k", "removed [forall i in 0..n: a[i] > k]; added [forall k in 0..n: a[k] > k]"},
		{"weaker body", "forall i in 0..n: a[i] > 0", "forall j in 0..n: a[j] >= 0", "changed weaker [forall i in 0..n: a[i] > 0] [forall j in 0..n: a[j] >= 0]"},
		{"repeated line", "a < b | b > a", "a < b", ""},
		{"short point name", "f:::EXIT | x == 1", "..f():::EXIT | x == 1", ""},
		{"static function in another directory", "old/a.c.f():::EXIT | x == 1", "new/a.c.f():::EXIT | x == 1", ""},
		{"two statics of one name", "a.c.f():::EXIT | x == 1 | b.c.f():::EXIT", "a.c.f():::EXIT | b.c.f():::EXIT | x == 1", "removed [x == 1]; added [x == 1]"},
		{"ENTER is not EXIT", "f:::ENTER | x == 1", "f:::EXIT | x == 1", "removed [x == 1]; added [x == 1]"},
		{"other variables", "x == 1 # proved", "y == 1 # proved", "removed [x == 1] REGRESSION; added [y == 1]"},
		{"lost proof", "x == 1 # proved", "x == 1 # unknown", "verdict [x == 1] [x == 1] REGRESSION"},
		{"new proof", "x == 1 # unknown", "x == 1 # proved", "verdict [x == 1] [x == 1]"},
		{"refuted line goes", "x == 1 # refuted", "f:::EXIT", "removed [x == 1]"},
		{"no verdict on one side", "x == 1 # proved", "x == 1", ""},
		{"stronger and proved", "x >= 0 # proved", "x >= 1 # proved", "changed stronger [x >= 0] [x >= 1]"},
		{"stronger but refuted", "x >= 0 # proved", "x >= 1 # refuted", "changed stronger [x >= 0] [x >= 1] REGRESSION"},
		{"weaker", "x >= 0 # proved", "x >= -1 # proved", "changed weaker [x >= 0] [x >= -1] REGRESSION"},
		{"unrelated", "x == 1", "x == 2", "changed [x == 1] [x == 2]"},
		{"equivalent", "x is boolean # proved", "x one of { 0, 1 } # proved", "changed equivalent [x is boolean] [x one of { 0, 1 }]"},
		{"upheld by another line", "x >= 0 # proved | x == 1 # proved", "x == 1 # proved", "removed [x >= 0]"},
		{"each bound finds its own", "x >= 0 | x <= 5", "x <= 4 | x >= -1", "changed stronger [x <= 5] [x <= 4]; changed weaker [x >= 0] [x >= -1]"},
		{"new given", "x == 1 # proved", "x == 1 # proved # n >= 0", "verdict [x == 1] [x == 1] REGRESSION"},
		{"weaker given", "x == 1 # proved # n >= 1", "x == 1 # proved # n >= 0", "verdict [x == 1] [x == 1]"},
		{"equation with its terms moved", "2 * x - y + 1 == 0 # proved", "y - 2 * x - 1 == 0 # proved", "changed equivalent [2 * x - y + 1 == 0] [y - 2 * x - 1 == 0]"},
		{"tighter offset", "a >= b - 2 # proved", "b <= a + 1 # proved", "changed stronger [a >= b - 2] [b <= a + 1]"},
		{"another equation", "2 * x - y + 1 == 0 # proved", "2 * x - y - 1 == 0 # proved", "changed [2 * x - y + 1 == 0] [2 * x - y - 1 == 0] REGRESSION"},
		{"unreadable lines", "what? | x ++", "what?", "removed [x ++]"},
	} {
		t.Run(test.name, func(t *testing.T) {
			got := describe(Reports(parse(strings.Split(test.before, " | ")...), parse(strings.Split(test.after, " | ")...)))
			if got != test.want {
				t.Errorf("got  %s\nwant %s", got, test.want)
			}
		})
	}
}

func TestOrderOfLinesDoesNotMatter(t *testing.T) {
	line := rapid.Custom(func(t *rapid.T) string {
		return claim(1).Draw(t, "claim").text + " # " + rapid.SampledFrom([]string{"proved", "refuted", "unknown"}).Draw(t, "verdict")
	})
	rapid.Check(t, func(t *rapid.T) {
		before, after := rapid.SliceOfN(line, 0, 8).Draw(t, "before"), rapid.SliceOfN(line, 0, 8).Draw(t, "after")
		shuffled := func(lines []string) *validate.Report { return parse(rapid.Permutation(lines).Draw(t, "order")...) }
		want := describe(Reports(parse(before...), parse(after...)))
		if got := describe(Reports(shuffled(before), shuffled(after))); got != want {
			t.Fatalf("got  %s\nwant %s", got, want)
		}
		if points := Reports(parse(before...), shuffled(before)); len(points) > 0 {
			t.Fatalf("a report differs from itself: %s", describe(points))
		}
	})
}

func TestImplies(t *testing.T) {
	for want, pairs := range map[Strength][][2]string{
		Weaker: {
			{"a < b", "b >= a"},
			{"a < b", "a != b"},
			{"a > b", "a >= b - 2"},
			{"a == b", "b <= a + 1"},
			{"::g == orig(::g)", "::g >= orig(::g)"},
			{"x one of { -1, 1 }", "x one of { -1, 0, 1 }"},
			{"x one of { -1, 1 }", "x >= -1"},
			{"x one of { -1, 1 }", "x != 0"},
			{"x is a power of 2", "x >= 1"},
			{"x one of { 2, 8 }", "x is a power of 2"},
			{"0 <= x <= 63", "x >= 0"},
			{"x >= 1", "x > 0"}, // not equivalent: x may be a float
			{`s == "a"`, `s one of { "a", "b" }`},
			{"f >= 1.0", "f >= 0.5"},
			{"a[] elements >= 1", "a[] elements != 0"},
			{"a[] elements < n", "a[] elements <= n"},
			{"a[] == [1, 2]", "a[] elements >= 1"},
			{"a[] == [null]", "a[] elements == null"},
			{"a[] sorted by <", "a[] sorted by <="},
			{"a[] < b[] (elementwise)", "b[] >= a[] (elementwise)"},
			{"return >= 0", "(orig(n) >= 0)  ==>  (return >= 0)"},
			{"(x == 0)  <==>  (y == 0)", "(y == 0)  ==>  (x == 0)"},
			{"(x >= 0) ==> (y == 1)", "(x == 1) ==> (y >= 0)"},
		},
		"": {
			{"f == 1.0", "f >= 1.0"},          // equality is fuzzy, and the bound exact
			{"x == -1", "x <= 0"},             // not for a size_t
			{"p[0] > 0 && n > 0", "n > 0"},    // the first is silent where p is null
			{"n > 0", "(a[n] > 0) ==> n > 0"}, // the second claims that n is in range
			{"n > 0", "(9 / d > 0) ==> n > 0"},
			{"a[] == b[]", "a[] <= b[] (elementwise)"},
			{"a[] < b[] (lexically)", "a[] <= b[] (elementwise)"},
			{"a[] elements one of { 1, 2 }", "a[] elements == 1 || a[] elements == 2 || a[] elements == 3"},
			{"p has only one value", "p != null"},
			{"x >= 0", "y >= 0"},
		},
	} {
		for _, pair := range pairs {
			if got := strength(Understand(pair[0]), Understand(pair[1])); got != want {
				t.Errorf("from %s to %s: got %q, want %q", pair[0], pair[1], got, want)
			}
		}
	}
}

func TestUnchanged(t *testing.T) {
	for text, want := range map[string]string{
		"::g == orig(::g)": "::g", "orig(p[].f) == p[].f": "p[].f", "a[0] == orig(a[0])": "a[0]",
		"a[::i] == orig(a[::i])": "", "x == orig(y)": "", "x >= orig(x)": "", "?": "",
	} {
		if got, ok := Understand(text).Unchanged(); got != want || ok != (want != "") {
			t.Errorf("%s leaves %q unchanged (%t), want %q", text, got, ok, want)
		}
	}
}

func TestAtEntry(t *testing.T) {
	for text, want := range map[string]string{
		"orig(n) >= 0": "n >= 0", "::kept < orig(size(a[]))-1": "::kept < size(a[])-1", "size(b[]) == 1": "size(b[]) == 1",
		"::changed >= 0": "", "return == orig(n)": "", "orig(b[post(::changed)]) == 1": "", "?": "",
	} {
		got := Understand(text).AtEntry(func(name string) bool { return name == "::kept" || name == "b[]" })
		if (got == nil) != (want == "") || got != nil && got.key != Understand(want).key {
			t.Errorf("%s at entry is %v, want %q", text, got, want)
		}
	}
}

// testClaim is a claim about x and y with its own evaluator.
type testClaim struct {
	text  string
	holds func(x, y int) bool
}

func claim(depth int) *rapid.Generator[testClaim] {
	return rapid.Custom(func(t *rapid.T) testClaim {
		k, m := rapid.IntRange(-2, 3).Draw(t, "k"), rapid.IntRange(-2, 3).Draw(t, "m")
		op := rapid.SampledFrom([]string{"<", "<=", "==", "!=", ">=", ">"}).Draw(t, "op")
		test := func(a, b int) bool {
			return map[string]bool{"<": a < b, "<=": a <= b, "==": a == b, "!=": a != b, ">=": a >= b, ">": a > b}[op]
		}
		forms := []testClaim{
			{fmt.Sprintf("x %s %d", op, k), func(x, _ int) bool { return test(x, k) }},
			{fmt.Sprintf("%d %s y", k, op), func(_, y int) bool { return test(k, y) }},
			{"x " + op + " y", test},
			{"y " + op + " x", func(x, y int) bool { return test(y, x) }},
			{fmt.Sprintf("y %s x - %d", op, k+2), func(x, y int) bool { return test(y, x-k-2) }},
			{fmt.Sprintf("%d * x - y + %d %s 0", k, m+2, op), func(x, y int) bool { return test(k*x-y+m+2, 0) }},
			{fmt.Sprintf("x one of { %d, %d }", k, m), func(x, _ int) bool { return x == k || x == m }},
			{"x is boolean", func(x, _ int) bool { return x == 0 || x == 1 }},
			{"x is a power of 2", func(x, _ int) bool { return x > 0 && x&(x-1) == 0 }},
		}
		if depth > 0 {
			a, b := claim(depth-1).Draw(t, "a"), claim(depth-1).Draw(t, "b")
			join := func(op string, f func(p, q bool) bool) testClaim {
				return testClaim{"(" + a.text + ") " + op + " (" + b.text + ")", func(x, y int) bool { return f(a.holds(x, y), b.holds(x, y)) }}
			}
			forms = slices.Concat([]testClaim{
				join("&&", func(p, q bool) bool { return p && q }),
				join("||", func(p, q bool) bool { return p || q }),
				join("==>", func(p, q bool) bool { return !p || q }),
				join("<==>", func(p, q bool) bool { return p == q }),
			}, forms)
		}
		return forms[rapid.IntRange(0, len(forms)-1).Draw(t, "form")]
	})
}

func TestImpliesAgreesWithEnumeration(t *testing.T) {
	var claims []testClaim
	var meanings []*Meaning
	for seed := range 250 {
		claims = append(claims, claim(seed%3).Example(seed))
		meanings = append(meanings, Understand(claims[seed].text))
	}
	shown := 0
	for i, a := range claims {
		for j, b := range claims {
			if a.text == b.text || !meanings[i].Implies(meanings[j]) {
				continue
			}
			shown++
			for x := -4; x <= 8; x++ {
				for y := -4; y <= 8; y++ {
					if a.holds(x, y) && !b.holds(x, y) {
						t.Fatalf("%s is said to imply %s, but not at x=%d, y=%d", a.text, b.text, x, y)
					}
				}
			}
		}
	}
	if shown < 1000 {
		t.Errorf("only %d implications were shown, too few for the test to mean much", shown)
	}
}

func TestTheIndexFindsWhatASearchOfAllLinesDoes(t *testing.T) {
	forms := []string{
		"x != %d", "x >= %d", "x < %d", "x == %d", "x one of { 0, %d }", "x != y + %d", "x - y >= %d", "y <= x + %d",
		"x == %d ==> y > 0", "x == y + %d ==> y >= 0", "x >= 0 && x != %d", "a[] elements >= %d", "a[] elements != %d",
	}
	line := rapid.Custom(func(t *rapid.T) *Meaning {
		return Understand(fmt.Sprintf(rapid.SampledFrom(forms).Draw(t, "form"), rapid.IntRange(-2, 2).Draw(t, "constant")))
	})
	rapid.Check(t, func(t *rapid.T) {
		lines, claim := rapid.SliceOfN(line, 0, 12).Draw(t, "lines"), line.Draw(t, "claim")
		want := slices.ContainsFunc(lines, func(m *Meaning) bool { return m.subject == claim.subject && m.Implies(claim) })
		index := NewIndex(lines, func(m *Meaning) *Meaning { return m })
		if got := index.Implies(claim, func(*Meaning) bool { return true }); got != want {
			t.Errorf("%s: got %v", claim.key, got)
		}
	})
}

func TestALineFarDownStillUpholds(t *testing.T) {
	after := []string{"x >= 5 # proved"}
	for i := range 2 * maxRivals {
		after = append(after, fmt.Sprintf("x != %d # proved", 10+i))
	}
	for _, change := range Reports(parse(append(after, "x >= 0 # proved")...), parse(after...))[0].Changes {
		if change.Regression {
			t.Errorf("%s counts as a regression", change.Before.Invariant)
		}
	}
}
