/* Each function breaks its line only on inputs that chance would not find. */
#include <math.h>

int magic(unsigned tag) { return tag == 0xC0FFEE42u; }

int chained(int a, int b, int c)
{
    if (a * 3 + 7 == 100003)
        if (b - a == 4242)
            if (c / 10 == b)
                return 1;
    return 0;
}

int wraps_late(int n)
{
    int wear = 0;
    for (int i = 0; i < n; i++)
        if (++wear == 50000)
            wear = 0;
    return n < 0 ? n : wear;
}

int half(int n)
{
    int h = 0;
    for (; n > 1; n -= 2)
        h++;
    return h;
}

int spins(int n)
{
    while (n != 7)
        n &= 15;
    return n;
}

int one_byte(unsigned char c) { return (unsigned char)(c * 77 + 13) % 251 == 250; }

unsigned long doubled(unsigned long u) { return u * 2; }

int absolute(int x) { return x < 0 ? -x : x; }

double clamp(double x) { return x < 0 ? 0 : x > 1 ? 1 : x; }

float absorb(float x) { return x > 0 && x < 1e30f && x + 1 == x; }

double root(double x) { return x >= 0 ? sqrt(x) : 0; }

int ticket(void)
{
    static int next = 1;
    return next++;
}

static const int table[3] = {5, 6, 7};
int index_used;

int lookup(void) { return table[index_used % 3]; }

/* The errors of the two logarithms would cancel if they went the same way. */
int digits_in_base_three(void) { return (int)(log(243) / log(3)); }
