#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include "../random.h"

#define PROBES 8

struct entry {
	int key;
	const char *name;
};

static int comparisons;

static int by_key(const void *a, const void *b) {
	comparisons++;
	return ((const struct entry *)a)->key - ((const struct entry *)b)->key;
}

static void sorting(void) {
	static const char names[] = "abcdefghijklmnopqrst";
	struct entry entries[20];
	for (int count = 0; count <= COUNT(entries); count++) {
		for (int i = 0; i < count; i++)
			entries[i] = (struct entry){below(6), names + i};
		qsort(entries, count, sizeof *entries, by_key);
		for (int i = 0; i < count; i++)
			printf("%d%c ", entries[i].key, *entries[i].name);
		struct entry key = {below(6)}, *hit = bsearch(&key, entries, count, sizeof key, by_key);
		printf("%td %d\n", hit ? hit - entries : -1, comparisons);
	}
}

static void randomness(void) {
	static const unsigned seeds[] = {0, 1, 42, 2147483647, 2147483648, 4294967295};
	printf("%d\n", rand());
	for (int i = 0; i < COUNT(seeds); i++) {
		srand(seeds[i]);
		for (int j = 0; j < 40; j++)
			printf("%ld ", j % 2 ? rand() : random());
	}
}

static void heap(void) {
	int *numbers = NULL, *zeros = calloc(300, sizeof(int));
	for (int count = 1; count < 100; count++) {
		numbers = realloc(numbers, count * sizeof(int));
		numbers[count - 1] = count > 1 ? numbers[count / 2 - 1] + count : zeros[299];
	}
	numbers = realloc(numbers, 40 * sizeof(int));
	printf("%d %d", numbers[39], malloc(0) != NULL);
	printf(" %d\n", realloc(numbers, 0) == NULL);
	free(zeros);
	free(NULL);
}

static void numbers(void) {
	for (int i = 0; i < 100; i++) {
		long v = next() | 1;
		v >>= below(62);
		int w = v / 2, d = below(9) * 2 - 9;
		div_t q = div(w, d);
		ldiv_t lq = ldiv(v, d);
		printf("%d %d %ld %ld %d %ld", q.quot, q.rem, lq.quot, lq.rem, abs(w), labs(v));
		printf(" %d %d %d %d", __builtin_popcount(w), __builtin_popcountl(v), __builtin_parity(w), ffs(w));
		printf(" %d %d %d", __builtin_clz(w | 4), __builtin_clzll(v | 4), __builtin_ctz(w | 256));
		printf(" %x %x %lx\n", __builtin_bswap16(w), __builtin_bswap32(w), __builtin_bswap64(v));
	}
}

void probe(int n) {
	seed(n);
	switch (n) {
	case 0: sorting(); break;
	case 1: randomness(); break;
	case 2: heap(); break;
	case 3: numbers(); break;
	case 4: printf("%d", getenv("NO_SUCH_VARIABLE") == NULL); exit(259);
	case 5: abort();
	case 6: assert(n == 7); break;
	case 7: assert(n == 7); break;
	}
}
