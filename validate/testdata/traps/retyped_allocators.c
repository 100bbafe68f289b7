/* Allocators whose memory only the client gives a type. */

struct node { int value; };

static char bytes[256], *next = bytes;
char *take_bytes(int n) { next += n; return next - n; }

long words[16];
unsigned long take_address(int i) { return (unsigned long)&words[i]; }

struct arena { long room[8]; int used; } arena;
void *take_from(struct arena *a) { return &a->room[a->used++]; }

static char name[8];
char *current_name(void) { return name; }

// unprovable: ::bytes[] == orig(::bytes[])
// unprovable: ::words[] == orig(::words[])
// unprovable: ::arena.room[] == orig(::arena.room[])
// true: ::name[] == orig(::name[])
void set(struct node *n) { n->value = 1; }

// unprovable: return == 1
long beside_its_arena(struct arena *a, struct node *n) { a->room[0] = 1; n->value = 2; return a->room[0]; }
