#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include "../random.h"

#define PROBES 12

static void format(char *out, const char *flags, const char *length, const char *verbs) {
	char chosen[4];
	out += sprintf(out, "%%%s", word(chosen, 3, flags));
	if (below(2))
		out += sprintf(out, "%d", 1 + below(24));
	if (below(2))
		out += sprintf(out, ".%.0d", below(20));
	sprintf(out, "%s%c", length, verbs[below(strlen(verbs))]);
}

static int show(const char *spec, ...) {
	char text[32];
	va_list args, again;
	va_start(args, spec);
	va_copy(again, args);
	int length = vsnprintf(text, sizeof text, spec, args);
	printf("%s [%s] %d [", spec, text, length);
	length = vprintf(spec, again);
	va_end(args);
	va_end(again);
	return printf("] %d\n", length);
}

static void fixed(void) {
	char text[8];
	int count = 0;
	show("%%|%c|%5c|%-5c|", 'a', 'b', 256 + 'c');
	show("%*d|%-*d|%*d|%.*d|%.*d", 5, 1, 5, 2, -5, 3, 3, 4, -1, 0);
	show("%p|%8p|%.*s", (void *)0, (void *)0, 2, (char[]){'a', 'b'});
	show("%zu %td %jd %lld", sizeof(long), text - text, -1L, -2LL);
	printf("abc%n", &count);
	printf("%d %d", count, snprintf(NULL, 0, "%d", 12345));
	printf(" %d", snprintf(text, 1, "x"));
	printf(" %d\n", text[0]);
	printf("%d\n", puts("line"));
	printf("%d\n", fputs("text", stdout));
	printf("%d\n", putchar(300));
	printf("%d\n", fputc('x', stdout));
	printf("%zu\n", fwrite("abcdef", 2, 3, stdout));
	printf("%d %d\n", fprintf(stderr, "elsewhere"), fflush(stdout));
}

void probe(int n) {
	static const char *lengths[] = {"", "", "h", "hh"}, *texts[] = {"", "a", "some text"};
	static const double floats[] = {0, -0.0, 1, 0.5, 1.5, 2.5, 0.1, 99999.95, 1e-5, 0.0001, 1e5, 1e15, 1e100, 5e-324, INFINITY, -INFINITY, NAN};
	char spec[24];
	if (n == 0)
		fixed();
	seed(n);
	for (int i = 0; i < 150; i++) {
		unsigned long bits = below(8) ? next() : 0;
		bits >>= below(64);
		if (below(3) == 0)
			bits = -bits;
		int alternate = below(2);
		const char *flags = alternate ? "-+ #0" : "-+ 0", *verbs = alternate ? "oxX" : "diuoxX";
		format(spec, flags, PICK(lengths), verbs);
		show(spec, (int)bits);
		format(spec, flags, "l", verbs);
		show(spec, bits);
		format(spec, "-+ #0", "", "eEfFgG");
		show(spec, below(2) ? PICK(floats) : (long)bits / 4096.0);
		format(spec, "-", "", "s");
		show(spec, PICK(texts));
	}
}
