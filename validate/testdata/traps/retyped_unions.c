/* A pointer that goes into a union as one type and comes out as another. */

union view { int *whole; short *half; };
union view slot;
static union { long *wide; float *real; } other;
static float *kept;

static void put(int *p) { slot.whole = p; }
static short *get(void) { return slot.half; }

// false: return == 1
int through_global(int *p) { put(p); *p = 1; *get() = 2; return *p; }

// false: return == 1
int through_pointer(union view *v, int *p) { v->whole = p; *p = 1; *v->half = 2; return *p; }

// false: return == 1
int through_copy(int *p) { union view a = {p}, b; b = a; *p = 1; *b.half = 2; return *p; }

// false: return == 1
int through_number(int *p) { union { unsigned long n; short *s; } u = {(unsigned long)p}; *p = 1; *u.s = 2; return *p; }

// The function never uses the pointer, but the line does.
// unprovable: ::slot.half[] == orig(::slot.half[])
void behind_the_line(int *p) { *p = 1; }

void keep(long *p) { other.wide = p; kept = other.real; }

// unprovable: return == 1
int kept_earlier(long *p) { *p = 1; *kept = 2; return *p; }

// unprovable: ::kept[] == orig(::kept[])
void kept_for_the_line(long *p) { *p = 1; }

struct value { int kind; union { double real; long whole; } as; struct value *next; };

// Numbers in a union retype no pointer.
// true: return == 1
int tagged_numbers(struct value *v, double *d) { v->as.real = 2; struct value *w = v->next; w->kind = 1; *d = 3; return w->kind; }
