#include <stddef.h>

int limit;
static int depth, untouched = 3, only_here;
struct { const int id; int uses; } sealed = {7, 0};

int find(const int *a, int n, int (*matches)(int)) {
    for (int i = 0; i < n; i++)
        if (matches(a[i]))
            return i;
    return -1;
}

int exact(long (*key)(void)) { return key() == 40001; }

int same(void (*a)(void), void (*b)(void)) { return a && b && a != b; }

struct ring { int size; void (*changed)(struct ring *, char); };
void touch(struct ring *r) { if (r->changed) r->changed(r, 't'); }

void notify(void (*hook)(void)) { hook(); }

void guard(int *restrict p, void (*hook)(void)) { *p = 1; hook(); }

int ask(void (*get)(unsigned short *)) { unsigned short n; get(&n); return n; }

struct span { float from; struct { long to[2]; }; };
int edit(void (*change)(struct span *)) { struct span s = {0}; change(&s); return s.to[1] != 0; }

int look(void (*see)(const long *)) { long n = 0; see(&n); return n != 0; }

int constant(void (*see)(long long *, int)) { const long long n = 0; see((long long *)&n, 0); return n != 0; }

void set_depth(int d) { depth = d; }
int nest(void (*body)(float)) { depth = 0; body(0); return depth; }

int settled(void (*body)(double)) { only_here = 1; body(0); return only_here + untouched; }

struct heap { void *context, *(*get)(void *, size_t), *(*grow)(void *, void *, size_t); };
int twice(struct heap *h) {
    char *a = h->get(h->context, 300), *b = h->get(h->context, 300);
    if (!a || !b) return 0;
    a[299] = 1, b[299] = 2;
    return a[299];
}
int keeps(struct heap *h, char *text) {
    text[0] = 'k';
    char *moved = h->grow(h->context, text, 5000);
    return moved && (moved[4999] = moved[0]) == 'k';
}

struct node { int key; };
int peek(struct node *(*next)(void)) { struct node *n = next(); return n ? n->key : 0; }

int report(int (*say)(const char *, ...)) { return say("%d", 1); }
int old(short (*f)()) { return f(1, 2); }
int by_value(int (*weigh)(struct node)) { return weigh((struct node){1}); }
int recast(char (*f)(char)) { return ((int (*)(long))f)(1); }

typedef void (*fatal)(const char *, int, int) __attribute__((noreturn));
int checked(int n, fatal fail) { if (n < 0) fail("negative", 0, 0); return n; }

static unsigned doubled(unsigned n) { return 2 * n; }
unsigned (*const usual)(unsigned) = doubled;
unsigned apply(unsigned (*f)(unsigned)) { return f(2); }

struct pile { enum { LOW, HIGH } kind; int n, (*order)(int, int); };
void take(struct pile *p) { if (--p->n == 1234) p->order(0, 1); }

__attribute__((pure)) int rank(const int *p, int (*weight)(float, float)) { return *p + weight(0, 0); }
