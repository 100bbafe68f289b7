#include "check.h"
#include <limits.h>
#include <stdbool.h>

enum plain { A, B };
enum negative { MINUS = -1 };
enum wide { HUGE_ONE = 0x100000000, SMALL_ONE = 1 };
enum high { TOP = 0x80000000u, AFTER_TOP };
enum __attribute__((packed)) tiny { T0, T1 = 200 };
typedef enum { S0 = -200 } __attribute__((packed)) small;

struct bits {
	unsigned three : 3;
	int signed_three : 3;
	unsigned full : 32;
	unsigned long forty : 40;
	long twenty : 20;
	bool flag : 1;
	enum plain choice : 1;
};

static void literals(void) {
	HAS_TYPE(2147483647, int);
	HAS_TYPE(2147483648, long);
	HAS_TYPE(0x80000000, unsigned);
	HAS_TYPE(0x8000000000000000, unsigned long);
	HAS_TYPE(1ull, unsigned long long);
	HAS_TYPE(1LU, unsigned long);
	HAS_TYPE('a', int);
	HAS_TYPE(u'a', unsigned short);
	HAS_TYPE(1.f, float);
	CHECK(010 == 8 && 0b101 == 5 && 0x1e == 30 && 0x1p4 == 16 && 1e2 == 100 && .5 == 0.5);
	CHECK('ab' == 0x6162 && '\377' == -1 && '\e' == 27 && L'\377' == 255 && L'é' == 0xe9);
	CHECK(sizeof "a\0b" == 4 && sizeof "\u00e9" == 3 && sizeof L"ab" == 12 && sizeof u"\U0001F600" == 6 && sizeof U"a" U"b" == 12);
	CHECK("\x1" "2"[1] == '2' && "\1234"[1] == '4' && "\\x"[1] == 'x');
	CHECK(1e999 > 1e308 && 0.1f != 0.1 && 16777217.0f == 16777216);
	unsigned long most = 18446744073709551615;
	long least = -9223372036854775808;
	CHECK(most == ULONG_MAX && most == 18446744073709551615 && least == LONG_MIN);
}

static void promotions(unsigned char c, short s, unsigned u, long l, float f) {
	HAS_TYPE(c + c, int);
	HAS_TYPE(u + l, long);
	HAS_TYPE(1ul + 1ll, unsigned long long);
	HAS_TYPE(s << l, int);
	HAS_TYPE(f + l, float);
	HAS_TYPE(c ? s : u, unsigned);
	CHECK(c + c == 400 && ~c == -201 && -c == -200);
	CHECK(s > u && s < l && !(s < u));
	CHECK((c += 100) == 44 && (c -= 45.5 - 40) == 38);
	CHECK((s *= 0x10001L) == -1 && (s >>= 1) == -1 && (u /= -1) == 0);
	CHECK((bool)0.5 && (bool)256 && (bool)&c && (int)-f == -2);
	CHECK((float)0x20000020000001L == 0x20000040000000L && (unsigned long)1e19 == 10000000000000000000u);
	CHECK(1 << 31 == INT_MIN && -7 / 2 == -3 && -7 % 2 == -1 && -7 >> 1 == -4);
	bool b = true;
	CHECK(b++ && b == 1 && --b == 0 && --b == 1);
}

static void enums(enum plain e, int n) {
	CHECK(A - 1 < 0 && !(e - 1 < 0) && n - B < 0 && (enum plain)-1 > 0 && (enum negative)-1 < 0);
	CHECK(sizeof(enum wide) == 8 && sizeof SMALL_ONE == 4 && sizeof HUGE_ONE == 8 && AFTER_TOP == 0x80000001u && -TOP > 0);
	CHECK(sizeof(enum tiny) == 1 && sizeof(small) == 2 && (enum tiny)255 == 255);
}

static void bit_fields(void) {
	struct bits b = {9, 5, -1, -1, -1, 2, B};
	CHECK(b.three == 1 && b.signed_three == -3 && b.forty == 0xffffffffff && b.twenty == -1 && b.flag && b.choice == B);
	CHECK(b.three - 2 < 0 && b.full - 2 > 0 && sizeof(b.twenty + 1) == 4);
	CHECK((b.three = 15) == 7 && (b.three = 0) - 1 < 0 && (b.signed_three = 7) == -1);
	CHECK(b.three-- - 1 < 0 && b.three == 7 && ++b.three == 0);
	CHECK((b.three = 7, b.three /= -1) == 1 && (unsigned)b.three - 2 > 0);
	b.forty += 2;
	CHECK(b.forty == 1);
}

int main(void) {
	literals();
	promotions(200, -1, 1, 1, 2.5f);
	enums(A, 0);
	bit_fields();
}
