package interp_test

import (
	"testing"

	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

const workloads = `#include <stdlib.h>
#include <string.h>
int table[100000];
struct node { int value; struct node *next; };
int lookup(int n) { return table[n]++; }
int overflow(int n) { return 2147483647 + n; }
int arithmetic(int n) {
	unsigned total = 0;
	for (int i = 0; i < 10 * n; i++) total = i % 3 ? total * 5 + i : total >> 1;
	return total;
}
int sieve(int n) {
	int count = 0;
	for (int i = 2; i < n; i++)
		if (!table[i]) { count++; for (int j = i; j < n; j += i) table[j] = 1; }
	return count;
}
static int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
int recursion(int n) { return fib(n / 500); }
int runaway(int n) { return runaway(n) + 1; }
int list(int n) {
	struct node *head = 0;
	for (int i = 0; i < n; i++) { struct node *p = malloc(sizeof *p); p->value = i; p->next = head; head = p; }
	for (struct node *p = head; p; p = p->next) n ^= p->value;
	return n;
}
static int copied(const char *s) { char buffer[64]; strcpy(buffer, s); return strlen(buffer); }
int strings(int n) { int total = 0; while (n--) total += copied("a string of middling length"); return total; }
`

var workloadNames = []string{"lookup", "overflow", "arithmetic", "sieve", "recursion", "runaway", "list", "strings"}

func TestRunsDoNotAllocate(t *testing.T) {
	s := load(t, workloads)
	for _, name := range workloadNames {
		fn, in := s.fn(name), numbers(1000)
		expect(t, "allocations of "+name, testing.AllocsPerRun(3, func() { s.Call(fn, in) }), 0)
	}
}

func BenchmarkRun(b *testing.B) {
	s := load(b, workloads)
	for _, name := range workloadNames {
		b.Run(name, func(b *testing.B) {
			fn, in, steps := s.fn(name), numbers(10000), int64(0)
			for b.Loop() {
				steps += s.Call(fn, in).Steps
			}
			b.ReportMetric(float64(steps)/1e6/b.Elapsed().Seconds(), "Msteps/s")
		})
	}
}

func BenchmarkWatchedCalls(b *testing.B) {
	s := load(b, workloads)
	calls := 0
	s.Watch(s.fn("fib"))
	s.Hooks.Return = func(*interp.Call) { calls++ }
	for b.Loop() {
		s.Main(s.fn("recursion"), &witness.Input{Args: []witness.Scalar{{Bits: 10000}}})
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(calls), "ns/call")
}
