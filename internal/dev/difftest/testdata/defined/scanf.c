#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include "../random.h"

#define PROBES 8

static void integers(void) {
	static const char *formats[] = {"%ld%n", "%li%n", "%lx%n", "%lo%n", "%lu%n", "%2ld%n", "%1li%n", "%2lx%n", "%3li%n", "%*d%ld%n", "1%ld%n", " -%ld %n", "%*c%ld,%n", "%%%ld%n"};
	static const int bases[] = {0, 2, 8, 10, 16, 36};
	char text[32], *end;
	long v = 7;
	int used = -1, base = PICK(bases);
	const char *format = PICK(formats);
	int count = sscanf(word(text, 6, "0001189xXaf+- ,%"), format, &v, &used);
	printf("[%s] %s: %d %ld %d; %d\n", text, format, count, v, used, atoi(text));

	if (below(3) == 0)
		word(text, 24, "-0123456789999999999");
	errno = 0;
	v = strtol(text, &end, base);
	printf("[%s] %d: %ld %td %d", text, base, v, end - text, errno);
	errno = 0;
	v = strtoul(text, &end, base);
	printf("; %lu %td %d\n", v, end - text, errno);
}

static void floats(void) {
	static const char *texts[] = {"inf", "-Infinity", "infin", "NaN", "-nan", "0x1.8p1", "0x.8", "0x", "0x1p", "1e999", "-1e-999", "0e999", "1e+", ".e1", "16777217", "1.00000005960464477539062501"};
	char buffer[16], *end;
	const char *text = below(4) ? word(buffer, 7, "001259..+- ") : PICK(texts);
	errno = 0;
	double d = strtod(text, &end);
	printf("[%s] %.17g %td %d", text, d, end - text, errno);
	printf(" %.9g %g\n", strtof(text, NULL), atof(text));

	float f = 7;
	int used = -1, count = sscanf(word(buffer, 7, "001259..+- "), below(2) ? "%lf%f%n" : "%3lf%f%n", &d, &f, &used);
	printf("[%s] %d %.17g %.9g %d\n", buffer, count, d, f, used);
}

static void words(void) {
	static const char *formats[] = {"%s%s%n", "%2s%c%n", "%c %c%n", "%3c%s%n", "%[a-c]%[^a]%n", "%[]a]%[^]]%n", "%[a-]%2[b-c ]%n", "a%s b%s%n", "%*s %s%c%n"};
	char text[16], a[16] = "", b[16] = "";
	const char *format = PICK(formats);
	int used = -1, count = sscanf(word(text, 7, "aabc-] \n"), format, a, b, &used);
	printf("[%s] %s: %d [%s] [%s] %d\n", text, format, count, a, b, used);
}

void probe(int n) {
	seed(n);
	for (int i = 0; i < 300; i++) {
		integers();
		floats();
		words();
	}
}
