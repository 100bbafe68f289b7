/* What a function pointer from the caller may do, and what it may not. */

int shown;
static int hidden, fixed = 3;
static const int constant = 4;
struct ring { int size; void (*changed)(struct ring *); };

void hide(int n) { hidden = n; }

// false: ::shown == 0
// false: ::hidden == 0
// true: ::fixed == 3
// true: return == 7
int globals(void (*f)(void)) { shown = hidden = 0; f(); return fixed + constant; }

// false: r->size == 1
// false: r->changed == orig(r->changed)
void members(struct ring *r) { r->size = 1; r->changed(r); }

// false: p[0] == 1
void not_handed_over(const struct ring *r, long *p) { *p = 1; r->changed(0); }

// false: return == 1
int handed_over(void (*f)(int *)) { int n = 1; f(&n); return n; }

// true: return == 1
int kept(void (*f)(int *)) { int n = 1, other; f(&other); return n; }

// false: return == 0
int same_arguments(int (*f)(int)) { int first = f(1); return first != f(1); }

// false: return == 0
int same_block(void *(*get)(unsigned long)) { char *a = get(1), *b = get(1); return a && a == b; }

// false: return == 1
int block_of_the_caller(int *p, int *(*get)(void)) { int *q = get(); *p = 1; *q = 2; return *p; }

// false: return == 0
int again(void (*f)(void)) { static int calls; int before = ++calls; f(); return calls != before; }

// false: return == 0
int two_functions(void (*f)(void), void (*g)(void)) { return f && f == g; }

// true on entry: f != null
void called(void (*f)(void)) { f(); }

// options: --no-alias
// false: return == 1
int handed_over_alone(int *p, void (*f)(int *)) { *p = 1; f(p); return *p; }
