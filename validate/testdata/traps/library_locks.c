/* A mutex changes, and nothing else does while the function runs alone. */

#include <pthread.h>

struct queue { pthread_mutex_t lock; int size; };

// true: q->size == orig(q->size)
// true: return == q->size
int size_of(struct queue *q) {
	pthread_mutex_lock(&q->lock);
	int size = q->size;
	pthread_mutex_unlock(&q->lock);
	return size;
}

// unprovable: return == 1
int looks_inside(struct queue *q) {
	int before = q->lock.__data.__lock;
	pthread_mutex_lock(&q->lock);
	return q->lock.__data.__lock == before;
}

// unprovable: return == 1
int copies(struct queue *q) {
	struct queue before = *q;
	pthread_mutex_lock(&q->lock);
	struct queue after = *q;
	return before.lock.__data.__lock == after.lock.__data.__lock;
}

// unprovable: q->size == orig(q->size)
void waits(struct queue *q, pthread_cond_t *changed) { pthread_cond_wait(changed, &q->lock); }
