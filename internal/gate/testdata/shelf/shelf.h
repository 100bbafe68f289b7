#ifndef SHELF_H
#define SHELF_H

#define SHELF_MAX 8

/** A short list of numbers, in storage that the client provides. */
typedef struct shelf {
    int items[SHELF_MAX];
    unsigned width, used;
} shelf;

/** Makes s an empty shelf for up to width items, or for SHELF_MAX if that is less. */
void shelf_init(shelf *s, unsigned width);
/** Adds item at the end. Returns 1, or 0 if there is no room. */
int shelf_add(shelf *s, int item);
/** Copies the item at a position to out, unless that is null. Returns 1, or 0 if there is none. */
int shelf_get(const shelf *s, unsigned at, int *out);
/** Returns the position of item, or -1. */
int shelf_find(const shelf *s, int item);
/** Keeps only the first n items. */
void shelf_cut(shelf *s, unsigned n);
/** Returns how often shelf_add has found no room, on any shelf. */
unsigned shelf_refusals(void);

#endif
