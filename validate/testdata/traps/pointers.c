/* Extents, equality and addresses. */

void *malloc(unsigned long);
void *calloc(unsigned long, unsigned long);
void *realloc(void *, unsigned long);
void free(void *);
void *sbrk(long);

struct text { long length; char bytes[]; };
struct old_text { int length; int items[1]; };
struct pair { int first[2], second[3]; };

int left[2], right[2];
int grid[2][3];
struct pair pair;
int *kept;
struct text *current;

// unprovable on entry: size(t[]) >= 2
// true on entry: t != null
int flexible_member(struct text *t) { return t->bytes[0]; }

// unprovable on entry: size(t[]) >= 2
int struct_hack(struct old_text *t, int k) { return k == 1 ? t->items[k] : 1 / (k - k); }

// unprovable on entry: size(::current[]) >= 2
int flexible_member_of_global(void) { return current->bytes[0]; }

static struct { int n; int items[]; } zeros = {3, {0, 0, 0}};
static const struct { int n; int items[]; } long_tail = {0, {[400] = 9, -9}};

// false: return == 1
int initialised_tail(void) { zeros.n++; return zeros.items[2]; }

// unprovable: return == 0
// unprovable: return >= 0
int tail_as_table(int k) { return long_tail.items[k]; }

// true on entry: size(p[]) >= 3
// false on entry: size(p[]) >= 4
int third(int *p) { return p[2]; }

// false on entry: size(p[]) >= 2
int before(int *p) { return p[-1]; }

// false: size(return[]) == 5
// true: size(return[]) == 2
int *member_array(void) { return pair.first; }

// false: size(return[]) == 6
int *row(void) { return grid[0]; }

// false: size(return[]) == size(p[])
int *moved(int *p) { return p + 1; }

// unprovable: return == 0
int just_past(void) { return left + 2 == right; }

// true: return == 0
int inside(void) { return left + 1 == right; }

// unprovable: return == 0
int merged_literals(void) { const char *a = "tail", *b = "detail"; return a == b + 2; }

// unprovable: return == 0
int reused(void) { char *p = malloc(1); unsigned long old = (unsigned long)p; free(p); return p && old == (unsigned long)malloc(1); }

// false: return != -1
long all_ones(void) { void *p = (void *)-1; return (long)p; }

// unprovable: return == 0
int break_fails(long n) { return (long)sbrk(n) == -1; }

// false: return != null
int *may_fail(void) { return malloc(sizeof(int)); }

// unprovable: return <= 9223372036854775807
unsigned long too_large(unsigned long n, int k, char *other) {
	char *p = malloc(n);
	while (k-- > 0)
		p = other;
	kept = 0;
	return p == other ? 0 : n;
}

// false: return == 0
int grown(void) {
	int *p = calloc(1, sizeof *p);
	if (!p) return 0;
	*p = 4;
	int *q = realloc(p, 2 * sizeof *p);
	return q ? *q : 0;
}

// true: return == 1
int two_blocks(void) {
	int *p = malloc(sizeof *p), *q = malloc(sizeof *q);
	*p = 1; *q = 2;
	return *p;
}

// false: return == 0
int heap_as_two_types(void) {
	void *block = malloc(8);
	if (!block) return 0;
	int *i = block; long *l = block;
	*i = 0; *l = 5;
	return *i;
}

static const int small[] = {1, 2};
static const unsigned char bytes[] = {1, 2};

// false: return == 0
// true: return == 1
int far_index(int never) { return never ? small[0x4000000000000000] + (bytes + 0x7fffffffffffffff)[5] : 1; }
