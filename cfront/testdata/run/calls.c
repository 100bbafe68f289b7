#include "check.h"
#include <stdarg.h>

struct pair { int first; char rest[20]; };

static struct pair swapped(struct pair p) {
	int first = p.first;
	p.first = p.rest[0];
	p.rest[0] = first;
	return p;
}

static double sum_list(int count, va_list list) {
	double sum = 0;
	while (count--)
		sum += count % 2 ? va_arg(list, const int) : va_arg(list, double);
	return sum;
}

static double sum_twice(int count, ...) {
	va_list list, copy;
	va_start(list, count);
	va_copy(copy, list);
	double sum = sum_list(count, list) + sum_list(count, copy);
	va_end(copy);
	va_end(list);
	return sum;
}

static int negate(int x) { return -x; }
static int (*choose(int unused))(int) { return negate; }
static int apply(int f(int), int x) { return (**f)(x); }

char *malloc();
double old_half();
static counter;

no_result(x) { counter += x; }

static int started;
__attribute__((constructor)) static void start(void) { started = started * 10 + 2; }
__attribute__((noinline, constructor(101), used)) static void start_first(void) { started = 1; }

int original(void) { return 7; }
int other_name(void) __attribute__((alias("original")));

int main() {
	struct pair a = {1, {2}}, b = swapped(a);
	CHECK(a.first == 1 && b.first == 2 && swapped(swapped(b)).rest[0] == 1 && (a.first ? b : a).first == 2);
	a = swapped(a);
	CHECK(a.first == 2 && a.rest[0] == 1);
	CHECK(sum_twice(2, (char)1, 0.5f) == 3);
	CHECK(choose(0)(1) == -1 && apply(&negate, 2) == -2 && choose(0) == negate);

	CHECK(old_half(3.0f) == 1.5 && old_narrow(0x141, 99) == 'A' && old_null(0) && old_long() == 5);
	no_result(2);
	CHECK(counter == 2 && sqrt(16) == 4 && strlen("abc") == 3 && isdigit('7') == 1 && abs(-2.5) == 2);
	int size = 3;
	char *block = malloc(size);
	block[2] = 1;
	free(block);
	CHECK(started == 12 && other_name() == 7 && __func__[0] == 'm');
}

double old_half(x) float x; { return x / 2; }
old_narrow(c) char c; { return c; }
old_null(p) register char *p; { return p == 0; }
old_long() { return 5; }
