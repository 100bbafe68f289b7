/* Facts over ranges of arrays, beside the slips that break them. */

// options: --context contract

// given: a[0..n-1] sorted by <=
// true: a[0..return-1] elements < key
// true: a[return..n-1] elements >= key
// false: a[return..n-1] elements > key
unsigned first_not_below(const int *a, unsigned n, int key) {
    unsigned lo = 0, hi = n;
    while (lo < hi) { unsigned mid = lo + (hi - lo) / 2; if (a[mid] < key) lo = mid + 1; else hi = mid; }
    return lo;
}

// given: a[0..n-2] sorted by <=
// given: n <= size(a[])
// false: a[return..n-1] elements >= key
unsigned last_is_unsorted(const int *a, unsigned n, int key) {
    unsigned lo = 0, hi = n;
    while (lo < hi) { unsigned mid = lo + (hi - lo) / 2; if (a[mid] < key) lo = mid + 1; else hi = mid; }
    return lo;
}

// given: n == size(a[])
// true: a[] is the reverse of orig(a[])
void mirror(long *a, int n) { for (int i = 0, j = n - 1; i < j; i++, j--) { long t = a[i]; a[i] = a[j]; a[j] = t; } }

// given: n == size(a[])
// unprovable: a[] is the reverse of orig(a[])
void mirror_but_one(long *a, int n) { for (int i = 0, j = n - 1; i < j; i++, j--) if (i != 70000) { long t = a[i]; a[i] = a[j]; a[j] = t; } }

// given: n == size(a[])
// true: a[] sorted by <=
void sink(short *a, int n) {
    for (int i = 1; i < n; i++) { short x = a[i]; int j = i; for (; j > 0 && a[j - 1] > x; j--) a[j] = a[j - 1]; a[j] = x; }
}

// given: n == size(a[])
// unprovable: a[] sorted by <=
void sink_gives_up(short *a, int n) {
    for (int i = 1; i < n; i++) { short x = a[i]; int j = i; for (; j > 0 && i - j < 5000 && a[j - 1] > x; j--) a[j] = a[j - 1]; a[j] = x; }
}

// given: n == size(a[])
// unprovable: a[] sorted by <
void count_and_wrap(unsigned *a, unsigned n, unsigned first) { for (unsigned i = 0; i < n; i++) a[i] = first + i; }

// given: n == size(to[])
// given: n == size(from[])
// true: to[] == from[]
void same_size(int *to, const int *from, int n) { for (int i = 0; i < n; i++) to[i] = from[i]; }

// given: n == size(to[])
// false: forall i in 0..n-1: to[i] == orig(from[i])
void may_overlap(int *to, const int *from, int n) { for (int i = 0; i < n; i++) to[i] = from[i]; }

// Bytes overlap in any way: one pointer may see a member, and the other the whole struct.
// given: n == size(to[])
// given: n == size(from[])
// unprovable: to[] == orig(from[])
void same_size_in_bytes(char *to, const char *from, int n) { for (int i = 0; i < n; i++) to[i] = from[i]; }

union both { int early[4]; struct { int skip, late[4]; } s; } both;

// given: size(to[]) == size(from[])
// unprovable: from[1] == orig(from[1])
void overlap_in_a_union(int *to, const int *from) { to[0] = 1; }

void pass_the_union(void) { overlap_in_a_union(both.s.late, both.early); }

// given: n == size(a[])
// given: a[] elements >= 1
// true: a[] elements <= sum(a[])
// false: a[] elements < sum(a[])
void rotate(unsigned char *a, int n) { for (int i = 1; i < n; i++) { unsigned char t = a[i]; a[i] = a[i - 1]; a[i - 1] = t; } }

// An index that wraps on one branch only.
// given: n == size(a[])
// unprovable: a[] sorted by <=
void move_back(int *a, unsigned n) {
    for (unsigned i = 0; i < n; i++) {
        unsigned j = i;
        while (j > 0 && a[j - 1] > a[i]) j--;
        unsigned last = j < i ? i - j : n;
        for (unsigned k = 0; k < (last + 1) / 2; k++) a[last - 1 - k] = a[j + k];
    }
}

struct cells { int inner[4], after, *outer, used; };

// given: size(out[]) == 1
// given: size(c[]) == 1
// true: c->inner[2] == orig(c->inner[2])
// false: c->inner[3] == orig(c->inner[3])
// false: c->after == orig(c->after)
void only_the_last(struct cells *c, int *out) { *out = 7; }

// given: size(out[]) == 1
// given: size(c[]) == 1
// given: size(c->outer[]) == 2
// true: c->outer[0] == orig(c->outer[0])
// false: c->outer[1] == orig(c->outer[1])
void only_the_last_held(struct cells *c, int *out) { *out = 7; }

struct link { struct link *next; };

// true: l != null && l->next != null ==> return >= 2
// false: l != null ==> return >= 2
int first_passes(const struct link *l) { int count = 0; for (; l; l = l->next) count++; return count; }

// options: --context function

// true: a[] sorted by <= && return > 0 ==> a[0..return-1] elements < key
int premise_at_exit(const int *a, int n, int key) {
    int lo = 0, hi = n;
    while (lo < hi) { int mid = lo + (hi - lo) / 2; if (a[mid] < key) lo = mid + 1; else hi = mid; }
    return lo;
}

// The premise holds at exit only because the function makes it so.
// false: a[0] == 0 ==> return == 0
int premise_made_true(int *a, int n) { int r = a[0]; for (int i = 0; i < n; i++) a[i] = 0; return r; }
