/* A small library with each kind of state that a client can build. */
#include <stddef.h>

/* An opaque handle that keeps a callback, with an iterator that the client allocates. */
typedef struct shelf Shelf;
typedef struct { const Shelf *shelf; unsigned next; } ShelfIterator;

Shelf *shelf_new(int (*accepts)(int item));
void shelf_free(Shelf *shelf);
int shelf_put(Shelf *shelf, int item);
unsigned shelf_count(const Shelf *shelf);
void shelf_pour(Shelf *to, Shelf *from);
void shelf_iterate(const Shelf *shelf, ShelfIterator *iterator);
int shelf_next(ShelfIterator *iterator);

/* A struct that the client allocates, and whose initialiser may fail. */
typedef struct { char *text; size_t size, used; } Tape;

int tape_init(Tape *tape, char *text, size_t size);
size_t tape_write(Tape *tape, const char *word);
void tape_unwind(Tape *tape, size_t n);

/* A list, which a client holds by a variable. */
struct link;

void link_push(struct link **list, int value);
int link_sum(const struct link *list);

/* State in statics, and a setting that the client may change. */
extern int ticket_step;
int ticket_take(void);
int ticket_peek(void);

/* A struct that is returned by value, and a client's allocator. */
typedef struct { int low, high; } Span;

Span span_empty(void);
void span_widen(Span *span);
char *blank_text(void *(*allocate)(size_t), size_t length);
