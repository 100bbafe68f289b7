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
int square(int n, int m[n][n], char flag) { return m[0][0]; }
int words(int assigns, int behavior, int type, int set, int lemma, int *p) { return 0; }

typedef int size;
#define k2 0
#define flag 1
#define p (
#define square(x) ((x) * (x))
#define result 0
#define old 0
#define integer long
