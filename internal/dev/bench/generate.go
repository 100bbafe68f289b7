package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
)

// A generator makes a case of size n.
type generator func(n int) (source, invariants string)

func (generate generator) write(dir string, n int) (subject, error) {
	source, invariants := generate(n)
	s := subject{dir: dir, invariants: "generated.invs", sources: []string{"generated.c"}}
	return s, errors.Join(
		os.Mkdir(dir, 0o777),
		os.WriteFile(s.path(s.sources[0]), []byte(source), 0o666),
		os.WriteFile(s.path(s.invariants), []byte(invariants), 0o666),
	)
}

// function has a branch, a loop and a global of its own, with a constant that varies with i.
func function(i int) string {
	return fmt.Sprintf(`int calls%[1]d;
int f%[1]d(int x, int n) {
    int r = x < 0 ? 0 : x > %[2]d ? %[2]d : x;
    calls%[1]d++;
    for (; n > 0 && r < %[2]d; n--)
        r++;
    return r;
}
`, i, limit(i))
}

// limit repeats, so that the loops of later functions are no longer.
func limit(i int) int { return 100 + i%100 }

func exitPoint(i int) string { return fmt.Sprintf("%s\n..f%d():::EXIT\n", strings.Repeat("=", 75), i) }

// manyFunctions gives each of n functions lines for every step of the ladder.
func manyFunctions(n int) (source, invariants string) {
	var c, lines strings.Builder
	for i := range n {
		c.WriteString(function(i))
		fmt.Fprintf(&lines, `%[1]s::calls%[3]d == orig(::calls%[3]d)
::calls%[2]d > orig(::calls%[2]d)
return >= 0
return <= %[4]d
return != 7
return >= orig(x)
`, exitPoint(i), i, (i+1)%n, limit(i))
	}
	return c.String(), lines.String()
}

// manyLines puts n distinct lines on one function, half of them true.
func manyLines(n int) (source, invariants string) {
	forms := []string{"return >= -%d", "return != orig(x) + %d", "::calls0 - orig(::calls0) <= %d", "orig(n) <= %d"}
	var lines strings.Builder
	lines.WriteString(exitPoint(0))
	for i := range n {
		fmt.Fprintf(&lines, forms[i%len(forms)]+"\n", 1+i/len(forms))
	}
	return function(0), lines.String()
}
