/* Where C leaves the order open, it is that of gcc -O0. */
#include "check.h"

static int g, trail, slots[4];
static long wide, *pointers[4];

static int note(int digit) { return trail = trail * 10 + digit, digit; }
static int bump(void) { return wide++, ++g; }
static void *fresh(void) { return bump(), &wide; }
static int three(int a, int b, int c) { return a + b + c; }
static int *slot(int digit) { return &slots[note(digit)]; }

#define TRAIL(e, digits) CHECK((trail = 0, (void)(slots[0] = (e)), trail == digits))
#define FROM_ONE(fact) CHECK((g = wide = 1, fact))

int main(void) {
	TRAIL(three(note(1), note(2), note(3)), 321);
	TRAIL(note(1) - note(2) * note(3), 123);
	TRAIL(note(1) > note(2), 12);
	TRAIL(*slot(1) = note(note(2) + 1), 213);
	TRAIL(*slot(1) = note(2) + 1, 21);
	TRAIL(*slot(1) += note(2), 21);
	TRAIL(slot(1)[note(2)], 12);
	TRAIL(((int[]){[1] = note(1), [0] = note(2)})[0], 21);
	FROM_ONE(g + bump() == 4);
	FROM_ONE(g * bump() == 4);
	FROM_ONE((slots[0] = g - bump(), slots[0] == -1));
	FROM_ONE(wide + bump() == 4);
	FROM_ONE(g == bump());
	FROM_ONE(!(g < bump()));
	FROM_ONE(g >= bump());
	FROM_ONE((g += bump()) == 4);
	FROM_ONE(three(g, bump(), g) == 5);
	FROM_ONE((slots[g] = bump(), slots[1] == 2));
	FROM_ONE((slots[bump()] = g, slots[2] == 2));
	FROM_ONE((slots[bump()] = g + 1, slots[2] == 2));
	FROM_ONE((slots[bump()] = wide, slots[2] == 1));
	FROM_ONE((pointers[g] = fresh(), pointers[1] == &wide));
}
