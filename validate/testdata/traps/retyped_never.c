/* Everyday uses of void * that retype nothing, and so leave the type rules standing. */

#include <stdlib.h>
#include <string.h>

struct item { int weight; struct item *next; };
struct shelf { int count; struct item *items; void **notes; void *owner; };
struct hooks { void *(*allocate)(size_t); void (*release)(void *); } hooks = {malloc, free};

static void *must(void *p) { if (!p) abort(); return p; }
static void *resize(void *p, size_t n) { return must(realloc(p, n)); }
static void *zeroed(size_t n) { void *p = resize(0, n); memset(p, 0, n); return p; }
static void *unconst(const void *p) { return (void *)p; }
static int by_weight(const void *a, const void *b) { return ((const struct item *)a)->weight - ((const struct item *)b)->weight; }

struct shelf *new_shelf(void) { return zeroed(sizeof(struct shelf)); }
struct item *new_item(void) { return hooks.allocate(sizeof(struct item)); }
void drop(struct shelf *s) { hooks.release(s->items); free(s->notes); hooks.release(s); }
void grow(struct shelf *s, int n) { s->items = resize(s->items, n * sizeof *s->items); s->notes = resize(s->notes, n * sizeof *s->notes); }
void shift(struct shelf *s) { memmove(s->items, s->items + 1, s->count * sizeof *s->items); memmove(s->notes, s->notes + 1, 8); }
void sort(struct shelf *s) { qsort(s->items, s->count, sizeof *s->items, by_weight); }
struct item *find(struct shelf *s, struct item *key) { return bsearch(key, s->items, s->count, sizeof *key, by_weight); }
void link(struct item *i, const struct item *next) { i->next = unconst(next); }
char *label(const char *text) { return unconst(text); }
void adopt(struct shelf *s, struct item *i) { s->owner = i; s->notes[0] = s; }
void *note(struct shelf *s, int k) { return s->notes[k]; }

// true: return == 1
int after_all_that(struct shelf *s, struct item *i) { s->count = 1; i->weight = s->items->weight = i->next->weight = 2; return s->count; }

// true: return == 1
int while_growing(struct shelf *s) {
	struct item *i = zeroed(sizeof *i), *old = s->items;
	s->count = 1;
	i->weight = old->weight = 2;
	return s->count;
}

// true: return == 1
int with_a_payload(struct shelf *s, void *payload) { s->count = 1; s->notes[1] = payload; s->owner = note(s, 0); return s->count; }
