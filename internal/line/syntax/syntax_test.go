package syntax

import (
	"fmt"
	"strings"
	"testing"
)

// printed has a line for each of Daikon's forms and variables. Each prints back as it is.
var printed = strings.Split(`x == 1
b == true
q == null
s == "h\"i\\ \n\351\u20ac\ud83d\ude00 # [] )"
f == -Infinity
n == Double.NaN
v == 4000000000L
inf one of { 1.0E-7, Infinity }
s one of { "", "a, b" }
p has only one value
x is a power of 2
x is boolean
x is even
x == 2  (mod 5)
x != 2  (mod 5)
x != ? (mod ?) ***
x is a pointer
s is printable
x has values: 1[3] 2[5]
x % z == 0
x == y**2
return - orig(x) - 10 == 0
6.019040796625188E15 * x - 2.407616318650075E15 * y + 2.407616318650072E15 == 0
3 * size(a[])-1 + orig(size(b[]))-1 == 0
x == size(a[])-1**2
(x == 0) ==> (y == 0)
x == ~y
(x & y) == 0
y is a bitwise subset of x
s is a substring of t
z == (x | y)
z == (x && y)
p[] == [1, -2, 3]
a[n..] == []
p[] == [null]
d[] == [0.5, NaN, -Infinity]
a[] one of { [1], [2, 3] }
v[] == [a b, c, "d]
v[] == [m[0], it's]
v[] one of { [./a], [b c] }
p[] contains no nulls and has only one value, of length 2
p[] elements has only one value
a[] elements one of { 0, 1 }
a[] elements != null
a[] is a power of 2 (elementwise)
a[] elements are equal
a[] sorted by <=
a[] contains no duplicates
b[i] >= i
a[0..n] == (index)
{ 200 } subset of a[]
a[0..i-1] elements < orig(a[post(i)-1])
x in a[i+1..j-1]
a[] < b[] (lexically)
a[] == b[]**2 (elementwise)
a[] is the reverse of orig(a[])
a[] is a superset of b[]
b[] is a subsequence of a[]
(orig(x) == 100)  ==>  (p[] < orig(p[]) (elementwise))
(v[] == [a b])  <==>  (not(p[0] > 0))
(x == 1)  ==>  (<dummy>)
::s.a[1][] == p[..].q->f[2][0]
orig(s).length() < sum(orig(a[]))
in in in[]
elements elements >= size
return == (c ? *p : (unsigned char)x)
x == 0x1F
forall i in 0..n-1: b[i] == orig(a[i])
exists k in lo+1..size(a[])-1: forall j in 0..k: (j != k) ==> (a[j] < a[k])
(return == 1) ==> (exists i in 0..2 * n: a[i] == v)
exists in in[]
c == '\n'`, "\n")

