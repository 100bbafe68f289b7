#include "check.h"
#include <string.h>

struct point { int x, y; };
struct shape { char name[4]; struct point corners[2]; union { int i; char bytes[4]; }; unsigned : 2, small : 3; };

static int twice(int x) { return 2 * x; }

#define OBJECTS(storage) \
	storage int sparse[] = {[4] = 1, 2, [1] = 3}; \
	storage int ranged[6] = {[0 ... 3] = 7, [2] = 0, 9}; \
	storage int elided[][2] = {1, 2, {3}, 4}; \
	storage char exact[3] = "abc", padded[5] = {"ab"}, rows[][3] = {"a", "bc"}; \
	storage struct shape flat = {"ab", 1, 2, 3, 4, 5, 6}; \
	storage struct shape designated = {.corners[1].x = 1, 2, 3, .name = "xyz", .name[1] = 'q', .bytes[1] = 1}; \
	storage struct point replaced[2] = {{1, 2}, {3, 4}, [0] = {.y = 5}, [1].x = 6}; \
	storage struct point spread[3] = {[1].y = 1, [0 ... 2].x = 2}; \
	storage struct point old_style = {y: 1}, nothing = {}; \
	storage float scalar = {1.5}; \
	storage int wide[] = L"aé"; \
	CHECK(sizeof sparse == 24 && sparse[1] == 3 && sparse[2] == 0 && sparse[5] == 2); \
	CHECK(ranged[1] == 7 && ranged[2] == 0 && ranged[3] == 9 && ranged[4] == 0); \
	CHECK(sizeof elided == 24 && elided[1][0] == 3 && elided[1][1] == 0 && elided[2][0] == 4); \
	CHECK(exact[2] == 'c' && padded[4] == 0 && sizeof rows == 6 && rows[1][1] == 'c'); \
	CHECK(flat.corners[1].y == 4 && flat.i == 5 && flat.small == 6); \
	CHECK(designated.corners[1].y == 2 && designated.i == 256 && !strcmp(designated.name, "xqz")); \
	CHECK(replaced[0].x == 0 && replaced[0].y == 5 && replaced[1].x == 6 && replaced[1].y == 4); \
	CHECK(spread[1].x == 2 && spread[1].y == 1 && spread[2].y == 0); \
	CHECK(old_style.y == 1 && nothing.y == 0 && scalar == 1.5 && wide[1] == 0xe9)

static void statics(void) { OBJECTS(static); }
static void automatics(void) { OBJECTS(auto); }

extern int table[];
int tentative, tentative, table[4] = {1, 2, 3, 4}, *inside = &table[1] + 1, *end = table + 4;
struct point origin = (struct point){8, 9};
int *member = &origin.y, *literal = (int[]){5, 6}, (*function)(int) = twice;
const char *words[] = {"one", "three" + 2, 0};
struct ring { struct ring *next; } ring = {&ring};
const int five = 5;
int six = five + 1, wrapped = 2147483647 + 1;
long span = &table[3] - &table[1];
struct { int n; short rest[]; } counted = {2, {10, 20}};

static void literals(void) {
	struct point a = {1, 2}, pair[] = {a, 3, 4}, *p = &a;
	CHECK(pair[0].y == 2 && pair[1].x == 3);
	a = (struct point){a.y, a.x};
	CHECK(a.x == 2 && a.y == 1 && (int[]){1, 2, 3}[2] == 3);
	p = &(struct point){.x = p->x + 1};
	CHECK(p->x == 3 && p->y == 0);
	union number { int i; float f; } n = (union number)1.5f;
	CHECK(n.f == 1.5f);
}

int main(void) {
	statics();
	automatics();
	literals();
	CHECK(tentative == 0 && *inside == 3 && end[-1] == 4 && *member == 9 && literal[1] == 6 && function(2) == 4);
	CHECK(!strcmp(words[1], "ree") && !words[2] && ring.next == &ring);
	CHECK(six == 6 && wrapped < 0 && span == 2 && counted.rest[1] == 20 && sizeof counted == 4);
}
