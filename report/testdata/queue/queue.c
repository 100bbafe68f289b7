/** @file queue.c */
#include "queue.h"

/** Tell how many values there are. */
unsigned
queue_count(const queue *q) { return q->count; }

static int is_full(const queue *q) { return q->count == 4; }

int queue_put(queue *q, int value)
{
    if (is_full(q))
        return 0;
    q->items[q->count++] = value;
    return 1;
}

void queue_init(queue *q) { q->count = 0; }
