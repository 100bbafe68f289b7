/* Memory that another function gave a second type. */

#include <stddef.h>
#include <string.h>

struct block { int size, used; };

static _Alignas(8) unsigned char pool[64];
static struct block *first;
void start(void) { first = (struct block *)pool; }

unsigned words[8];
unsigned short *halves;
void split(void) { halves = (unsigned short *)words; }

static _Alignas(8) char arena[256], *next = arena;
void *take(size_t n) { next += n; return next - n; }

long plain[4];
void wipe(void) { memset(plain, 0, sizeof plain); }

// unprovable: ::pool[] == orig(::pool[])
void use(void) { first->used = 1; }

// unprovable: first->used == orig(first->used)
void scrub(void) { pool[4] = 9; }

// unprovable: ::words[] == orig(::words[])
void poke(unsigned short v) { halves[1] = v; }

struct page { int used; };

// unprovable: ::arena[] == orig(::arena[])
// true: ::plain[] == orig(::plain[])
void mark(struct page *p) { p->used = 1; }
