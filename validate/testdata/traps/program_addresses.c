/* Globals whose addresses are in initial values that cannot be worked out, or seen. */

// options: --context program

#include <stdint.h>

static int verbose;
int level;
static int untouched;
static struct { const char *name; uintptr_t data; } options[] = {{"verbose", (uintptr_t)&verbose}};
extern int *setting; /* another file may define it as &level */

// unprovable: return == 0
// unprovable: ::verbose == orig(::verbose)
// true: ::untouched == orig(::untouched)
int enable(int i) { *(int *)options[i].data = 1; return verbose; }

// unprovable: ::level == orig(::level)
void raise_level(void) { *setting = 1; }

int main(void) { enable(0); raise_level(); return untouched++; }
