/* Lists of strings, and variables that a .disambig file has retyped. */

#include <string.h>

struct meter { int reading; float rate; int *alarm; };
struct label { char text[8]; };

struct label labels[2];
char *names[2];
int level;

// options: --kvasir
// true: ::labels[].text == [a, b c]
// false: ::labels[].text == [a, b]
// false: ::labels[].text == [a,b c]
// true: ::labels[].text one of { [x, y], [a, b c] }
void two_labels(void) {
	strcpy(labels[0].text, "a");
	strcpy(labels[1].text, "b c");
}

// true: ::names[] == [1, 02, 3]
// false: ::names[] == [1, 2, 3]
// false: ::names[] == [1, 0, 23]
// false: ::names[] == [1, 02]
void comma_inside(void) {
	names[0] = "1, 02";
	names[1] = "3";
}

// false: l[].text == [a]
void first_label(struct label *l) { strcpy(l->text, "a"); }

// false: ::names[] == [, ]
// false: ::names[] == []
void nearly_empty(int n) {
	names[0] = "";
	names[1] = n == 77 ? " " : "";
}

// true: m->reading == orig(m->reading)
void leaves_alone(void *m) {}

// true: m->reading == 3
// false: m->reading == orig(m->reading)
void writes_as_itself(void *m) { ((struct meter *)m)->reading = 3; }

// unprovable: m->reading == orig(m->reading)
void writes_another_type(void *m, float *f) { *f = 1; }

// unprovable: m->reading == orig(m->reading)
// unprovable: m->alarm == orig(m->alarm)
void writes_another_struct(void *m, struct label *l) { l->text[0]++; }

// unprovable: m->rate == orig(m->rate)
// unprovable: m->alarm[0] == orig(m->alarm[0])
void writes_a_number(void *m, long *n) { ++*n; }

// false: m->reading == orig(m->reading)
void writes_bytes(void *m) { memset(m, 1, 4); }

int main(void) { return 0; }
