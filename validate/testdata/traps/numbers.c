/* Conversions, shifts, division and floats. */

// false: return >= 0
int narrows(long x) { return x >= 0 ? x : 0; }

// false: return >= orig(x)
unsigned successor(unsigned x) { return x + 1; }

// true: return > orig(x)
int signed_successor(int x) { return x + 1; }

// false: return > orig(x)
signed char small_successor(signed char x) { return ++x; }

// false: return == 1
int mixed_comparison(int x) { return x >= 0 || x < 1u; }

// false: return >= 0
// true: -2 <= return <= 2
int remainder_of(int x) { return x % 3; }

// false: 2 * return <= orig(x)
int half(int x) { return x / 2; }

// true: 2 * return <= orig(x)
// false: return != -1 || orig(x) == -2
int shifted_half(int x) { return x >> 1; }

// unprovable: return >= 1
int into_the_sign(int n) { return 1 << n; }

// false: return >= orig(x)
unsigned loses_bits(unsigned x, int n) { return x << n; }

// false: return <= 255
unsigned complement(unsigned char c) { return ~c; }

// false: return >= 0
int mask(int x, int y) { return x & y; }

// false: return == 0
unsigned long negated(unsigned long x) { return -x > 0x8000000000000000; }

// true: return one of { 0, 1 }
// false: return == 0
int truth(void) { _Bool b = 256; return b; }

// false: return == 1
int equals_itself(double x) { return x == x; }

// false: return == 1
int ordered(double x, double y) { return x < y || x >= y; }

// false: return == 1
int absorbs(double x) { return x != x || x + 1 > x; }

// false: return == orig(x)
int through_float(int x) { return (float)x; }

// false: return == 1
int narrower(double x) { return x != x || (float)x == x; }

// false: return == 1
int two_zeros(double x) { return x != 0 || 1 / x > 0; }

// false: return == 0
int times_zero(double x) { return x == x && x * 0 != 0; }

// false: return == 1
int truncates_towards_zero(double x) { return (unsigned)x <= x; }

// false: return == 1
int square_underflows(float x) { return !(x > 0) || x * x > 0; }

// unprovable: return == 0
int extended(long double x) { return x + 1 > x; }

// options: --overflow wrap

// false: return > orig(x)
int wrapping_successor(int x) { return x + 1; }

// false: return >= 0
int wrapping_magnitude(int x) { return x < 0 ? -x : x; }

// false: return >= 0
long wrapping_square(long x) { return x * x; }
