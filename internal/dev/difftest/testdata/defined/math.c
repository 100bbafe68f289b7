#include <errno.h>
#include <math.h>
#include <stdio.h>

#define PROBES 3
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

static const double values[] = {0, -0.0, 0.1, 0.49999999999999994, 0.5, -0.5, 1, -1.5, 2, 2.5, 3.7, 1e9, -4503599627370497.0, 1e30, INFINITY, -INFINITY, NAN};

/* The sign of a NaN differs from one build to another. */
static void show(double result) {
	printf(" %.17g/%d", result != result ? NAN : result, errno);
	errno = 0;
}

static void unary(double x) {
	double whole;
	float f = x, part;
	int exponent;
	show(fabs(x)), show(floor(x)), show(ceil(x)), show(trunc(x)), show(round(x)), show(rint(x)), show(sqrt(x));
	show(fabsf(f)), show(floorf(f)), show(ceilf(f)), show(roundf(f)), show(sqrtf(f));
	show(modf(x, &whole)), show(whole), show(modff(f, &part)), show(part);
	show(frexp(x, &exponent)), show(exponent), show(ldexp(x, 1000)), show(ldexpf(f, -3));
	if (fabs(x) < 1e18)
		printf(" %ld %ld", lround(x), lrint(x));
	printf(" %d %d %d %d %d %d\n", isnan(x), isinf(x), isfinite(x), isnormal(x), signbit(x) != 0, fpclassify(x));
}

static void binary(double x, double y) {
	show(fmod(x, y)), show(fmodf(x, y)), show(remainder(x, y)), show(copysign(x, y)), show(fdim(x, y));
	if (x != y)
		show(fmin(x, y)), show(fmax(x, y));
	show(x + y), show(x - y), show(x * y), show(x / y), show((float)x / (float)y);
	putchar('\n');
}

static void exact_powers(void) {
	for (int n = 0; n < 14; n++) {
		for (double base = -10; base <= 10; base += 2.5)
			show(pow(base, n));
		show(pow(2, -n)), show(powf(2, n)), show(exp2(n)), show(log2(1 << n)), show(log10(pow(10, n)));
		show(exp(-800 - n)), show(pow(-0.1, 400 + n)), show(exp2(-1100 - n)), show(exp(800 + n));
		putchar('\n');
	}
}

void probe(int n) {
	if (n == 2)
		exact_powers();
	for (int i = 0; i < COUNT(values); i++) {
		if (n == 0)
			unary(values[i]);
		for (int j = 0; n == 1 && j < COUNT(values); j++)
			binary(values[i], values[j]);
	}
}
