#include <errno.h>
#include <math.h>
#include <stdio.h>
#include "random.h"

#define PROBES 23
#define BOTH(name) {#name, name, name##f}

static const struct {
	const char *name;
	double (*wide)(double);
	float (*narrow)(float);
} unary[] = {
	BOTH(sin), BOTH(cos), BOTH(tan), BOTH(asin), BOTH(acos), BOTH(atan), BOTH(sinh), BOTH(cosh), BOTH(tanh), BOTH(asinh),
	BOTH(acosh), BOTH(atanh), BOTH(exp), BOTH(exp2), BOTH(expm1), BOTH(log), BOTH(log2), BOTH(log10), BOTH(log1p), BOTH(cbrt),
};

static const struct {
	const char *name;
	double (*wide)(double, double);
	float (*narrow)(float, float);
} binary[] = {BOTH(pow), BOTH(atan2), BOTH(hypot)};

/* Arguments cluster where such functions lose digits, and stay clear of underflow. */
static double argument(void) {
	static const double special[] = {0, 1, -1, 2, 10, M_PI, M_PI / 2, 3 * M_PI, 0.5, INFINITY, -INFINITY, NAN};
	double x = (long)next() / 0x1p63;
	switch (below(5)) {
	case 0: return PICK(special);
	case 1: return x + 1;
	case 2: x = ldexp(x, -below(20)); return x + PICK(special);
	default: return x * 60;
	}
}

void probe(int n) {
	seed(n);
	for (int i = 0; i < 1000; i++) {
		double x = argument(), y = argument() / 16, result;
		const char *name;
		errno = 0;
		if (n < COUNT(unary))
			name = unary[n].name, result = i % 2 ? unary[n].wide(x) : unary[n].narrow(x);
		else {
			int k = n - COUNT(unary);
			name = binary[k].name, result = i % 2 ? binary[k].wide(x, y) : binary[k].narrow(x, y);
		}
		printf("%s%s(%.17g, %.17g), errno %d = %.17g\n", name, i % 2 ? "" : "f", x, y, errno, result);
	}
}
