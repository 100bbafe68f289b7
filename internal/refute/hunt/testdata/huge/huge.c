/* What would take for ever must not keep the search from the rest. */
#include <stdlib.h>

int vast[4000000];

int poke(int i) { return vast[i] = i == 4242; }

int forever(int n)
{
    for (;;)
        n ^= 1;
}

int bottomless(int n) { return n ? bottomless(n) + 1 : 0; }

int greedy(long n) { return malloc(n) == NULL && n == 3; }
