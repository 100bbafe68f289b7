/* What one function hands to the library, a call in another may write. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int state[16], count;
unsigned short seed[3];
static char buffer[BUFSIZ];

void start(void) { initstate(1, (char *)state, sizeof state); setbuf(stdout, buffer); }

// unprovable: ::state[] == orig(::state[])
// true: ::count == orig(::count)
long roll(void) { return random() % 6; }

// unprovable: ::state[] == orig(::state[])
void reseed(void) { srand(2); }

// unprovable: return == 0
int buffered(void) { buffer[0] = 0; putchar('x'); return buffer[0]; }

// true: ::state[] == orig(::state[])
size_t measure(const char *s) { return strlen(s); }
