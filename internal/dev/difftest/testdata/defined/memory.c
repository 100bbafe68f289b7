/* What working C does with memory, though the standard may frown on some of it. */
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PROBES 9

struct link { struct link *next; };
struct item { int value; struct link link; char name[6]; };
struct text { int length; char chars[]; };
struct old_text { int length; char chars[1]; };
struct __attribute__((packed)) header { char tag; long size; const char *name; };
struct flags { unsigned a : 3; int b : 7; _Bool c : 1; unsigned long d : 50; };

static struct item items[2] = {{1, {&items[1].link}, "one"}, {2, {NULL}, "two"}};
static char *second_name = items[1].name + 1;

static void containers(void) {
	for (struct link *l = &items[0].link; l; l = l->next)
		puts(((struct item *)((char *)l - offsetof(struct item, link)))->name);
	printf("%s %s\n", ((struct item *)&items[1].value)->name, second_name);
}

static void flexible(void) {
	struct text *t = malloc(sizeof *t + 100);
	struct old_text *o = malloc(sizeof *o + 100);
	strcpy(t->chars, "longer than the struct");
	for (int i = 0; (o->chars[i] = t->chars[i]); i++)
		continue;
	puts(o->chars);
}

static void swap(void *a, void *b, size_t size) {
	for (char *x = a, *y = b; size--; x++, y++) {
		char t = *x;
		*x = *y;
		*y = t;
	}
}

static void pointer_bytes(void) {
	const char *a = "first", *b = "second", *c;
	char bytes[80];
	swap(&a, &b, sizeof a);
	memcpy(bytes + 61, &a, sizeof a);
	memcpy(&c, bytes + 61, sizeof c);
	struct header h = {'h', 1L << 40, b}, copy = h;
	printf("%s %s %s %ld %s\n", a, b, c, copy.size, copy.name);
}

static void addresses(void) {
	long *block = malloc(64);
	uintptr_t address = (uintptr_t)block, kept[1] = {address};
	*(long *)((address + 9 + 7) & ~(uintptr_t)7) = 5;
	printf("%d %d %d", address != 0, (int)(address % 8), (int)(uintptr_t)((char *)block + 3) & 7);
	printf(" %lu %ld", (uintptr_t)(block + 3) - address, ((long *)kept[0])[2]);
	void *payload = (void *)(intptr_t)-42;
	printf(" %d %d\n", (int)(intptr_t)payload, payload == block);
}

static void punning(void) {
	union { float f; uint32_t u; unsigned char bytes[4]; } pun = {.f = -1.5f};
	printf("%x %x", pun.u, pun.bytes[3]);
	pun.u = 0x7FC00123;
	float moved = pun.f;
	memcpy(&pun.u, &moved, 4);
	struct flags f;
	f.b = -3;
	printf(" %x %d", pun.u, f.b);
	f.d = -1, f.a = 9, f.c = 4;
	printf(" %d %d %d %lx\n", f.a, f.b, f.c, (unsigned long)f.d);
}

static void matrix(int rows, int columns) {
	int fixed[2][3] = {{1, 2, 3}, {4, 5, 6}}, total = 0, varying[rows][columns];
	for (int *p = &fixed[0][0], i = 0; i < 6; i++)
		varying[i / columns][i % columns] = p[i];
	for (int i = 0; i < rows; i++)
		total = total * 10 + varying[i][columns - 1];
	printf("%d %zu\n", total, sizeof varying);
}

static double sum(const char *kinds, ...) {
	double total = 0;
	va_list args;
	va_start(args, kinds);
	for (; *kinds; kinds++)
		total += *kinds == 'i' ? va_arg(args, int) : *kinds == 'd' ? va_arg(args, double) : *va_arg(args, long *);
	va_end(args);
	return total;
}

static struct item renamed(struct item item) {
	item.name[0] = 'X';
	return item;
}

static void calls(void) {
	struct item (*change)(struct item) = renamed;
	size_t (*measure)(const char *) = strlen;
	long big = 1L << 40;
	printf("%s %s %zu %.1f\n", change(items[0]).name, items[0].name, measure("four"), sum("idpi", 'a', 0.5f, &big, -1));
}

static void rotation(int n) {
	int a = 1, b = 2, c = 3, d = 4, e = 5;
	while (n--) {
		int t = a, u = d;
		a = b, b = c, c = t, d = e, e = u;
	}
	printf("%d %d %d %d %d\n", a, b, c, d, e);
}

static void conversions(long wide, double real) {
	printf("%.1f %.1f %.1f", (float)wide, (float)(unsigned long)-wide, (double)(unsigned long)-wide);
	printf(" %lu %u %d\n", (unsigned long)real, (unsigned)(real / -2e19), (signed char)(real / -1.17e17));
}

void probe(int n) {
	switch (n) {
	case 0: containers(); break;
	case 1: flexible(); break;
	case 2: pointer_bytes(); break;
	case 3: addresses(); break;
	case 4: punning(); break;
	case 5: matrix(3, 2); break;
	case 6: calls(); break;
	case 7: rotation(n); break;
	case 8: conversions((1L << 60) + (1L << 36) + 1, 1.5e19); break;
	}
}
