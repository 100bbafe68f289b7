package cfront_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/refute/interp"
)

// Each call changes all that the other operands read, and leaves its digit in the trail.
const orderPrelude = `int printf(const char *, ...);
struct cell { int n; } cell, *cp = &cell;
int g, h, row[2], *p = row, small[4], large[4], *d, trail;
unsigned u; long w; char c, bytes[4]; double x;
int f(int digit) {
	g += 2, h++, row[0] += 3, cp->n += 2, u += 3, w += 2, c += 2, x += 2, d = d == small ? large : small;
	trail = trail * 10 + digit;
	return digit + g % 5;
}
unsigned fu(int digit) { return f(digit); }
long fw(int digit) { return f(digit); }
char fc(int digit) { return f(digit); }
double fx(int digit) { return f(digit); }
long pair(long a, long b) { return a * 3 - b; }
void reset(void) {
	g = 3, h = 5, row[0] = 2, cell.n = 7, u = 4, w = 6, c = 1, x = 9, d = small, trail = 0;
	for (int i = 0; i < 4; i++) small[i] = i + 1, large[i] = 10 * i + 20, bytes[i] = 0;
}
void show(long r) {
	printf("%ld %d %d %d", r, trail, g, h);
	for (int i = 0; i < 4; i++) printf(" %d %d %d", small[i], large[i], bytes[i]);
	printf("\n");
}
`

// An orderGenerator writes statements whose outcome depends on the order of their operands.
type orderGenerator struct {
	*rand.Rand
	calls int
}

func (o *orderGenerator) call() string {
	o.calls++
	return fmt.Sprintf("%s(%d)", pick(o.Rand, "f", "f", "f", "f", "fu", "fw", "fc"), o.calls%10)
}

func (o *orderGenerator) operand() string {
	switch o.IntN(7) {
	case 0, 1, 2:
		return o.call()
	case 3, 4:
		return pick(o.Rand, "g", "g", "g", "h", "*p", "cp->n", "u", "w", "c")
	case 5:
		return pick(o.Rand, "*p", "cp->n", "local")
	}
	return pick(o.Rand, "0", "1", "1", "2", "2", "3", "-1", "-2", "10u", "4L", "255")
}

func (o *orderGenerator) expression(size int) string {
	if size == 0 {
		return o.operand()
	}
	left := o.IntN(size)
	two := func(format string) string { return fmt.Sprintf(format, o.expression(left), o.expression(size-1-left)) }
	switch o.IntN(25) {
	case 13:
		sum, operator := o.operand(), pick(o.Rand, " + ", " | ")
		for range 2 + o.IntN(4) {
			sum += operator + "(" + o.operand() + pick(o.Rand, "", "", " << 8", " << 4", " * 10", " * 256") + ")"
		}
		return "(" + sum + ")"
	case 9:
		return two(pick(o.Rand, "(%s << (%s & 3))", "(%s >> (%s & 3))", "(%s / (%s | 1))", "(%s %% (%s * 2 + 1))", "((%s & 255) << 8 | (%s & 255))"))
	case 10:
		return two(pick(o.Rand, "(long)(x + %s + %s)", "(long)(%s * x - %s)", "(long)(fx(%s & 7) / -x * %s)", "((float)x < %s * 1.5f + %s)"))
	case 11:
		return two(pick(o.Rand, "(d + (%s & 1))[%s & 1]", "*((%s & 1) + ((%s & 1) + d))", "(large + (%s & 3) - (large + (%s & 3)))", "(small + (%s & 3) < small + (%s & 3))"))
	case 12:
		return two(pick(o.Rand, "pair(%s, %s)", "(h = %s) + %s", "(%s ?: %s)", "((long[]){%s, %s})[1]", "__builtin_expect(%s, 1) - %s", "abs(%s) + %s", "(_Bool)(%s - %s)"))
	case 0, 1:
		return "(" + pick(o.Rand, "-", "-", "~", "!", "(char)", "(unsigned)", "(long)", "(int)") + " " + o.expression(size-1) + ")"
	case 2, 3, 4:
		return "(" + o.expression(size-1) + pick(o.Rand, " + 1", " - 1", " * 2", " * 10", " / 2", " / -1", " % 4", " >> 1", " & 3", " + 2u") + ")"
	case 5:
		return two(pick(o.Rand, "(%s, %s)", "(%s && %s)", "(%s || %s)", "(%s ? %s : 1)", "(%s ? 0 : %s)", "({ %s; %s; })", "(long)(%s * 0.5 - %s + 99)", "small[%s - %s & 3]"))
	case 6, 7, 8:
		return two("(%s " + pick(o.Rand, "<", "<=", ">", ">=", "==", "!=") + " %s)")
	}
	return two("(%s " + pick(o.Rand, "+", "+", "+", "-", "-", "-", "*", "*", "&", "|", "^") + " %s)")
}

