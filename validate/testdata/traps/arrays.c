/* Facts about a range of an array, and lines over sequences and strings. */

int table[100], spare[100];

// false: a[0..n-1] elements == 0
void skips_the_first(int *a, int n) { for (int i = 1; i < n; i++) a[i] = 0; }

// false: a[0..n-1] elements == 0
void every_other(int *a, int n) { for (int i = 0; i < n; i += 2) a[i] = 0; }

// false: a[] elements == 0
// true: n >= 1 ==> a[0..n-1] elements == 0
void only_n(int *a, int n) { for (int i = 0; i < n; i++) a[i] = 0; }

// false: n >= 1 ==> a[0..n-1] elements == 0
void two_arrays(int *a, int *b, int n) { for (int i = 0; i < n; i++) { a[i] = 0; b[i] = 1; } }

// false: n >= 1 ==> a[0..n-1] elements >= 0
void reads_ahead(int *a, int n) { for (int i = 0; i < n; i++) a[i] = i + 1 < n ? a[i + 1] : 0; }

// unprovable: (orig(::table[]) elements >= 0) ==> (::table[] elements >= 0)
void shifts_in_a_stranger(void) { for (int i = 99; i > 0; i--) table[i] = i == 50 ? spare[i] : table[i - 1]; }

// false: (orig(::table[]) elements >= 0) ==> (::table[] elements >= 0)
void subtracts_a_neighbour(void) { for (int i = 1; i < 100; i++) table[i] -= table[i - 1]; }

// false: ::table[] sorted by <=
void one_bubble_pass(void) {
	for (int i = 1; i < 100; i++)
		if (table[i - 1] > table[i]) { int t = table[i]; table[i] = table[i - 1]; table[i - 1] = t; }
}

// false: ::table[] sorted by <
// false: ::table[] contains no duplicates
void nearly_counts(void) { for (int i = 0; i < 100; i++) table[i] = i - (i == 99); }

// false: ::table[] is the reverse of orig(::table[])
void reverses_twice(void) { for (int i = 0; i < 100; i++) { int t = table[i]; table[i] = table[99 - i]; table[99 - i] = t; } }

// false: ::table[] == orig(::spare[])
void copies_all_but_one(void) { for (int i = 0; i < 100; i++) if (i != 64) table[i] = spare[i]; }

// false: return == sum(::table[])
long sum_from_one(void) { long sum = 0; for (int i = 1; i < 100; i++) sum += table[i]; return sum; }

// false: return == sum(::table[])
long sum_then_clear(void) { long sum = 0; for (int i = 0; i < 100; i++) { sum += table[i]; table[i] = 0; } return sum; }

// unprovable: return == max(::table[])
// unprovable: return in ::table[]
// true: ::table[] elements <= return
int max_from_zero(void) { int most = 0; for (int i = 0; i < 100; i++) if (table[i] > most) most = table[i]; return most; }

// false: ::table[return] == key
// false: key in ::table[]
int finds(int key) { int i = 0; while (i < 99 && table[i] != key) i++; return i; }

// false: a[i] == 1
void index_out_of_range(int *a, int i) { if (i >= 0) a[i] = 1; }

// false: a[i] == 1
void index_is_cut(int *a, long i) { a[0] = 0; if (i >> 32 == 0) a[i] = 1; }

// false: a[] == b[]
void lengths_differ(int *a, int *b) { for (int i = 0; i < 1; i++) a[i] = b[i]; }

// unprovable: return == s.length()
// true: return == strlen(s)
long counts_bytes(const char *s) { long n = 0; while (s[n]) n++; return n; }

// false: to == orig(from)
void forgets_the_nul(char *to, const char *from) { while (*from) *to++ = *from++; }

// false: return == 1 ==> s == t
int is_prefix(const char *s, const char *t) { for (; *s; s++, t++) if (*s != *t) return 0; return 1; }

// unprovable: return == 1 ==> s < t
int signed_bytes(const char *s, const char *t) { return *s < *t; }

static void clear(int *a, int n) { if (n > 1) { a[0] = 0; clear(a + 1, n - 1); } }

// false: ::table[] elements == 0
void recursion_stops_short(void) { clear(table, 100); }
