#include <stdio.h>
#include <unistd.h>
#include "../random.h"

#define PROBES 60

void probe(int n) {
	static const char *specs[] = {"+ab:c::", "+:ab:", "ab:c"};
	static char *words[] = {"-a", "-ab", "-abx", "-b", "-c", "-cz", "-xa", "-:", "--", "-", "operand"};
	char *argv[7] = {"prog"};
	seed(n);
	const char *spec = PICK(specs);
	int argc = 1 + below(6), option;
	/* Unless the order is kept, an operand comes last. */
	for (int i = 1; i < argc; i++)
		argv[i] = words[below(*spec == '+' || i == argc - 1 ? COUNT(words) : COUNT(words) - 2)];
	do {
		option = getopt(argc, argv, spec);
		printf("%d %d %d %s\n", option, optind, optopt, optarg ? optarg : "none");
	} while (option != -1);
}
