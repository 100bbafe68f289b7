/* Callers that rest on what is proved of their callees. Each callee has a loop, so that its lemmas stand in for its body. */
#include <stdlib.h>

#define SPIN(n) for (int i_ = 0; i_ < (n) % 50; i_++) ticks++
static unsigned ticks;

// true: return <= 200
int capped(int n) { int i = 0; while (i < n && i < 200) i++; return i; }

// true: return <= 400
// false: return <= 399
int twice_capped(int a, int b) { return capped(a) + capped(b); }

/* A line that holds only because the caller's array is whole and initialised says nothing of a member. */
struct pair { int first, second; };
// true: size(p[]) >= 2
int second_of(int *p, int n) { SPIN(n); return p[1]; }

// false: return == 0
int through_member(int n) { struct { int cells[2]; } s = {{0, 7}}; return second_of(s.cells, n); }

/* A callee may return no value, and its lines about the value then say nothing of the rest. */
int level;
// true: return == 1 && ::level == 1
int maybe(int n) { SPIN(n); if (n > 0) return level = 1; level = 2; }

// false: ::level == 1
void ignores_result(int n) { maybe(n); }

/* A callee's proof would trust the types, and this caller breaks them. */
// unprovable: return == 1
int apart(int *a, float *b, int n) { SPIN(n); *a = 1; *b = 0; return *a; }

// unprovable: return == 1
int overlaps(int n) { int x; return apart(&x, (float *)&x, n); }

/* Each call has its own arguments and its own memory. */
// true: p[0] == v
void put(int *p, int v) { SPIN(v); *p = v; }

// true: return == 2
// false: return == 1
int overwrites(void) { int x; put(&x, 1); put(&x, 2); return x; }

// false: return == 1
int may_overwrite(int *a, int *b) { put(a, 1); put(b, 2); return *a; }

// true: return >= 0
// false: return <= 1000
int in_a_loop(int n) { int sum = 0; for (int i = 0; i < n; i++) sum += capped(i); return sum; }

/* A callee's lines hold only of the calls that return. */
// true on entry: n != 7
void refuses_seven(int n) { SPIN(n); if (n == 7) exit(1); }

// false: n != 7
void sometimes_calls(int n, int call) { if (call) refuses_seven(n); }

/* The range of this result comes from a summary of the loop. */
static short scaled(unsigned char b, int n) {
	union { unsigned long all; int low; unsigned char bits : 2; } u = {15};
	int passes = (n - u.bits) & 7;
	for (int i = 0; i < passes; i++) u.all = -10 * b;
	return u.low + b + (4UL | u.bits) + 65527;
}

// false: return > -2000
int from_a_range(unsigned char b, int n) { return scaled(b, n); }

// options: --no-alias
// true: return == 1
int distinct(int *a, int *b, int n) { SPIN(n); *a = 1; *b = 2; return *a; }

// false: return == 1
int same_twice(int n) { int x; return distinct(&x, &x, n); }

// options: --context contract
// given: n >= 0
// true: return == n
int counts(int n) { int i = 0; while (i < n) i++; return i; }

// false: return == n
int unchecked(int n) { return counts(n); }

// given: n >= 5
// true: return == 2 * n
int checked(int n) { return counts(n) + counts(n); }
