/* What library functions return, and how far they write. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct person { char name[8]; int age; };

// true: p->age == orig(p->age)
// false: p->name[7] == orig(p->name[7])
void rename_to(struct person *p, const char *s) { strncpy(p->name, s, sizeof p->name); }

// unprovable: p->age == orig(p->age)
void overrun(struct person *p, const char *s) { strncpy((char *)p, s, sizeof p->name + 1); }

// true: p->age == orig(p->age)
void label(struct person *p, int n) { snprintf(p->name, sizeof p->name, "%d", n); }

// unprovable: p->age == orig(p->age)
void label_counting(struct person *p) { snprintf(p->name, sizeof p->name, "ab%n", &p->age); }

// true: return <= strlen(s)
// false: return < strlen(s)
size_t blanks(const char *s) { return strspn(s, " "); }

// true: return >= -1
// false: return <= 0
long place(const char *s) { const char *p = strstr(s, "ab"); return p ? p - s : -1; }

// true: return == s[0]
int copied(const char *s) { char *p = strdup(s); if (!p) abort(); return p[0]; }

// true: -1 <= return <= 2
// false: return <= 1
int pair(const char *s) { int a, b; return sscanf(s, "%d %d", &a, &b); }

// true: 0 <= return <= 32
// false: return <= 31
int ones(unsigned x) { return __builtin_popcount(x); }

// true: return <= 1.0
// false: return >= -0.9
double wave(double x) { return sin(x); }

// true: return >= 0.0
float size(float x) { return fabsf(x); }

// true: return <= 1.0
// false: return <= 0.5
double cap(double x) { return fmin(1, x); }
