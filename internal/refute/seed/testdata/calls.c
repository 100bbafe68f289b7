#include <stdio.h>

struct node { int key; struct node *next; char tag[4]; };
struct pair { short low; double high; };
enum colour { RED, GREEN };

int table[4];
static int hidden[2];
int limit;

int numbers(signed char c, unsigned long u, float f, _Bool b, enum colour e) { return c + limit + hidden[0]; }
int arrays(int *a, int *b) { return 0; }
int list(struct node *n) { return 0; }
int texts(const char *s, char **v) { return 0; }
int copy(struct pair p) { return 0; }
int opaque(void *a, void *b, FILE *f) { return 0; }
