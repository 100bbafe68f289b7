/* Usage: program [-q] LIMIT < words */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct window { int *values; int count; };

int quiet, limit = 10;

static int largest(const struct window *w)
{
    int best = w->values[0];
    for (int i = 1; i < w->count; i++)
        best = w->values[i] > best ? w->values[i] : best;
    return best;
}

static int depth(int n) { return n > 0 ? 1 + depth(n - 1) : 0; }

static void tally(const char *word)
{
    static int seen;
    if (++seen == 3 && strcmp(word, "it's") == 0)
        quiet = 2;
}

static void number(int *a, int n) { if (n > 0) a[n] = n, number(a, n - 1); }

static int doomed(int n) { return n; }

int main(int argc, char **argv)
{
    int values[3] = {1, 2, 3};
    struct window w = {values, 3};
    char word[20];

    if (argc > 1 && strcmp(argv[1], "-q") == 0)
        quiet = 1, argc--, argv++;
    if (argc != 2)
        exit(2);
    limit = atoi(argv[1]);
    if (limit == 5)
        doomed(limit), abort();
    doomed(0);
    int slots[4] = {0};
    number(slots, 3);
    values[1] = limit;
    printf("%d %d\n", largest(&w), depth(limit % 8));
    while (scanf("%19s", word) == 1)
        tally(word);
    exit(3);
}
