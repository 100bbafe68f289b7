/* A pointer that is retyped on its way into a function, or in the memory that it is read from.
   Each case has types of its own, since a retyped pointer casts doubt on all of its type. */

#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#define PAIR(n) struct a##n { int x; } a##n; struct b##n { int y; }
#define CLASH(p, q) { p->x = 1; q->y = 2; return p->x; }

PAIR(1);
// unprovable: return == 1
static int cast_by_caller(struct a1 *p, struct b1 *q) CLASH(p, q)
int call1(void) { return cast_by_caller(&a1, (struct b1 *)&a1); }

PAIR(2);
// unprovable: return == 1
static int cast_of_the_function(struct a2 *p, struct b2 *q) CLASH(p, q)
int (*hook)(struct a2 *, struct a2 *) = (int (*)(struct a2 *, struct a2 *))cast_of_the_function;
int call2(void) { return hook(&a2, &a2); }

PAIR(3);
static struct a3 *find3(void) { return &a3; }
// false: return == 1
int result_of_another_type(void) { struct a3 *p = &a3; struct b3 *q = ((struct b3 *(*)(void))find3)(); CLASH(p, q) }

PAIR(4);
struct b4 *b4;
static void copy(void *to, const void *from, size_t n) { char *t = to; const char *f = from; while (n--) *t++ = *f++; }
void set4(void) { struct a4 *p = &a4; copy(&b4, &p, sizeof p); }
// unprovable: return == 1
int copied_bytewise(struct a4 *p) CLASH(p, b4)

PAIR(5);
struct from5 { struct a5 *p; };
struct to5 { struct b5 *q; } to5;
void set5(struct from5 *from) { memcpy(&to5, from, sizeof to5); }
// unprovable: return == 1
int copied_within_a_struct(struct a5 *p) CLASH(p, to5.q)

PAIR(6);
struct any6 { void *data; };
struct list6 { struct b6 *data; } list6;
void set6(void) { ((struct any6 *)&list6)->data = &a6; }
// unprovable: return == 1
int stored_through_a_twin(struct a6 *p) CLASH(p, list6.data)

PAIR(7);
struct b7 *b7;
static void fetch(void **out) { *out = &a7; }
void set7(void) { fetch((void **)&b7); }
// unprovable: return == 1
int fetched_as_void(struct a7 *p) CLASH(p, b7)

PAIR(8);
struct b8 *b8;
void set8(int unused, ...) { va_list list; va_start(list, unused); b8 = va_arg(list, struct b8 *); va_end(list); }
// unprovable: return == 1
int from_variable_arguments(struct a8 *p) CLASH(p, b8)

PAIR(9);
struct b9 *b9;
void set9(void) { __asm__("cld"); b9 = (struct b9 *)&a9; }
// unprovable: return == 1
int set_by_unmodelled_code(struct a9 *p) CLASH(p, b9)

PAIR(10);
struct b10 *b10;
void set10(void) { b10 = (struct b10 *)strchr((char *)&a10, 0); }
// unprovable: return == 1
int found_by_the_library(struct a10 *p) CLASH(p, b10)

PAIR(11);
static void *same(void *p) { return p; }
// false: return == 1
int handed_straight_back(struct a11 *p) { struct b11 *q = same(p); CLASH(p, q) }

PAIR(12);
struct base12 { int kind; };
struct real12 { struct base12 base; struct b12 *q; } real12;
struct fake12 { struct base12 base; struct a12 *p; };
static void fill(struct base12 *base) { ((struct fake12 *)base)->p = &a12; }
void set12(void) { fill(&real12.base); }
// unprovable: return == 1
int stored_around_a_member(struct a12 *p) CLASH(p, real12.q)

PAIR(13);
void *malloc(size_t);
struct holder13 { struct b13 *q; } *holder13;
static void *duplicate(const void *from, size_t n) { void *to = malloc(n); memcpy(to, from, n); return to; }
void set13(void) { struct a13 *p = &a13; holder13 = duplicate(&p, sizeof p); }
// unprovable: return == 1
int filled_before_it_had_a_type(struct a13 *p) { struct b13 *q = holder13->q; CLASH(p, q) }

PAIR(14);
struct a14 *remembered;
static void *make(void) { void *block = malloc(4); remembered = block; return block; }
// false: return == 1
int typed_by_its_allocator(void) { struct b14 *q = make(); if (!q) return 1; struct a14 *p = remembered; CLASH(p, q) }

PAIR(15);
struct b15 *b15;
static union { struct a15 a; struct b15 b; } either;
void set15(void) { b15 = &either.b; }
// unprovable: return == 1
int member_of_a_union(struct a15 *p) CLASH(p, b15)

PAIR(16);
static struct b16 *b16;
static void keep(struct b16 *q) { b16 = q; }
void set16(void) { __asm__("cld"); keep((struct b16 *)&a16); }
// unprovable: return == 1
int passed_by_unmodelled_code(struct a16 *p) CLASH(p, b16)

PAIR(17);
// true: return == 1
int never_retyped(struct a17 *p, struct b17 *q) CLASH(p, q)
