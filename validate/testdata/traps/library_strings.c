/* A string that the library writes into a member array stays there. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct entry { int id; char name[8]; char kind[4]; };
struct open_ended { int id; char name[1]; };
union overlay { char name[8]; int number; };
struct holder { union overlay value; };

int counts[2];
struct entry only;

// true: ::counts[] == orig(::counts[])
// true: *n == orig(*n)
// true: other->id == orig(other->id)
// false: other->name == orig(other->name)
// false: ::only.name[0] == orig(::only.name[0])
// false: *c == orig(*c)
void copies(struct entry *e, const char *s, int *n, struct entry *other, char *c) { strcpy(e->name, s); }

// true: ::counts[] == orig(::counts[])
// false: other->name[1] == orig(other->name[1])
void reads(struct entry *e, FILE *f, struct entry *other) { fgets(e->name + 1, 7, f); }

// true: ::counts[] == orig(::counts[])
// false: ::only.name == orig(::only.name)
void prints(struct entry *e, int n) { sprintf(e->name, "%d", n % 100); }

// false: ::counts[] == orig(::counts[])
void counts_too(struct entry *e) { sprintf(e->name, "a%n", counts); }

// false: return == 0
int through_a_union(struct holder *h) {
	h->value.number = 0;
	strcpy(h->value.name, "a");
	return h->value.number;
}

// false: return == 0
int back_to_the_struct(void) {
	struct entry e = {0};
	strcpy((char *)&e, "a");
	return e.id;
}

// false: return == 0
int past_the_end(void) {
	struct open_ended *p = calloc(1, 16);
	if (!p)
		return 0;
	strcpy(p->name, "abcdefg");
	return ((int *)p)[2];
}

// false: return == 0
int read_as_a_number(struct entry *e) {
	int n;
	memset(e, 0, sizeof *e);
	strncpy(e->name, "a", 8);
	memcpy(&n, e->name, sizeof n);
	return n;
}

// unprovable: return == 0
int several_members(struct entry *e) {
	e->kind[0] = 0;
	memset(e->name, 1, sizeof e->name + sizeof e->kind);
	return e->kind[0];
}

// false: return == 0
int copied_whole(void) {
	struct entry a = {0}, b;
	strcat(a.name, "x");
	b = a;
	return b.name[0];
}
