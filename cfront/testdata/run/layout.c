#include "check.h"
#include <stddef.h>

#define LAYOUT(type, size, align) CHECK(sizeof(type) == size && _Alignof(type) == align)

struct shared { char c; int x : 3; };
struct straddle { int a : 30, b : 4; char c; };
struct gap { char a; int : 0; char b; long : 3; };
struct __attribute__((packed)) packed { char c; int i; short s : 9; int t : 31; };
struct one_packed { char c; int i __attribute__((unused, packed, deprecated)); short s; };
struct aligned { char c; _Alignas(16) char d; } __attribute__((aligned(32)));
struct flexible { short n; double rest[]; };
struct anonymous { char c; union { int i; struct { char x, y; }; }; };
struct empty {};
union mixed { char c[5]; short s : 3; };
struct opaque { char c; long double d; __int128 i; float _Complex z; };
typedef int loose __attribute__((aligned(2)));
typedef unsigned byte __attribute__((mode(QI)));
struct with_loose { char c; loose i; };

#pragma pack(push, 2)
struct by_pragma { char c; long l; int a : 20, b : 20; };
#pragma pack(pop)
struct after_pragma { char c; long l; };

int main(void) {
	LAYOUT(struct shared, 4, 4);
	LAYOUT(struct straddle, 8, 4);
	LAYOUT(struct gap, 6, 1);
	LAYOUT(struct packed, 10, 1);
	LAYOUT(struct one_packed, 8, 2);
	LAYOUT(struct aligned, 32, 32);
	LAYOUT(struct flexible, 8, 8);
	LAYOUT(struct anonymous, 8, 4);
	LAYOUT(struct empty, 0, 1);
	LAYOUT(union mixed, 6, 2);
	LAYOUT(struct opaque, 64, 16);
	LAYOUT(struct with_loose, 6, 2);
	LAYOUT(byte, 1, 1);
	LAYOUT(struct by_pragma, 16, 2);
	LAYOUT(struct after_pragma, 16, 8);
	LAYOUT(__builtin_va_list, 24, 8);
	CHECK(offsetof(struct straddle, c) == 5 && offsetof(struct anonymous, y) == 5 && offsetof(struct aligned, d) == 16);
	int i = 3;
	CHECK(offsetof(struct flexible, rest[i]) == 32 && (size_t)&((struct anonymous *)0)->i == 4);
	CHECK(sizeof(int (*[3])(void)) == 24 && sizeof(char (*)[9]) == 8 && sizeof *(char (*)[9][2])0 == 18);

	struct packed p = {1, 2, -3, 4};
	p.t -= 5;
	CHECK(p.i == 2 && p.s == -3 && p.t == -1);
}
