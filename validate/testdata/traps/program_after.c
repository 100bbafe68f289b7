/* A destructor runs after main, and may do what main never does. */

// options: --context program

int level;

// false on entry: x == 1
void by_name(int x) {}

// false on entry: x == 1
void by_pointer(int x) {}

// false: return == 1
int takes_two_types(int *i, short *s) { *i = 1; *s = 2; return *i; }

__attribute__((destructor)) static void finish(void) {
	void (*volatile call)(int) = by_pointer;
	by_name(2);
	takes_two_types(&level, (short *)&level);
	call(2);
}

// true on entry: ::level == 0
int main(void) { by_name(1); by_pointer(1); return 0; }
