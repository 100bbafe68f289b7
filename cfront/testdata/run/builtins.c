#include "check.h"
#include <alloca.h>
#include <assert.h>
#include <errno.h>
#include <float.h>
#include <limits.h>
#include <math.h>

static void floats(double zero, float one) {
	double nan = NAN, infinity = HUGE_VAL;
	CHECK(isnan(nan) && !isnan(infinity) && !isnan(one) && !(nan < 0) && !(nan >= 0) && nan != nan);
	CHECK(isinf(infinity) == 1 && isinf(-infinity) == -1 && !isinf(nan) && !isinf(DBL_MAX));
	CHECK(isfinite(DBL_MAX) && !isfinite(nan) && !isfinite(-infinity) && isnormal(one) && !isnormal(zero));
	CHECK(fpclassify(zero) == FP_ZERO && fpclassify(one * FLT_MIN / 2) == FP_SUBNORMAL && fpclassify(nan) == FP_NAN);
	CHECK(fpclassify(one) == FP_NORMAL && fpclassify(infinity) == FP_INFINITE);
	CHECK(!signbit(zero) && signbit(-zero) == 1 && signbit(-one) == INT_MIN);
	CHECK(isless(zero, one) && !isgreater(nan, one) && isunordered(one, nan) && !islessgreater(one, one));
	CHECK(1 + DBL_EPSILON > 1 && 1 + DBL_EPSILON / 2 == 1 && FLT_MAX * 2 == INFINITY && DBL_MIN == 0x1p-1022);
}

static void integers(int n) {
	int result;
	CHECK(__builtin_expect(n > 0, 0) && __builtin_expect(n, 0) == 12);
	CHECK(__builtin_constant_p(3 * 4) && !__builtin_constant_p(n));
	CHECK(__builtin_types_compatible_p(const int, int) && !__builtin_types_compatible_p(long, long long));
	CHECK(sizeof __builtin_choose_expr(0, 1.0, 'a') == 4);
	CHECK(__builtin_popcount(n) == 2 && __builtin_clzl(n) == 60 && __builtin_ctz(n) == 2 && __builtin_bswap16(n) == 0xc00);
	CHECK(__builtin_add_overflow(n, INT_MAX, &result) && result == INT_MIN + 11);
	CHECK(!__builtin_mul_overflow(n, n, &result) && result == 144 && __builtin_strlen("ab") == 2);
	if (n != 12)
		__builtin_unreachable();
	int *scratch = alloca(n * sizeof *scratch);
	scratch[n - 1] = errno = ERANGE;
	assert(scratch[11] == 34 && errno == 34);
}

int main(void) {
	floats(0, 1);
	integers(12);
}
