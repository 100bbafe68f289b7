/* Recursion, missing results, varargs, callbacks and code without source. */

#include <stdarg.h>

void *malloc(unsigned long);
void elsewhere(void);
int unseen(int *);

int count, depth;
static int quiet;
static int fixed = 3;
static const int constant = 4;
static int *saved;
volatile int port;
void (*hook)(void);

// false: return <= 100
// true: return >= 0
int height(int n) { return n <= 0 ? 0 : 1 + height(n - 1); }

// false: return == 0
int deep(int n, int level) { return level == 70 ? 1 : n <= 0 ? 0 : deep(n - 1, level + 1); }

// false: return == 0
int from_the_top(int n) { return deep(n, 0); }

int is_odd(unsigned n);

// false: ::count == orig(::count)
// true: return one of { 0, 1 }
int is_even(unsigned n) { return n == 0 ? 1 : is_odd(n - 1); }

int is_odd(unsigned n) { count = 1; return n == 0 ? 0 : is_even(n - 1); }

static void rotate(int *a, int *b, int *c, int n) { if (n > 0) rotate(b, c, a, n - 1); else *a = 1; }

// false: return == 0
int third_argument(int n) { int a = 0, b = 0, c = 0; rotate(&a, &b, &c, n); return c; }

// false: return == 0
int callers_local(int *above, int n) { int mine = 0; if (above) *above = 1; if (n > 0) callers_local(&mine, n - 1); return mine; }

// false: return == 0
// true: return == orig(n)
int own_local(int n) { int mine[1] = {n}; if (n > 0) own_local(n - 1); return mine[0]; }

// false: ::depth == orig(::depth)
// true: ::depth >= orig(::depth)
void unbalanced(int n) { depth++; if (n > 0) unbalanced(n - 1); if (n != 5) depth--; }

static int *make(int n) { int *p = n > 0 ? make(n - 1) : malloc(sizeof *p); if (p) *p = n; return p; }

// false: return == 0
int made_in_recursion(int n) { int *p = make(n); return p ? *p : 0; }

static void *allocate(void) { return saved; }

// false: ::count == orig(::count)
void not_an_allocator(void) { saved = &count; *(int *)allocate() = 1; }

// true: return == 1
// false: orig(x) > 0
int sometimes(int x) { if (x > 0) return 1; }

// false: orig(x) > 0
void ignores_the_result(int x) { sometimes(x); }

// true: orig(x) > 0
int uses_the_result(int x) { return sometimes(x); }

static void store_all(int n, ...) { va_list list; va_start(list, n); while (n--) *va_arg(list, int *) = 1; va_end(list); }

// false: return == 0
// false: ::count == orig(::count)
int through_varargs(void) { int x = 0; store_all(2, &x, &count); return x; }

static int pick(int n, ...) { va_list list; va_start(list, n); int a = va_arg(list, int), b = va_arg(list, int); va_end(list); return a == b; }

// false: return == 1
int two_varargs(int a, int b) { return pick(0, a, b); }

static void disturb(void) { quiet++; }

// false: ::quiet == orig(::quiet)
void through_pointer(void) { void (*volatile call)(void) = disturb; call(); }

// unprovable: ::quiet == orig(::quiet)
// unprovable: ::count == orig(::count)
// true: ::fixed == 3
// true: ::constant == 4
void calls_elsewhere(void) { elsewhere(); }

// unprovable: return == 0
int kept_by_unseen_code(void) { int x; unseen(&x); x = 0; elsewhere(); return x; }

// true: return == 0
int private_local(void) { int x[1] = {0}; hook(); return x[0] + fixed - 3; }

// unprovable: return == 0
int unseen_twice(void) { return unseen(0) != unseen(0); }

// unprovable: return == 1
// unprovable: ::port == 1
// unprovable: ::port == orig(::port)
int device(void) { port = 1; return port; }

volatile struct status { int ready; } status;

// unprovable: return == 1
int device_copied(void) { struct status a = status, b = status; return a.ready == b.ready; }

// false: return == 1
// false: ::calls == 1
int counter(void) { static int calls; return ++calls; }

static int aliased = 1;
extern int other_name __attribute__((alias("aliased")));

// unprovable: return == 1
int by_other_name(void) { aliased = 1; other_name = 2; return aliased; }

static void on_leaving(int *p) { count = 9; }

// unprovable: ::count == orig(::count)
void cleans_up(void) { int x __attribute__((cleanup(on_leaving))) = 0; }

/* These are the program's own, whatever gcc's built-ins or POSIX call theirs. */
struct list { int length; };
void trap(int);
int parity(int *);
void index(struct list *);

// unprovable: return == 0
int own_trap(void) { trap(1); return 1; }

// unprovable: p[] == orig(p[])
int own_parity(int *p) { return parity(p); }

// unprovable: list[].length == orig(list[].length)
void own_index(struct list *list) { index(list); }

// true: 0 <= ::count - orig(::count) <= 0
int built_in(unsigned x) { return __builtin_popcount(x) + __builtin_bswap32(x); }
