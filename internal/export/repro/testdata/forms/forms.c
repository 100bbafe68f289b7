long mix(long a, unsigned long b, signed char c) { return a ^ (long)b ^ c; }

void touch(int *a, unsigned short *b, double *x, const char *s, const char *t) {}
