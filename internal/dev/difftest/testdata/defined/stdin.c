#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include "../random.h"

#define PROBES 60

static void unbuffered(void) {
	char text[8];
	for (long length; (length = read(0, text, sizeof text)) > 0;)
		write(1, text, length);
	printf("%d", isatty(0));
	printf(" %d %d\n", errno, feof(stdin));
}

/* Reads the input in a random mixture of ways, on past its end. */
void probe(int n) {
	char *line = NULL;
	size_t size = 0;
	if (n == 0) {
		unbuffered();
		return;
	}
	seed(n);
	for (int i = 0; i < 40; i++) {
		char text[16] = "";
		int way = below(12), v = 0, r = 0;
		double d = 0;
		switch (way) {
		case 0: r = getchar(); break;
		case 1: r = ungetc(fgetc(stdin), stdin); break;
		case 2: r = ungetc('7', stdin); break;
		case 3: r = fgets(text, 1 + below(9), stdin) != NULL; break;
		case 4: r = scanf("%d", &v); break;
		case 5: r = scanf("%2d", &v); break;
		case 6: r = scanf("%3s", text); break;
		case 7: r = fscanf(stdin, "%lf ", &d); break;
		case 8: r = fread(text, 2, below(4), stdin); break;
		case 9: r = scanf(",%c", text); break;
		case 10: r = getline(&line, &size, stdin), v = size; break;
		case 11: clearerr(stdin); break;
		}
		printf("%d: %d %d %g [%s] %d %d\n", way, r, v, d, text, feof(stdin), ferror(stdin));
	}
	free(line);
	printf("%d", fopen("no such file", "r") == NULL);
	printf(" %d %d\n", errno, fileno(stdin));
}
