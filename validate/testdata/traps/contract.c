/* A contract gives what its lines say, and not what their guards ask. */

// options: --context contract

struct range { int low, high; };

int limit;

// given: n >= 0
// given: m >= 1
// given: unrelated == 3
// true: return >= 1
// false: return >= 2
int sum(int n, int m, int unrelated) { return n + m; }

// given: n >= 1
// given: step >= 0
// true: return >= 1
// false: return == 1
int loops(int n, int step) { int r = n; for (int i = 0; i < 100; i += 7) while (n-- > 0) r += step; return r; }

// given: n <= 5
// true: return <= 5
// false: return <= 4
int bounded_by_contract(unsigned n) { int r = 0; for (; n > 0; n /= 2) r++; return r + 2 * (r > 0); }

// given: p[] elements >= 0
// false: return >= 0
int null_meets_it(int *p) { return p ? *p : -1; }

// given: p[] elements >= 0
// false: return >= 0
int before_the_sequence(int *p) { return p[-1]; }

// given: p[] elements >= 0
// true: return >= 0
int in_the_sequence(int *p, unsigned k) { return p[k]; }

// given: p[] elements >= 0
// false: return >= 0
int written_since(int *p, int *q) { *q = -1; return *p; }

// given: s == "ab"
// unprovable: return == 97
int not_a_string(char *s) { return s[0]; }

// given: ::limit == 0
// false: return == 0
int holds_only_on_entry(int n) { if (n > 0) { limit = 1; return holds_only_on_entry(n - 1); } return limit; }

// given: n >= 0
// false: return >= 0
int recursion_leaves_it(int n) { return n < 0 ? -1 : n == 0 ? 0 : recursion_leaves_it(n - 2); }

// given: x >= 0.0
// false: return == 1
int nan_meets_it(double x) { return x >= 0; }

// given: x == y
// false: return == 1
int within_tolerance(double x, double y) { return x == y; }

// given: r.low <= r.high
// true: return >= 0
// false: return >= 1
long width(struct range r) { return (long)r.high - r.low; }

struct text { long length; char bytes[]; };

// given: size(t[]) == 1
// unprovable: return == 0
int flexible_member(struct text *t) { return t->length > 0 ? t->bytes[0] : 0; }

struct message { long length; union { char text[1]; int words[1]; } body; };

// given: size(m[]) == 1
// unprovable: return == 0
int tail_in_a_union(struct message *m, int which) { return which ? m->body.text[12] : 0; }

struct packet { int length; char data[4]; };

// given: size(p[]) == 1
// unprovable: return == 0
int tail_with_a_length(struct packet *p, int which) { char *data = p->data; return which ? data[6] : 0; }
