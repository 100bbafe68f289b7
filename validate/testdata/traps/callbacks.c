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

// options:
struct motor;
struct gears { int (*start)(void), (*stop)(void); };
struct motor { const struct gears *gears; };
static int ten(void) { return 10; }
static int ninety(void) { return 90; }
const struct gears slow = {ten, ninety}, fast = {ninety, ten}, both[2] = {{ten, ten}, {ninety, ninety}};
struct gears spare = {ten, ten};

// true: (orig(m->gears) == &::fast) ==> (return == 90)
// false: (orig(m->gears) == &::slow) ==> (return == 90)
// false: (orig(m->gears) != &::fast) ==> (return == 10)
// false: (orig(m->gears) == &::spare) ==> (return == 10)
// false: return one of { 10, 90 }
int start(struct motor *m) { return m->gears->start(); }

// false: return == 10
int second_gear(const struct gears *g) { return g == both + 1 ? g->stop() : 10; }

// unprovable: return == 0
int past_the_end(const struct gears *g, void (*f)(void)) { f(); return g == &fast && g - 1 == &slow; }

struct row { int length; short items[]; };

// true: r->items[orig(r->length)] == orig(v)
// false: r->items[r->length] == orig(v)
// false: size(r->items[]) == r->length
void append(struct row *r, short v) { r->items[r->length++] = v; }
