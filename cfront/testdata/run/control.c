#include "check.h"

static int duff(int count) {
	int copied = 0, rounds = (count + 3) / 4;
	switch (count % 4) {
	case 0: do { copied++;
	case 3:      copied++;
	case 2:      copied++;
	case 1:      copied++;
	        } while (--rounds > 0);
	}
	return copied;
}

static int tangle(int n) {
	int steps = 0;
	if (n & 1)
		goto odd;
even:
	if (steps += 1, n-- <= 0)
		return steps;
odd:
	if (steps += 10, n-- <= 0)
		return steps;
	goto even;
}

static int classify(unsigned char c) {
	switch (c) {
	default:
		return -1;
	case 'a' ... 'z':
	case '_':
		return 1;
	case -1:
		return 2;
	case '0':
		c++;
		__attribute__((fallthrough));
	case '1':
		break;
	case 255:
	}
	return c;
}

static int escape(int limit) {
	int found;
	for (int i = 1; i < 10; i++)
		for (int j = 1; j < 10; j++) {
			if (j > i)
				break;
			switch (j) {
			case 2:
				continue;
			}
			if ((found = i * j) > limit)
				goto done;
		}
	return -1;
done:
	return found;
}

#define FIRST_ABOVE(array, bound) ({ \
	__label__ found; \
	__auto_type at = array; \
	for (;; at++) \
		if (*at > (bound)) \
			goto found; \
found: \
	*at; \
})

static int sum_rows(int rows, int columns, int grid[rows][columns]) {
	int sum = 0;
	for (int (*row)[columns] = grid; row < grid + rows; row++)
		sum += (*row)[columns - 1];
	return sum + sizeof *grid + (&grid[rows] - grid);
}

static void variable_lengths(int n) {
	typedef char row[n++];
	int grid[2][n], line[n];
	n = 0;
	for (int i = 0; i < 8; i++)
		line[i % 4] = grid[i / 4][i % 4] = i;
	CHECK(sizeof(row) == 3 && sizeof grid == 32 && sizeof grid[1] == 16 && sizeof(int[n + 5]) == 20);
	CHECK(line[3] == 7 && sum_rows(2, 4, grid) == 10 + 16 + 2);
}

int main(void) {
	for (int i = 1; i < 10; i++)
		CHECK(duff(i) == i);
	CHECK(tangle(0) == 1 && tangle(1) == 11 && tangle(2) == 12 && tangle(3) == 22);
	CHECK(classify('q') == 1 && classify('0') == '1' && classify(255) == 255 && classify(0) == -1);
	CHECK(escape(10) == 12 && escape(100) == -1);
	int numbers[] = {1, 5, 9}, n = 0;
	CHECK(FIRST_ABOVE(numbers, 1) + FIRST_ABOVE(numbers, 5) == 14);
	CHECK((n++ ?: 7) == 7 && (n++ ?: 7) == 1 && n == 2);
	CHECK((0 && n++) == 0 && (n || n++) == 1 && (n ? 0.5 : n++) == 0.5 && !!n == 1 && n == 2);
	do
		while (n < 5)
			n++;
	while (++n < 8);
	CHECK(n == 8);
	variable_lengths(3);
}
