/* Each function shows one thing that the SSA form should keep plain. */

int conditions(int a, char b, int *p) {
	if (!(a < b) && (p || !b))
		return a > 0 ? a : 1 << 31;
	int ok = a == 1;
	unsigned unused = a * 2u;
	return ok ? 6 * 7 : 0;
}

long nested_loops(int n) {
	long sum = 0;
	for (int i = 0; i < n; i++)
		for (int j = 0; j < i; j++)
			if ((sum += j) > 100)
				return j;
	return sum;
}

int perhaps_unset(int c) {
	int surely, perhaps;
	if (c)
		surely = perhaps = 1;
	else
		surely = 2;
	return surely + perhaps;
}

struct node {
	int values[4];
	unsigned flag : 1;
	struct node *next;
};

void *malloc(unsigned long);

struct node access_paths(struct node *p, int i) {
	p->next = malloc(sizeof *p);
	p[1].values[i] = p->flag;
	return *p;
}

int two_ways_in(int n) {
	if (n > 5)
		goto inside;
	while (n > 0) {
		n--;
	inside:
		n--;
	}
	return n;
}
