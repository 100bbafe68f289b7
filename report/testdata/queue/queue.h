/** @file queue.h
 * @brief A bounded queue of ints. */

/** A queue that holds up to four values. */
typedef struct queue {
    int items[4];
    unsigned count; /**< How many are in use. */
} queue;

/** Make @p q empty. */
void queue_init(queue *q);

/**
 * Add a value at the back.
 * @param q The queue.
 * @param value The value.
 * @return 1, or 0 if the queue is full.
 */
int queue_put(queue *q, int value);

/* Queries */
unsigned queue_count(const queue *q);
