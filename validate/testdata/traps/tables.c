/* Calls through tables of functions, and calls that the library makes. */

#include <stdlib.h>

int calls, other;

static int add(int a, int b) { return a + b; }
static int counted(int a, int b) { calls++; return a - b; }
static int second(int a, int b) { return b; }

static int (*const pure[])(int, int) = {add, second, 0};
static const struct { const char *name; int (*run)(int, int); } named[] = {{"add", add}, {"sub", counted}};
int (*changing[])(int, int) = {add};
static int (*const foreign[])(int, int) = {add, (int (*)(int, int))0x8000};

// true: ::calls == orig(::calls)
// true: k == 0 ==> return == a + b
// false: return == a + b
// false: return == b
int apply(int k, int a, int b) { return pure[k](a, b); }

// false: ::calls == orig(::calls)
// true: ::other == orig(::other)
int by_name(int k) { return named[k].run(2, 1); }

// false: ::calls == orig(::calls)
// true: return one of { 1, 3 }
int either(int k) { return (k ? add : counted)(2, 1); }

// unprovable: ::calls == orig(::calls)
int through_variable(void) { return changing[0](2, 1); }

// unprovable: ::calls == orig(::calls)
int through_number(int k) { return foreign[k](2, 1); }

static int descend(int n);
static int (*const steps[])(int) = {descend};
// false: ::calls == orig(::calls)
// true: return == 0
static int descend(int n) { if (n <= 0) return 0; calls++; return steps[0](n - 1); }

static int compare(const void *a, const void *b) { return *(const int *)a > *(const int *)b; }
static int compare_counting(const void *a, const void *b) { calls++; return compare(a, b); }
static int sorts;

// true: ::sorts == orig(::sorts) + 1
// false: a[] == orig(a[])
void sort(int *a, size_t n) { sorts++; qsort(a, n, sizeof *a, compare); }

// unprovable: ::calls == orig(::calls)
void sort_counting(void) { int a[] = {2, 1}; qsort(a, 2, sizeof *a, compare_counting); }
