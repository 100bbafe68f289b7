#define _GNU_SOURCE
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include "../random.h"

#define PROBES 5

static long at(const void *p, const char *start) { return p ? (const char *)p - start : -1; }
static int sign(int v) { return (v > 0) - (v < 0); }

static void dump(const char *bytes, int size) {
	while (size--)
		printf("%02x", *bytes++ & 0xFF);
	putchar('\n');
}

static void characters(void) {
	int (*tests[])(int) = {isalnum, isalpha, isblank, iscntrl, isgraph, islower, isprint, ispunct, isspace, isupper, isxdigit, tolower, toupper};
	for (int c = -128; c < 256; c++) {
		for (int i = 0; i < COUNT(tests); i++)
			printf("%d ", tests[i](c));
		printf("%d %d %d %d %d %d %d\n", isalpha(c), isdigit(c), !(isdigit)(c), isspace(c), isascii(c), toascii(c), (*__ctype_toupper_loc())[c]);
	}
	printf("%s; %s; %s; %s; %s\n", strerror(0), strerror(ENOENT), strerror(ENOMEM), strerror(EDOM), strerror(ERANGE));
}

static void search(const char *a, const char *b, int c, size_t n) {
	printf("[%s] [%s] %zu %zu", a, b, strlen(a), strnlen(a, n));
	printf(" %d %d %d", strcmp(a, b), strncmp(a, b, n), memcmp(a, b, n));
	printf(" %d %d %d", sign(strcasecmp(a, b)), sign(strncasecmp(a, b, n)), sign(strcoll(a, b)));
	printf(" %ld %ld %ld", at(strchr(a, c), a), at(strrchr(a, c), a), at(memchr(a, c, n), a));
	printf(" %ld %ld %zu %zu\n", at(strstr(a, b), a), at(strpbrk(a, b), a), strspn(a, b), strcspn(a, b));
}

static void copy(const char *a, const char *b, size_t n) {
	char out[200], *twin = strndup(a, n);
	for (int i = 0; i < COUNT(out); i++)
		out[i] = i;
	int to = below(100), from = below(100);
	memmove(out + to, out + from, below(100));
	strncat(strcat(strcpy(out, a), b), a, n);
	strncpy(out + 40, a, n);
	memset(mempcpy(stpcpy(out + 60, twin) + 1, b, n), 0x1FF, n);
	bzero(out + 90, n);
	dump(out, sizeof out);
	free(twin);
}

static void split(const char *a, const char *b) {
	char *text = strdup(a), *rest, *token;
	for (token = strtok(text, b); token; token = strtok(NULL, b))
		printf("<%s>", token);
	for (token = strtok_r(strcpy(text, a), b, &rest); token; token = strtok_r(NULL, b, &rest))
		printf("(%s)", token);
	for (rest = strcpy(text, a); (token = strsep(&rest, b));)
		printf("{%s}", token);
	putchar('\n');
	free(text);
}

void probe(int n) {
	static const int wanted[] = {'a', 'b', 0, 0xE9, -23, 256 + 'a'};
	if (n == 0)
		characters();
	seed(n);
	for (int i = 0; i < 100; i++) {
		char a[12] = "", b[12] = "";
		size_t size = below(10);
		word(a, 8, "aabAz\xE9");
		word(b, 3, "aabAz\xE9");
		search(a, b, PICK(wanted), size);
		copy(a, b, size);
		split(a, b);
	}
}
