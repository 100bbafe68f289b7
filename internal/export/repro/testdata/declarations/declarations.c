char *malloc();
long getline(char **, unsigned long *, void *);
extern void *stdin;

int *pair(int n) {
	int *p = (int *)malloc(2 * sizeof *p);
	p[0] = p[1] = n;
	return p;
}

int cube(int n, int a[n][n][n]) { return n > 1 ? a[1][1][1] : 0; }

char *next_line(void) {
	char *line = 0;
	unsigned long size = 0;
	return getline(&line, &size, stdin) > 0 ? line : 0;
}
