/* gcc takes all of this, and cc/v4 does not. */
#include <ctype.h>

#include "check.h"

#if 0
It's prose, with a lone " too, and "C:\users\x".
#endif
#warning don't mind this

#ifdef MISSING
#define CHOSEN 1
#elifdef CHECK
#define CHOSEN 2
#else
#define CHOSEN 3
#endif

%:define DIGRAPHS(a) a<:1:>

_Static_assert(CHOSEN == 2);

int rows(int n, int grid[*][*]);
int getline(char line[], int limit) <% return line[limit - 1]; %>

int main(void) {
	char line[] = "it's // \"fine\"";
	CHECK(DIGRAPHS(line) == 't' && getline(line, 3) == '\'' && sizeof line == 15);
	if (line[0] == 0)
		return 1 << -1;
	[[maybe_unused]] int unused;
	struct [[gnu::packed]] tight { char c; int x; };
	struct loose { char c; int x __attribute__((aligned(16), unused, aligned(8))); };
	CHECK(sizeof(struct tight) == 5 && sizeof(struct loose) == 32);
	CHECK(sizeof("a" L"b") == 12 && (u"\x1234" "5")[1] == '5');
	CHECK(__builtin_types_compatible_p(const int[2], int[2]));
#ifndef isalpha
	CHECK(0);
#endif
	{
		goto end;
	end:
	}
}
