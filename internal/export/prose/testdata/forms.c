struct node { int key; int marks[3]; char *name; struct node *next; };
struct pair { int x, y; };
int total, n, table[4];

int scalars(int n, unsigned m, double d, struct pair p, int *out) { return total + table[0]; }
int arrays(int *a, int *b, int n) { return total; }
char *strings(char *s, const char *t) { return s; }
int nodes(struct node *p, struct node *q, int result) { return 0; }
