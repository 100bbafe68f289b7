/* What a loop's summary, its unfolding and its unrolling must not lose. */

void *malloc(unsigned long);
int getchar(void);

struct node { int value; struct node *next; };

int count, other;
int table[100];
int *kept;

// false: return <= 1000
// true: return >= 0
int late(int n) { int i = 0; while (i < n) i++; return i; }

// false: return != 7
int only_in_pass_300(int n) { int r = 0; for (int i = 0; i < n; i++) if (i == 300) r = 7; return r; }

// false: return <= 66
// false: return <= 67
int just_past_the_unrolling(unsigned char n) { int r = 0; for (n %= 69; n > 0; n--) r++; return r; }

// false: return <= 31
// true: return <= 32
int bits(unsigned x) { int n = 0; for (; x; x >>= 1) n++; return n; }

// false: return == 0
int third_pass(int n) { int a = 0, b = 0, c = 0; while (n-- > 0) { a = b; b = c; c = 1; } return a; }

// false: return != 1
int first_pass(int n) { int a = 0, b = 1; while (n-- > 0) { a = b; b = 0; } return a; }

// false: return >= 1
int no_pass(int n) { int r = 0; while (n-- > 0) r = 1; return r; }

// false: return >= 1
unsigned char wraps_round(unsigned n) { unsigned char c = 1; while (n--) c++; return c; }

// false: return == 0  (mod 3)
unsigned char congruence_wraps(unsigned n) { unsigned char c = 0; while (n--) c += 3; return c; }

// false: return <= 1
int input_differs(int n) { int changes = 0, last = 0; while (n-- > 0) { int c = getchar(); changes += c != last; last = c; } return changes; }

// false: ::other == orig(::other)
// false: ::count == orig(::count)
void target_changes(int n) { int *p = &count; while (n-- > 0) { *p = n; p = &other; } }

// false: return == 0
int local_array(int n) { int a[2] = {0, 0}; for (int i = 0; i < n; i++) a[i > 20] = 1; return a[1]; }

static void bump(int *p) { *p = 1; }

// false: return == 0
int local_through_call(int n) { int x = 0; for (int i = 0; i < n; i++) if (i == 20) bump(&x); return x; }

// false: return == 0
int local_through_memory(int n) { int x = 0; kept = &other; while (n-- > 0) { *kept = 1; kept = &x; } return x; }

// false: return == 0
int older_block(int n) {
	int *last = 0, seen = 0;
	for (int i = 0; i < n; i++) {
		int *p = malloc(sizeof *p);
		if (!p) break;
		*p = i;
		if (last && *last != *p) seen = 1;
		last = p;
	}
	return seen;
}

// false: return[].value elements == 0
struct node *build(int n) {
	struct node *head = 0;
	for (int i = 0; i < n; i++) {
		struct node *p = malloc(sizeof *p);
		if (!p) break;
		p->value = i; p->next = head; head = p;
	}
	return head;
}

#define FIVE(step) step step step step step
#define TIMES(i, n) for (int i = 0; i < n; i++)

/* There is room to write out only the first passes, and the rest write their blocks. */
// false: return == 0
int partly_written_out(unsigned x) {
	int *first = 0;
	TIMES(pass, 12) {
		int *p = malloc(sizeof *p);
		if (!p) return 0;
		*p = 0;
		if (pass == 0) first = p;
		if (pass == 10) *first = 1;
		TIMES(i, 16) TIMES(j, 14) { FIVE(FIVE(x += 1;)) FIVE(x += 1;) }
	}
	return *first;
}

// false: ::table[] elements == 0
void all_but_last(void) { for (int i = 0; i < 99; i++) table[i] = 0; }

// true: ::table[] elements == 0
void all(void) { for (int i = 0; i < 100; i++) table[i] = 0; }

// false: ::table[] elements == 0
void spoils_behind(void) { for (int i = 0; i < 100; i++) { table[i] = 0; if (i == 70) table[3] = 1; } }

// false: to[0..n-1] == orig(from[0..n-1])
void copy(int *to, int *from, int n) { for (int i = 0; i < n; i++) to[i] = from[i]; }

// false: return == orig(n)
int bound_in_memory(int *p, int n) { int i; count = n; for (i = 0; i < count; i++) *p = 0; return n < 0 ? n : i; }

// false: return == 0
int leaves_two_loops(int n) {
	for (int i = 0; i < n; i++)
		for (int j = 0; j < i; j++)
			if (j == 9) goto out;
	return 0;
out:
	return 1;
}

// false: return == 0
int entered_in_the_middle(int n, int jump) {
	int r = 0;
	if (jump) goto middle;
	while (n > 0) { n--; continue; middle: r = 1; }
	return r;
}

// false: return == p
// false: size(return[]) == size(p[])
int *walks(int *p, int n) { while (n-- > 0) p++; return p; }

// false: return == 0
long walks_unevenly(int *p, int n) { int *q = p; while (n-- > 0) q = (int *)((char *)q + 4); return q - p; }

// options: --overflow wrap

// false: return >= orig(x)
int climbs(int x, int n) { while (n-- > 0) x++; return x; }

// unprovable: return >= 0
int doubles(int n) { int x = 1; while (n-- > 0) x *= 2; return x; }
