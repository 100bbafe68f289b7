/* A pointer may change its type with no cast in the function that uses it. */

#include <stdarg.h>

struct header { int size; };
struct other { int length; };

static int word;
static short *const half = (short *)&word;
static struct other block;
static const struct { int unused; struct header *first; } pool = {0, (struct header *)&block};
static __typeof__(pool) *const pools[] = {&pool};
static int target;
static int *const plain = &target;
long unrelated;

// false: ::word == orig(::word)
void cast_in_initialiser(void) { *half = 1; }

// false: ::block.length == orig(::block.length)
void cast_further_away(void) { pools[0]->first->size = 1; }

// false: ::target == orig(::target)
// true: ::unrelated == orig(::unrelated)
void no_cast_in_initialiser(int *p) { *plain = *p = 1; }

// false: ::word == orig(::word)
void through_union(void) { union { int *i; short *s; } u; u.i = &word; *u.s = 1; }

// false: ::word == orig(::word)
void through_void_pointer(void) { short *s; *(void **)&s = &word; *s = 1; }

// false: ::word == orig(::word)
void read_from_void_pointer(void) { void *v = &word; **(short **)&v = 1; }

static void fetch(void **out) { *out = &word; }

// false: ::word == orig(::word)
void through_out_parameter(void) { short *s; fetch((void **)&s); *s = 1; }

// false: ::word == orig(::word)
void through_copy(void) { int *i = &word; short *s; __builtin_memcpy(&s, &i, sizeof s); *s = 1; }

static void set_short(int unused, ...) { va_list list; va_start(list, unused); *va_arg(list, short *) = 1; va_end(list); }

// false: ::word == orig(::word)
void through_varargs(void) { set_short(0, &word); }

static void old_style();

// false: ::word == orig(::word)
void through_old_style_call(void) { old_style(&word); }

static void old_style(s) short *s; { *s = 1; }

struct value { int kind; union { int *number; long *big; } as; };

// The caller may have set as.number to &v->kind.
// unprovable: v[].kind == orig(v[].kind)
void tagged(struct value *v) { if (v->kind != 1) *v->as.big = 1; }
