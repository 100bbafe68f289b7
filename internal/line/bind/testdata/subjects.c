/* The functions that the .invs files beside this one are about. */
#define LIMIT 7
#define LOW_BITS 5u
#define NAN (__builtin_nan(""))
#define INF (__builtin_inf())

enum colour { RED, GREEN, HIGH = 0x80000001u };
enum __attribute__((packed)) tiny { ONE = 1 };
struct node { int value; struct node *next; };
struct pair { int x; int *p; int few[2]; char name[4]; };
struct mixed { int n; double d; };
struct box {
    int small[3];
    int large[11];
    int grid[2][2];
    struct node nodes[2];
    char *words[2];
    unsigned flag : 1;
    union { int whole; unsigned char low; };
};

int total;
static int hidden;
int table[3];
int matrix[2][3];
int *pointers[2][2];
char buffer[8];
char names[2][4];
struct box box;

int ints(long x, long y, long z) { return x + y; }
int narrow(int x, unsigned u, unsigned v, char c, _Bool b) { return x; }
void wide(unsigned long u, long s) {}
void enums(enum colour c, enum tiny t) {}
void reals(double x, double y, double z) {}
void singles(float f, float *a) {}
void doubles(double *a, double *b, double x) {}
void scale(double *p, double by) { *p *= by; }
void texts(const char *s, const char *t) {}
void words(char **v, char **w, char *s) {}
void bytes(unsigned char *u, signed char *s) {}
void arrays(int *a, int *b, long n) {}
void indexed(int *a, int i) {}
void rows(int m[2][3], void *any, long double big) {}
void nodes(struct node *p, struct node *q) {}
void boxes(struct box *p) {}
void clash(int null, int size, int in, int elements) {}
void touch(int x) {}
int old_style(c, f) char c; float f; { return c; }

int bump(int *p, int x) { *p += 100; p++; x += 10; total++; return x; }
void zap(char *s) { *s = 'Z'; s++; }
void release(int *p) { __builtin_free(p); }
int by_value(struct pair s) { s.x = 99; s.few[0] = 99; s.name[0] = 'Z'; *s.p = 5; return s.x; }
struct mixed make(int n) { struct mixed m; if (n) m.n = n; m.d = 1; return m; }
int *advance(int *p, int n) { return p + n; }
int silent(int x) { if (x) return 1; }
int counter(void) { static int calls, hidden = 5; return ++calls; }
int shift(void) { table[0] = table[1]; total = 1; return 2; }
int stages(void) { enum { START, RED }; { enum { GREEN = 5, INNER }; } return RED; }
int main(int argc, char **argv) { return 0; }
struct ticket { int serial; void *holder; };
struct person { int age; char initials[4]; };
void opaque(void *any, struct ticket *t) {}
void letters(char *s, char *t, char c, struct pair *p) {}
struct header { int n; int data[]; };
struct message { struct header header; int mark[0]; int payload[2]; };
void receive(struct message *m) { m->payload[0]++; }
