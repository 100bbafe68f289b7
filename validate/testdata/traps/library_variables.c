/* The library writes its variables, also where the program defines them. */

#include <getopt.h>
#include <math.h>

int optind = 1;
char **environ;
static struct option options[] = {{"all", 0, 0, 'a'}, {0, 0, 0, 0}};

// unprovable: return == 0
int sign_of_gamma(double x) { signgam = 0; lgamma(x); return signgam; }

// options: --context program

// unprovable: return == 1
int next(int argc, char **argv) {
	if (argc != 2 || argv[1][0] != '-' || argv[1][1] != 'a') return 1;
	getopt_long(argc, argv, "a", options, 0);
	return optind;
}

// unprovable: return == 0
int has_environment(void) { return environ != 0; }

int main(int argc, char **argv) { return next(argc, argv) + has_environment(); }
