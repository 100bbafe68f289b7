/* Which writes reach which reads. */

struct point { int x, y; };
struct size { int width, height; };
struct box { struct point low, high; char label[4]; };

int count;
long total;
int table[4];
struct point origin;
struct box frame;
int *cursor;
static int hidden;
static int shown;

// false: return == 1
// true: return one of { 1, 2 }
int two_pointers(int *p, int *q) { *p = 1; *q = 2; return *p; }

// false: return == 1
int other_sign(int *p, unsigned *q) { *p = 1; *q = 2; return *p; }

// true: return == 1
int other_type(int *p, long *q) { *p = 1; *q = 2; return *p; }

// false: ::count == orig(::count)
// false: ::origin.y == orig(::origin.y)
// false: ::table[] == orig(::table[])
// false: ::frame.high.x == orig(::frame.high.x)
// true: ::total == orig(::total)
// true: ::hidden == orig(::hidden)
// false: ::shown == orig(::shown)
void through_int(int *p) { *p = 7; }

int *show(void) { hidden++; return &shown; }

// unprovable: ::total == orig(::total)
// unprovable: ::cursor == orig(::cursor)
void through_char(unsigned char *p) { p[1] = 7; }

// unprovable: ::count == orig(::count)
void through_void(void *p) { *(int *)p = 7; }

// false: ::frame.low.x == orig(::frame.low.x)
// true: ::frame.low.y == orig(::frame.low.y)
void through_member(struct point *p) { p->x = 7; }

// false: q[].x == orig(q[].x)
// false: r[] == orig(r[])
void whole_struct(struct point *p, struct point *q, int *r) { *p = origin; }

// false: return == 1
int inner_struct(struct box *b, struct point *p) { b->high.y = 1; p->y = 2; return b->high.y; }

// true: return == 1
int unrelated_structs(struct size *s, struct point *p) { s->width = 1; p->x = 2; return s->width; }

// false: return == 1
int one_byte(void) { count = 1; ((char *)&count)[1] = 1; return count; }

// false: return == 1
int other_half(void) { int x = 1; ((short *)&x)[1] = 1; return x; }

static void clear_high(short *p) { p[1] = 0; }

// false: return == -1
int punned_by_caller(void) { int x = -1; clear_high((short *)&x); return x; }

// false: ::origin.x == orig(::origin.x)
void as_other_struct(void) { ((struct size *)&origin)->width = 3; }

// false: return == 1
int container(void) {
	struct box b;
	b.low.x = 1;
	struct point *high = &b.high;
	((struct box *)((char *)high - sizeof *high))->low.x = 2;
	return b.low.x;
}

// false: return == 1
int through_integer(void) { int x = 1; *(int *)(unsigned long)&x = 2; return x; }

// false: return == 1
int stored_and_reloaded(void) { int x = 1; cursor = &x; *cursor = 2; return x; }

// false: p[] == orig(p[])
void entry_pointer_reloaded(int *p) { cursor = p; *cursor = 2; }

// false: ::count == orig(::count)
void chosen(int which) { int spare, *p = which ? &count : &spare; *p = 1; }

// false: return == 1
int pointer_to_pointer(int **pp, int *p) { *p = 1; **pp = 2; return *p; }

// false: ::cursor == orig(::cursor)
void as_void_pointer(void) { *(void **)&cursor = 0; }

// false: return == 1
int neighbours(int *p, int *q) { p[1] = 1; q[-1] = 2; return p[1]; }

// false: s == orig(s)
void two_strings(char *s, char *t) { t[0] = 'x'; }

// false: s == orig(s)
void member_string(char *s) { frame.label[0] = 'x'; }

static struct point flip(struct point p) { struct point q = {p.y, p.x}; p.x = 0; return q; }

// false: ::origin.x == ::origin.y
// true: ::origin.x == orig(::origin.y)
// true: ::origin.y == orig(::origin.x)
void result_over_argument(void) { origin = flip(origin); }

// true: p.x == orig(p.x)
// false: return.x == orig(p.x)
struct point by_value(struct point p) { p.x = 5; return p; }

struct view { int *at; };

// false: ::count == orig(::count)
// false: v.at[] == orig(v.at[])
void pointer_in_argument(struct view v) { *v.at = 9; }

// options: --no-alias

// true: return == 1
int apart(int *p, int *q) { *p = 1; *q = 2; count = 3; return *p; }

// false: return == 1
int made_to_alias(int *p, int *q) { q = p; *p = 1; *q = 2; return *p; }

// false: p[] == orig(p[])
void global_made_to_alias(int *p) { cursor = p; *cursor = 2; }

// false: ::count == orig(::count)
void maybe_global(int *p, int which) { if (which) cursor = &count; *cursor = 2; }

// false: return == 1
int same_cell(int **v, int i, int j) { *v[i] = 1; *v[j] = 2; return *v[i]; }

// false: return == 1
int swapped(int *p, int *q, int n) {
	int *first = p;
	*first = 1;
	while (n-- > 0) { int *t = p; p = q; q = t; *q = 2; }
	return *first;
}
