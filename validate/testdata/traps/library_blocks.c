/* Blocks of a variable size, realloc, and scalars that are copied as bytes. */

#include <stdlib.h>
#include <string.h>

// true: (orig(n) > 0) ==> (a[0..n-1] elements == 0)
// false: a[] elements == 0
void wipes(int *a, int n) { if (n > 0) memset(a, 0, n * sizeof *a); }

// true: (orig(n) > 0) ==> (to[0] == orig(from[0]))
// false: to[0] == orig(from[0])
void moves(int *to, int *from, int n) { memmove(to, from, n * sizeof *to); }

// false: return == 0
int wrapping_size(size_t n) { int a[1] = {7}; if (n != 1ul << 62) return 0; memset(a, 0, n * sizeof *a); return a[0]; }

/* The last bytes of a block need not make a whole element. */
// unprovable: size(a[]) >= 3
// true: size(a[]) >= 2
void clears_ten_bytes(int *a) { memset(a, 0, 10); }

// false: orig(n) != 0
void empty_block(size_t n) { char a[2]; memset(a + 2, 0, n); }

// true: return one of { -1, 7 }
// false: return == 7
int grows(void) {
	int *p = malloc(sizeof *p), *q;
	if (!p) return -1;
	*p = 7;
	if (!(q = realloc(p, 100 * sizeof *q))) { free(p); return -1; }
	int kept = *q;
	free(q);
	return kept;
}

// true: (return != null) ==> (return[0] == orig(p[0]))
int *keeps(int *p) { return realloc(p, 64); }

// unprovable: return == 0
int may_stay(char *p) { long before = (long)p; return (long)realloc(p, 1) == before; }

// true: return <= 4
// false: return == 4
size_t bounded_length(const char *s) { return strnlen(s, 4); }

// true: return == 1
int has_prefix(const char *s) { return strncmp(s, "ab", 2) != 0 || s[0] == 'a'; }

// false: return == 1
int stops_at_nul(void) { char a[] = "x\0a", b[] = "x\0b"; return strncmp(a, b, 3) != 0; }

// true: return == 1
int passes_nul(void) { char a[] = "x\0a", b[] = "x\0b"; return memcmp(a, b, 3) != 0; }

// false: return == 1
int compares_signs(char *a, unsigned char *b) { return memcmp(a, b, 1) != 0 || *a == *b; }

// true: return < 5
// false: return < 4
long finds(char *p) { char *at = memchr(p, 'x', 5); return at ? at - p : -1; }

// true: return == 0
int pads(void) { char a[6] = "xxxxx"; strncpy(a, "ab", 4); return a[3]; }

// false: return == 0
int truncates(void) { char a[6] = "xxxxx"; strncpy(a, "abcdef", 4); return a[4]; }

static void swap(void *x, void *y, int n) {
	for (char *p = x, *q = y; n > 0; n--, p++, q++) { char t = *p; *p = *q; *q = t; }
}

// true: return == orig(y)
// false: return == orig(x)
int swaps_pointers(int x, int y) { int *p = &x, *q = &y; swap(&p, &q, sizeof p); return *p; }

// unprovable: return == 1
int swaps_a_part(int x, int y) { int *p = &x, *q = &y; swap((char *)&p + 7, (char *)&q + 7, 1); return p == &y; }

// true: return == 772
// false: return == 1027
int packs(void) { short n = 0; char *p = (char *)&n; p[0] = 4; p[1] = 3; return n; }
