#include "shelf.h"

static unsigned refused;

static unsigned least(unsigned a, unsigned b) { return a < b ? a : b; }

void shelf_init(shelf *s, unsigned width)
{
    s->width = least(width, SHELF_MAX);
    s->used = 0;
}

int shelf_add(shelf *s, int item)
{
    if (s->used == s->width) {
        refused++;
        return 0;
    }
    s->items[s->used++] = item;
    return 1;
}

int shelf_get(const shelf *s, unsigned at, int *out)
{
    if (at >= s->used) return 0;
    if (out) *out = s->items[at];
    return 1;
}

int shelf_find(const shelf *s, int item)
{
    for (unsigned i = 0; i < s->used; i++)
        if (s->items[i] == item) return (int)i;
    return -1;
}

void shelf_cut(shelf *s, unsigned n)
{
    s->used = least(s->used, n);
}

unsigned shelf_refusals(void) { return refused; }
