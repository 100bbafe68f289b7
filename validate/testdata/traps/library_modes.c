/* The rounding mode and the locale change what later operations give. */

#include <ctype.h>
#include <fenv.h>
#include <locale.h>
#include <math.h>

void round_up(void) { fesetround(FE_UPWARD); }

// unprovable: return == 1
int same_product(double a) {
	if (!(a >= 1 && a <= 2)) return 1;
	double before = a * a;
	round_up();
	return a * a == before;
}

// unprovable: return == 1
int same_root(double a) {
	if (!(a >= 1 && a <= 2)) return 1;
	double before = sqrt(a);
	round_up();
	return sqrt(a) == before;
}

// unprovable: return == 1
int absorbs(void) { double one = 1, tiny = 1e-30; return one + tiny == one; }

// unprovable: return == 16777216
int narrows(void) { int n = 16777217; float f = n; return f; }

// true: return == 3
int widens(void) { int n = 3; double d = n; return fabs(-d); }

void localise(void) { setlocale(LC_ALL, ""); }

// unprovable: return == 73
int capital_i(int c) { return c == 'i' ? toupper(c) : 'I'; }

// true: return == 65
int capital_a(int c) { return c == 'a' ? toupper(c) : 'A'; }
