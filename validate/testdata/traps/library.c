/* What the C library writes and returns. */

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int count;
char line[8];

// false: return == 0
int counts_output(void) { int n = 0; printf("ab%n", &n); return n; }

// unprovable: return == 0
int any_format(const char *format) { int n = 0; printf(format, &n); return n; }

// true: ::count == orig(::count)
// true: s == orig(s)
void only_prints(char *s) { printf("%s 100%% new\n", s); }

// false: ::count == orig(::count)
void scans(void) { scanf("%d", &count); }

// false: return == 0
int scans_text(void) { int a = 0, b = 0; sscanf("1 2", "%d %d", &a, &b); return b; }

// false: ::line == orig(::line)
void reads_line(void) { fgets(line, sizeof line, stdin); }

// false: ::line == orig(::line)
void formats(void) { snprintf(line, sizeof line, "%d", 1); }

// false: return == 0
int end_pointer(void) { char *end = 0; strtol("1", &end, 10); return end != 0; }

// false: return == 44
int second_token(void) { char s[] = "a,b,c"; strtok(s, ","); strtok(0, ","); return s[3]; }

// false: return == 98
int writes_through_result(void) { char s[] = "ab"; *strstr(s, "b") = 'x'; return s[1]; }

// false: return == 0
int sets_errno(void) { errno = 0; strtol("99999999999999999999", 0, 10); return errno; }

static int counts_comparisons(const void *a, const void *b) { count++; return 0; }

// false: ::count == orig(::count)
void sorts(void) { int a[2] = {0}; qsort(a, 2, sizeof *a, counts_comparisons); }

// false: return >= 0
// true: -1 <= return <= 255
int next_character(void) { return getchar(); }

// false: return == 1
int two_characters(void) { return getchar() == getchar(); }

// false: return <= 32767
// true: return >= 0
int chance(void) { return rand(); }

// unprovable: return one of { 0, 1 }
int letter(unsigned char c) { return isalpha(c); }

// false: return != 11
int blank(unsigned char c) { return isspace(c) ? c : 0; }

// unprovable: -1 <= return <= 1
int compares(char *a, char *b) { return strcmp(a, b); }

// false: return == 0
int finds_the_end(void) { return strchr("ab", 0) != 0; }

// false: return == 0
int finds_a_wide_number(void) { return strchr("ab", 'a' + 256) != 0; }

// false: return == 0
long last_not_first(void) { const char *s = "aa"; return strrchr(s, 'a') - s; }

// false: return == 3
// true: return == 1
int shortened(void) { char s[] = "abc"; s[1] = 0; return strlen(s); }

// false: return == 0
int length_changes(char *s, char *t) { size_t before = strlen(s); *t = 0; return before != strlen(s); }

// false: return == 120
int copies_the_nul(void) { char s[] = "xxxx"; strcpy(s, "a"); strcat(s, "b"); return s[2]; }

// false: return == 120
int pads(void) { char s[] = "xxxx"; strncpy(s, "a", 4); return s[3]; }

// false: return == 0
int duplicate(void) { char *s = strdup("a"); return s ? s[0] : 0; }

// false: return == 1
int root_of_negative(double x) { return sqrt(x) >= 0; }

// false: return == 1
int magnitude_of_nan(double x) { return fabs(x) >= 0; }

// false: return == 0
int exponent(void) { int e = 0; frexp(8, &e); return e; }

// false: return == 0
int quotient(void) { div_t d = {0}; d = div(7, 2); return d.quot; }

// true: return >= 0
int magnitude(int x) { return abs(x); }

// options: --overflow wrap

// unprovable: return >= 0
int wrapped_magnitude(int x) { return abs(x); }
