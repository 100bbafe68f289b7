/* A proof in the program context covers every call of every run. */

#include <stdio.h>
#include <stdlib.h>

int level = 5;
int cleared;
int table[3] = {1, 2, 3};
int *pointer = &table[1];

// options: --context program --entry initial_values

// true on entry: ::level == 5
// false on entry: ::level == 0
// true: return == 2
// false: ::table[] == [1, 2, 3]
// true: ::cleared == 0
int first_call(void) { return (*pointer)++; }

int initial_values(void) { first_call(); return 0; }

// options: --context program --entry two_sites

// false on entry: x == 1
// true on entry: x one of { 1, 2 }
void called_twice(int x) {}

// false on entry: x <= 20
// true on entry: x >= 0
void called_in_loop(int x) {}

// false on entry: x >= 1
// true on entry: x <= 30
void called_by_itself(int x) { if (x > 0) called_by_itself(x - 1); }

int two_sites(void) {
	called_twice(1);
	if (getchar() == 'x') called_twice(2);
	for (int i = 0; i < 50; i++) called_in_loop(i);
	called_by_itself(30);
	return 0;
}

// options: --context program --entry ends_early

// false on entry: x == 1
void before_exit(int x) {}

// unprovable on entry: x == 1
void before_undefined(int x) {}

// unprovable on entry: x == 1
void before_endless(int x) {}

int ends_early(void) {
	int c = getchar();
	before_exit(1); before_undefined(1); before_endless(1);
	if (c == 'a') { before_exit(2); exit(0); }
	if (c == 'b') { before_undefined(2); return 1 / cleared; }
	if (c == 'c') { before_endless(2); for (;;) {} }
	return 0;
}

// options: --context program --entry callbacks

// unprovable on entry: x == 1
void under_callback(int x) {}

// unprovable on entry: x == 1
void under_handler(int x) {}

static int compare(const void *a, const void *b) { under_callback(2); return 0; }
static void handler(void) { under_handler(2); }

int callbacks(void) {
	under_callback(1); under_handler(1);
	qsort(table, 3, sizeof *table, compare);
	return atexit(handler);
}

// options: --context program --entry punning_callback

// false: return == 0
int puns(int *p) { level = 0; *(short *)p = 1; return level; }

int punning_callback(void) { int (*volatile call)(int *) = puns; call(&level); return 0; }

// options: --context program --entry punning_caller

// false: return == 1
int takes_two_types(int *i, short *s) { *i = 1; *s = 2; return *i; }

int punning_caller(void) { int x; takes_two_types(&x, (short *)&x); return 0; }

// options: --context program --entry dangling

// false on entry: x == 1
void beside_the_pointer(int *p, int x) {}

static int *gone(void) { int local = 0; int *volatile p = &local; return p; }

int dangling(void) { beside_the_pointer(table, 1); beside_the_pointer(gone(), 2); return 0; }

// options: --context program --entry calls_main

// false on entry: argc >= 0
int main(int argc, char **argv) { return 0; }

int calls_main(void) { return main(-1, 0); }
