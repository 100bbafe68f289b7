/* What one loop leaves for the next, unsigned counters, and Euclid. */

#include <stddef.h>

// unprovable: return == 1
int filled_but_one(int *a, int n) {
    for (int i = 0; i < n; i++) a[i] = i == 70000000 ? 1 : 0;
    for (int i = 0; i < n; i++) if (a[i] != 0) return 0;
    return 1;
}

// false: return == 1
int filled_in_strides(int *a, int n) {
    for (int i = 0; i < n; i += 2) a[i] = 0;
    for (int i = 0; i < n; i++) if (a[i] != 0) return 0;
    return 1;
}

// false: return == 1
int filled_twice(int *a, int *b, int n) {
    for (int i = 0; i < n; i++) a[i] = 0;
    for (int i = 0; i < n; i++) b[i] = 1;
    for (int i = 0; i < n; i++) if (a[i] != 0) return 0;
    return 1;
}

// true: n == size(a[]) ==> a[] elements == v
// false: a[] elements == v
void fill(int *a, size_t n, int v) { for (size_t i = 0; i < n; i++) a[i] = v; }

// true: n == size(a[]) ==> a[] elements <= return
// false: n == size(a[]) ==> a[] elements < return
int largest(const int *a, size_t n) {
    int m = a[0];
    for (size_t i = 1; i < n; i++) if (a[i] > m) m = a[i];
    return m;
}

// true: a > 0 && b > 0 ==> a % return == 0
// true: a > 0 && b > 0 ==> return == gcd(a, b)
// false: return == gcd(a, b)
// false: a > 0 && b > 0 ==> return < a
int euclid(int a, int b) { while (b) { int t = a % b; a = b; b = t; } return a; }

// true: a > 0 ==> b % return == 0
// false: return <= a
unsigned euclid_again(unsigned a, unsigned b) { return b ? euclid_again(b, a % b) : a; }

// unprovable: a > 0 && b > 0 ==> return == gcd(a, b)
int almost_euclid(int a, int b) { while (b) { int t = a % b; a = b; b = t + (t == 987654321); } return a; }
