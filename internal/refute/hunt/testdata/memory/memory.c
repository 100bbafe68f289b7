/* Lines that only the right shape of memory breaks. */
#include <stdlib.h>
#include <string.h>

struct node { int key; struct node *next; };
struct tree { int key; struct tree *left, *right; };
struct point { int x, y; };
struct flags { unsigned ready : 1; int level : 4; };
struct record { const int id; char name[8]; union { int count; float weight; }; };
typedef struct { int secret; } *handle;

int limit;
struct point origin;
static int hidden;
unsigned char cells[16];

long sum(const int *a, int n)
{
    long total = 0;
    for (int i = 0; i < n; i++)
        total += a[i];
    return total;
}

int span(const int *begin, const int *end)
{
    int zeros = 0;
    for (; begin < end; begin++)
        zeros += *begin == 0;
    return zeros;
}

int before(const int *p) { return p[-1]; }

int far_in(const char *buffer) { return buffer[100] == 'x'; }

void add(int *to, const int *from) { *to += *from; }

void add_apart(int *restrict to, const int *restrict from) { *to += *from; }

void clear(int *p) { *p = hidden++ * 0; }

void scribble(char *p) { *p = 1; }

void mark(unsigned char rows[][4]) { rows[1][1] = 9; }

int length(const struct node *n)
{
    int count = 0;
    for (; n; n = n->next)
        count++;
    return count;
}

int height(const struct tree *t)
{
    if (!t)
        return 0;
    int left = height(t->left), right = height(t->right);
    return 1 + (left > right ? left : right);
}

struct node *second(struct node *n) { return n->next; }

void release(struct node *n) { free(n->next); }

int command(const char *s)
{
    if (strcmp(s, "shutdown") == 0)
        return 2;
    return strncmp(s, "set ", 4) == 0 && atoi(s + 4) == 4096;
}

int by_hand(const char *s) { return s[0] == 'G' && s[1] == 'E' && s[2] == 'T' && s[3] == ' '; }

char *shout(char *s)
{
    if (*s == 'a')
        *s = 'A';
    return s;
}

struct point mirror(struct point p)
{
    p.x = -p.x;
    return p;
}

int urgent(const struct flags *f) { return f->ready && f->level == -3; }

int named(struct record *r) { return r->id == 3 && strcmp(r->name, "root") == 0 && r->count == 2; }

char *name_of(struct record *r) { return r->name; }

int *coordinate(struct point *p) { return &p->x; }

int reveal(handle h) { return h->secret; }

int first_of(const void *data) { return ((const struct point *)data)->y; }

static int twice(int x) { return 2 * x; }
static int negated(int x) { return -x; }
int (*const operations[])(int) = {twice, negated};

int apply(int (*operation)(int)) { return operation(5); }

unsigned table[40];
struct cursor { char *text; int at; long seen[6]; };

void stamp(unsigned char block[4][8]) { block[3][5] ^= 0x5a; }

void put_far(struct cursor *c) { if (c->at == 61) c->text[c->at] = 'z'; }

void tally(struct cursor *c, const long *bound) { c->seen[4] += *bound != 0; }

const char *spell(int n, const char *name) { static char digits[8]; digits[5] = (char)('0' + (n & 7)); return name ? digits : name; }

struct queue {
    char *bytes;
    unsigned size, used;
};

unsigned enqueue(struct queue *q, const char *data, unsigned n)
{
    if (!q || !q->bytes || !q->size || !data || !n)
        return 0;
    if (q->used >= q->size)
        return 0;
    q->used++;
    return 1;
}
