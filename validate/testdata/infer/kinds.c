/* Each comment gives a line that must be inferred about the function below it. */

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum colour { RED, AMBER, GREEN };
struct node { int value; struct node *next; };
struct span { int low, high; };
struct ring { unsigned short read, write, size; };
int total;

// EXIT value < low ==> return == low
// EXIT value >= low ==> return == min(high, value)
int clamp(int value, int low, int high) { return value < low ? low : value > high ? high : value; }

// EXIT return == min(n, orig(total))
// EXIT total == orig(total) - return
int withdraw(int n) { int taken = n < total ? n : total; total -= taken; return taken; }

// EXIT light == RED ==> return == GREEN
enum colour after(enum colour light) {
	switch (light) {
	case RED: return GREEN;
	case GREEN: return AMBER;
	default: return RED;
	}
}

// EXIT '0' <= c <= '9' ==> return == c - '0'
int digit(char c) { return c >= '0' && c <= '9' ? c - '0' : -1; }

// EXIT (unsigned char)(a + b) < a ==> return == UCHAR_MAX
unsigned char saturate(unsigned char a, unsigned char b) { unsigned char sum = a + b; return sum < a ? UCHAR_MAX : sum; }

// ENTER parts != 0
int share(int amount, int parts) { return amount / parts; }

// ENTER n > 0 ==> a != null
// ENTER size(a[]) >= n
// EXIT forall i in 0..n-1: a[i] == value
void fill(int *a, int n, int value) { while (n > 0) a[--n] = value; }

// EXIT forall i in 0..return-1: a[i] != key
// EXIT return < n ==> a[return] == key
int find(const int *a, int n, int key) { int i = 0; while (i < n && a[i] != key) i++; return i; }

// EXIT forall i in 0..n-1: a[i] <= return
int greatest(const int *a, int n) { int best = a[0]; for (int i = 1; i < n; i++) if (a[i] > best) best = a[i]; return best; }

// EXIT forall i in 0..n-1: to[i] == orig(from[i])
void move(char *to, const char *from, size_t n) { memmove(to, from, n); }

// EXIT return != null ==> return->value == value
// EXIT return != null ==> return->next == next
struct node *cons(int value, struct node *next) {
	struct node *n = malloc(sizeof *n);
	if (n) *n = (struct node){value, next};
	return n;
}

// EXIT return.low == middle - radius
struct span around(int middle, int radius) { return (struct span){middle - radius, middle + radius}; }

// ENTER r->read < r->size
// EXIT return == (r->size + r->write - r->read) % r->size
int held(const struct ring *r) {
	if (r->read >= r->size || r->write >= r->size) abort();
	return r->write >= r->read ? r->write - r->read : r->size - (r->read - r->write);
}

// EXIT return == strlen(s)
size_t length(const char *s) { const char *end = s; while (*end) end++; return end - s; }
