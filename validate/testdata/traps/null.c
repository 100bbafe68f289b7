/* Arithmetic on a null pointer, which gcc treats as arithmetic on the number 0. */

struct pair { int first, second; };
static char *const origin;

// unprovable: return == 0
int number_as_pointer(unsigned char n) { void *key = (char *)0 + n; return key != 0; }

// unprovable: return == 0
long and_back(unsigned char n) { return (long)(void *)((int *)0 + n + 1); }

// unprovable: return == null
void *as_the_result(void) { char *none = 0; return &none[3]; }

// unprovable: return == 0
int from_a_constant(unsigned char n) { return origin + n != 0; }

static char *advance(char *p, int n) { return p + n; }

// unprovable: return == 0
int in_a_callee(void) { return advance(0, 5) != 0; }

// unprovable: return == 1
int on_one_path(int which) { char text[4], *p = which ? text : 0; return which || p + 1 == 0; }

// unprovable: return == 0
int as_a_counter(unsigned n) { char *p = 0; while (n--) p++; return p != 0; }

// unprovable: return == 0
long offset_of_a_member(void) { struct pair *none = 0; return (char *)&none->second - (char *)none; }

static char *measure(char *out, int n) { for (int i = 0; i < n; i++) { out++; out += i & 1; } return out; }

// unprovable: return == 0
long in_a_callees_loop(int n) { return (long)measure(0, n); }

// unprovable: return == 0
int tested_at_once(char *p) { return !p && p + 4 != 0; }

int target;

// unprovable: ::target == orig(::target)
void written_through(void) { *((char *)0 + (unsigned long)&target) = 1; }

// true: return == 0
int moved_by_nothing(void) { return advance(0, 0) != 0; }
