/* The library has memory of its own, and a caller may point into it. */

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct result { int code; };
int count, *error_slot;

// unprovable: return == 0
int parses(const char *s, int *error) { *error = 0; strtol(s, 0, 10); return *error; }

// unprovable: return == 0
int takes_root(double x, int *error) { *error = 0; sqrt(x); return *error; }

// unprovable: return == 0
int allocates(size_t n, int *error) { *error = 0; free(malloc(n)); return *error; }

static void open_all(int n) { while (n-- > 0) fopen("", "r"); }

// unprovable: return == 0
int through_memory(int n) { *error_slot = 0; open_all(n); return *error_slot; }

// unprovable: return == 0
int stored(int *error) { *error = 0; errno = EINVAL; return *error; }

// true: return == 0
int measures(const char *s, int *error) { *error = 0; strlen(s); return *error; }

// true: r->code == orig(r->code)
// true: ::count == orig(::count)
// true: return == 22
int reports(struct result *r, const char *s) { strtol(s, 0, 10); errno = EINVAL; return errno; }

// unprovable: return == 1
int message_stays(void) { char *first = strerror(1000), digit = first[14]; strerror(2000); return first[14] == digit; }

// unprovable: ap[].gp_offset == orig(ap[].gp_offset)
// true: r->code == orig(r->code)
void consumes(va_list ap, struct result *r) { vprintf("%d", ap); }
