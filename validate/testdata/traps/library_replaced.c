/* The library calls the program's own allocator, and gcc calls its own puts. */

#include <stdio.h>
#include <string.h>

int allocations, lines;
static _Alignas(16) char heap[1 << 16];
static size_t top;

// options: --context program

// unprovable on entry: n <= 16
void *malloc(size_t n) {
	n = (n + 15) & ~15ul;
	if (n > sizeof heap - top) return 0;
	allocations++;
	top += n;
	return heap + top - n;
}

// options:

void free(void *p) {}

int puts(const char *s) { lines++; return 0; }

// unprovable: ::allocations == orig(::allocations)
char *copy(const char *s) { return strdup(s); }

// unprovable: ::allocations == orig(::allocations)
int first_read(void) { return getchar(); }

// unprovable: ::lines == orig(::lines)
void greet(void) { printf("hello\n"); }

// true: ::allocations == orig(::allocations)
size_t measure(const char *s) { return strlen(s); }

int main(void) { return !malloc(8) || first_read(); }