func mustParse(t *testing.T, text string) *Node {
	t.Helper()
	n, err := Parse(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return n
}

// shape shows a tree with all its grouping.
func shape(n *Node) string {
	if len(n.Args) == 0 {
		return n.String()
	}
	var args []string
	for _, arg := range n.Args {
		args = append(args, shape(arg))
	}
	label := map[Kind]string{Index: "at", All: "all", Slice: "slice", Last: "last", Conditional: "?", Elements: "each", Congruence: "mod"}[n.Kind]
	return fmt.Sprintf("{%s %s}", label+n.Text, strings.Join(args, " "))
}

func TestDaikonsLinesPrintBack(t *testing.T) {
	for _, text := range printed {
		if got := mustParse(t, text).String(); got != text {
			t.Errorf("%s prints as %s", text, got)
		}
	}
}

func TestGrouping(t *testing.T) {
	for text, want := range map[string]string{
		"a + b * c << 1 < d":                  "{< {<< {+ a {* b c}} 1} d}",
		"x ==> forall i in 0..n: y ==> z":     "{==> x {forall i 0 n {==> y z}}}",
		"x && !exists i in 1..::n : y || z":   "{&& x {! {exists i 1 ::n {|| y z}}}}",
		"(forall i in 0..1: x) && y":          "{&& {forall i 0 1 x} y}",
		"a - b - c":                           "{- {- a b} c}",
		"x & 1 == 0":                          "{& x {== 1 0}}",
		"a < b == c < d":                      "{== {< a b} {< c d}}",
		"a || b && c ==> d ==> e <==> f":      "{<==> {==> {|| a {&& b c}} {==> d e}} f}",
		"a ? b : c ? ::d : e":                 "{? a b {? c ::d e}}",
		"p != null and q != null or r":        "{|| {&& {!= p null} {!= q null}} r}",
		"0 <= a[] <= 63 (elementwise)":        "{elementwise {&& {<= 0 {all a}} {<= {all a} 63}}}",
		"(x >> y == 0)":                       "{== {>> x y} 0}",
		"- 2 * x - y == 0":                    "{== {- {* -2 x} y} 0}",
		"-*p->q":                              "{- {* {q p}}}",
		"x>-1&&y<=+2":                         "{&& {> x -1} {<= y {+ 2}}}",
		"3 * size(a[])-1":                     "{* 3 {last {size {all a}}}}",
		"x - size(a[])-1":                     "{- x {last {size {all a}}}}",
		"3 * size(a[]) - 1":                   "{- {* 3 {size {all a}}} 1}",
		"3*size(a[])-1":                       "{- {* 3 {size {all a}}} 1}",
		"size(a[])-1*3":                       "{- {size {all a}} {* 1 3}}",
		"3 * size(a[])-10":                    "{- {* 3 {size {all a}}} 10}",
		"a[0..i-1]":                           "{slice a 0 {- i 1}}",
		"orig (x) == 2 (mod 4)":               "{mod== {orig x} 2 4}",
		"x == y (elementwise)":                "{elementwise {== x y}}",
		"z == (java.lang.Math.max(x, y))":     "{== z {java.lang.Math.max x y}}",
		"xhas no values":                      "{has no values x}",
		"a[]  sorted  by  <":                  "{sorted by < {all a}}",
		"a[] elements >= 0 && n in b[]":       "{&& {>= {each {all a}} 0} {in n {all b}}}",
		"x in {1, 2}":                         "{in x { 1 2}}",
		"(v[] == [a)b])  ==>  (w[] == [c d])": "{==> {== {all v} [a)b]} {== {all w} [c d]}}",
	} {
		if got := shape(mustParse(t, text)); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestLiteralValues(t *testing.T) {
	for text, want := range map[string]string{
		"0x10u": "16", "010": "8", "0b11": "3", "0xE": "14", "18446744073709551615UL": "18446744073709551615", "-9223372036854775808L": "-9223372036854775808",
		"'a'": "97", `'\0'`: "0", `'\377'`: "-1", `'\x41'`: "65", `'\''`: "39", "'#'": "35",
		"1.": "1.0", ".5": "0.5", "1e3": "1000.0", "0.1f": "0.10000000149011612", "- 2.5E-7": "-2.5E-07",
		`"\351"`: `"\351"`, `"é"`: `"\351"`, `"\xc3\xa9"`: `"\351"`, `"\ud83d"`: `"\ufffd"`,
	} {
		if got := Normalize(mustParse(t, text)).String(); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"":             "column 1: expected a variable or a constant at the end",
		"x >":          "column 4: expected a variable or a constant at the end",
		"é = 1":        "column 3: a single = is not a comparison: write == or ==>",
		"(x > 0":       "column 7: expected ) at the end",
		"x is odd":     `column 3: expected an operator or the end of the line, not "is odd"`,
		"a[] elements": "column 13: expected what the elements are, such as >= 0 at the end",
		"a == b == c":  "column 8: a chain of == or != can be read in two ways: use && or parentheses",
		"a < b > c":    "column 8: a chain of comparisons must run one way: use && or parentheses",
		`s == "open`:   `column 11: the closing " is missing`,
		`s == "\q"`:    "column 8: unknown escape in a string",
		"c == 'ab'":    `column 6: expected one character between the quotes, not "'ab'"`,
		"x == 09":      `column 6: expected a number, not "09"`,
		"x == 1e999":   `column 6: expected a number that a double can hold, not "1e999"`,
		"a[] == [1, 2": "column 8: the list has no closing ]",
		"x one of 1":   `column 10: expected a set, such as { 1, 2 }, not "1"`,
	} {
		if _, err := Parse(text); err == nil || err.Error() != want {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	const many = 100_000
	for name, c := range map[string]struct{ text, want string }{
		"parentheses":  {strings.Repeat("(", many) + "x" + strings.Repeat(")", many), "nested more deeply"},
		"negations":    {strings.Repeat("!", many) + "x", "nested more deeply"},
		"sum":          {strings.Repeat("x + ", many) + "x", "nested more deeply"},
		"implications": {strings.Repeat("x ==> ", many) + "x", "nested more deeply"},
		"members":      {"p" + strings.Repeat("->next", many), "nested more deeply"},
		"sets":         {strings.Repeat("{", many), "nested more deeply"},
		"chains":       {strings.Repeat("0 < (", 60) + "x" + strings.Repeat(") < 9", 60), "too complex"},
		"digits":       {strings.Repeat("9", many), "expected a number"},
		"length":       {strings.Repeat("x", MaxLength+1), "longer than the limit"},
	} {
		if _, err := Parse(c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", name, err, c.want)
		}
	}
	if n := mustParse(t, "a[] == ["+strings.Repeat("1, ", many)+"1]"); len(n.Args[1].Args) != many+1 {
		t.Errorf("a long list has %d items", len(n.Args[1].Args))
	}
}

func TestNormalize(t *testing.T) {
	// The lines of a group are one claim, which its first line spells. No two groups are.
	groups := [][]string{
		{"a < b", "b > a", "(a<b)"},
		{"a <= b", "b >= a"},
		{"b < a"},
		{"x == orig(x)", "orig(x) == x"},
		{"x >= 16", "0x10 <= x", "x >= 16L"},
		{"p != null", "NULL != p"},
		{"x one of { -1, 2, 10 }", "x one of {10, 2, -1, 2}"},
		{"a[] < b[] (lexically)", "b[..] > a[..] (lexically)"},
		{"a[] < b[] (elementwise)"},
		{"a[] elements > x"},
		{"b[i] > i"},
		{"a[] is a subset of b[]", "b[] is a superset of a[]"},
		{"(a < b) <==> (c == 1)", "(c == 1)  <==>  (b > a)"},
		{"(a < b) ==> (c == 1)", "b > a ==> 1 == c"},
		{"(c == 1) ==> (a < b)"},
	}
	for _, group := range groups {
		for _, text := range group {
			if got := Normalize(mustParse(t, text)).String(); got != group[0] {
				t.Errorf("%s: got %s, want %s", text, got, group[0])
			}
		}
	}
}

func TestByPosition(t *testing.T) {
	for text, want := range map[string]string{
		"a[i] > i": "a[]", "p[i].q->f[0] != i": "p[].q->f[0]", "orig(i[i]) == i": "orig(i[])", "a[i] > j": "", "a[i-1] > i": "", "i < a[i]": "",
	} {
		got := ""
		if sequence, ok := mustParse(t, text).ByPosition(); ok {
			got = sequence.String()
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

// FuzzParse checks that whatever parses prints as a line with the same tree.
func FuzzParse(f *testing.F) {
	for _, text := range printed {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, err := Parse(text)
		if err != nil {
			return
		}
		for part := range n.Walk() {
			if part != n && part.Kind == Sample || part.Kind == Words {
				return // These run to the end of the line, whatever is printed after them.
			}
		}
		if n.height > MaxDepth/4 {
			return // Printing may add parentheses.
		}
		if again := mustParse(t, n.String()); shape(again) != shape(n) {
			t.Errorf("%q is %s, but prints as %q, which is %s", text, shape(n), n, shape(again))
		}
	})
}
