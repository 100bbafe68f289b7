/* Allocators that carve objects out of memory that has a type. */

#include <stdint.h>
#include <stdlib.h>

struct node { int value; struct node *next; };
struct leaf { short weight; };
struct unrelated { int count; };

uint64_t pool[8];
int top;
static void *take(int words) { void *p = &pool[top]; top += words; return p; }
struct node *new_node(void) { struct node *n = take(2); n->next = 0; return n; }

// unprovable: ::pool[] == orig(::pool[])
void set(struct node *n, int v) { n->value = v; }

// The caller may pass &n->value.
// unprovable: ::pool[] == orig(::pool[])
void set_part(int *p) { *p = 1; }

// unprovable: return == 1
int first_word(struct node *n) { n->value = 1; pool[0] = 0; return n->value; }

// The client gives this one its type.
static struct { int used; double room[4]; } arena;
void *reserve(void) { return &arena.room[arena.used++]; }

// unprovable: ::arena.room[] == orig(::arena.room[])
// true: ::top == orig(::top)
void weigh(struct leaf *l) { l->weight = 1; }

// One block from the heap, under two types.
float *reals;
long *wholes;
void start(void) { void *block = malloc(8); reals = block; wholes = block; }

// unprovable: return == 1
long both_views(void) { *wholes = 1; *reals = 2; return *wholes; }

// A free list that hands a block on to another type.
struct first { int a; };
struct second { int b; };
static void *spare;
void release(struct first *f) { spare = f; }
struct second *recycle(void) { return spare; }

// unprovable: return == 1
int after_recycling(struct first *f, struct second *s) { f->a = 1; s->b = 2; return f->a; }

// The client's memory may be anything.
struct header { int size; };
static struct header *current;
void attach(void *memory) { current = memory; }

// unprovable: return == 1
int after_attaching(struct unrelated *u) { u->count = 1; current->size = 2; return u->count; }

// true: return == 1
int apart_from_all_that(struct unrelated *u, double *d) { u->count = 1; *d = 2; return u->count; }
