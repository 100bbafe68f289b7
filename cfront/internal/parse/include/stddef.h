#ifndef _STDDEF_H
#define _STDDEF_H 1

typedef unsigned long size_t;
typedef long ptrdiff_t;
typedef int wchar_t;
#if __STDC_VERSION__ >= 201112L
typedef struct {
	long long __integer;
	long double __real_number;
} max_align_t;
#endif

#define NULL ((void *)0)
#define offsetof(type, member) __builtin_offsetof(type, member)

#endif
