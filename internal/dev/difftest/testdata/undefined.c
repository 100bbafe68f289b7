/* Each probe is undefined, and a sanitizer or a trap says so. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PROBES 46

struct pair { int first[2]; int second; };

int zero, one = 1, four = 4, least = INT_MIN, table[4];
long widest = LONG_MAX, sink;
double large = 2147483648.0;
char *nothing;
const int constant = 1;

static int *escape(void) {
	int local = 1, *p = &local;
	return p;
}

static void clear(int *p) { *p = 0; }

void probe(int n) {
	char text[4] = "abc", unended[2] = "ab", *block = calloc(4, 4), *literal = "abc";
	struct pair pair = {0}, *none = NULL;
	int *p = table, *fixed = (int *)&constant;
	switch (n) {
	case 0: sink = least - one; break;
	case 1: sink = widest + one; break;
	case 2: sink = least * four; break;
	case 3: sink = widest * four; break;
	case 4: sink = -least; break;
	case 5: sink = one / zero; break;
	case 6: one = -1, sink = least / one; break;
	case 7: one = -1, sink = least % one; break;
	case 8: sink = 1u << 8 * four; break;
	case 9: sink = four >> -one; break;
	case 10: sink = (int)large; break;
	case 11: sink = (unsigned)-large; break;
	case 12: sink = abs(least); break;
	case 13: sink = __builtin_clz(zero); break;
	case 14: sink = table[four]; break;
	case 15: sink = p[four]; break;
	case 16: sink = pair.first[one + one]; break;
	case 17: sink = block[-one]; break;
	case 18: sink = *nothing; break;
	case 19: sink = none->second; break;
	case 20: sink = *(int *)(block + one); break;
	case 21: sink = ((struct pair *)(block + one))->second; break;
	case 22: free(block), sink = *block; break;
	case 23: free(block), free(block); break;
	case 24: free(block + one); break;
	case 25: free(p); break;
	case 26: nothing = realloc(block, 64), sink = *block; break;
	case 27: sink = *escape(); break;
	case 28: *literal = 'x'; break;
	case 29: *fixed = 2; break;
	case 30: *block = 2, sink = *(_Bool *)block; break;
	case 31: memcpy(block, block + one, four); break;
	case 32: memcpy(block, nothing, zero); break;
	case 33: memset(text, 0, four + one); break;
	case 34: sink = strlen(unended); break;
	case 35: strcpy(unended, text); break;
	case 36: strcat(text, text + one); break;
	case 37: sprintf(text, "%d", least); break;
	case 38: sscanf("long", "%s", text); break;
	case 39: { int sized[zero]; sink = sizeof sized; } break;
	case 40: ((void (*)(void))nothing)(); break;
	case 41: sink = memcmp(text, unended, four); break;
	case 42: { int inner = 1; p = &inner; } sink = *p; break;
	case 43: { int inner[2]; p = inner; } clear(p); break;
	case 44: { p = (int[]){1, 2}; } sink = p[1]; break;
	case 45: for (int i = 0; i < 2; i++) p = &i; sink = *p; break;
	}
}