func (o *orderGenerator) statement() string {
	if o.IntN(4) > 0 {
		return fmt.Sprintf(pick(o.Rand, "r = %s;", "r = %s;", "r = %s;", "r = %s;", "bytes[0] = %s;", "if (%s) r = 1;", "h += %s;"), o.expression(1+o.IntN(4)))
	}
	index := pick(o.Rand, "g & 3", "1", "%s & 3", "%s & 3", "(g + %s) & 3")
	target := pick(o.Rand, "small[", "d[", "bytes[") + strings.Replace(index, "%s", o.call(), 1) + "]"
	return target + pick(o.Rand, " = ", " = ", " = ", " += ") + o.expression(o.IntN(3)) + ";"
}

// Whatever is modelled takes its operands in gcc's order.
func TestRandomOrders(t *testing.T) {
	t.Parallel()
	const cases = 600
	for seed := range *seeds {
		random := rand.New(rand.NewPCG(seed, 0))
		statements, text := make([]string, cases), orderPrelude
		for i := range statements {
			statements[i] = (&orderGenerator{Rand: random}).statement()
			text += fmt.Sprintf("void case%d(void) { long r = 0; int local = 8; reset(); %s show(r); }\n", i, statements[i])
		}
		var modelled []string
		program, calls := loadText(t, text), ""
		for i, statement := range statements {
			if name := fmt.Sprint("case", i); program.Function(name).Unmodelled == "" {
				modelled, calls = append(modelled, statement), calls+name+"();\n"
			}
		}
		if len(modelled) < cases/3 {
			t.Errorf("seed %d: only %d of %d are modelled", seed, len(modelled), cases)
		}
		path := writeFiles(t, "a.c", text+"int main(void) {\n"+calls+"}\n")[0]
		run := interpret(mustLoad(t, cfront.Options{Wraps: true}, path))
		if run.Outcome != interp.Returned {
			t.Fatalf("seed %d: %v", seed, run)
		}
		got, want := strings.Split(string(run.Stdout), "\n"), strings.Split(runNatively(t, path), "\n")
		for i, statement := range modelled {
			if got[i] != want[i] {
				t.Errorf("seed %d: %s\nprints    %s\nnot gcc's %s", seed, statement, got[i], want[i])
			}
		}
	}
}

func TestOrdinaryOrdersAreModelled(t *testing.T) {
	t.Parallel()
	const prelude = `#include <ctype.h>
		#include <errno.h>
		#include <math.h>
		#include <stdio.h>
		#include <string.h>
		struct stack { int d[8], n, limit; char *at; };
		int x, y;
		int pop(struct stack *s) { return s->d[--s->n]; }
		int next(int *p) { return ++*p; }
		int peek(int *p) { return *p; }
		`
	statements := []string{
		"x = pop(s) - pop(s)", "x = pop(s) < pop(s)", "x = a[i] + next(a)", "x = x + next(a)", "x = x + y + next(a)",
		"x = x * 10 + next(a)", "x += 2 * next(a)", "x = pop(s) * 256 + pop(s)", "*text = pop(s) << 4 | pop(s)",
		"x = pop(s) << 24 | pop(s) << 16 | pop(s) << 8 | pop(s)", "x = pop(s) + pop(s) + 1", "x = (pop(s) + pop(s)) / 2", "x = -pop(s)", "x = -s->limit + pop(s)", "x = -i + next(a)",
		"x = -*a + peek(a)", "x = -x + sqrt(y)", "x = -*text + strlen(text)", "x = -x + isdigit(*text)", "x = x * 10 + getchar() - '0'",
		"x = -sqrt(x) + sqrt(y)", "errno = -getchar()", "x = errno + getchar()", "printf(\"%d %d\", getchar(), errno)",
		"s->d[s->n++] = pop(s) + pop(s)", "s->d[s->n++] = pop(s) * 2 + 1", "s->d[s->n++] = -pop(s)", "s->d[s->n++] = pop(s)",
		"a[next(a)] = *a", "a[next(a)] += 1", "s->d[pop(s)]++", "*a++ = *s->at++", "x = -*a++ + *text++", "s->n = x = pop(s)",
	}
	text := prelude
	for i, statement := range statements {
		text += fmt.Sprintf("void case%d(struct stack *s, int *a, int i, char *text) { %s; }\n", i, statement)
	}
	program := loadText(t, text)
	for i, statement := range statements {
		if construct := program.Function(fmt.Sprint("case", i)).Unmodelled; construct != "" {
			t.Errorf("%s: %s", statement, construct)
		}
	}
}
