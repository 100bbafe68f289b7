/* Names that mean something else at file scope, or to the library. */
static char heap[8];
void *malloc(unsigned long n) { return n <= sizeof heap ? heap : 0; }
void free(void *p) {}
void *memset(void *p, int c, unsigned long n) { return 0; }
int abs(int x) { return x > 1 ? x : -x; }

const char *hostile(void) { return "\033[2J\"\\\302\233"; }

struct list { int free; struct list *next; };
void bump(struct list *l) { l->free++; }

struct cell { char other; };

int top(void) {
	struct cell { int a; };
	typedef struct { long b; } box;
	enum mood { CALM, CROSS };
	static struct cell *h;
	static box *k;
	static enum mood *m;
	if (!h || !k || !m) {
		h = 0, k = 0, m = 0;
		return 0;
	}
	return h->a && k->b && *m;
}
