/* Unions, packed structs, bit-fields and copies of bytes. */

void *memcpy(void *, const void *, unsigned long);
void *memmove(void *, const void *, unsigned long);
void *memset(void *, int, unsigned long);

struct point { int x, y; };
struct size { int width, height; };
union word { int i; unsigned u; float f; short half[2]; unsigned char byte[4]; };
union shape { struct point p; struct size s; long both; float f; };
struct __attribute__((packed)) record { char tag; int value; };
struct flags { unsigned a : 3; int b : 4; _Bool c : 1; unsigned wide : 20; };

struct point point;
struct size size;
union word word;
union shape shape;
long both;

// false: return == orig(::size.width)
// true: return == 5
int copy_from_other_struct(void) { struct point p; size.width = 5; memcpy(&p, &size, sizeof p); return p.x; }

// false: return == 1
int copy_from_other_pointer(struct size *s, struct size *t) {
	struct point p;
	s->width = 1; t->width = 2;
	memcpy(&p, s, sizeof p);
	return p.x;
}

// false: return == 1
int copy_from_scalar(long *p) { memset(&both, 0, sizeof both); both = 1; *p = 2; memcpy(&point, &both, sizeof point); return point.x; }

// unprovable: return == 1
int copy_from_union_member(float *f) { shape.p.x = 1; *f = 2; struct point p = shape.p; return p.x; }

// false: return == 1
int copy_from_older_bytes(void) {
	struct point p;
	memset(&size, 0, 4);
	((char *)&size)[0] = 1;
	size.width = 2;
	memcpy(&p, &size, sizeof p);
	return p.x;
}

// false: return == 1
int copy_out_of_union(void) { shape.p.x = 1; shape.s.width = 2; struct point p = shape.p; return p.x; }

// false: return == 0
int float_bits(void) { float f = 1; int i = 0; memcpy(&i, &f, sizeof i); return i; }

// false: return == 1
// true: return == 2
int overlapping(void) { int a[3] = {1, 2, 3}; memmove(a + 1, a, 2 * sizeof *a); return a[2]; }

// false: return one of { 0, -1 }
int part_of_a_number(unsigned n) { int x = -1; memset(&x, 0, n % 5); return x; }

// false: ::point.y == orig(::point.y)
// true: ::point.x == 16843009
void past_the_member(void) { memset(&point, 0x101, sizeof point); }

// true: return == -1
// false: return == 255
int sign_of_a_byte(void) { signed char c[2]; memset(c, 255, 2); return c[1]; }

// false: return == 1
int other_member(void) { word.i = 1; word.f = 2; return word.i; }

// false: return >= 0
int same_size(unsigned u) { word.u = u; return word.i; }

// false: return == 1
int byte_of_member(int k) { word.i = 1; word.byte[k] = 2; return word.i; }

// false: ::word.f == orig(::word.f)
// false: ::word.half[] == orig(::word.half[])
void unchanged_member(void) { word.i = 1; }

static void set(short *p) { *p = 2; }

// false: return == 1
int member_by_pointer(void) { union word w; w.i = 1; set(&w.half[1]); return w.i; }

// unprovable: ::word.f == orig(::word.f)
void into_a_union(int *p) { *p = 1; }

// false: return == 1
int common_start(union shape *u) { u->p.x = 1; u->s.width = 2; return u->p.x; }

// false: return == 1
int packed_bytes(struct record *r) { r->value = 1; ((char *)r)[2] = 1; return r->value; }

static const struct record records[] = {{1, 100}, {2, -200}, {3, 300}};

// false: return >= 0
// false: return <= 100
// true: return one of { 100, -200, 300 }
int packed_table(int k) { return records[k].value; }

// false: return == orig(x)
// true: 0 <= return <= 7
int narrow_field(struct flags *f, int x) { f->a = x; f->b = 1; return f->a; }

// false: return >= 0
// true: -8 <= return <= 7
int signed_field(struct flags *f) { f->b = 9; return f->b; }

// false: return == orig(x)
int value_of_assignment(struct flags *f, int x) { return f->wide = x; }

// false: return == 1
int fields_in_union(void) { union { struct flags f; unsigned char c; } u; u.c = 1; u.f.b = 1; return u.c; }

// false: return == 1
int byte_over_field(void) { union { struct flags f; unsigned char c[4]; } u; u.f.wide = 1; u.c[2] = 1; return u.f.wide; }

static const struct flags settings[] = {{1, -2, 1, 70000}, {6, 7, 0, 1}};

// false: return >= 0
// true: return one of { -2, 7 }
int field_of_table(int k) { return settings[k].b; }
