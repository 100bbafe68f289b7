/* Structs of one type are the same or apart, unless a cast says otherwise. */

struct pair { int a, b; };

// true: to->a == from->a
// true: from->b == orig(from->b)
// false: to->a == orig(to->a)
void assign(struct pair *to, struct pair *from) { *to = *from; }

// false: from[1].a == orig(from[1].a)
void neighbour(struct pair *to, struct pair *from) { *to = *from; }

// false: return == 1
int onto_itself(struct pair *to, struct pair *from) { *to = *from; return to != from; }

// false: return == 0
int shifted(void) {
    int cells[3] = {1, 2, 3};
    struct pair *from = (struct pair *)cells, *to = (struct pair *)(cells + 1);
    __builtin_memmove(to, from, sizeof *to);
    return from->b != 2;
}
