#include <stddef.h>

struct point { int x, y; };
struct node { int value; struct node *next; union { int tag; unsigned bits; }; };
enum colour { RED, GREEN };

int total, k, table[4], grid[2][3];
static struct point origin;
size_t length;

int scalars(int n, unsigned mask, enum colour colour, _Bool flag) { return n; }
int arrays(int *a, const long *b, int n) { return n; }
struct point records(struct point p, struct node *list) { return p; }
double floats(double x, float y) { return x; }
int unnameable(int total, int real, const char *s) { static int calls; return ++calls; }
