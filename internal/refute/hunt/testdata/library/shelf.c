#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "shelf.h"

struct shelf {
    int *items;
    unsigned count, room;
    int (*accepts)(int);
};

Shelf *shelf_new(int (*accepts)(int item))
{
    Shelf *shelf = calloc(1, sizeof *shelf);
    if (shelf)
        shelf->accepts = accepts;
    return shelf;
}

void shelf_free(Shelf *shelf)
{
    free(shelf->items);
    free(shelf);
}

static int enlarge(Shelf *shelf, unsigned room)
{
    int *items = realloc(shelf->items, room * sizeof *items);
    if (!items)
        return 0;
    shelf->items = items;
    shelf->room = room;
    return 1;
}

int shelf_put(Shelf *shelf, int item)
{
    if (shelf->accepts && !shelf->accepts(item))
        return 0;
    if (shelf->count == shelf->room && !enlarge(shelf, shelf->room + 40))
        return -1;
    shelf->items[shelf->count++] = item;
    return 1;
}

unsigned shelf_count(const Shelf *shelf) { return shelf->count; }

void shelf_pour(Shelf *to, Shelf *from)
{
    for (unsigned i = 0, n = from->count; i < n; i++)
        shelf_put(to, from->items[i]);
    from->count = 0;
}

void shelf_iterate(const Shelf *shelf, ShelfIterator *iterator)
{
    iterator->shelf = shelf;
    iterator->next = 0;
}

int shelf_next(ShelfIterator *iterator)
{
    assert(iterator->next < iterator->shelf->count);
    return iterator->shelf->items[iterator->next++];
}

int tape_init(Tape *tape, char *text, size_t size)
{
    if (!text || size == 0)
        return 0;
    tape->text = text;
    tape->size = size;
    tape->used = 0;
    return 1;
}

size_t tape_write(Tape *tape, const char *word)
{
    size_t n = strlen(word);
    if (tape->used > tape->size || n > tape->size - tape->used)
        return 0;
    memcpy(tape->text + tape->used, word, n);
    tape->used += n;
    return n;
}

void tape_unwind(Tape *tape, size_t n) { tape->used -= n; }

struct link {
    int value;
    struct link *next;
};

void link_push(struct link **list, int value)
{
    struct link *link = malloc(sizeof *link);
    if (!link)
        exit(3);
    *link = (struct link){value & 1, *list};
    *list = link;
}

int link_sum(const struct link *list) { return list ? list->value + link_sum(list->next) : 0; }

int ticket_step = 1;
static int ticket;

int ticket_take(void) { return ticket += ticket_step; }
int ticket_peek(void) { return ticket; }

Span span_empty(void) { return (Span){0, 0}; }

void span_widen(Span *span)
{
    span->low--;
    span->high++;
}

char *blank_text(void *(*allocate)(size_t), size_t length)
{
    char *text = allocate(length + 1);
    if (text)
        memset(text, 0, length + 1);
    return text;
}
